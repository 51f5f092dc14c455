"""Which points and which isotherms move each constant most.

`shift A0` is what leaving the rows out does to A0, in its standard errors. Cook's distance is the
same for all unknowns together: near 1, they reach the edge of their 50 % confidence region.
"""

from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import FitError
from amagat.fitting.convergence import failure_reason
from amagat.fitting.fit import refit
from amagat.fitting.groups import isotherm_groups
from amagat.fitting.result import Fit
from amagat.quantities import QUANTITIES, header
from amagat.sensitivity.steps import with_progress


def point_influence(fit: Fit, most: int = 1000) -> pd.DataFrame:
    """The `most` influential points, greatest first, by one linear step from the fit."""
    basis, triangle = np.linalg.qr(fit.jacobian * fit.errors)
    leverage = np.sum(basis**2, axis=1)
    needed = leverage > 1 - 1e-9
    pull = np.where(needed, np.nan, fit.residuals / np.maximum(1 - leverage, 1e-9))
    shifts = np.linalg.solve(triangle, basis.T * pull).T
    places = [
        pd.DataFrame(
            {"data": one.name, "line": np.arange(len(one)) + 1 if one.lines is None else one.lines}
            | {header(name, QUANTITIES[name].unit): x for name, x in one.conditions.items()}
        )
        for one in fit.problem.data
    ]
    table = (
        pd.concat(places, ignore_index=True).assign(leverage=leverage).join(_shifts(fit, shifts))
    )
    table["note"] = np.where(needed, "the constants cannot be separated without it", "")
    return _greatest_first(table).head(most)


def isotherm_influence(fit: Fit) -> pd.DataFrame:
    """Every isotherm, greatest first, by a refit without it. Many are taken in bands."""
    groups = isotherm_groups(fit.problem)
    shifts, notes = np.full((len(groups), len(fit.unknowns)), np.nan), [""] * len(groups)
    for index, group in enumerate(with_progress(groups, "Influence")):
        try:
            values = fit.values | refit(fit, fit.problem.take(group.other_rows)).values
        except FitError as failure:
            notes[index] = f"failed: {failure_reason(failure)}"
        else:
            shifts[index] = (np.array(list(values.values())) - fit.unknowns) / fit.errors
    table = pd.DataFrame([group.description for group in groups]).join(_shifts(fit, shifts))
    return _greatest_first(table.assign(note=notes))


def _shifts(fit: Fit, shifts: Any) -> pd.DataFrame:
    correlation = fit.covariance / np.outer(fit.errors, fit.errors)
    distance = np.sum(shifts * np.linalg.solve(correlation, shifts.T).T, axis=1) / len(fit.unknowns)
    table = pd.DataFrame(shifts, columns=[f"shift {name}" for name in fit.problem.names])
    return table.assign(**{"Cook's distance": distance})


def _greatest_first(table: pd.DataFrame) -> pd.DataFrame:
    """Rows that the fit cannot do without come first."""
    options = {"ascending": False, "na_position": "first", "kind": "stable", "ignore_index": True}
    return table.sort_values("Cook's distance", **options)
