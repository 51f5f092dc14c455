"""What the profile and the bootstrap share: a table of intervals, its findings and its figure."""

from typing import Any

import numpy as np
import pandas as pd

from amagat.fitting.diagnostics.trends import IN_TRENDS
from amagat.fitting.problem import systematic_name
from amagat.fitting.result import Fit
from amagat.results.display import number_text
from amagat.results.result import Figure, Layer
from amagat.study.models import constant_units
from amagat.study.sensitivity.subjects import worded
from amagat.study.workspace import Workspace

_ENDS = ("low", "high", "linear low", "linear high")
_MEASURES = ("value", "standard error", *_ENDS, "bootstrap error")
_ALIKE = 0.1  # of the linear interval's half-width


def shown_limits(workspace: Workspace, fit: Fit, table: pd.DataFrame) -> pd.DataFrame:
    """The constants in the study's units, and each limit as a shift in standard errors."""
    units = constant_units(workspace, fit.model)
    for one in fit.problem.data:
        display = workspace.data_display(one.name)
        size = 1 / display.convert(one.quantity, 1.0, True)
        units[systematic_name("offset", one)] = display.unit(one.quantity), size
    measures = [name for name in _MEASURES if name in table]
    table = table.rename(columns={"name": "quantity"})
    for row, name in enumerate(fit.problem.names):
        if name in units:
            table.loc[row, "unit"] = units[name][0]
            table.loc[row, measures] /= units[name][1]
    shifts = {
        f"shift {end}": (table[end] - table["value"]) / table["standard error"] for end in _ENDS
    }
    first = ["quantity", *measures, "unit"]
    return pd.concat([table[first], pd.DataFrame(shifts), table.drop(columns=first)], axis=1)


def limits_digest(table: pd.DataFrame) -> pd.DataFrame:
    return table[["quantity", "value", "standard error", *_ENDS, "unit"]]


def agreement(table: pd.DataFrame, method: str) -> list[str]:
    """How far the limits lie from those that the covariance gives."""
    gaps = np.fmax(
        (table["shift low"] / table["shift linear low"] - 1).abs(),
        (table["shift high"] / table["shift linear high"] - 1).abs(),
    )
    if gaps.isna().all():
        return []
    row, gap = table.loc[gaps.idxmax()], number_text(100 * gaps.max(), "%", 2)
    if gaps.max() < _ALIKE:
        return [
            f"The {method} puts its limits where the covariance does, within {gap} of their reach."
        ]
    low, high, reach = (
        number_text(row[f"shift {end}"], digits=2) for end in ("low", "high", "linear high")
    )
    return [
        f"The {method} departs most from the covariance for {worded(row['quantity'])}: its limits "
        f"lie at {low} and {high} standard errors, against ±{reach}."
    ]


def trend_caveat(fit: Fit) -> list[str]:
    caveat = (
        "The residuals of this fit run in trends. This method takes them as independent, so its "
        "intervals are too narrow."
    )
    return [caveat] * any(IN_TRENDS in text for text in fit.warnings)


def limits_figure(method: str, level: float) -> Figure:
    marks: dict[Any, Any] = {"dashed": ("linear high", "linear low"), "points": ("high", "low")}
    return Figure(
        f"The {number_text(100 * level, '%')} limits by the {method}, in standard errors from the "
        "fitted value, beside the linear ones from the covariance.",
        [
            Layer("quantity", f"shift {end}", mark, label=end)
            for mark, ends in marks.items()
            for end in ends
        ],
        x_label="",
        y_label="shift in standard errors",
        zero_line=True,
    )
