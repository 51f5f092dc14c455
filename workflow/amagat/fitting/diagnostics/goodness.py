"""What a user must be told of a fit that converged."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from amagat.core.messages import Message, Setting
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import has_uncertainty
from amagat.fitting.diagnostics.trends import trend_warning
from amagat.fitting.result import Fit
from amagat.numerics.arrays import Array, Mask

_MOST_CURVATURE = 10.0
_SAMPLE_ROWS = 200
_VAGUE = 0.2  # a relative error
_POOR = Message(
    "poorly-determined",
    "The constants of this fit are poorly determined. Trust it only within its data.",
)
_ON_BOUND = "{name} ended on its bound, so the errors mislead."
_BARELY_SEPARABLE = (
    "The data barely separate the constants: the errors of {names} exceed their values. Fix some, "
    "or add data over a wider range."
)
_INSIGNIFICANT = "Not distinguishable from zero: {names}."
_NONLINEAR = (
    "The constants trade off along a curve, so their standard errors are only rough. Trust the fit "
    "only within its data, fix a constant, or add data over a wider range."
)
_MISFIT = (
    "The residuals are {ratio:.3g} times the stated uncertainties: the equation misses the data, "
    "or the uncertainties are too small."
)
_SCALED_DOWN = (
    "the residuals are only {ratio:.2g} times the stated uncertainties, as when values were "
    "smoothed or share their error. The standard errors and u are scaled to the residuals, and so "
    "are too small. {advice} with {cure}."
)


def with_warnings(fit: Fit, at_bound: Mask) -> Fit:
    names, problem = np.array(fit.problem.names), fit.problem
    warnings = [Message("on-bound", _ON_BOUND, name=str(name)) for name in names[at_bound]]
    # The terms of an ideal gas mean nothing one by one.
    telling = ~at_bound & ~np.isin(names, list(fit.model.ideal_constants))
    loose = names[(fit.errors > np.abs(fit.unknowns)) & telling]
    poor = len(loose) > max(1, len(names) / 2)
    if poor:
        warnings.append(Message("barely-separable", _BARELY_SEPARABLE, names=", ".join(loose)))
    elif len(loose):
        warnings.append(Message("insignificant", _INSIGNIFICANT, names=", ".join(loose)))
    if not (poor or at_bound.any() or fit.is_exact or _curvature(fit) < _MOST_CURVATURE):
        poor = bool(np.median(fit.errors / np.abs(fit.unknowns)) > _VAGUE)
        warnings.append(Message("nonlinear", _NONLINEAR))
    reduced = fit.chi_square / fit.degrees_of_freedom
    stated = all(map(has_uncertainty, problem.data))
    if stated and reduced > max(2, 1 + 4 * np.sqrt(2 / fit.degrees_of_freedom)):
        warnings.append(Message("misfit", _MISFIT, ratio=reduced**0.5))
    if fit.settings.scale_covariance and reduced < 0.5:
        warnings += _scaled_away(fit)
    if not fit.is_exact:
        warnings += filter(None, map(_trend, problem.data, problem.split(fit.residuals)))
    fit = replace(fit, warnings=(*warnings, *fit.model.cautions))
    if not poor:
        return fit
    return replace(fit, model=fit.model.with_cautions(_POOR), status="poorly determined")


def _trend(data: Measurements, residuals: Array) -> Message | None:
    """Warn of trends, but not of those that the weighing of the sources has already counted."""
    if data.weighing is None:
        return trend_warning(data, residuals)
    if data.is_compared:
        return None
    _, rows = np.unique(list(data.conditions.values()), axis=1, return_index=True)
    return trend_warning(data.take(rows), residuals[rows])


def with_chosen_terms(fit: Fit, note: Message) -> Fit:
    """Note which terms the data chose, and drop the warning of constants near zero.

    The user did not ask for these terms, and can do nothing about one that is near zero.
    """
    names = np.array(fit.problem.names)[fit.errors > np.abs(fit.unknowns)]
    asked = ", ".join(name for name in names if name not in fit.model.units)
    warnings = (
        Message("insignificant", _INSIGNIFICANT, names=asked)
        if one.kind == "insignificant"
        else one
        for one in fit.warnings
        if asked or one.kind != "insignificant"
    )
    return replace(fit, warnings=tuple(warnings), notes=(note, *fit.notes))


def unseen_share(variance: float, freedom: float) -> float:
    """Return the part of a stated variance that a scatter of this relative variance rules out."""
    # Wilson and Hilferty's approximation to the first percentile of χ²/ν
    lowest = max(1 - 2 / (9 * freedom) - 2.33 * np.sqrt(2 / (9 * freedom)), 0.05) ** 3
    return float(max(1 - variance / lowest, 0.0))


def _scaled_away(fit: Fit) -> Iterator[Message]:
    problem, share = fit.problem, fit.degrees_of_freedom / len(fit.residuals)
    for one, residuals in zip(problem.data, problem.split(fit.residuals), strict=True):
        variance = float(np.mean(residuals**2)) / share / one.weight
        if has_uncertainty(one) and unseen_share(variance, share * len(one)) > 0.5:
            cure = Setting("scale_covariance", False)
            has_U95 = fit.model.formula.is_equation
            advice = "Quote U95, which keeps what was stated, or fit" if has_U95 else "Fit"
            found = Message(
                "scaled-down", _SCALED_DOWN, ratio=variance**0.5, advice=advice, cure=cure
            )
            yield found.at(one.source or one.name)


def _curvature(fit: Fit) -> float:
    """Return the squared change of the residuals over one standard error, over the linear one."""
    values, directions = np.linalg.eigh(fit.covariance / np.outer(fit.errors, fit.errors))
    step = fit.errors * directions[:, -1] * np.sqrt(values[-1])  # where the data say least
    sample = fit.problem.sample(_SAMPLE_ROWS)
    here = sample.evaluate(fit.unknowns)
    change = sample.residuals(fit.unknowns + step) - here.residuals
    return float(np.nansum(change**2) / np.sum((here.jacobian @ step) ** 2))
