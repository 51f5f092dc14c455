"""One panel of a figure, with its lines, points, bars and maps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.typing import ColorType

from amagat.analyses.result import Figure
from amagat.core.formatting import exact_decimals, fixed, scientific
from amagat.core.quantities import header
from amagat.numerics.arrays import Array
from amagat.report.plots.axes import Scale, set_ticks
from amagat.report.plots.layout import BAR
from amagat.report.plots.palette import ORDERED, LegendEntry, Look, Palette
from amagat.report.plots.series import Column, Panel, Trace
from amagat.report.plots.style import INK, mathtext
from amagat.report.typesetting import Label, name_label, stated

_MOST_LABELLED_COLUMNS = 12  # of a map; the cells of more are too narrow for their numbers
_MOST_ERROR_BARS = 400  # more would hide the points
_MOST_VECTOR_CELLS = 900  # a larger map is a bitmap, which keeps the file small
_MAP_SHADES = 21  # odd, so that zero has a shade of its own
_DARK_CELL = 0.7  # of the largest value; a cell beyond it gets white text
_BAND_OPACITY = 0.18
# The share of its place that is filled by a named bar, a bar at a number, and a group of bars
_NAMED_BAR, _NUMBERED_BAR, _BAR_GROUP = 0.6, 0.92, 0.72


@dataclass(frozen=True, eq=False)
class Series:
    """One series as it was drawn."""

    trace: Trace
    entry: LegendEntry
    artists: Sequence[Artist]
    axes: Axes
    places: Array  # (x, y) of each value

    def on_page(self) -> Array:
        """Return the points in display coordinates, with NaN for those beyond the axes."""
        found = self.axes.transData.transform(self.places)
        box = self.axes.bbox
        inside = np.all((found >= box.min) & (found <= box.max), axis=1, keepdims=True)
        return np.where(inside, found, np.nan)


def draw_panel(
    axes: Axes, figure: Figure, panel: Panel, palette: Palette, fields: Sequence[Column]
) -> list[Series]:
    """Draw one panel, and return its series.

    `fields` are what all the figure's maps show. Those in one unit share their colours.
    """
    traces = panel.traces
    x = Scale([t.x for t in traces], figure.x_label, figure.x_scale == "log", panel.x_range)
    y = Scale([t.y for t in traces], figure.y_label, figure.y_scale == "log", panel.y_range)
    # Names read best down the side, so bars and points of named things run across.
    if across := x.names is not None and any(map(_is_discrete, traces)):
        traces, x, y = [replace(trace, x=trace.y, y=trace.x) for trace in traces], y, x
    axes.set(**{name: "log" for name, scale in (("xscale", x), ("yscale", y)) if scale.is_log})
    has_bars = any(trace.layer.mark == "bars" for trace in traces)
    if figure.zero_line or (across and has_bars):
        (axes.axvline if across else axes.axhline)(0, color="#888888", lw=0.6, zorder=1)
    if maps := [trace for trace in traces if trace.layer.mark == "map"]:
        _draw_maps(axes, maps, x, y, fields)
        axes.margins(0)
    elif palette.bar:
        shades = ScalarMappable(Normalize(*palette.bar.values[[0, -1]]), ORDERED)
        _colour_bar(axes, shades, Scale([palette.bar]))
    drawn = _draw_series(axes, [t for t in traces if t not in maps], x, y, palette, across)
    x.finish(axes, "x", whole_errors=across or has_bars)
    y.finish(axes, "y", whole_errors=across or has_bars or figure.zero_line)
    if panel.title:
        axes.set_title(mathtext(_title(panel.title)))
    return drawn


def _draw_maps(
    axes: Axes, maps: Sequence[Trace], x: Scale, y: Scale, fields: Sequence[Column]
) -> None:
    shown = [trace.z for trace in maps if trace.z]
    alike = [field.values for field in fields if field.unit == shown[0].unit]
    colours = _map_colours(np.concatenate(alike))
    for trace, z in zip(maps, shown, strict=True):
        cells = x.places(trace.x), y.places(trace.y), z.values
        _draw_map(axes, *cells, colours)
        if x.names is not None and y.names is not None and len(x.names) <= _MOST_LABELLED_COLUMNS:
            _label_cells(axes, *cells)
    _colour_bar(axes, colours, Scale(shown, maps[0].layer.label))


def _colour_bar(axes: Axes, colours: ScalarMappable, scale: Scale) -> None:
    bar = axes.figure.colorbar(colours, axes.inset_axes(BAR), label=scale.title)
    assert bar.solids is not None
    bar.solids.set_edgecolor("face")
    set_ticks(bar.ax.yaxis)


def _draw_series(
    axes: Axes, traces: Sequence[Trace], x: Scale, y: Scale, palette: Palette, across: bool
) -> list[Series]:
    series = [one for trace in traces for one in palette.series(trace)]
    # Bars, and points of named things, stand side by side where they share a place.
    named = across and all(map(_is_discrete, traces))
    dodging = [trace for trace, *_ in series if trace.layer.mark == "bars" or named]
    width, shifts = _slots([y.places(t.y) if across else x.places(t.x) for t in dodging], across)
    drawn = []
    for trace, entry, look in series:
        xs, ys = x.places(trace.x), y.places(trace.y)
        if trace in dodging:
            shift = shifts[dodging.index(trace)]
            xs, ys = (xs, ys + shift) if across else (xs + shift, ys)
        if trace.layer.mark == "bars":
            artists = _draw_bars(axes, xs, ys, trace, look, width, across)
        elif trace.layer.mark == "points":
            artists = _draw_points(axes, xs, ys, trace, look)
        else:
            artists = _draw_line(axes, xs, ys, trace, look)
        artists[0].set_label(mathtext(entry.label))
        drawn.append(Series(trace, entry, artists, axes, np.column_stack([xs, ys])))
    return drawn


def _is_discrete(trace: Trace) -> bool:
    return trace.layer.mark in ("bars", "points")


def _slots(places: Sequence[Array], named: bool) -> tuple[float, Array]:
    """Return the width of a bar, and how far each series is shifted to stand beside the others."""
    every = np.concatenate([[], *places])
    distinct = np.unique(every)
    step = np.diff(distinct).min() if len(distinct) > 1 else 1
    if len(distinct) == len(every):
        return step * (_NAMED_BAR if named else _NUMBERED_BAR), np.zeros(len(places))
    width = _BAR_GROUP * step / len(places)
    return width, width * (np.arange(len(places)) - (len(places) - 1) / 2)


def _title(column: Column) -> Label:
    (value,) = column.values
    if column.is_numeric:
        return stated(header(column.name, column.unit), scientific(value, digits=5)[0])
    return name_label(str(value), column.name)


def _draw_line(axes: Axes, x: Array, y: Array, trace: Trace, look: Look) -> list[Artist]:
    breaks = _changes_of_phase(trace)
    x, y = (np.insert(values, breaks, np.nan) for values in (x, y))
    drawn: list[Artist] = [*axes.plot(x, y, **look)]
    if (dy := trace.y.errors) is not None:
        dy = np.insert(dy, breaks, np.nan)
        drawn.append(
            axes.fill_between(x, y - dy, y + dy, color=look["color"], alpha=_BAND_OPACITY, lw=0)
        )
    elif (dx := trace.x.errors) is not None:
        dx = np.insert(dx, breaks, np.nan)
        drawn.append(
            axes.fill_betweenx(y, x - dx, x + dx, color=look["color"], alpha=_BAND_OPACITY, lw=0)
        )
    return drawn


def _changes_of_phase(trace: Trace) -> list[int]:
    """Return the indices at which a line must break, so as not to join a gas to a liquid."""
    phases = trace.table["phase"].iloc[trace.rows] if "phase" in trace.table else []
    return [at for at, pair in enumerate(pairwise(phases), 1) if set(pair) == {"gas", "liquid"}]


def _draw_points(axes: Axes, x: Array, y: Array, trace: Trace, look: Look) -> list[Artist]:
    return [*axes.plot(x, y, zorder=3, **look), *_error_bars(axes, x, y, trace, look["color"])]


def _draw_bars(
    axes: Axes, x: Array, y: Array, trace: Trace, look: Look, width: float, across: bool
) -> list[Artist]:
    """Draw bars with their errors. Those that run `across` have their categories down the side."""
    draw, place, size = (axes.barh, y, x) if across else (axes.bar, x, y)
    return [*draw(place, size, width, color=look["color"]), *_error_bars(axes, x, y, trace, INK)]


def _error_bars(axes: Axes, x: Array, y: Array, trace: Trace, colour: ColorType) -> list[Artist]:
    dx, dy = trace.x.errors, trace.y.errors
    if len(x) > _MOST_ERROR_BARS or (dx is None and dy is None):
        return []
    return [*axes.errorbar(x, y, dy, dx, "none", ecolor=colour, elinewidth=0.8).lines[2]]


def _map_colours(values: Array) -> ScalarMappable:
    """Return the colour scale of a map, on which white is zero, red positive and blue negative."""
    finite = values[np.isfinite(values)]
    low, high = finite.min(), finite.max()
    size = max(-low, high) or 1.0
    if low < 0 < high or low == high:
        ends, limits = (0.08, 0.92), (-size, size)
    else:
        ends, limits = ((0.5, 0.95), (0, size)) if high > 0 else ((0.05, 0.5), (-size, 0))
    shades = ListedColormap(colormaps["RdBu_r"](np.linspace(*ends, _MAP_SHADES)))
    return ScalarMappable(Normalize(*limits), shades)


def _draw_map(axes: Axes, x: Array, y: Array, z: Array, colours: ScalarMappable) -> None:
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


def _label_cells(axes: Axes, x: Array, y: Array, z: Array) -> None:
    """Write its value in each cell of a small map."""
    columns = len(np.unique(x))
    decimals = exact_decimals(z, 4 if columns < 8 else 3)
    for left, height, value in zip(x, y, z, strict=True):
        colour = "white" if abs(value) > _DARK_CELL * np.nanmax(np.abs(z)) else INK
        text, size = fixed(value, decimals), min(10.5, 85 / columns)
        axes.text(left, height, text, color=colour, size=size, ha="center", va="center")
