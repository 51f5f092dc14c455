"""An expansion in which a Burnett run lost gas, so that the readings before it stand apart.

A long series would bend to follow such a step, most easily at the highest pressure. So each step is
tried beside series of every length.
"""

from typing import NamedTuple

import numpy as np

from amagat.fitting.apparatus.reduction import Reduction, criterion
from amagat.numerics.arrays import Array, Mask
from amagat.numerics.least_squares import column_norms

_LEAST_LOSS = 1e-3  # of the gas
# Standard errors by which a step must stand out: beside the best series, and beside one with a
# further coefficient, which would take up the step if it were only a term that the series lacks.
_CLEAR, _CLEAR_IN_LONGER = 30.0, 10.0
_FEWEST_DEGREES = 6  # of freedom


class Leak(NamedTuple):
    row: int  # among the reduction's rows, the last reading before the expansion
    loss: float  # the share of the gas that is missing after it; negative for a gain


class _Steps(NamedTuple):
    """The best size of each step, how many standard errors that is, and the fit's criterion."""

    sizes: Array
    significance: Array
    scores: Array


def find_leak(reduction: Reduction) -> Leak | None:
    """Return the one expansion that the rest of the readings clearly contradict, if any."""
    (data,) = reduction.data
    runs, steps = np.asarray(data.runs), data.instrument.readings["step"]
    is_before = (runs[:, None] == runs) & (steps[:, None] <= steps)  # rows × candidates
    rows = np.flatnonzero(((runs[:, None] == runs) & ~is_before).any(axis=0))
    trials = [
        _tried(reduction.solved(np.minimum(reduction.orders, order)), is_before[:, rows])
        for order in range(1, reduction.orders.max() + 1)
    ]
    scores = np.array([trial.scores for trial in trials])
    if not scores.size or not scores.min() < criterion(reduction):
        return None
    order, best = np.unravel_index(scores.argmin(), scores.shape)
    orders = np.minimum(np.minimum(reduction.orders, order + 1) + 1, reduction.room)
    found, longer = trials[order], _tried(reduction.solved(orders), is_before[:, rows])
    is_clear = found.significance[best] > _CLEAR and longer.significance[best] > _CLEAR_IN_LONGER
    if not is_clear or abs(found.sizes[best]) < _LEAST_LOSS:
        return None
    return Leak(int(rows[best]), float(found.sizes[best]))


def _tried(reduction: Reduction, is_before: Mask) -> _Steps:
    """Fit each step to first order, as one more unknown beside those of the reduction."""
    slope = reduction.density * reduction.stiffness / reduction.sigma
    free = reduction.unexplained(reduction.jacobian / column_norms(reduction.jacobian))
    both = np.column_stack([reduction.unexplained(is_before * slope[:, None]), reduction.residuals])
    both -= free @ np.linalg.lstsq(free, both)[0]
    columns, residuals = both[:, :-1], both[:, -1]
    norms = np.maximum(np.sum(columns**2, axis=0), 1e-12 * np.mean(slope**2))
    gains, points, freedom = (residuals @ columns) ** 2 / norms, len(slope), reduction.freedom - 1
    if freedom < _FEWEST_DEGREES:
        return _Steps(0 * gains, 0 * gains, gains + np.inf)
    left = np.maximum(residuals @ residuals - gains, 1e-12 * (residuals @ residuals) + 1e-300)
    scores = points * np.log(left) + 2 * (points - freedom) * points / (freedom - 1)
    return _Steps(residuals @ columns / norms, np.sqrt(gains * freedom / left), scores)
