"""The first two coefficients of a power series whose length the data choose."""

from typing import NamedTuple

import numpy as np

from amagat.numerics.arrays import Array

_FINEST = 1e-8  # no term is added to explain less than this of y


class Leading(NamedTuple):
    values: Array
    errors: Array
    terms: int
    score: float


def leading_terms(x: Array, y: Array, weights: Array, first: int, most: int) -> Leading:
    """Fit y = Σ c·xⁿ from n = `first`, with the number of terms under `most` that BIC prefers.

    The errors are those of the next longer series, and the change from one or two more terms.
    """
    series = _every_series(x, y, weights, first, most)
    order = min(range(2, most), key=lambda order: series[order].score, default=2)
    own, longer = series[order], series.get(order + 1, series[order - 1])
    changes = [own.values - other.values for other in (longer, series.get(order + 2, longer))]
    errors = np.hypot(np.maximum(own.errors, longer.errors), np.abs(changes).max(axis=0))
    return own._replace(errors=errors)


def _every_series(x: Array, y: Array, weights: Array, first: int, most: int) -> dict[int, Leading]:
    powers, count, found = first + np.arange(most), len(x), {}
    q, r = np.linalg.qr((x / x.max())[:, None] ** powers * weights[:, None])
    target = weights * y
    for order in range(1, most + 1):
        part = q[:, :order].T @ target
        squares = np.sum((target - q[:, :order] @ part) ** 2) + np.sum((_FINEST * weights) ** 2)
        inverse = np.vstack([np.linalg.pinv(r[:order, :order], 0), np.zeros(order)])[:2]
        inverse /= x.max() ** powers[:2, None]
        freedom = count - order
        # Student's distribution, as a variance; it has none below three degrees of freedom.
        variance = squares / max(freedom - 2, freedom / 3)
        score = count * np.log(squares) + order * max(np.log(count), 2) * count / (freedom + 1)
        errors = np.linalg.norm(inverse, axis=1) * variance**0.5
        found[order] = Leading(inverse @ part, errors, order, score)
    return found
