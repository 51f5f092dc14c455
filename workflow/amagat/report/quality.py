"""How each fit went."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from amagat.fitting.weights import UNSTATED
from amagat.report.document import Cell, Row, Table
from amagat.report.labels import heading, plain, unit_text
from amagat.report.numbers import counted, fixed, listed, magnitude, outer_power, scientific
from amagat.report.tables import csv_download
from amagat.results.display import number_text
from amagat.study.workspace import Workspace

_STATISTICS = {"bias": "bias", "mean_absolute": "mean |o−c|", "rms": "rms", "maximum": "maximum"}


def statistics_table(workspace: Workspace, fits: dict[str, dict[str, Any]]) -> Table:
    """Each data set in its own unit and, where that means something, in per cent."""
    records, rows = [], []
    for model, fit in fits.items():
        for order, (data, found) in enumerate(fit["data"].items()):
            display, quantity = workspace.data_display(data), found["quantity"]
            absolute = [
                display.convert(quantity, found["absolute"][key], difference=True)
                for key in _STATISTICS
            ]
            lines = [(absolute, display.unit(quantity))]
            if found["percent"]:
                lines.append(([found["percent"][key] for key in _STATISTICS], "%"))
            lead = [Cell.of("" if order else model), Cell.of(data), Cell(heading(quantity))]
            lead.append(Cell.of(f"{found['points']:,}", "number"))
            for values, unit in lines:
                records.append((model, data, quantity, found["points"], *values, unit))
                cells = [*lead, *_numbers(values), Cell.of(unit_text(unit))]
                rows.append(Row(cells, "first" if lead[0].label else ""))
                lead = [Cell(style=cell.style) for cell in lead]
    name = f"deviations-{next(iter(fits))}"
    names = ["model", "data", "quantity", "points", *_STATISTICS.values(), "unit"]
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


def verdict(name: str, fit: dict[str, Any], scaled: bool) -> str:
    """`scaled` says whether the covariance was scaled by the reduced χ²."""
    outcome = "converged" if fit["status"] == "converged" else f"is {fit['status']}"
    loss = "" if fit["loss"] == "linear" else f" under the {fit['loss']} loss"
    freedom = counted(fit["degrees_of_freedom"], "degree")
    systematic = [
        f"{label} is {_with_error(found['value'], found['stderr'], found['unit'])}"
        for label, found in fit["systematic"].items()
    ]
    text = f"The fit “{name}” {outcome}{loss}, with {freedom} of freedom. "
    text += origin_of_errors(fit, scaled)
    return text + (f" The fitted {listed(systematic)}." if systematic else "")


def origin_of_errors(fit: dict[str, Any], scaled: bool) -> str:
    chi_square = number_text(fit["reduced_chi_square"], digits=3)
    if not scaled:
        return f"The reduced χ² is {chi_square}; the standard errors are not scaled by it."
    if sum(UNSTATED in note for note in fit["notes"]) == len(fit["data"]):
        # χ² would measure the residuals against a nominal weight, and say nothing.
        return "The values state no uncertainty, so the standard errors are scaled to the scatter."
    return f"The standard errors are scaled by the reduced χ², {chi_square}."


def _with_error(value: float, error: float | None, unit: str) -> str:
    numbers = filter(None, scientific(value, np.nan if error is None else error))
    return f"{' ± '.join(numbers)} {unit_text(unit)}".strip()
