"""Errors that the user vouches for, and that no number of rows averages away.

They are not estimated, for the data could then argue them down. Each shifts the surrogate as it
would shift a fit that knew nothing of it.
"""

from collections import defaultdict

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import has_uncertainty
from amagat.fitting.diagnostics.goodness import unseen_share
from amagat.numerics.arrays import Array
from amagat.numerics.regression import ridge
from amagat.uncertainty.surrogate.estimate import SurrogateFit

_FEWEST_ROWS = 10
_MEDIAN_STEP = 0.91  # of the squared difference of two errors of unit variance
_EFFICIENCY = 0.3  # of that median: the degrees of freedom that a row gives it


def stated_shifts(found: SurrogateFit) -> Array:
    """Return a row for each error: what one standard uncertainty of it does to the constants."""
    problem, regression, posterior = found.problem, found.regression, found.posterior
    deviations = posterior.deviations[: len(problem.names)]
    design = regression.design[:, : len(deviations)] * deviations
    shifts = []
    for error in _stated_errors(found):
        column = problem.whitened(error) * found.weights
        # It is followed no more closely than its own size, or the terms would ripple after it.
        scatter = np.sqrt(posterior.noise[regression.row_group] + column**2)
        shifts.append(deviations * ridge(design / scatter[:, None], column / scatter)[1])
    return np.reshape(shifts, (len(shifts), len(deviations)))


def _stated_errors(found: SurrogateFit) -> list[Array]:
    """Return each stated error as a column over all rows, in units of their σ."""
    problem, posterior = found.problem, found.posterior
    model, values = problem.model_at(found.unknowns), problem.values(found.unknowns)
    errors: dict[object, Array] = defaultdict(lambda: np.zeros(len(problem.sigma)))
    every = problem.split(np.arange(len(problem.sigma)))
    residuals = found.regression.design @ posterior.mean - found.regression.target
    residuals /= np.where(found.weights > 0, found.weights, np.nan)
    for number, (one, rows) in enumerate(zip(problem.data, every, strict=True)):
        one, accounted = one.calibrated(values), 0.0
        for key, (name, size, is_relative) in one.shared.items():
            slope = 1.0 if name == one.quantity else np.nan_to_num(one.slope(model, name))
            error = slope * size * (one.columns[name] if is_relative else 1.0) / problem.sigma[rows]
            accounted += np.mean(error**2) / one.weight
            errors[one.name, key][rows] = error  # one error for all the observers of a set
        # What a row states beyond its scatter, it must share with the others.
        freedom = posterior.freedom[number]
        if has_uncertainty(one) and not one.is_compared and freedom >= 1:
            whole = unseen_share(posterior.scatter[number] / one.weight, freedom)
            scatter = residuals[rows] * np.sqrt(len(one) / freedom / one.weight)
            share = np.maximum(whole, _unseen_by_statement(one, scatter))
            if np.any(share > accounted):
                errors[number][rows] = np.sqrt(np.maximum(share - accounted, 0) * one.weight)
    return list(errors.values())


def _unseen_by_statement(data: Measurements, scatter: Array) -> Array:
    """Return the share of each row's stated variance that its scatter does not show.

    Rows that state one uncertainty are judged apart: in a compilation, they may be one table.
    """
    shares = np.zeros(len(data))
    if (stated := data.uncertainties.get(data.quantity)) is None:
        return shares
    order = np.lexsort([*data.conditions.values(), data.isotherms()[1]])
    order = order[np.isfinite(scatter[order])]
    sizes, counts = np.unique(stated[order], return_counts=True)
    for size in sizes[counts >= _FEWEST_ROWS]:
        rows = order[stated[order] == size]
        # Steps from row to row leave out what the other rows do to the surrogate.
        variance = np.median(np.diff(scatter[rows]) ** 2) / _MEDIAN_STEP
        shares[rows] = unseen_share(variance, _EFFICIENCY * len(rows))
    return shares
