"""How each fit went."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple

import numpy as np
import pandas as pd

from amagat.core.amounts import number_text
from amagat.core.formatting import counted, fixed, listed, magnitude, outer_power, scientific
from amagat.fitting.record import Estimate, FitRecord
from amagat.report.blocks.document import Cell, Row, Table
from amagat.report.blocks.tables import csv_download
from amagat.report.content import ReportContent
from amagat.report.typesetting.labels import heading, plain, unit_text
from amagat.thermo.model import Model

_STATISTICS = ("bias", "mean |o−c|", "rms", "maximum")  # the fields of Statistics


def statistics_table(content: ReportContent, fits: Mapping[str, FitRecord]) -> Table:
    """Each data set in its own unit and, where that means something, in per cent."""
    records, rows = [], []
    for model, fit in fits.items():
        for order, (data, found) in enumerate(fit.data.items()):
            display = content.display.of_data(content.data[data].measurements)
            quantity, lines = found.quantity, []
            if found.absolute:
                absolute = [display.convert(quantity, x, True) for x in astuple(found.absolute)]
                lines.append((absolute, display.unit(quantity)))
            if found.percent:
                lines.append((list(astuple(found.percent)), "%"))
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
    """To the third digit of the rms."""
    rms = values[2]
    texts = [
        scientific(value, digits=3)[0] if outer_power(rms) else fixed(value, 2 - magnitude(rms))
        for value in values
    ]
    return [Cell.of(text, "number") for text in texts]


def convergence_text(name: str, fit: FitRecord, model: Model) -> str:
    outcome = "converged" if fit.status == "converged" else f"is {fit.status}"
    loss = "" if fit.loss == "linear" else f" under the {fit.loss} loss"
    freedom = counted(fit.degrees_of_freedom, "degree")
    named = f" “{name}”" * bool(name)
    text = f"The fit{named} {outcome}{loss}, with {freedom} of freedom. "
    return text + origin_of_errors(fit, bool(model.covariance and model.covariance.scaled))


def instrument(fit: FitRecord, model: Model) -> list[str]:
    """A sentence, if the fit found anything of an apparatus or a source's scale."""
    found = [
        f"{label} is {_with_error(one, model.nuisance_uncertainties.get(label))}"
        for label, one in fit.instrument.items()
        if one.stderr is not None
    ]
    return [f"The fitted {listed(found)}."] if found else []


def origin_of_errors(fit: FitRecord, scaled: bool) -> str:
    chi_square = number_text(fit.reduced_chi_square, digits=3)
    if not scaled:
        return f"The reduced χ² is {chi_square}; the standard errors are not scaled by it."
    if sum(note.kind == "unstated-uncertainty" for note in fit.notes) == len(fit.data):
        # χ² would measure the residuals against a nominal weight, and say nothing.
        return "The values state no uncertainty, so the standard errors are scaled to the scatter."
    return f"The standard errors are scaled by the reduced χ², {chi_square}."


def _with_error(found: Estimate, expanded: float | None) -> str:
    numbers = filter(None, scientific(found.value, expanded or found.stderr or np.nan))
    return f"{' ± '.join(numbers)} {unit_text(found.unit)}".strip() + " (U95)" * bool(expanded)
