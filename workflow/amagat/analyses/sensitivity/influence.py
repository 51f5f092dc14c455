"""Which points and which isotherms move each constant most.

`shift A0` is what leaving the rows out does to A0, in its standard errors. Cook's distance is the
same for all unknowns together: near 1, they reach the edge of their 50 % confidence region.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs
from amagat.analyses.display import Display
from amagat.analyses.result import Figure, Layer, Result
from amagat.analyses.sensitivity.fields import row_place
from amagat.analyses.sensitivity.targets import Sensitivity
from amagat.core.amounts import number_text
from amagat.core.errors import FitError, InputError
from amagat.core.messages import Message
from amagat.core.progress import with_progress
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.diagnostics.groups import isotherm_groups
from amagat.fitting.fit import refit
from amagat.fitting.result import Fit
from amagat.numerics.arrays import Array

_MOST_LISTED = 1000  # points; each has a row for every unknown
_MOST_DRAWN = 10  # rows of the map
_ROUNDING = 1e-9  # a leverage this near to 1 is 1: the fit cannot do without the point
_ONE_ISOTHERM = 1  # K; a group of a wider span is named by its two ends
_DISTANCE = "Cook's distance"


@dataclass(frozen=True, kw_only=True)
class Influence(Sensitivity):
    """A row for each point or isotherm, the most influential first, and for each unknown."""

    name = "influence"

    by: Literal["points", "isotherms"] = "points"

    def calculate(self, inputs: Inputs) -> Result:
        fit, display = inputs.fit(self.model), inputs.display
        if fit.is_exact:
            raise InputError(
                "the fit is exact to rounding, so no point moves it. Fit measured data."
            )
        by = self.by
        wide = (_points if by == "points" else _isotherms)(fit, display.of(fit.model))
        shifts = {f"shift {unknown}": unknown for unknown in fit.problem.names}
        about = [column for column in wide if column not in (*shifts, "note")]
        table = pd.concat(
            wide[about].assign(constant=unknown, shift=wide[column], note=wide["note"])
            for column, unknown in shifts.items()
        ).sort_index(kind="stable", ignore_index=True)
        known = wide.dropna(subset=_DISTANCE)
        greatest = table.loc[
            table["shift"].abs().dropna().groupby(table["constant"], sort=False).idxmax()
        ]
        summary = _findings(known, greatest) if len(known) else []
        if by == "points" and len(wide) < fit.problem.points:
            summary.append(
                f"Listed are the {len(wide):,} most influential of {fit.problem.points:,}."
            )
        template = "No shifts for {count} of the {by}, such as {first} ({note})."
        warnings = [
            Message("no-shifts", template, count=len(names), by=by, first=names.iloc[0], note=note)
            for note, names in wide.drop(known.index).groupby("note", sort=False)["left out"]
        ]
        drawn = {"left out": list(known["left out"].head(_MOST_DRAWN))}
        figure = Figure(
            f"The {by} of most influence, greatest first: how far each constant moves when one is "
            "left out, in its standard errors.",
            [Layer("constant", "left out", "map", z="shift", where=drawn)],
        )
        return Result(
            f"The influence of the {by} on {self.model}",
            table,
            summary,
            warnings,
            [figure],
            greatest[["constant", "left out", "shift", _DISTANCE]],
        )


def _points(fit: Fit, display: Display) -> pd.DataFrame:
    """Return the shifts from leaving out each point, by one linear step from the fit."""
    basis, triangle = np.linalg.qr(fit.jacobian * fit.errors)
    rows = slice(fit.problem.points)  # priors and restraints are never left out
    basis, residuals = basis[rows], fit.residuals[rows]
    leverage = np.sum(basis**2, axis=1)
    needed = leverage > 1 - _ROUNDING
    pull = np.where(needed, np.nan, residuals / np.maximum(1 - leverage, _ROUNDING))
    shifts = np.linalg.solve(triangle, basis.T * pull).T
    places = [
        pd.DataFrame(
            {"data": one.name, "line": np.arange(len(one)) + 1 if one.lines is None else one.lines}
            | display.conditions(_as_read(one))
        )
        for one in fit.problem.data
    ]
    table = pd.concat(places, ignore_index=True).assign(leverage=leverage)
    table["note"] = np.where(needed, "the constants cannot be separated without it", "")
    table = _greatest_first(table, fit, shifts).head(_MOST_LISTED)
    names = pd.Series([f"{row['data']} at {row_place(row)}" for _, row in table.iterrows()])
    lines = ", line " + table["line"].astype(str)
    table.insert(0, "left out", _distinct(names.mask(names.duplicated(keep=False), names + lines)))
    return table


def _as_read(data: Measurements) -> Mapping[str, Array]:
    """Return the columns that name each row. An apparatus has readings in place of densities."""
    if not data.apparatus:
        return data.conditions
    return {k: x for k, x in data.conditions.items() if k != "rho"} | {data.quantity: data.values}


def _isotherms(fit: Fit, display: Display) -> pd.DataFrame:
    """Return the shifts from a refit without each isotherm, or each band if there are many."""
    groups, rows = isotherm_groups(fit.problem), []
    shifts = np.full((len(groups), len(fit.unknowns)), np.nan)
    for index, group in enumerate(with_progress(groups, "Influence")):
        try:
            values = fit.values | refit(fit, fit.problem.take(group.other_rows)).values
        except FitError as failure:
            note = f"failed: {failure.reason}"
        else:
            shifts[index], note = (np.array(list(values.values())) - fit.unknowns) / fit.errors, ""
        data, T = group.data.name, group.data.temperatures
        span = [T.min(), T.max()] if np.ptp(T) > _ONE_ISOTHERM else [T.mean()]
        name = f"{data} at " + " to ".join(display.text("T", end, 5) for end in span)
        place = display.conditions({"T": T.mean()})
        rows.append({"left out": name, "data": data, **place, "points": len(T), "note": note})
    table = _greatest_first(pd.DataFrame(rows), fit, shifts)
    return table.assign(**{"left out": _distinct(table["left out"])})


def _greatest_first(table: pd.DataFrame, fit: Fit, shifts: Array) -> pd.DataFrame:
    """Add the shifts and Cook's distance, and sort by it. Indispensable rows come first."""
    correlation = fit.covariance / np.outer(fit.errors, fit.errors)
    distance = np.sum(shifts * np.linalg.solve(correlation, shifts.T).T, axis=1) / len(fit.unknowns)
    table = table.join(pd.DataFrame(shifts, columns=[f"shift {n}" for n in fit.problem.names]))
    return table.assign(**{_DISTANCE: distance}).sort_values(
        _DISTANCE, ascending=False, na_position="first", kind="stable", ignore_index=True
    )


def _distinct(names: pd.Series) -> pd.Series:
    """Number the names that repeat, as they do where a grid has several cells on one line."""
    repeat = names.groupby(names).cumcount()
    return names.mask(repeat > 0, names + " #" + (repeat + 1).astype(str))


def _findings(known: pd.DataFrame, greatest: pd.DataFrame) -> list[str]:
    first, top = known.iloc[0], greatest.loc[greatest["shift"].abs().idxmax()]
    return [
        f"Leaving out {first['left out']} moves the constants most as a whole: Cook's distance is "
        f"{number_text(first[_DISTANCE], digits=2)}.",
        f"The largest single shift is that of {top['constant']}, by "
        f"{number_text(top['shift'], digits=2)} standard errors, without {top['left out']}.",
    ]
