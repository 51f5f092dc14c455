"""One panel of a figure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from amagat.analyses.results.result import Figure
from amagat.core.formatting import scientific
from amagat.core.quantities import header
from amagat.numerics.arrays import Array
from amagat.report.plots import marks
from amagat.report.plots.axes import Scale, set_ticks
from amagat.report.plots.layout import BAR
from amagat.report.plots.palette import ORDERED, Entry, Palette
from amagat.report.plots.series import Column, Panel, Trace
from amagat.report.plots.style import mathtext
from amagat.report.typesetting.labels import Label, name_label, stated

_MOST_LABELLED_COLUMNS = 12


@dataclass(frozen=True, eq=False)
class Series:
    """As it was drawn."""

    trace: Trace
    entry: Entry
    artists: Sequence[Artist]
    axes: Axes
    places: Array  # (x, y) of each value

    def on_page(self) -> Array:
        """The places in display coordinates; NaN for those beyond the axes."""
        found = self.axes.transData.transform(self.places)
        box = self.axes.bbox
        inside = np.all((found >= box.min) & (found <= box.max), axis=1, keepdims=True)
        return np.where(inside, found, np.nan)


def draw_panel(
    axes: Axes, figure: Figure, panel: Panel, palette: Palette, fields: Sequence[Column]
) -> list[Series]:
    """`fields` are what all the figure's maps show. Those in one unit share their colours."""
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
    colours = marks.map_colours(np.concatenate(alike))
    for trace, z in zip(maps, shown, strict=True):
        cells = x.places(trace.x), y.places(trace.y), z.values
        marks.draw_map(axes, *cells, colours)
        if x.names is not None and y.names is not None and len(x.names) <= _MOST_LABELLED_COLUMNS:
            marks.label_cells(axes, *cells)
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
            artists = marks.draw_bars(axes, xs, ys, trace, look, width, across)
        elif trace.layer.mark == "points":
            artists = marks.draw_points(axes, xs, ys, trace, look)
        else:
            artists = marks.draw_line(axes, xs, ys, trace, look)
        artists[0].set_label(mathtext(entry.label))
        drawn.append(Series(trace, entry, artists, axes, np.column_stack([xs, ys])))
    return drawn


def _is_discrete(trace: Trace) -> bool:
    return trace.layer.mark in ("bars", "points")


def _slots(places: Sequence[Array], named: bool) -> tuple[float, Array]:
    """The width of a bar, and how far each series stands from its places."""
    every = np.concatenate([[], *places])
    distinct = np.unique(every)
    step = np.diff(distinct).min() if len(distinct) > 1 else 1
    if len(distinct) == len(every):
        return step * (0.6 if named else 0.92), np.zeros(len(places))
    width = 0.72 * step / len(places)
    return width, width * (np.arange(len(places)) - (len(places) - 1) / 2)


def _title(column: Column) -> Label:
    (value,) = column.values
    if column.is_numeric:
        return stated(header(column.name, column.unit), scientific(value, digits=5)[0])
    return name_label(str(value), column.name)
