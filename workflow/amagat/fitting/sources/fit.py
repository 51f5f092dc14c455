"""Weigh the sources in the fit of any equation, by turns with its constants."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from amagat.core.errors import FitError
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import has_uncertainty, median_note, sigmas, with_every_uncertainty
from amagat.fitting.fit import Fitting
from amagat.fitting.formulation import fitted_rows
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.sources.errors import SourceErrors
from amagat.fitting.sources.findings import with_sources_told
from amagat.fitting.sources.layout import Layout
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import column_norms
from amagat.numerics.threads import one_thread
from amagat.thermo.model import Model

_FITS = 2  # with estimated weights; the second has the terms that those weights support
_MOST_PASSES, _SETTLED = 20, 0.02  # on the linear problem, and the change at which they stop
_ENOUGH_FREEDOM = 3  # a few constants cannot follow the scatter, as a flexible equation could
_FINEST = 1e-10  # no scatter is taken to be under this fraction of the values


def fit_by_sources(
    fitting: Fitting, model: Model, data: Sequence[Measurements], settings: FitSettings
) -> Fit:
    """Fit with `fitting` so that each source counts by its own errors, and say what was found."""
    stated = fitted_rows(model, data)
    data = list(map(with_every_uncertainty, stated))
    if model.formula.flexible:  # whose fit weighs the sources in each of its passes
        fit = fitting(model, data, settings)
    else:
        fit = _by_turns(fitting, model, data, settings)
    filled = [new for old, new in zip(stated, data, strict=True) if new is not old]
    notes = map(median_note, filter(has_uncertainty, filled))
    return with_sources_told(replace(fit, notes=(*fit.notes, *notes)))


def _by_turns(
    fitting: Fitting, model: Model, data: Sequence[Measurements], settings: FitSettings
) -> Fit:
    """Fit under a robust loss, and then with the weights that the residuals give."""
    try:
        fit = fitting(model, data, replace(settings, loss="cauchy"))
    except FitError:  # as when the robust loss leaves too few of a handful of points
        fit = fitting(model, data, settings)
    for _ in range(_FITS):
        with one_thread():
            weighed = _weighed(fit)
        pairs = zip(data, weighed, strict=True)
        fit = fitting(model, [replace(one, weighing=x.weighing) for one, x in pairs], settings)
    return fit


def _weighed(fit: Fit) -> list[Measurements]:
    """Return the fit's data with the weights that settle in the problem made linear about it."""
    data = [replace(one, weighing=None) for one in fit.problem.data]
    sigma = np.concatenate([sigmas(one, fit.model) * np.sqrt(one.weight) for one in data])
    further = fit.problem.sigma[len(sigma) :]
    problem = replace(fit.problem, data=data, sigma=np.append(sigma, further))
    _, start, slopes = problem.evaluate(fit.unknowns)
    rows = np.column_stack([slopes / column_norms(slopes), start])
    measured, stated = np.split(rows, [len(sigma)])
    finest = _FINEST * np.abs(problem.observed[: len(sigma)] / sigma)
    errors = SourceErrors.first(Layout.of(data), measured[:, -1], finest)
    errors = replace(errors, enough_freedom=_ENOUGH_FREEDOM)
    for is_last in (False, True):
        for _ in range(_MOST_PASSES):
            residuals, moved = _solved(errors.weighted(measured), stated / errors.unit, measured)
            used = errors.leverage(moved)
            before, errors = errors, errors.updated(residuals, used, finest)
            if errors.is_near(before, _SETTLED):
                break
        errors = errors if is_last else errors.with_redundancy(residuals, used)
    return errors.tightened().with_weighing(data, residuals)


def _solved(weighted: Array, stated: Array, measured: Array) -> tuple[Array, Array]:
    """Return the residuals after a linear step, and a factor of the covariance of weighted values.

    Each matrix has the slopes by the unknowns, and then a column of residuals.
    """
    rows = np.vstack([weighted, stated])
    step = np.linalg.lstsq(rows[:, :-1], rows[:, -1])[0]
    return measured[:, -1] - measured[:, :-1] @ step, np.linalg.qr(rows[:, :-1])[0][: len(weighted)]
