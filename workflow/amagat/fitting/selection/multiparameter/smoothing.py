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
from amagat.numerics.subsets import Linear, within_bounds

# By l: the usual size of a coefficient, and its fall with each power of δ and of τ
_SIZES = {0: (0.3, 0.3, 0.3), 1: (0.2, 0.45, 0.6), 2: (0.06, 0.6, 0.78), 3: (0.01, 0.7, 0.83)}
_BROAD_BELL, _NARROW_BELL = 0.002, 0.0008
_DOUBT = 1.5  # of the logarithm of those sizes
_RATIOS = np.geomspace(1e-4, 1e6, 121)[:, None]  # of the prior to the noise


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
    left, singular, right = np.linalg.svd(rows.matrix * sizes)
    seen = left.T @ -rows.residuals(centre)
    seen, unexplained = seen[: len(singular)], np.sum(seen[len(singular) :] ** 2)

    variances = 1 + (_RATIOS * singular) ** 2
    noise = np.sqrt((np.sum(seen**2 / variances, axis=1) + unexplained) / points + least_noise**2)
    cost = 2 * points * np.log(noise) + np.log(variances).sum(axis=1)
    best = np.argmin(cost + (np.log(_RATIOS[:, 0] * noise) / _DOUBT) ** 2)

    ratio, unseen = _RATIOS[best], (0, len(sizes) - len(singular))
    directions = ratio * sizes[:, None] * right.T
    mean = centre + directions @ np.pad(ratio * singular * seen / variances[best], unseen)
    factor = directions / np.sqrt(np.pad(variances[best], unseen, constant_values=1))
    return Smooth(within_bounds(bounds, mean, noise[best] * factor)[0], factor, float(noise[best]))


def _size(term: Term) -> float:
    if term.is_gaussian:
        return _BROAD_BELL if term.eta < 2 else _NARROW_BELL
    size, by_density, by_temperature = _SIZES[term.l]
    return float(size * by_density ** (term.d - 1) * by_temperature**term.t)
