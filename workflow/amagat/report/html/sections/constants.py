"""The equations of a report, and their constants."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from amagat.analyses.display import Display
from amagat.analyses.fit.constants import (
    CHECK_DIGITS,
    RoundedConstant,
    check_values,
    exponents,
    in_readable_unit,
    other_constants,
    rounded_constants,
)
from amagat.core.formatting import (
    error_decimals,
    fixed,
    listed,
    magnitude,
    outer_power,
    power_of_ten,
    scientific,
)
from amagat.fitting.diagnostics.tabulated_constants import TABULATED
from amagat.fitting.record import FitRecord
from amagat.report.content import ReportContent
from amagat.report.document import Block, Cell, Fold, Row, Section, Table, Text
from amagat.report.html.pictures import equation
from amagat.report.sentences import conventions, convergence_text, equation_phrase, instrument
from amagat.report.tables import column_texts, csv_download, error_cell
from amagat.report.typesetting import heading, plain, unit_text
from amagat.thermo.model import Model

_MOST_CONSTANTS = 12  # given ones beyond these are folded
_TIE = "\N{NO-BREAK SPACE}"
_MOST_UNFOLDED = 2  # equations; of more, all but the main one are folded
_CORRELATION_TINTS = (0.5, 0.9, 0.99)
_THREE_DIGITS = 99.5  # an error from here on has more places than its two significant digits
_STATISTICS = ("bias", "mean |o−c|", "rms", "maximum")  # the fields of Statistics


def equations_section(content: ReportContent) -> Section:
    """Return the section of equations. Models that share one stand side by side."""
    groups: dict[tuple[str, ...], dict[str, Model]] = {}
    for name in content.model_names:
        model = content.models[name]
        form = (model.latex, *model.units, exponents(model).to_csv())
        groups.setdefault(form, {})[name] = model
    titles = [next(iter(group.values())).formula.title for group in groups.values()]
    sections, earlier = [], dict[str, str]()
    for title, ((latex, *_), group) in zip(titles, groups.items(), strict=True):
        named = title + f" ({', '.join(group)})" * (titles.count(title) > 1)
        blocks = [*_equation(latex, earlier), *_constant_blocks(content, group)]
        earlier.setdefault(latex, named)
        if len(groups) > _MOST_UNFOLDED and content.main not in group:
            blocks = [Fold("The equation and its constants", blocks)]
        sections.append(Section(f"equation-{next(iter(group))}", named, blocks))
    return Section("equations", "Equations and constants", sections)


def _equation(latex: str, earlier: Mapping[str, str]) -> list[Block]:
    """Return an equation, or only the lines that it adds to an earlier one, as a mixture does."""
    if latex in earlier:
        return [Text([f"The equation is as under “{earlier[latex]}”."])]
    for other, title in earlier.items():
        if latex.startswith(f"{other}\n"):
            return [Text([f"As under “{title}”, with:"]), equation(latex[len(other) + 1 :])]
    return [equation(latex)]


def _constant_blocks(content: ReportContent, group: Mapping[str, Model]) -> list[Block]:
    first = next(iter(group))
    fits = {name: content.fits[name] for name in group if name in content.fits}
    table = constants_table(
        "constants" if first == content.main else f"constants-{first}", group, fits, content.display
    )
    long = len(table.body) > _MOST_CONSTANTS and not fits
    sources = [
        f"{name}: {one.source}"
        for name, one in group.items()
        if name not in fits and one.source not in ("", content.citation)
    ]
    blocks: list[Block] = [
        Fold(f"The {len(table.body)} constants", [table]) if long else table,
        Text(sources, "note"),
    ]
    if len(fits) > 1:  # else the section of its residuals says as much
        blocks.append(statistics_table(content, fits))
    return blocks + [block for name in fits for block in _fit_details(content, name)]


def constants_table(
    name: str, group: Mapping[str, Model], fits: Mapping[str, FitRecord], display: Display
) -> Table:
    """Return the constants of models that share an equation, with a column for each model."""
    constants = {key: rounded_constants(one, fits.get(key), display) for key, one in group.items()}
    for constant in constants[next(iter(group))]:
        alike = in_readable_unit([own[constant] for own in constants.values()])
        for own, one in zip(constants.values(), alike, strict=True):
            own[constant] = one
    status = {key: fits[key].status if key in fits else "given" for key in group}
    first, rows = next(iter(group)), []
    terms = exponents(group[first]).reindex(list(constants[first]))
    powers = {str(key): column_texts(column, digits=10) for key, column in terms.items()}
    has_units = any(one.unit for one in constants[first].values()) or not powers
    for index, (constant, leading) in enumerate(constants[first].items()):
        power = 0 if powers else _shared_power([own[constant] for own in constants.values()])
        cells = [Cell(heading(constant))]
        for key, own in constants.items():
            cells += _constant_cells(own[constant], power)[: 1 + bool(group[key].errors)]
        cells += [Cell.of(texts[index], "number") for texts in powers.values()]
        unit = f"{power_of_ten(power) if power else ''} {unit_text(leading.unit)}".strip()
        rows.append(Row(cells + [Cell.of(unit)] * has_units))
    fluids = len({model.fluid for model in group.values()}) > 1
    head = [Cell.of("constant")]
    for key, model in group.items():
        fluid, is_unreliable = (
            (model.fluid or "") * fluids,
            status[key] not in ("given", "converged"),
        )
        title = key + f" ({fluid})" * (fluid.lower() not in key.lower())
        title = "value" if len(group) == 1 else title
        title += f" ({status[key].replace(' ', _TIE)})" * is_unreliable
        head.append(Cell.of(title, "number" + " doubtful" * is_unreliable, 1 + bool(model.errors)))
    caption = f"Constants of {equation_phrase(group[first])}"
    caption += ", with their standard errors." if any(m.errors for m in group.values()) else "."
    frame = pd.DataFrame(
        [
            (key, constant, one.value, one.error, one.unit, status[key])
            for constant in constants[first]
            for key in group
            for one in [constants[key][constant]]
        ],
        columns=["model", "constant", "value", "u(value)", "unit", "status"],
    )
    head += [Cell(heading(key), "number") for key in powers] + [Cell.of("unit")] * has_units
    key = "The constants are correlated: keep every digit, or the fit is lost. " * bool(fits)
    key += _taken_with(group) * group[first].formula.is_equation
    whole = csv_download(name, frame.join(terms, on="constant"))
    return Table(name, plain(caption), [Row(head)], rows, key.strip(), [whole])


def _taken_with(group: Mapping[str, Model]) -> str:
    """Return a sentence on the gas constant and the reducing state that the constants go with."""
    users: dict[str, list[str]] = {}
    for name, model in group.items():
        users.setdefault(listed(other_constants(model)), []).append(name)
    texts = (text + f" ({', '.join(names)})" * (len(users) > 1) for text, names in users.items())
    return f"They go with {'; '.join(texts)}."


def check_table(name: str, model: Model, record: FitRecord, display: Display) -> list[Block]:
    if (frame := check_values(model, record, display)).empty:
        return []
    given = list(frame.columns[: frame.columns.get_loc("p [MPa]")])
    columns = [
        column_texts(values) if text in given else [_significant(x) for x in values]
        for text, values in frame.items()
    ]
    return [
        Table(
            name,
            plain("Values to check a program by, from the constants as they are printed."),
            [Row([Cell(heading(text), "number") for text in frame.columns])],
            [Row([Cell.of(text, "number") for text in row]) for row in zip(*columns, strict=True)],
            downloads=[csv_download(name, frame)],
        )
    ]


def _significant(value: float) -> str:
    return fixed(value, CHECK_DIGITS - 1 - magnitude(value))


def _constant_cells(one: RoundedConstant, power: int) -> list[Cell]:
    value = Cell.of(fixed(one.printed / 10.0**power, one.decimals + power), "number")
    if one.error is None:
        return [value, Cell.of("fixed", "error")]
    error = one.error / 10.0**power
    decimals = min(error_decimals(error), one.decimals + power) if np.isfinite(error) else 0
    return [value, error_cell(fixed(error, decimals))]


def _shared_power(constants: Sequence[RoundedConstant]) -> int:
    """Return the power of ten to put with the unit, so that no number ends in padding zeros."""
    sizes = np.abs([(one.value, one.error or 0) for one in constants])
    largest = np.max(sizes, where=np.isfinite(sizes), initial=0)
    return magnitude(largest) if (sizes[:, 1] >= _THREE_DIGITS).any() else outer_power(largest)


def _fit_details(content: ReportContent, name: str) -> list[Block]:
    model, record = content.models[name], content.fits[name]
    covariance = model.covariance
    beside = [note for note in record.notes if note.kind in ("effective-constants", TABULATED)]
    notes = [note for note in record.notes if note not in beside]
    folded: list[Block] = [Text([*content.worded(notes), conventions(model)], "note")]
    checks = "check-values" + f"-{name}" * (name != content.main)
    folded += check_table(checks, model, record, content.display)
    if covariance and len(covariance.names) > 1:
        names = list(covariance.names)
        folded.append(_correlation_table(name, pd.DataFrame(covariance.correlation, names, names)))
    named = name * (len(content.models) > 1)
    found = instrument(record, model) * (name != content.main)  # else the opening has it
    outcome = " ".join([convergence_text(named, record, model), *found])
    return [
        Text(content.worded(beside)),
        Text([outcome], "warning" if content.is_unreliable(name) else ""),
        Fold("Notes, check values and correlations" + f" of “{name}”" * bool(named), folded),
    ]


def _correlation_table(model: str, matrix: pd.DataFrame) -> Table:
    def cell(value: float) -> Cell:
        level = sum(abs(value) > limit for limit in _CORRELATION_TINTS)
        return Cell.of(fixed(value, 3), f"number {'above' if value > 0 else 'below'}-{level}")

    rows = [
        Row(
            [
                Cell(heading(name)),
                *(cell(x) if j < i else Cell(style="number") for j, x in enumerate(row[:-1])),
            ]
        )
        for i, (name, row) in enumerate(zip(matrix.index, matrix.to_numpy(), strict=True))
        if i
    ]
    head = Row([Cell(), *(Cell(heading(name), "number") for name in matrix.columns[:-1])])
    name = f"correlations-{model}"
    return Table(
        name,
        plain(f"Correlations between the constants of “{model}”."),
        [head],
        rows,
        "Near ±1 the data fix only a combination of the two constants, so their errors must not "
        "be taken as independent.",
        [csv_download(name, matrix.rename_axis("constant").reset_index())],
        f"Tints deepen at {listed(map(str, _CORRELATION_TINTS))}.",
    )


def statistics_table(content: ReportContent, fits: Mapping[str, FitRecord]) -> Table:
    """Return each fit's deviations by data set, in its unit and, if meaningful, in per cent."""
    records, rows = [], []
    for model, fit in fits.items():
        for order, (data, found) in enumerate(fit.data.items()):
            display = content.display.of_data(content.data[data].measurements)
            quantity, lines = found.quantity, []
            if found.absolute:
                absolute = [display.convert(quantity, x, True) for x in found.absolute.row]
                lines.append((absolute, display.unit(quantity)))
            if found.percent:
                lines.append((found.percent.row, "%"))
            lead = [Cell.of("" if order else model), Cell.of(data), Cell(heading(quantity))]
            lead.append(Cell.of(f"{found.points:,}", "number"))
            for values, unit in lines:
                records.append((model, data, quantity, found.points, *values, unit))
                cells = [*lead, *_numbers(values), Cell.of(unit_text(unit))]
                rows.append(Row(cells, "first" if lead[0].label else ""))
                lead = [Cell(style=cell.style) for cell in lead]
    name = f"deviations-{next(iter(fits))}"
    names = ["model", "data", "quantity", "points", *_STATISTICS, "unit"]
    head = [Cell.of(text, cell.style) for text, cell in zip(names, rows[0].cells, strict=True)]
    return Table(
        name,
        plain("Deviations of the data from each fit, observed minus calculated."),
        [Row(head)],
        rows,
        downloads=[csv_download(name, pd.DataFrame(records, columns=names))],
    )


def _numbers(values: Sequence[float]) -> list[Cell]:
    """Return the cells of bias, mean, rms and maximum, to the third digit of the rms."""
    rms = values[2]
    texts = [
        scientific(value, digits=3)[0] if outer_power(rms) else fixed(value, 2 - magnitude(rms))
        for value in values
    ]
    return [Cell.of(text, "number") for text in texts]
