"""What a user must be told of a fit that converged."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from amagat.fitting.diagnostics.trends import trend_warning
from amagat.fitting.result import Fit
from amagat.fitting.weights import has_uncertainty

_MOST_CURVATURE = 10.0
_SAMPLE_ROWS = 200
_VAGUE = 0.2  # a relative error
_POOR = "The constants of this fit are poorly determined. Trust it only within its data."


def with_warnings(fit: Fit, at_bound: Any) -> Fit:
    names, problem = np.array(fit.problem.names), fit.problem
    warnings = [f"{name} ended on its bound, so the errors mislead." for name in names[at_bound]]
    loose = names[(fit.errors > np.abs(fit.unknowns)) & ~at_bound]
    poor = len(loose) > max(1, len(names) / 2)
    if poor:
        warnings.append(
            f"The data barely separate the constants: the errors of {', '.join(loose)} exceed "
            "their values. Fix some, or add data over a wider range."
        )
    elif len(loose):
        warnings.append(f"Not distinguishable from zero: {', '.join(loose)}.")
    if not (poor or at_bound.any() or fit.is_exact or _curvature(fit) < _MOST_CURVATURE):
        poor = np.median(fit.errors / np.abs(fit.unknowns)) > _VAGUE
        warnings.append(
            "The constants trade off along a curve, so their standard errors are only rough. "
            "Trust the fit only within its data, fix a constant, or add data over a wider range."
        )
    reduced = fit.chi_square / fit.degrees_of_freedom
    stated = all(map(has_uncertainty, problem.data))
    if stated and reduced > max(2, 1 + 4 * np.sqrt(2 / fit.degrees_of_freedom)):
        warnings.append(
            f"The residuals are {np.sqrt(reduced):.3g} times the stated uncertainties: the "
            "equation misses the data, or the uncertainties are too small."
        )
    if not fit.is_exact:
        trends = partial(trend_warning, ice_point=fit.model.conventions.ice_point)
        warnings += filter(None, map(trends, problem.data, problem.split(fit.residuals)))
    fit = replace(fit, warnings=(*warnings, *fit.model.cautions))
    if not poor:
        return fit
    model = replace(fit.model, cautions=(*fit.model.cautions, _POOR))
    return replace(fit, model=model, status="poorly determined")


def _curvature(fit: Fit) -> float:
    """The change in the residuals over one standard error, squared, over its linear estimate."""
    values, directions = np.linalg.eigh(fit.covariance / np.outer(fit.errors, fit.errors))
    step = fit.errors * directions[:, -1] * np.sqrt(values[-1])  # where the data say least
    sample = fit.problem.sample(_SAMPLE_ROWS)
    here = sample.evaluate(fit.unknowns)
    change = sample.residuals(fit.unknowns + step) - here.residuals
    return np.nansum(change**2) / np.sum((here.jacobian @ step) ** 2)
