"""The smooth estimate: all the terms of the bank, held near the initial estimate by a prior.

It is a ridge regression whose prior's size is that of greatest marginal likelihood. Having no
terms to choose, it finds the phases, the scatter and the outliers, and its derivatives are truer
than those of the few terms that fit the noise best.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from amagat.models.multiparameter.basis import Basis, Term
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import Linear, within_bounds
from amagat.numerics.regression import Regression, Variance, solve_regression

# By l: the usual size of a coefficient, and its fall with each power of δ and of τ
_SIZES = {0: (0.3, 0.3, 0.3), 1: (0.2, 0.45, 0.6), 2: (0.06, 0.6, 0.78), 3: (0.01, 0.7, 0.83)}
_BROAD, _NARROW = 0.002, 0.0008  # the usual size of a Gaussian term's coefficient
_NARROW_FROM = 2  # η
# The common variance of those sizes is hardly known: its logarithm may be off by about 3.
_COMMON_FACTOR = Variance(1.0, weight=0.25, most=30.0**2)
# Where sources have errors of their own, the likelihood would rather blame them than bend the
# equation, even if they all agree. So the terms are given more room.
_AMONG_SOURCES = replace(_COMMON_FACTOR, expected=3.0**2, least=3.0**2)


class Smooth(NamedTuple):
    coefficients: Array
    factor: Array  # F with F·Fᵀ their covariance, if the rows' noise were 1
    noise: float  # what it is instead


def smooth(
    basis: Basis,
    initial: Helmholtz,
    rows: Linear,
    points: float,
    least_noise: float,
    bounds: Linear,
    is_compared: bool,
) -> Smooth:
    """Fit all the terms of the basis to `rows`, which stand for so many independent `points`.

    The basis must hold the initial estimate's terms, and have its reducing state. `is_compared`
    says that the rows are of several sources, each with its own bias.
    """
    own = dict(zip(initial.basis.terms, initial.coefficients, strict=True))
    centre = np.array([own.get(term, 0.0) for term in basis.terms])
    sizes = np.array([_size(term) for term in basis.terms])
    noise = Variance(1.0, weight=0.0, least=least_noise**2)
    prior = _AMONG_SOURCES if is_compared else _COMMON_FACTOR
    target = -rows.residuals(centre)
    found = solve_regression(Regression.simple(rows.matrix, target, noise, prior, sizes, points))
    coefficients, _, _ = within_bounds(bounds, centre + found.mean, found.factor)
    scatter = float(np.sqrt(found.noise[0]))
    return Smooth(coefficients, found.factor / scatter, scatter)


def _size(term: Term) -> float:
    if term.is_gaussian:
        return _BROAD if term.eta < _NARROW_FROM else _NARROW
    size, by_density, by_temperature = _SIZES[term.l]
    return float(size * by_density ** (term.d - 1) * by_temperature**term.t)
