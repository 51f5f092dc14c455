"""A figure's panels, laid out by hand: Matplotlib's own layout would draw everything twice."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import matplotlib.figure
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from amagat.quantities import header
from amagat.report.document import Picture
from amagat.report.figures import marks
from amagat.report.figures.canvas import house_style, mathtext, saved, width_of
from amagat.report.figures.scales import Scale, category_scale, name_label, number_scale
from amagat.report.figures.series import Column, Panel, Trace
from amagat.report.figures.styles import ORDERED, Entry, Palette, bar_column
from amagat.report.figures.thinning import thinned
from amagat.report.labels import stated
from amagat.report.numbers import scientific
from amagat.study.results import Figure

# In inches
_WIDTH, _HEIGHT = 4.7, 3.25  # of a figure with one panel
_WIDE = 9.0
_LINE = 0.19
_BOTTOM, _TOP, _RIGHT = 0.48, 0.1, 0.16
_BAR = 0.13


@dataclass(frozen=True)
class _Box:
    left: float
    bottom: float
    width: float
    height: float


def draw(name: str, figure: Figure, panels: Sequence[Panel]) -> Picture:
    share = sum(len(panel.traces) for panel in panels)
    shown = [replace(p, traces=[thinned(trace, share) for trace in p.traces]) for p in panels]
    caption = figure.caption
    if (kept := _count(shown)) < _count(panels):
        caption += (
            f" Of {_count(panels):,} points {kept:,} are drawn: an even sample, and the extremes."
        )
    with house_style():
        canvas = _compose(figure, shown)
        width, height = canvas.get_size_inches()
        return Picture(name, caption, saved(canvas, "svg"), saved(canvas, "pdf"), width, height)


def _count(panels: Sequence[Panel]) -> int:
    return sum(len(trace.x.values) for panel in panels for trace in panel.traces)


def _compose(figure: Figure, panels: Sequence[Panel]) -> matplotlib.figure.Figure:
    palette = Palette([trace for panel in panels for trace in panel.traces])
    plots = [_Plot(figure, panel, palette) for panel in panels]
    columns = len(plots) if len(plots) < 4 else 2 if len(plots) == 4 else 3
    rows = -(-len(plots) // columns)
    width = _WIDTH if columns == 1 else _WIDE
    cell = max((_HEIGHT if columns < 3 else 2.6), *(plot.least_height for plot in plots))
    legend_columns, legend_rows = _legend_shape(palette.legend, width)
    below = _LINE * legend_rows + 0.08 * bool(legend_rows)
    canvas = matplotlib.figure.Figure((width, rows * cell + below))
    left = max(plot.left_margin for plot in plots)
    for index, plot in enumerate(plots):
        row, column = divmod(index, columns)
        box = _Box(column * width / columns, below + (rows - 1 - row) * cell, width / columns, cell)
        plot.draw(canvas, box, left)
    _draw_legend(canvas, palette.legend, legend_columns, legend_rows)
    return canvas


class _Plot:
    """One panel."""

    def __init__(self, figure: Figure, panel: Panel, palette: Palette) -> None:
        first = panel.traces[0]
        # Names read best down the side, so bars and points of named things run across.
        self.across = first.layer.mark in ("bars", "points") and not first.x.is_numeric
        traces = panel.traces
        settings = [
            (figure.x_label, figure.x_scale == "log", figure.x_range),
            (figure.y_label, figure.y_scale == "log", figure.y_range),
        ]
        if self.across:
            traces, settings = [replace(t, x=t.y, y=t.x) for t in traces], settings[::-1]
        self.title, self.zero_line, self.traces = panel.title, figure.zero_line, traces
        self.series = [
            one for trace in traces if trace.layer.mark != "map" for one in palette.series(trace)
        ]
        self.x, self.y = (self._scale(axis, *one) for axis, one in zip("xy", settings, strict=True))
        self.bar: tuple[Colormap, Scale] | None = None
        if z := next((trace.z for trace in traces if trace.layer.mark == "map"), None):
            colours, limits = marks.map_colours(z.values)
            self.bar = colours, number_scale([z], first.layer.label, chosen=limits)
        elif palette.has_bar:
            self.bar = ORDERED, number_scale([bar_column(palette)], None, margin=0)

    def _scale(self, axis: str, label: str | None, log: bool, chosen: Any) -> Scale:
        def columns(*kinds: str) -> list[Column]:
            return [getattr(t, axis) for t in self.traces if not kinds or t.layer.mark in kinds]

        if not columns()[0].is_numeric:
            return category_scale(columns(), label, downwards=axis == "y")
        include: list[float] = []
        if axis == ("x" if self.across else "y"):
            include += [0.0] * bool(self.zero_line or columns("bars"))
        elif columns("bars"):
            include += [x for c in columns("bars") for x in marks.cell_edges(c.values)[[0, -1]]]
        include += [x for c in columns("map") for x in marks.cell_edges(c.values)[[0, -1]]]
        margin = 0 if columns("map") else 0.04
        return number_scale(columns(), label, log, chosen, include, margin, columns("bars"))

    @property
    def left_margin(self) -> float:
        return _tick_width(self.y) + 0.12 + (0.24 if self.y.label else 0)

    @property
    def least_height(self) -> float:
        return 0 if self.y.categories is None else 0.8 + _LINE * len(self.y.ticks)

    def draw(self, canvas: matplotlib.figure.Figure, cell: _Box, left: float) -> None:
        top = _TOP + (_LINE + 0.03 if self.title else 0)
        right = _RIGHT + (_BAR + 0.34 + _tick_width(self.bar[1]) if self.bar else 0)
        width = cell.width - left - right
        slanted = sum(width_of(label) + 0.05 for label in self.x.tick_labels) > width
        depth = 0.6 * _tick_width(self.x) * slanted
        bottom = _BOTTOM + depth
        box = _Box(cell.left + left, cell.bottom + bottom, width, cell.height - bottom - top)
        axes = _add_axes(canvas, box)
        axes.tick_params(top=self.x.categories is None, right=self.y.categories is None)
        _dress(axes, "x", self.x, (0.5, -(0.25 + depth) / box.height))
        _dress(axes, "y", self.y, (-(left - 0.24) / box.width, 0.5))
        for text in axes.get_xticklabels() if slanted else ():
            text.set(rotation=35, ha="right", rotation_mode="anchor")
        if self.title:
            axes.set_title(mathtext(_panel_title(self.title)), size="medium", y=1.0, pad=4)
        self._draw_marks(axes)
        if self.bar:
            _draw_colour_bar(
                canvas, replace(box, left=box.left + width + 0.1, width=_BAR), *self.bar
            )

    def _draw_marks(self, axes: Axes) -> None:
        for trace in self.traces:
            if trace.layer.mark == "map":
                marks.draw_map(axes, self.x, self.y, trace)
        if self.zero_line or (self.across and self.traces[0].layer.mark == "bars"):
            (axes.axvline if self.across else axes.axhline)(0, color="#888888", lw=0.6, zorder=1)
        # Bars, and points of named things, stand side by side at their place.
        dodging = [t for t, _ in self.series if t.layer.mark == "bars" or self.across]
        places = [self.y.place(t.y) if self.across else self.x.place(t.x) for t in dodging]
        everywhere = np.concatenate([[], *places])
        step = np.diff(np.unique(everywhere)).min(initial=np.inf)
        shared = len(np.unique(everywhere)) < len(everywhere)
        slots = len(dodging) if shared else 1
        width = (
            (step if np.isfinite(step) else 1) * (0.72 if self.across or shared else 0.92) / slots
        )
        for trace, look in self.series:
            x, y = self.x.place(trace.x), self.y.place(trace.y)
            if trace in dodging and shared:
                shift = (dodging.index(trace) - (slots - 1) / 2) * width
                x, y = (x, y + shift) if self.across else (x + shift, y)
            if trace.layer.mark == "bars":
                marks.draw_bars(axes, x, y, trace, look["color"], width, self.across)
            elif trace.layer.mark == "points":
                marks.draw_points(axes, x, y, trace, look)
            else:
                marks.draw_line(axes, x, y, trace, look)


def _tick_width(scale: Scale) -> float:
    return max(map(width_of, scale.tick_labels), default=0)


def _panel_title(title: Column) -> Any:
    (value,) = title.values
    if title.is_numeric:
        return stated(header(title.name, title.unit), scientific(value, digits=5)[0])
    return name_label(str(value))


def _add_axes(canvas: matplotlib.figure.Figure, box: _Box) -> Axes:
    width, height = canvas.get_size_inches()
    axes = canvas.add_axes(
        (box.left / width, box.bottom / height, box.width / width, box.height / height)
    )
    axes.set_autoscale_on(False)
    axes.set_title("", y=1.0)  # a title with no place of its own makes Matplotlib measure the axes
    return axes


def _dress(axes: Axes, name: str, scale: Scale, label_at: tuple[float, float]) -> None:
    axis = getattr(axes, f"{name}axis")
    if scale.log:
        axes.set(**{f"{name}scale": "log"})
        axis.set_minor_locator(NullLocator())
    axis.set_ticks(scale.ticks, list(map(mathtext, scale.tick_labels)))
    axes.set(**{f"{name}lim": scale.limits})
    axis.set_tick_params(pad=4.5, **({} if scale.categories is None else {"length": 0}))
    axis.set_label_text(mathtext(scale.label))
    axis.set_label_coords(*label_at)


def _draw_colour_bar(
    canvas: matplotlib.figure.Figure, box: _Box, colours: Colormap, scale: Scale
) -> None:
    axes = _add_axes(canvas, box)
    edges = np.linspace(*scale.limits, colours.N + 1)
    axes.pcolormesh([0, 1], edges, np.arange(colours.N)[:, None], cmap=colours)
    axes.set(xticks=[], xlim=(0, 1))
    axes.yaxis.tick_right()
    axes.yaxis.set_label_position("right")
    _dress(axes, "y", scale, (1 + (_tick_width(scale) + 0.13) / box.width, 0.5))


def _entry_width(entry: Entry) -> float:
    return width_of(entry.label) * 0.93 + 0.52


def _legend_shape(entries: Sequence[Entry], width: float) -> tuple[int, int]:
    if not entries:
        return 0, 0
    most = max(int((width - 0.1) / max(map(_entry_width, entries))), 1)
    rows = 1 if sum(map(_entry_width, entries)) < width - 0.1 else -(-len(entries) // most)
    return -(-len(entries) // rows), rows


def _draw_legend(
    canvas: matplotlib.figure.Figure, entries: Sequence[Entry], columns: int, rows: int
) -> None:
    """Beneath the panels, in rows."""
    widths = [max(map(_entry_width, entries[column::columns])) for column in range(columns)]
    starts = (canvas.get_figwidth() - sum(widths) + 0.15) / 2 + np.cumsum([0, *widths])
    inches = canvas.dpi_scale_trans
    for index, entry in enumerate(entries):
        row, column = divmod(index, columns)
        x, y = starts[column], _LINE * (rows - row - 0.5) + 0.03
        look = {"linestyle": "none", "markevery": [1]} | entry.look
        canvas.add_artist(Line2D([x, x + 0.15, x + 0.3], [y] * 3, transform=inches, **look))
        canvas.text(x + 0.35, y - 0.045, mathtext(entry.label), transform=inches, size=9.75)
