"""Fewer points than a page could hold, with the same outline."""

from typing import Any

import numpy as np
import pandas as pd

from amagat.report.figures.series import Column, Trace

MOST_POINTS = 2000  # in a figure
_MOST_VERTICES = 20_000


def thinned(trace: Trace, share: int) -> Trace:
    """A trace that shares its figure with others has a `share`th of the points.

    An even sample keeps the density. A point from each cell of a grid keeps every outlier.
    """
    count = len(trace.x.values)
    most = {"points": MOST_POINTS, "line": _MOST_VERTICES, "dashed": _MOST_VERTICES}
    allowed = most.get(trace.layer.mark, count * share) // share
    if count <= allowed:
        return trace
    side = int(np.sqrt(allowed / 2)) + 1
    cells = pd.Series(_cells(trace.x, side) * (side + 1) + _cells(trace.y, side))
    kept = ~cells.duplicated().to_numpy()
    # The golden ratio's multiples are even, and in step with no grid that the rows may follow.
    kept[(np.arange(allowed // 2) * (np.sqrt(5) - 1) / 2 % 1 * count).astype(int)] = True
    for column in (trace.x, trace.y):
        if column.is_numeric:
            kept[[np.nanargmin(column.values), np.nanargmax(column.values)]] = True
    return trace.take(kept)


def _cells(column: Column, side: int) -> Any:
    values = column.values if column.is_numeric else pd.factorize(column.values)[0]
    low, high = np.nanmin(values), np.nanmax(values)
    return np.floor((values - low) / (high - low or 1) * side)
