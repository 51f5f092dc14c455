"""The standard results of a fit in memory: as figures, and as the report of `amagat fit`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from amagat.analyses.base import Analysis, named
from amagat.analyses.deviations.comparison import residuals_of
from amagat.analyses.deviations.figures import value_figures
from amagat.analyses.standard import Outline, standard_entries
from amagat.api.call import FitCall
from amagat.api.memory import Memory
from amagat.core.errors import InputError, suggestion
from amagat.core.files import file_hash, write_text
from amagat.core.options.data_sets import DataSetOptions
from amagat.core.options.parsing import stated_keys
from amagat.fitting.outliers.screening import suspect_cells

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def standard_figure(call: FitCall, memory: Memory, name: str, number: int | None) -> "Figure":
    """Without a `number`, all the figures of that name, one above the other."""
    from amagat.report.plots.drawing import Surroundings, figure_of

    (model,), entries = memory.models, _entries(call, memory)
    if name == "residuals":
        result = residuals_of(memory, model, list(memory.data))
        if number is None:  # the first of each quantity
            first = {str(one.layers[0].where): one for one in result.figures[::-1] if one.zero_line}
            result = replace(result, figures=[*reversed(first.values())])
    elif name == "data":
        result = residuals_of(memory, model, list(memory.data), value_figures)
    elif name in entries:
        result = entries[name].result(memory)
    else:
        known = suggestion(name, ["residuals", "data", *entries])
        raise InputError(f"This fit has no figure '{name}'. {known}")
    around = Surroundings(conventions=memory.model(model).conventions)
    return figure_of(result, result.figures if number is None else number, around)


def write_report(call: FitCall, memory: Memory, path: Path) -> None:
    from amagat.report.content import Origin, Provenance, ReportContent
    from amagat.report.html.page import report_of

    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file, like {path / 'report.html'}.")
    files = [source for source in call.sources if isinstance(source, Path) and source.is_file()]
    if path.exists() and any(map(path.samefile, files)):
        raise InputError(f"{path} holds the data. Name another file, like report.html.")
    (model,) = memory.models
    entries = {f"derived/{kind}": entry for kind, entry in _entries(call, memory).items()}
    settings = {"model": call.equation, "fluid": call.fluid} | stated_keys(call.request.model)
    settings |= stated_keys(call.request.conventions)
    if pure := call.request.model.pure:  # a model in memory goes by its source
        settings["pure"] = {
            k: x["source"] if isinstance(x, dict) else str(x) for k, x in pure.items()
        }
    settings["data"] = {name: stated_keys(data.options) for name, data in memory.data.items()}
    content = ReportContent(
        model,
        memory.models,
        {model: memory.fit(model).record},
        memory.data,
        {f"residuals/{model}": residuals_of(memory, model, list(memory.data))}
        | {key: entry.result(memory) for key, entry in entries.items()},
        memory.display,
        slips={name: suspect_cells(data) for name, data in memory.data.items()},
        citation=call.request.display.citation,
        origins={key: Origin(named(entry, "models")) for key, entry in entries.items()},
        provenance=Provenance({file.name: file_hash(file) for file in files}, settings),
    )
    try:
        write_text(path, report_of(content).page)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Name a place that can be written.") from None


def _entries(call: FitCall, memory: Memory) -> dict[str, Analysis]:
    ((name, model),) = memory.models.items()
    data = {
        key: DataSetOptions(apparatus=one.options.apparatus, quantity=one.measurements.quantity)
        for key, one in memory.data.items()
    }
    outline = Outline(call.equation, model.fluid, call.request.model, data)
    return standard_entries(name, {name: outline})
