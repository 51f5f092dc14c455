"""Fewer points than a page could hold, with the same outline."""

import numpy as np
import pandas as pd

from amagat.numerics.arrays import Array, Mask
from amagat.report.plots.series import Column, Trace

MOST_POINTS = 2000  # in a figure
_MOST_VERTICES = 20_000


def thinned(trace: Trace, share: int) -> Trace:
    """A trace that shares its figure with others has a `share`th of the points.

    An even sample keeps the density. Its outline keeps every outlier.
    """
    count = len(trace.x.values)
    most = {"points": MOST_POINTS, "line": _MOST_VERTICES, "dashed": _MOST_VERTICES}
    allowed = most.get(trace.layer.mark, count * share) // share
    if count <= allowed:
        return trace
    kept = _outline(trace, int(np.sqrt(allowed / 2)) + 1)
    # The golden ratio's multiples are even, and in step with no grid that the rows may follow.
    sample = np.arange(max(allowed - kept.sum(), 0)) * (np.sqrt(5) - 1) / 2 % 1
    kept[(sample * count).astype(int)] = True
    for column in (trace.x, trace.y):
        if column.is_numeric:
            kept[[np.nanargmin(column.values), np.nanargmax(column.values)]] = True
    return trace.take(kept)


def _outline(trace: Trace, side: int) -> Mask:
    """A point from each cell of a grid that has an empty neighbour."""
    x, y = (np.nan_to_num(_cells(c, side), nan=-1).astype(int) + 2 for c in (trace.x, trace.y))
    filled = np.zeros((side + 4, side + 4), bool)
    filled[x, y] = True
    inner = filled[x - 1, y] & filled[x + 1, y] & filled[x, y - 1] & filled[x, y + 1]
    return ~inner & ~pd.Series(x * len(filled) + y).duplicated().to_numpy()


def _cells(column: Column, side: int) -> Array:
    values = column.values if column.is_numeric else pd.factorize(column.values)[0]
    low, high = np.nanmin(values), np.nanmax(values)
    return np.floor((values - low) / (high - low or 1) * side)
