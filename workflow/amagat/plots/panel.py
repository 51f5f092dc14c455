"""One panel of a figure."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.patches import Rectangle

from amagat.plots import marks
from amagat.plots.canvas import Box, Canvas, foot_room, side_room
from amagat.plots.lettering import size_within
from amagat.plots.scales import Scale, category_scale, number_scale
from amagat.plots.series import Column, Panel, Trace
from amagat.plots.styles import ORDERED, Palette
from amagat.quantities import header
from amagat.report.labels import Label, name_label, stated
from amagat.report.numbers import scientific
from amagat.results.result import Figure

LINE = 0.19  # of text, in inches, as are the next
_TOP, _RIGHT = 0.1, 0.18
_BAR_GAP, _BAR_WIDTH = 0.1, 0.12


class Plot:
    def __init__(
        self, figure: Figure, panel: Panel, palette: Palette, fields: Sequence[Column]
    ) -> None:
        """`fields` are what all the figure's maps show. Those in one unit share their colours."""
        first, traces = panel.traces[0], panel.traces
        settings = [
            (figure.x_label, figure.x_scale == "log", figure.x_range),
            (figure.y_label, figure.y_scale == "log", figure.y_range),
        ]
        # Names read best down the side, so bars and points of named things run across.
        self.across = not first.x.is_numeric and any(map(_is_discrete, traces))
        if self.across:
            traces, settings = [replace(t, x=t.y, y=t.x) for t in traces], settings[::-1]
        self.title = _title(panel.title) if panel.title else ()
        self.zero_line, self.traces = figure.zero_line, traces
        self.maps = [trace for trace in traces if trace.layer.mark == "map"]
        self.series = [one for t in traces if t not in self.maps for one in palette.series(t)]
        self.x, self.y = self._scale("x", *settings[0]), self._scale("y", *settings[1])
        self.bar: tuple[Colormap, Scale] | None = None
        if self.maps and (z := self.maps[0].z):
            alike = [field.values for field in fields if field.unit == z.unit]
            colours, limits = marks.map_colours(np.concatenate(alike))
            self.bar = colours, number_scale([z], self.maps[0].layer.label, chosen=limits)
        elif palette.bar:
            self.bar = ORDERED, number_scale([palette.bar], None, margin=0)

    def _scale(self, axis: str, label: str | None, log: bool, chosen: Any) -> Scale:
        def columns(*kinds: str) -> list[Column]:
            return [getattr(t, axis) for t in self.traces if not kinds or t.layer.mark in kinds]

        if not columns()[0].is_numeric:
            return category_scale(columns(), label, downwards=axis == "y")
        measures = axis == ("x" if self.across else "y")
        cells = columns("map") if measures else columns("map", "bars")
        include = [edge for column in cells for edge in marks.cell_edges(column.values)[[0, -1]]]
        include += [0.0] * (measures and bool(self.zero_line or columns("bars")))
        margin = 0 if self.maps else 0.04
        whole = columns("bars", *["points"] * self.across)
        return number_scale(columns(), label, log, chosen, include, margin, whole)

    @property
    def least_height(self) -> float:
        return 0 if self.y.categories is None else 0.8 + LINE * len(self.y.ticks)

    def draw(self, canvas: Canvas, cell: Box, left: float) -> None:
        right = _BAR_GAP + _BAR_WIDTH + side_room(self.bar[1]) + 0.05 if self.bar else _RIGHT
        width = cell.width - left - right
        foot, top = foot_room(self.x, width), _TOP + LINE * bool(self.title)
        box = Box(cell.left + left, cell.bottom + foot, width, cell.height - foot - top)
        axes = canvas.axes(box, self.x, self.y)
        size = size_within(self.title, width + _RIGHT)
        canvas.lettering.put(self.title, box.left + width / 2, box.top + 0.12, size=size)
        for trace in self.maps:
            assert self.bar is not None
            marks.draw_map(axes, self.x, self.y, trace, *self.bar)
            marks.label_cells(canvas.lettering, box, self.x, self.y, trace, self.bar[1])
        self._draw_series(axes)
        if self.bar:
            _colour_bar(
                canvas, replace(box, left=box.right + _BAR_GAP, width=_BAR_WIDTH), *self.bar
            )

    def _draw_series(self, axes: Axes) -> None:
        if self.zero_line or (self.across and self.traces[0].layer.mark == "bars"):
            (axes.axvline if self.across else axes.axhline)(0, color="#888888", lw=0.6, zorder=1)
        # Bars, and points of named things, stand side by side where they share a place.
        named = self.across and all(map(_is_discrete, self.traces))
        dodging = [t for t, _ in self.series if t.layer.mark == "bars" or named]
        width, shifts = _slots(
            [self.y.place(t.y) if self.across else self.x.place(t.x) for t in dodging], self.across
        )
        for trace, look in self.series:
            x, y = self.x.place(trace.x), self.y.place(trace.y)
            if trace in dodging:
                shift = shifts[dodging.index(trace)]
                x, y = (x, y + shift) if self.across else (x + shift, y)
            if trace.layer.mark == "bars":
                marks.draw_bars(axes, x, y, trace, look["color"], width, self.across)
            elif trace.layer.mark == "points":
                marks.draw_points(axes, x, y, trace, look)
            else:
                marks.draw_line(axes, x, y, trace, look)


def _is_discrete(trace: Trace) -> bool:
    return trace.layer.mark in ("bars", "points")


def _slots(places: Sequence[Any], named: bool) -> tuple[float, Any]:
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


def _colour_bar(canvas: Canvas, box: Box, colours: Colormap, scale: Scale) -> None:
    """Each shade reaches the top and the next covers it, which leaves no seams."""
    for shade, bottom in enumerate(np.linspace(box.bottom, box.top, colours.N, endpoint=False)):
        block = Rectangle(
            (box.left, bottom), box.width, box.top - bottom, color=colours(shade), lw=0
        )
        block.set_transform(canvas.figure.dpi_scale_trans)
        canvas.figure.add_artist(block)
    canvas.frame(box, None, scale)
    canvas.label_side(box, scale, 1)
