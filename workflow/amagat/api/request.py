"""The study that the flags of `amagat fit` or the arguments of `amagat.fit` stand for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from amagat.api.study import FORMAT_VERSION, Changes, DataEntry, ModelEntry, Study, StudyFile
from amagat.api.table import Table
from amagat.core.errors import InputError, suggestion
from amagat.core.messages import FrontEnd, Setting
from amagat.core.options.data_sets import DataSetOptions, plain_name, unused
from amagat.core.options.fitting import FitOptions
from amagat.core.options.parsing import keys_of, parsed_arguments, stated_keys, with_changes
from amagat.core.options.reading import ReadOptions
from amagat.core.options.request import Request, requested
from amagat.core.options.substance import ConventionOptions
from amagat.tables.reader import with_formula_from

Source: TypeAlias = Path | pd.DataFrame | Table


def requested_study(
    sources: Sequence[Source],
    request: Request,
    equations: Mapping[str, FitOptions],
    fluid: str | None,
    front_end: FrontEnd,
) -> Study:
    """Return the study that fits each equation, with its own options, to all the data sets."""
    if not request.data:
        raise InputError("There are no data to fit. Name a data set.")
    for source in sources if not request.conventions.molar_mass else ():
        fluid = with_formula_from(source, fluid) if fluid and isinstance(source, Path) else fluid
    data, in_memory = {}, {}
    for name, (index, options) in request.data.items():
        if isinstance(source := sources[index], Path):
            data[name] = DataEntry(file=source, **vars(options))
        else:
            data[name], in_memory[name] = DataEntry(file=Path(name), **vars(options)), source
    settings = StudyFile(
        format_version=FORMAT_VERSION,
        citation=request.display.citation or "",
        fluid=fluid or None,
        conventions=request.conventions,
        units=request.display.units,
        reference=request.display.reference,
        data=data,
        models={
            plain_name(equation): ModelEntry(equation=equation, fit=tuple(data), **vars(options))
            for equation, options in equations.items()
        },
    )
    return Study(settings, front_end, in_memory=in_memory)


def with_equation(study: Study, equation: str) -> Study:
    """Return a requested study of one model, with this equation in place of the model's."""
    entry = replace(study.models[study.main], equation=equation)
    return replace(study, settings=replace(study.settings, models={plain_name(equation): entry}))


def with_copied_files(study: Study, folder: Path) -> tuple[StudyFile, dict[str, Path]]:
    """Return the settings of a requested study, as they are with its files copied into `folder`.

    The second result has the original of each copy. A model in memory is named by its source.
    """
    copies: dict[Path, Path] = {}

    def copy_of(path: Path) -> Path:
        if path not in copies:
            stem = unused(path.stem, (taken.stem for taken in copies.values()))
            copies[path] = folder / f"{stem}{path.suffix}"
        return copies[path]

    def held(source: object) -> str:
        if isinstance(source, Mapping):
            return str(source["source"])
        path = Path(source if isinstance(source, str | PathLike) else str(source))
        path = path / "fit.json" if path.is_dir() else path
        return copy_of(path).as_posix() if path.is_file() else str(source)

    data = {}
    for name, entry in study.data.items():
        data[name] = entry = replace(entry, errata=entry.errata and copy_of(entry.errata))
        if entry.file and name not in study.in_memory:
            data[name] = replace(entry, file=copy_of(entry.file))
    models = {
        name: replace(entry, pure={key: held(source) for key, source in entry.pure.items()})
        for name, entry in study.models.items()
    }
    originals = {copy.as_posix(): path for path, copy in copies.items()}
    return replace(study.settings, data=data, models=models), originals


@dataclass(frozen=True, eq=False)
class FitCall:
    """One call of `amagat.fit`, which a sweep repeats with other arguments."""

    sources: Sequence[Source]
    arguments: Mapping[str, object]  # all but the data

    def study(self, changes: Changes = {}) -> Study:
        """Return the study of this call, with any changes.

        A path starts at an argument, like select.p, or is written as in a study file.
        """
        of_call: dict[str, object] = {}
        of_sets: dict[str, dict[str, object]] = {}
        for path, value in changes.items():
            match path.split("."):
                case ["data", name, *keys]:
                    of_sets.setdefault(name, {})[".".join(keys)] = value
                case ["models", _, "equation"]:
                    of_call["model"] = value
                case ["conventions", *keys] | ["models", _, *keys] | keys:
                    of_call[".".join(keys)] = value

        options = with_changes(self.arguments, of_call)
        equation, fluid = str(options.pop("model", None)), options.pop("fluid", None)
        request = self._request(options)
        for name in sorted(of_sets.keys() - request.data.keys()):
            raise InputError(f"There is no data set '{name}'. {suggestion(name, request.data)}")
        data = {
            name: (index, _own_options(self.sources[index], shared, of_sets.get(name, {})))
            for name, (index, shared) in request.data.items()
        }
        return requested_study(
            self.sources,
            replace(request, data=data),
            {equation: request.model},
            str(fluid) if fluid else None,
            "python",
        )

    def _request(self, options: dict[str, object]) -> Request:
        """Parse the options, together with the conventions under which any table was read."""
        for table in (source for source in self.sources if isinstance(source, Table)):
            for key, value in keys_of(ConventionOptions, table.stated).items():
                if options.setdefault(key, value) != value:
                    raise InputError(
                        f"{table.source} was read with another {key}. Use one for all."
                    )
        return requested([_stem(*pair) for pair in enumerate(self.sources, 1)], options)


def _own_options(source: Source, shared: DataSetOptions, changes: Changes) -> DataSetOptions:
    """Return the options of one data set: any given to `read`, then the call's, then `changes`."""
    of_table = keys_of(DataSetOptions, source.stated) if isinstance(source, Table) else {}
    stated = with_changes(of_table | stated_keys(shared), changes)
    if isinstance(source, Table):
        # A table that is already read can only be told which of its quantities to fit.
        for key in keys_of(ReadOptions, stated).keys() - {"quantity"}:
            raise InputError(
                "{source} is already read. Give {option} to amagat.read instead.",
                source=source.source,
                option=Setting(key),
            )
    return parsed_arguments(DataSetOptions, stated)


def _stem(number: int, source: Source) -> str:
    if isinstance(source, pd.DataFrame):
        return f"frame-{number}"
    return Path(source.source).stem if isinstance(source, Table) else source.stem
