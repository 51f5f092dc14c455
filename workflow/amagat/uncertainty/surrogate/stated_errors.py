"""Errors that the user vouches for, and that no number of rows averages away.

They are not estimated, for the data could then argue them down. Each shifts the surrogate as it
would shift a fit that knew nothing of it.
"""

from collections import defaultdict

import numpy as np

from amagat.fitting.data.weights import has_uncertainty
from amagat.fitting.diagnostics.goodness import unseen_share
from amagat.numerics.arrays import Array
from amagat.uncertainty.surrogate.estimate import SurrogateFit
from amagat.uncertainty.surrogate.variance_components import ridge


def stated_shifts(found: SurrogateFit) -> Array:
    """A row for each error: what one standard uncertainty of it does to the constants."""
    problem, regression, posterior = found.problem, found.regression, found.posterior
    deviations = posterior.deviations[: len(problem.names)]
    design = regression.design[:, : len(deviations)] * deviations
    shifts = []
    for error in _stated_errors(found):
        column = error * found.weights
        # It is followed no more closely than its own size, or the terms would ripple after it.
        scatter = np.sqrt(posterior.noise[regression.row_group] + column**2)
        shifts.append(deviations * ridge(design / scatter[:, None], column / scatter)[1])
    return np.reshape(shifts, (len(shifts), len(deviations)))


def _stated_errors(found: SurrogateFit) -> list[Array]:
    """Each over all rows, in units of their σ."""
    problem, posterior = found.problem, found.posterior
    model, values = problem.model_at(found.unknowns), problem.values(found.unknowns)
    errors: dict[object, Array] = defaultdict(lambda: np.zeros(len(problem.sigma)))
    every = problem.split(np.arange(len(problem.sigma)))
    for number, (one, rows) in enumerate(zip(problem.data, every, strict=True)):
        one, accounted = one.calibrated(values), 0.0
        for key, (name, size, is_relative) in one.shared.items():
            slope = 1.0 if name == one.quantity else np.nan_to_num(one.slope(model, name))
            error = slope * size * (one.columns[name] if is_relative else 1.0) / problem.sigma[rows]
            accounted += np.mean(error**2) / one.weight
            errors[one.name, key][rows] = error  # one error for all the observers of a set
        # What a row states beyond its scatter, it must share with the others.
        if has_uncertainty(one):
            share = unseen_share(posterior.scatter[number] / one.weight, posterior.freedom[number])
            if share > accounted and posterior.freedom[number] >= 1:
                errors[number][rows] = np.sqrt((share - accounted) * one.weight)
    return list(errors.values())
