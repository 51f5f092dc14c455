"""Confidence intervals from the covariance, and how those of other methods are set beside them."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from amagat.analyses.display import Display
from amagat.analyses.result import Figure, Layer
from amagat.analyses.sensitivity.targets import Target, values_of
from amagat.core.amounts import number_text
from amagat.core.messages import Message
from amagat.fitting.data.measurements import systematic_name
from amagat.fitting.result import Fit

_ENDS = ("low", "high", "linear low", "linear high")
_MEASURES = ("value", "standard error", *_ENDS, "bootstrap error")
_ALIKE = 0.1  # limits within this share of the linear half-width are said to agree with it


def linear_intervals(fit: Fit, targets: Sequence[Target] = (), level: float = 0.95) -> pd.DataFrame:
    """Return the interval of each unknown and each target, from the covariance.

    It is Student's interval if the covariance is scaled by χ², and else the normal one.
    """
    from scipy.special import ndtri, stdtrit

    tail = (1 + level) / 2
    factor = stdtrit(fit.degrees_of_freedom, tail) if fit.settings.scale_covariance else ndtri(tail)
    values = np.array([*fit.unknowns, *values_of(targets, fit.model)])
    errors = np.array([*fit.errors, *(one.uncertainty(fit.model)[0] for one in targets)])
    return pd.DataFrame(
        {
            "quantity": [*fit.problem.names, *(target.name for target in targets)],
            "unit": [*fit.problem.units.values(), *(target.unit for target in targets)],
            "value": values,
            "standard error": errors,
            "linear low": values - factor * errors,
            "linear high": values + factor * errors,
        }
    )


def in_display_units(table: pd.DataFrame, fit: Fit, display: Display) -> pd.DataFrame:
    """Convert the unknowns to the user's units, and add each limit's shift in standard errors."""
    units = display.constant_units(fit.model)
    for one in fit.problem.data:
        own = display.of_data(one)
        size = 1 / own.convert(one.quantity, 1.0, True)
        units[systematic_name("offset", one)] = own.unit(one.quantity), size
    table, measures = table.copy(), [name for name in _MEASURES if name in table]
    for row, name in enumerate(fit.problem.names):
        if name in units:
            table.loc[row, "unit"] = units[name][0]
            table.loc[row, measures] /= units[name][1]
    shifts = {
        f"shift {end}": (table[end] - table["value"]) / table["standard error"] for end in _ENDS
    }
    first = ["quantity", *measures, "unit"]
    return pd.concat([table[first], pd.DataFrame(shifts), table.drop(columns=first)], axis=1)


def digest(table: pd.DataFrame) -> pd.DataFrame:
    return table[["quantity", "value", "standard error", *_ENDS, "unit"]]


def agreement(table: pd.DataFrame, method: str, targets: Sequence[Target] = ()) -> list[str]:
    """Return a sentence on how far the method's limits lie from the linear ones."""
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
    name = {one.name: one.wording for one in targets}.get(row["quantity"], row["quantity"])
    return [
        f"The {method} departs most from the covariance for {name}: its limits lie at {low} and "
        f"{high} standard errors, against ±{reach}."
    ]


def trend_caveat(fit: Fit) -> list[Message]:
    """Return a warning if the residuals have trends, which make the intervals too narrow."""
    caveat = Message(
        "intervals-too-narrow",
        "The residuals of this fit run in trends. This method takes them as independent, so its "
        "intervals are too narrow.",
    )
    return [caveat] * any(warning.kind == "trends" for warning in fit.warnings)


def held_caveat(fit: Fit) -> list[Message]:
    """Return a warning if held components have errors that a refit does not count."""
    caveat = Message(
        "held-errors-left-out",
        "This method takes the constants of the held components as exact. The linear intervals "
        "count their errors too, and so are wider.",
    )
    counted = fit.model.covariance.names if fit.model.covariance else ()
    return [caveat] * bool(set(counted) - set(fit.problem.free))


def limits_figure(method: str, level: float) -> Figure:
    marks: dict[Literal["dashed", "points"], tuple[str, str]] = {
        "dashed": ("linear high", "linear low"),
        "points": ("high", "low"),
    }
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
