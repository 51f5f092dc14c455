"""A figure of a Result: its panels in rows, and one legend beneath them."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import matplotlib.figure
from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D

from amagat.errors import InputError, suggestion
from amagat.plots.palette import Entry, Palette
from amagat.plots.panel import Series, draw_panel
from amagat.plots.series import Panel, panels_of
from amagat.plots.style import house_style, mathtext
from amagat.plots.thinning import thinned
from amagat.results.result import Figure, Result
from amagat.units import MODERN, Conventions

# In inches, by the number of columns: the figure's width, and the height of a row
_SIZES = {1: (6.0, 3.7), 2: (9.6, 3.5), 3: (9.6, 2.8)}
_LINE, _LETTER = 0.21, 0.072  # of text, in inches


class NotebookFigure(matplotlib.figure.Figure):
    """It shows itself in a notebook, where pyplot need not have been started."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=110)
        return stream.getvalue()


@dataclass(frozen=True)
class Surroundings:
    """What a figure takes from beyond its own result."""

    results: Mapping[str, Result] = field(default_factory=dict)  # that a layer's `source` may name
    models: Sequence[str] = ()  # each keeps its colour from figure to figure
    conventions: Conventions = MODERN  # for layers that differ in their units


ALONE = Surroundings()


@dataclass(frozen=True, eq=False)
class Drawing:
    figure: NotebookFigure
    caption: str  # with what was left out
    series: Sequence[Series]
    legend: Sequence[Entry]


def figure_of(
    result: Result, figure: Figure | int | Sequence[Figure] = 0, around: Surroundings = ALONE
) -> matplotlib.figure.Figure:
    """One of the result's own figures, by its index; or any of its table, one above the other."""
    if isinstance(figure, int):
        if result.figures and not -len(result.figures) <= figure < len(result.figures):
            raise InputError(
                f"“{result.title}” has no figure {figure}. "
                f"Choose from 0 to {len(result.figures) - 1}."
            )
        figure = result.figures[figure] if result.figures else []
    wanted = [figure] if isinstance(figure, Figure) else figure
    if not (plots := [plot for one in wanted if (plot := _plot(result, one, around))]):
        raise InputError(f"“{result.title}” has nothing to draw. Look at its table.")
    with house_style():
        whole = NotebookFigure(layout="constrained")
        grid = whole.add_gridspec(len(plots))
        parts = [whole] if len(plots) == 1 else [whole.add_subfigure(cell) for cell in grid]
        widths, heights = zip(
            *(plot.compose(part)[1] for plot, part in zip(plots, parts, strict=True)), strict=True
        )
    grid.set_height_ratios(heights)
    whole.set_size_inches(max(widths), sum(heights))
    return whole


def draw(result: Result, figure: Figure, around: Surroundings = ALONE) -> Drawing | None:
    """With what a page needs to know of it; None if there is nothing to show."""
    if (plot := _plot(result, figure, around)) is None:
        return None
    with house_style():
        whole = NotebookFigure(layout="constrained")
        series, size = plot.compose(whole)
    whole.set_size_inches(size)
    caption = " ".join([plot.figure.caption, *plot.palette.omissions])
    return Drawing(whole, caption, series, plot.palette.legend)


@dataclass(frozen=True, eq=False)
class _Plot:
    figure: Figure
    panels: Sequence[Panel]
    palette: Palette

    def compose(self, canvas: FigureBase) -> tuple[list[Series], tuple[float, float]]:
        """What was drawn, and the size that it needs."""
        panels, series = self.panels, []
        columns = 2 if len(panels) == 4 else min(len(panels), 3)
        rows = -(-len(panels) // columns)
        width, height = _SIZES[columns]
        fields = [trace.z for panel in panels for trace in panel.traces if trace.z]
        for panel, cell in zip(panels, canvas.add_gridspec(rows, columns), strict=False):
            axes = canvas.add_subplot(cell)
            series += draw_panel(axes, self.figure, panel, self.palette, fields)
            if axes.yaxis_inverted() and not self.figure.y_range:
                # Each name down the side needs a line, and long ones widen a lone panel.
                names = [label.get_text() for label in axes.get_yticklabels()]
                height = max(height, 0.9 + _LINE * len(names))
                width += (len(panels) == 1) * max(_LETTER * max(map(len, names)) - 0.9, 0)
        lines = _add_legend(canvas, self.palette.legend, width)
        return series, (width, rows * height + _LINE * lines)


def _plot(result: Result, figure: Figure, around: Surroundings) -> _Plot | None:
    def source(key: str | None) -> Result:
        if key is not None and key not in around.results:
            raise InputError(f"there is no result '{key}'. {suggestion(key, around.results)}")
        return result if key is None else around.results[key]

    if not (panels := panels_of(figure, source, around.conventions)):
        return None
    share = sum(len(panel.traces) for panel in panels)
    shown = [replace(p, traces=[thinned(trace, share) for trace in p.traces]) for p in panels]
    if (kept := _count(shown)) < (every := _count(panels)):
        thinning = f"Of {every:,} points {kept:,} are drawn: an even sample, and the extremes."
        figure = replace(figure, caption=f"{figure.caption} {thinning}")
    traces = [trace for panel in shown for trace in panel.traces]
    return _Plot(figure, shown, Palette(traces, around.models))


def _count(panels: Sequence[Panel]) -> int:
    return sum(len(trace.x.values) for panel in panels for trace in panel.traces)


def _add_legend(canvas: FigureBase, entries: Sequence[Entry], width: float) -> int:
    """In as few rows as fit; their number."""
    if not entries:
        return 0
    handles = [Line2D([], [], **entry.look) for entry in entries if entry.look]
    for handle in handles:
        handle.set_markersize(max(handle.get_markersize(), 4.5))
    handle_length = 2.4 if any(handle.get_linestyle() != "None" for handle in handles) else 0.8
    widths = [
        0.15 * handle_length + 0.25 + _LETTER * sum(len(span.text) for span in entry.label)
        for entry in entries
    ]
    for rows in range(1, len(entries) + 1):
        columns = [max(widths[start : start + rows]) for start in range(0, len(widths), rows)]
        if sum(columns) <= width:
            break
    labels = [mathtext(entry.label) for entry in entries]
    canvas.legend(
        handles, labels, loc="outside lower center", ncols=len(columns), handlelength=handle_length
    )
    return rows
