"""A figure: its panels in rows, and one legend beneath them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from amagat.plots.canvas import Box, Canvas, house_style, saved, side_room
from amagat.plots.lettering import width_of
from amagat.plots.panel import LINE, Plot
from amagat.plots.series import Panel
from amagat.plots.styles import Entry, Palette
from amagat.plots.thinning import thinned
from amagat.report.document import Picture
from amagat.results.result import Figure

# In inches, by the number of columns: the figure's width, and the height of a row
_SIZES = {1: (4.7, 3.25), 2: (9.6, 3.25), 3: (9.6, 2.7)}
_LARGE = (6.6, 4.4)  # one panel with a long legend
_USUAL_SIDE = 0.9  # long names beside one panel widen the figure
_LONG_LEGEND = 4  # rows
_LEGEND_SIZE = 9.75


def draw(name: str, figure: Figure, panels: Sequence[Panel], models: Sequence[str]) -> Picture:
    """`models` keep their colours from figure to figure."""
    share = sum(len(panel.traces) for panel in panels)
    shown = [replace(p, traces=[thinned(trace, share) for trace in p.traces]) for p in panels]
    palette = Palette([trace for panel in shown for trace in panel.traces], models)
    with house_style():
        fields = [trace.z for panel in shown for trace in panel.traces if trace.z]
        plots = [Plot(figure, panel, palette, fields) for panel in shown]
        canvas = _compose(plots, palette.legend).figure
        svg, pdf = saved(canvas, "svg"), saved(canvas, "pdf")
    caption = figure.caption
    if (kept := _count(shown)) < (every := _count(panels)):
        caption += f" Of {every:,} points {kept:,} are drawn: an even sample, and the extremes."
    caption += "".join(f" {text}" for text in palette.omissions)
    return Picture(name, caption, svg, pdf, *canvas.get_size_inches())


def _count(panels: Sequence[Panel]) -> int:
    return sum(len(trace.x.values) for panel in panels for trace in panel.traces)


def _compose(plots: Sequence[Plot], legend: Sequence[Entry]) -> Canvas:
    columns = 2 if len(plots) == 4 else min(len(plots), 3)
    rows = -(-len(plots) // columns)
    width, height = _SIZES[columns]
    if columns == 1 and len(_legend_rows(legend, width)) > _LONG_LEGEND:
        width, height = _LARGE
    left = max(side_room(plot.y) for plot in plots)
    width += max(left - _USUAL_SIDE, 0) * (columns == 1)
    height = max(height, *(plot.least_height for plot in plots))
    lines = _legend_rows(legend, width)
    below = LINE * len(lines) + 0.06 * bool(lines)
    canvas = Canvas(width, rows * height + below)
    for index, plot in enumerate(plots):
        row, column = divmod(index, columns)
        bottom = below + (rows - 1 - row) * height
        plot.draw(canvas, Box(column * width / columns, bottom, width / columns, height), left)
    _draw_legend(canvas, lines)
    return canvas


def _handle_width(entry: Entry) -> float:
    return 0.3 if "linestyle" in entry.look else 0.1


def _column_widths(rows: Sequence[Sequence[Entry]]) -> list[float]:
    handle = max(_handle_width(entry) for row in rows for entry in row)
    return [
        handle + 0.2 + max(width_of(row[at].label, _LEGEND_SIZE) for row in rows if at < len(row))
        for at in range(len(rows[0]))
    ]


def _legend_rows(entries: Sequence[Entry], width: float) -> list[Sequence[Entry]]:
    """As few as fit."""
    rows: list[Sequence[Entry]] = []
    for count in range(1, len(entries) + 1):
        across = -(-len(entries) // count)
        rows = [entries[start : start + across] for start in range(0, len(entries), across)]
        if sum(_column_widths(rows)) <= width:
            break
    return rows


def _draw_legend(canvas: Canvas, rows: Sequence[Sequence[Entry]]) -> None:
    if not rows:
        return
    widths = _column_widths(rows)
    handle = max(_handle_width(entry) for row in rows for entry in row)
    spare = canvas.figure.get_figwidth() - sum(widths)
    starts = min(spare / 2 + 0.25, spare + 0.03) + np.cumsum([0, *widths])
    for number, row in enumerate(rows):
        y = LINE * (len(rows) - number - 0.5) + 0.03
        for x, entry in zip(starts, row, strict=False):
            look: dict[str, Any] = {"linestyle": "none", "markevery": [1], **entry.look}
            look["markersize"] = max(look.get("markersize", 0), 4)
            canvas.line(x + np.linspace(0, handle, 3), [y] * 3, **look)
            canvas.lettering.put(entry.label, x + handle + 0.05, y, align=0, size=_LEGEND_SIZE)
