"""Lines, points, bars and maps on one pair of axes."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, ListedColormap
from matplotlib.lines import Line2D

from amagat.plots.canvas import Box
from amagat.plots.lettering import INK, Lettering
from amagat.plots.scales import Scale
from amagat.plots.series import Column, Trace
from amagat.report.labels import plain
from amagat.report.numbers import exact_decimals, fixed

_MOST_ERROR_BARS = 400
_MOST_LABELLED_COLUMNS = 12
_MOST_VECTOR_CELLS = 400
_MAP_SHADES = 21


def draw_line(axes: Axes, x: Any, y: Any, trace: Trace, look: dict[str, Any]) -> None:
    look = {"linestyle": "none", **look}
    axes.add_line(Line2D(x, y, **look))
    band: dict[str, Any] = {"color": look["color"], "alpha": 0.18, "linewidth": 0}
    if _has_errors(trace.y):
        axes.fill_between(x, y - trace.y.errors, y + trace.y.errors, **band)
    elif _has_errors(trace.x):
        axes.fill_betweenx(y, x - trace.x.errors, x + trace.x.errors, **band)


def draw_points(axes: Axes, x: Any, y: Any, trace: Trace, look: dict[str, Any]) -> None:
    _draw_errors(axes, x, y, trace, look["color"])
    axes.add_line(Line2D(x, y, linestyle="none", zorder=3, **look))


def draw_bars(
    axes: Axes, x: Any, y: Any, trace: Trace, colour: Any, width: float, across: bool
) -> None:
    """Bars that run `across` have their categories down the y axis."""
    place, size = (y, x) if across else (x, y)
    base = min(axes.get_xlim() if across else axes.get_ylim())
    base = base if (axes.get_xscale() if across else axes.get_yscale()) == "log" else 0
    sides = place[:, None] + width * np.array([-0.5, -0.5, 0.5, 0.5])
    ends = np.where([False, True, True, False], size[:, None], base)
    corners = np.stack([ends, sides] if across else [sides, ends], axis=-1)
    axes.add_collection(PolyCollection(list(corners), facecolor=colour, linewidth=0), autolim=False)
    _draw_errors(axes, x, y, trace, INK)


def _has_errors(column: Column) -> bool:
    return column.errors is not None and bool((column.errors > 0).any())


def _draw_errors(axes: Axes, x: Any, y: Any, trace: Trace, colour: Any) -> None:
    if len(x) > _MOST_ERROR_BARS:
        return
    ends, still = np.array([-1, 1, np.nan]), np.zeros(3)
    for column, along_x, along_y in ((trace.x, ends, still), (trace.y, still, ends)):
        if _has_errors(column):
            xs = (x[:, None] + column.errors[:, None] * along_x).ravel()
            ys = (y[:, None] + column.errors[:, None] * along_y).ravel()
            axes.add_line(Line2D(xs, ys, color=colour, linewidth=0.8))


def map_colours(values: Any) -> tuple[Colormap, tuple[float, float]]:
    """White is zero, red positive and blue negative."""
    finite = values[np.isfinite(values)]
    low, high = finite.min(), finite.max()
    size = max(-low, high) or 1.0
    if low < 0 < high or low == high:
        ends, limits = (0.08, 0.92), (-size, size)
    else:
        ends, limits = ((0.5, 0.95), (0, size)) if high > 0 else ((0.05, 0.5), (-size, 0))
    return ListedColormap(colormaps["RdBu_r"](np.linspace(*ends, _MAP_SHADES))), limits


def cell_edges(centres: Any) -> Any:
    centres = np.unique(centres[np.isfinite(centres)])
    if len(centres) == 1:
        return centres + np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def draw_map(axes: Axes, x: Scale, y: Scale, trace: Trace, colours: Colormap, z: Scale) -> None:
    assert trace.z is not None
    cells = pd.DataFrame({"x": x.place(trace.x), "y": y.place(trace.y), "z": trace.z.values})
    grid = cells.dropna(subset=["x", "y"]).groupby(["y", "x"])["z"].mean().unstack()
    axes.pcolormesh(
        cell_edges(grid.columns.to_numpy(float)),
        cell_edges(grid.index.to_numpy(float)),
        grid.to_numpy(),
        cmap=colours,
        vmin=z.limits[0],
        vmax=z.limits[1],
        edgecolors="face",  # which leaves no seams
        linewidth=0.3,
        rasterized=grid.size > _MOST_VECTOR_CELLS,
    )


def label_cells(lettering: Lettering, box: Box, x: Scale, y: Scale, trace: Trace, z: Scale) -> None:
    """Write its value in each cell of a small map of names against names."""
    assert trace.z is not None
    if x.categories is None or y.categories is None or len(x.categories) > _MOST_LABELLED_COLUMNS:
        return
    values = trace.z.values
    decimals = exact_decimals(values, 4 if len(x.categories) < 8 else 3)
    across = box.left + box.width * x.fractions(x.place(trace.x))
    up = box.bottom + box.height * y.fractions(y.place(trace.y))
    size = min(9.5, 23 * box.width / len(x.categories))
    for value, left, height in zip(values, across, up, strict=True):
        colour = "white" if abs(value) > 0.7 * max(map(abs, z.limits)) else INK
        lettering.put(plain(fixed(value, decimals)), left, height, size=size, colour=colour)
