"""A figure of a Result: its panels in rows, and one legend beneath them."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

import matplotlib.figure
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from amagat.analyses.result import Figure, Result
from amagat.core.errors import InputError, suggestion
from amagat.core.units import MODERN, Conventions
from amagat.report.plots.files import POINTS_AN_INCH
from amagat.report.plots.layout import LINE, arrange, text_width
from amagat.report.plots.palette import LegendEntry, Palette
from amagat.report.plots.panel import Series, draw_panel
from amagat.report.plots.series import Panel, panels_of, thinned
from amagat.report.plots.style import house_style, mathtext

# In points, by the number of columns: the figure's width, and the height of a panel
_SIZES = {1: (400, 210), 2: (680, 200), 3: (680, 155)}
# Strips are flat panels, one above the other, that share their x axis.
_STRIP = 68  # the least height of one
_MOST_STRIPS = 6


class NotebookFigure(matplotlib.figure.Figure):
    """A figure that shows itself in a notebook, even where pyplot has not been started."""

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
    """A drawn figure, with the series and the legend that a page makes interactive."""

    figure: NotebookFigure
    caption: str  # with what was left out
    series: Sequence[Series]
    legend: Sequence[LegendEntry]


def figure_of(
    result: Result, figure: Figure | int | Sequence[Figure] = 0, around: Surroundings = ALONE
) -> matplotlib.figure.Figure:
    """Draw one of the result's figures by its index, or the given ones above each other."""
    if isinstance(figure, int):
        if result.figures and not -len(result.figures) <= figure < len(result.figures):
            raise InputError(
                f"“{result.title}” has no figure {figure}. "
                f"Choose from 0 to {len(result.figures) - 1}."
            )
        figure = result.figures[figure] if result.figures else []
    wanted = [figure] if isinstance(figure, Figure) else figure
    if not (plots := [plot for one in wanted if (plot := _plot(result, one, around))]):
        why = "Look at its table." if len(result.frame) else " ".join(result.summary)
        raise InputError(f"“{result.title}” has nothing to draw. {why}".strip())
    with house_style():
        whole = NotebookFigure()
        if len(plots) > 1:
            whole.subfigures(len(plots))
        parts: Sequence[FigureBase] = whole.subfigs or [whole]
        widths, heights = zip(
            *(plot.compose(part)[1] for plot, part in zip(plots, parts, strict=True)), strict=True
        )
    whole.set_size_inches(max(widths), sum(heights))
    for part, height, depth in zip(whole.subfigs, heights, accumulate(heights), strict=False):
        bottom = sum(heights) - depth
        part.bbox_relative.intervaly = np.array([bottom, bottom + height]) / sum(heights)
    return whole


def draw(result: Result, figure: Figure, around: Surroundings = ALONE) -> Drawing | None:
    """Draw one figure for a page. Return None if it has nothing to show."""
    if (plot := _plot(result, figure, around)) is None:
        return None
    with house_style():
        whole = NotebookFigure()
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
        """Draw on the canvas. Return the series, and the size that they need, in inches."""
        panels, series = self.panels, []
        columns = 1 if self.has_strips else 2 if len(panels) == 4 else min(len(panels), 3)
        width, height = _SIZES[columns]
        fields = [trace.z for panel in panels for trace in panel.traces if trace.z]
        every = [canvas.add_axes((0, 0, 1, 1)) for _ in panels]
        for axes, panel in zip(every, panels, strict=True):
            series += draw_panel(axes, self.figure, panel, self.palette, fields)
            if axes.yaxis_inverted() and not self.figure.y_range:  # names, a line for each
                height = max(height, int(LINE * len(axes.get_yticks())))
        if self.has_strips:
            _join_strips(every)
            height = max(_STRIP, height // len(every))
        lines = _add_legend(canvas, self.palette.legend, width)
        size = arrange(every, columns, width, height, LINE * lines)
        if self.has_strips and len(every) % 2 == 0:  # its middle is between two
            every[len(every) // 2].yaxis.label.set_y(1 + LINE / height)
        return series, (size[0] / POINTS_AN_INCH, size[1] / POINTS_AN_INCH)

    @property
    def has_strips(self) -> bool:
        """Whether the panels show deviations along one axis, and so are stacked as strips."""
        traces = [trace for panel in self.panels for trace in panel.traces]
        return (
            self.figure.zero_line
            and 1 < len(self.panels) <= _MOST_STRIPS
            and len({(trace.x.unit, trace.y.unit) for trace in traces}) == 1
            and all(trace.x.is_numeric and trace.y.is_numeric and not trace.z for trace in traces)
            and not self.palette.bar
        )


def _join_strips(strips: Sequence[Axes]) -> None:
    """Give the strips one x axis beneath them all, and one y label beside them."""
    ends = np.array([axes.get_xlim() for axes in strips])
    for index, axes in enumerate(strips):
        axes.set_xlim(ends.min(), ends.max())
        axes.locator_params("y", nbins=4)
        axes.set_title(axes.get_title(), loc="right", pad=3)
        axes.set_title("", pad=3)
        if index != len(strips) // 2:
            axes.set_ylabel("")
        if axes is not strips[-1]:
            axes.set_xlabel("")
            axes.xaxis.set_major_formatter(NullFormatter())


def _plot(result: Result, figure: Figure, around: Surroundings) -> _Plot | None:
    """Return the figure's numbers, thinned if they are many; or None if there are none."""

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


def _add_legend(canvas: FigureBase, entries: Sequence[LegendEntry], width: float) -> int:
    """Add a legend in as few rows as fit the width, and return their number."""
    if not entries:
        return 0
    handles = [Line2D([], [], **entry.look) for entry in entries if entry.look]
    for handle in handles:
        handle.set_markersize(max(handle.get_markersize(), 4.5))
    handle_length = 2.4 if any(handle.get_linestyle() != "None" for handle in handles) else 0.8
    labels = [mathtext(entry.label) for entry in entries]
    size = matplotlib.rcParams["legend.fontsize"]
    widths = [(handle_length + 1.6) * size + text_width(label, size) for label in labels]
    for rows in range(1, len(entries) + 1):
        columns = np.array_split(widths, -(-len(entries) // rows))  # as Matplotlib fills them
        if sum(map(max, columns)) <= width:
            break
    canvas.legend(
        handles, labels, loc="lower center", ncols=len(columns), handlelength=handle_length
    )
    return rows
