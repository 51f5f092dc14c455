"""Which equation: figures of merit side by side, and the error on isotherms left out of the fit."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from amagat.core.errors import FitError
from amagat.core.quantities import QUANTITIES, header
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import sigmas
from amagat.fitting.diagnostics.groups import isotherm_groups
from amagat.fitting.fit import refit
from amagat.fitting.problem import Problem
from amagat.fitting.result import Fit
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import rms

_MOST_ROWS = 5000  # of each set; a sample this big serves as well as the whole


def compare_fits(fits: Mapping[str, Fit]) -> pd.DataFrame:
    """Return a row a model, in SI. Lower AICc and BIC are better, and only their differences count.

    They are given for the largest group of least-squares fits with the same data and weights.
    """
    plain = {name: fit for name, fit in fits.items() if fit.settings.is_plain}
    groups = [[name for name in plain if _same_data(fit, plain[name])] for fit in plain.values()]
    rivals = max(groups, key=len, default=[])
    rows = []
    for name, fit in fits.items():
        row: dict[str, object] = {"model": name, "constants": len(fit.unknowns)}
        for one, calculated in zip(fit.problem.data, fit.calculated, strict=True):
            unit = QUANTITIES[one.quantity].unit
            row[header(f"rms {one.name}", unit)] = _rms_of_finite(one.values - calculated)
        rows.append(
            row | (_criteria(fit) if name in rivals and len(rivals) >= min(2, len(fits)) else {})
        )
    deviations = dict.fromkeys(key for row in rows for key in row if key.startswith("rms "))
    return pd.DataFrame(rows, columns=["model", "constants", *deviations, "AICc", "BIC"])


def _same_data(first: Fit, second: Fit) -> bool:
    def same(one: Measurements, other: Measurements) -> bool:
        equal = one.quantity == other.quantity and np.array_equal(one.values, other.values)
        return equal and np.allclose(sigmas(one), sigmas(other), 1e-12, 0)

    ours, theirs = (sorted(fit.problem.data, key=lambda one: one.name) for fit in (first, second))
    return len(ours) == len(theirs) and all(map(same, ours, theirs))


def _criteria(fit: Fit) -> dict[str, float]:
    """Return AICc and BIC for normal errors, whose scale counts as one more unknown."""
    n, k = len(fit.residuals), len(fit.unknowns) + 1
    variance = max(fit.chi_square, (1e-15 * fit.problem.signal) ** 2) / n
    deviance = n * (np.log(2 * np.pi * variance) + 1) + 2 * np.log(fit.problem.sigma).sum()
    penalty = 2 * k * n / (n - k - 1) if n > k + 1 else np.nan
    return {"AICc": deviance + penalty, "BIC": deviance + k * np.log(n)}


def leave_one_out(fit: Fit) -> pd.DataFrame:
    """Return a row an isotherm: its rms error in the fit, and when the fit is made without it, in
    SI.

    Many isotherms are left out in bands of temperature. `failed` counts the points that could not
    be predicted, and `note` says why.
    """
    problem = fit.problem.sample(_MOST_ROWS)
    fitted = _errors(problem, fit.values)
    rows = []
    for group in isotherm_groups(problem):
        try:
            values = refit(fit, problem.take(group.other_rows)).values
        except FitError as failure:
            errors, note = np.full(len(group.rows), np.nan), str(failure.reason)
        else:
            errors = _errors(problem.take(group.rows), values)
            note = "the refit has no state for some points" if np.isnan(errors).any() else ""
        rows.append(
            group.description
            | {
                "rms fitted": _rms_of_finite(fitted[group.rows]),
                "rms left out": _rms_of_finite(errors),
                "unit": QUANTITIES[group.data.quantity].unit,
                "failed": int(np.isnan(errors).sum()),
                "note": note,
            }
        )
    return pd.DataFrame(rows)


def _errors(problem: Problem, values: Mapping[str, float]) -> Array:
    return problem.differences(problem.evaluate(problem.vector(values)).residuals)


def _rms_of_finite(errors: Array) -> float:
    known = errors[np.isfinite(errors)]
    return rms(known) if known.size else np.nan
