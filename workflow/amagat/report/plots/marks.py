"""Lines, points, bars and maps on one pair of axes."""

from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.typing import ColorType

from amagat.core.formatting import exact_decimals, fixed
from amagat.numerics.arrays import Array
from amagat.report.plots.palette import Look
from amagat.report.plots.series import Trace
from amagat.report.plots.style import INK

_MOST_ERROR_BARS = 400
_MOST_VECTOR_CELLS = 900
_MAP_SHADES = 21


def draw_line(axes: Axes, x: Array, y: Array, trace: Trace, look: Look) -> list[Artist]:
    breaks = _changes_of_phase(trace)
    x, y = (np.insert(values, breaks, np.nan) for values in (x, y))
    drawn: list[Artist] = [*axes.plot(x, y, **look)]
    if (dy := trace.y.errors) is not None:
        dy = np.insert(dy, breaks, np.nan)
        drawn.append(axes.fill_between(x, y - dy, y + dy, color=look["color"], alpha=0.18, lw=0))
    elif (dx := trace.x.errors) is not None:
        dx = np.insert(dx, breaks, np.nan)
        drawn.append(axes.fill_betweenx(y, x - dx, x + dx, color=look["color"], alpha=0.18, lw=0))
    return drawn


def _changes_of_phase(trace: Trace) -> list[int]:
    """No line joins a gas to a liquid."""
    phases = trace.table["phase"].iloc[trace.rows] if "phase" in trace.table else []
    return [at for at, pair in enumerate(pairwise(phases), 1) if set(pair) == {"gas", "liquid"}]


def draw_points(axes: Axes, x: Array, y: Array, trace: Trace, look: Look) -> list[Artist]:
    return [*axes.plot(x, y, zorder=3, **look), *_error_bars(axes, x, y, trace, look["color"])]


def draw_bars(
    axes: Axes, x: Array, y: Array, trace: Trace, look: Look, width: float, across: bool
) -> list[Artist]:
    """Bars that run `across` have their categories down the y axis."""
    draw, place, size = (axes.barh, y, x) if across else (axes.bar, x, y)
    return [*draw(place, size, width, color=look["color"]), *_error_bars(axes, x, y, trace, INK)]


def _error_bars(axes: Axes, x: Array, y: Array, trace: Trace, colour: ColorType) -> list[Artist]:
    dx, dy = trace.x.errors, trace.y.errors
    if len(x) > _MOST_ERROR_BARS or (dx is None and dy is None):
        return []
    return [*axes.errorbar(x, y, dy, dx, "none", ecolor=colour, elinewidth=0.8).lines[2]]


def map_colours(values: Array) -> ScalarMappable:
    """White is zero, red positive and blue negative."""
    finite = values[np.isfinite(values)]
    low, high = finite.min(), finite.max()
    size = max(-low, high) or 1.0
    if low < 0 < high or low == high:
        ends, limits = (0.08, 0.92), (-size, size)
    else:
        ends, limits = ((0.5, 0.95), (0, size)) if high > 0 else ((0.05, 0.5), (-size, 0))
    shades = ListedColormap(colormaps["RdBu_r"](np.linspace(*ends, _MAP_SHADES)))
    return ScalarMappable(Normalize(*limits), shades)


def draw_map(axes: Axes, x: Array, y: Array, z: Array, colours: ScalarMappable) -> None:
    cells = pd.DataFrame({"x": x, "y": y, "z": z}).dropna(subset=["x", "y"])
    grid = cells.groupby(["y", "x"])["z"].mean().unstack()
    axes.pcolormesh(
        _cell_edges(grid.columns.to_numpy(float)),
        _cell_edges(grid.index.to_numpy(float)),
        grid.to_numpy(),
        cmap=colours.cmap,
        vmin=colours.get_clim()[0],
        vmax=colours.get_clim()[1],
        edgecolors="face",  # which leaves no seams
        linewidth=0.3,
        rasterized=grid.size > _MOST_VECTOR_CELLS,
    )


def _cell_edges(centres: Array) -> Array:
    if len(centres) == 1:
        return centres + np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def label_cells(axes: Axes, x: Array, y: Array, z: Array) -> None:
    """Write its value in each cell of a small map."""
    columns = len(np.unique(x))
    decimals = exact_decimals(z, 4 if columns < 8 else 3)
    for left, height, value in zip(x, y, z, strict=True):
        colour = "white" if abs(value) > 0.7 * np.nanmax(np.abs(z)) else INK
        text, size = fixed(value, decimals), min(10.5, 85 / columns)
        axes.text(left, height, text, color=colour, size=size, ha="center", va="center")
