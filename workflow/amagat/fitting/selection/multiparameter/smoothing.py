"""The smooth estimate: all the terms of the bank at once, held near the sketch by a prior.

It is a ridge regression whose prior's size is that of greatest marginal likelihood. Having no
terms to choose, it finds the phases, the scatter and the outliers, and its derivatives are truer
than those of the few terms that fit the noise best.
"""

from typing import NamedTuple

import numpy as np

from amagat.models.multiparameter.basis import Basis, Term
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import Linear, within_bounds
from amagat.numerics.regression import Regression, Variance, solve_regression

# By l: the usual size of a coefficient, and its fall with each power of δ and of τ
_SIZES = {0: (0.3, 0.3, 0.3), 1: (0.2, 0.45, 0.6), 2: (0.06, 0.6, 0.78), 3: (0.01, 0.7, 0.83)}
_BROAD_BELL, _NARROW_BELL = 0.002, 0.0008
# The common variance of those sizes is hardly known: its logarithm may be off by about 3.
_COMMON_FACTOR = Variance(1.0, weight=0.25)


class Smooth(NamedTuple):
    coefficients: Array
    factor: Array  # F with F·Fᵀ their covariance, if the rows' noise were 1
    noise: float  # what it is instead


def smooth(
    basis: Basis, sketch: Helmholtz, rows: Linear, points: float, least_noise: float, bounds: Linear
) -> Smooth:
    """The basis has the sketch's terms and reducing state. `rows` stand for so many `points`."""
    own = dict(zip(sketch.basis.terms, sketch.coefficients, strict=True))
    centre = np.array([own.get(term, 0.0) for term in basis.terms])
    sizes = np.array([_size(term) for term in basis.terms])
    noise = Variance(1.0, weight=0.0, least=least_noise**2)
    target = -rows.residuals(centre)
    found = solve_regression(
        Regression.simple(rows.matrix, target, noise, _COMMON_FACTOR, sizes, points)
    )
    coefficients, _, _ = within_bounds(bounds, centre + found.mean, found.factor)
    scatter = float(np.sqrt(found.noise[0]))
    return Smooth(coefficients, found.factor / scatter, scatter)


def _size(term: Term) -> float:
    if term.is_gaussian:
        return _BROAD_BELL if term.eta < 2 else _NARROW_BELL
    size, by_density, by_temperature = _SIZES[term.l]
    return float(size * by_density ** (term.d - 1) * by_temperature**term.t)
