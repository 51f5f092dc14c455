"""Tables, models, fits and results as HTML fragments, for a notebook."""

from collections.abc import Mapping, Sequence

import pandas as pd

from amagat.analyses.display import Display
from amagat.analyses.fit.uncertainty_budget import budget_summary
from amagat.analyses.result import Result
from amagat.core.formatting import counted, listed
from amagat.core.messages import worded
from amagat.core.quantities import QUANTITIES
from amagat.fitting.data_set import DataSet
from amagat.fitting.record import FitRecord
from amagat.report.document import Block, Fold, Table, Text
from amagat.report.html.pictures import equation
from amagat.report.html.rendering import render
from amagat.report.html.sections.constants import constants_table
from amagat.report.html.sections.data import MOST_MESSAGES
from amagat.report.html.sections.results import result_tables
from amagat.report.sentences import (
    capitalised,
    conventions,
    convergence_text,
    data_range,
    equation_phrase,
    fit_finding,
    instrument,
    paragraphs,
)
from amagat.report.tables import frame_table
from amagat.tables import table as read
from amagat.thermo.model import Model

_FIRST_ROWS = 10  # that stand for a long table
_SHORT = 25  # rows of a table that is not folded


def table_view(table: read.Table) -> str:
    """Return the first rows of a table in the units of its source, with its notes."""
    units = {name: column.unit for name, column in table.columns.items() if name in QUANTITIES}
    display, rows = Display(units, table.conventions), table.frame.head(_FIRST_ROWS)
    columns: dict[str, object] = {}
    for name, values in rows.items():
        if name in QUANTITIES:
            columns |= display.columns(str(name), values, rows.get(f"u({name})"))
        elif name not in read.PRINTED and not str(name).startswith("u("):
            columns[str(name)] = values
    symbols = [QUANTITIES[name].symbol for name in table.measured if name in QUANTITIES]
    title = f"{table.source}: {counted(len(table.frame), 'row')}"
    title += (f" of {listed(symbols)}" if symbols else "") + f" for {table.fluid}" * bool(
        table.fluid
    )
    caption = f"The first {len(rows)} rows." * (len(rows) < len(table.frame))
    shown: list[Block] = (
        [frame_table("table", caption, pd.DataFrame(columns), 6)] if len(rows) else []
    )
    return _view(title, [*shown, *_remarks(table.warnings, table.notes, display)])


def model_view(model: Model, display: Display) -> str:
    title = capitalised(equation_phrase(model)) + f" for {model.fluid}" * bool(model.fluid)
    table = constants_table("constants", {"value": model}, {}, display)
    notes = [model.source, conventions(model)]
    blocks: list[Block] = [equation(model.latex), table, Text(data_range(model, display))]
    return _view(title, [*blocks, *_remarks(model.cautions, list(filter(None, notes)), display)])


def fit_view(model: Model, record: FitRecord, data: Mapping[str, DataSet], display: Display) -> str:
    displays = {name: display.of_data(one.measurements) for name, one in data.items()}
    finding = fit_finding(model, record, displays)
    warnings = [*(text for one in data.values() for text in one.table.warnings), *record.warnings]
    budget = worded(budget_summary(model), display.of(model).voice("python"))
    outcome = " ".join([convergence_text("", record, model), *instrument(record, model)])
    blocks = [
        equation(model.latex),
        constants_table("constants", {"value": model}, {"value": record}, display),
        Text([" ".join([outcome, *data_range(model, display)]), " ".join(budget)]),
        *_remarks(warnings, [*record.notes, conventions(model)], display.of(model)),
    ]
    return _view(f"{capitalised(model.fluid)}. {finding}" if model.fluid else finding, blocks)


def result_view(result: Result, display: Display) -> str:
    findings = Text([*worded(result.summary, display.voice("python")), *paragraphs(result.comment)])
    tables = result_tables("result", result)
    if not any(isinstance(block, Table) for block in tables) and len(result.frame):
        first = result.frame.head(_FIRST_ROWS)
        tables.insert(0, frame_table("result", f"The first {len(first)} rows.", first))
    return _view(result.title, [findings, *_remarks(result.warnings, (), display), *tables])


def _remarks(warnings: Sequence[str], notes: Sequence[str], display: Display) -> list[Block]:
    voice = display.voice("python")
    blocks: list[Block] = [Text(worded(warnings[:MOST_MESSAGES], voice), "warning")]
    if notes:
        folded = Text(worded(notes[:MOST_MESSAGES], voice), "note")
        blocks.append(Fold(counted(len(notes), "note"), [folded]))
    return blocks


def _view(title: str, blocks: Sequence[Block]) -> str:
    shown = [
        Fold(f"The table, of {len(block.body)} rows", [block])
        if isinstance(block, Table) and len(block.body) > _SHORT
        else block
        for block in blocks
    ]
    return render("view.html", title=title, blocks=shown)
