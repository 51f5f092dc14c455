"""A figure as SVG and PDF, the same on every run.

Most of a figure's cost lies in its ticks and its layout, which `savefig` works out afresh for each
file. Here it is drawn once, and the strokes are played back into both.
"""

import io
from collections.abc import Callable
from copy import copy
from typing import Any, Literal

from matplotlib.artist import Artist
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import Transform

from amagat.report.plots.layout import measured
from amagat.report.plots.style import house_style

POINTS_AN_INCH = 72
_NO_METADATA: dict[str, dict[str, None]] = {
    "svg": dict.fromkeys(("Creator", "Date", "Format", "Type")),
    "pdf": dict.fromkeys(("Creator", "Producer", "CreationDate")),
}


def saved(figure: Figure, suffix: Literal["svg", "pdf"]) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=suffix, metadata=_NO_METADATA[suffix], dpi=150)
    return stream.getvalue()


def svg_and_pdf(figure: Figure) -> tuple[bytes, bytes]:
    """Return the figure as SVG and as PDF. Its display coordinates are in points afterwards."""
    with house_style():
        recorder = _Recorder()
        figure.set_dpi(POINTS_AN_INCH)
        _Canvas(figure, recorder)
        figure.draw(recorder)
        if not recorder.rasterizes:
            figure = Figure(tuple(figure.get_size_inches()), frameon=False)
            figure.add_artist(_Playback(recorder.strokes))
        return saved(figure, "svg"), saved(figure, "pdf")


class _Recorder(RendererBase):
    """A renderer that records its strokes. Matplotlib's other calls come down to these."""

    def __init__(self) -> None:
        super().__init__()
        self.strokes: list[Callable[[RendererBase], None]] = []
        self.rasterizes = False
        self._named: list[bool] = []  # for each open group

    def flipy(self) -> bool:
        return False

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: bool | Literal["TeX"]
    ) -> tuple[float, float, float]:
        return measured(s, prop.copy(), bool(ismath))

    def start_rasterizing(self) -> None:
        self.rasterizes = True

    def open_group(self, s: str, gid: str | None = None) -> None:
        self._named.append(gid is not None)
        if gid is not None:
            self.strokes.append(lambda renderer: renderer.open_group(s, gid))

    def close_group(self, s: str) -> None:
        if self._named.pop():
            self.strokes.append(lambda renderer: renderer.close_group(s))

    def draw_path(self, gc: GraphicsContextBase, *arguments: object, **keywords: object) -> None:
        self._keep("draw_path", gc, arguments, keywords)

    def draw_markers(self, gc: GraphicsContextBase, *arguments: object, **keywords: object) -> None:
        self._keep("draw_markers", gc, arguments, keywords)

    def draw_text(self, gc: GraphicsContextBase, *arguments: object, **keywords: object) -> None:
        self._keep("draw_text", gc, arguments, keywords | {"mtext": None})

    def _keep(
        self,
        method: str,
        gc: GraphicsContextBase,
        arguments: tuple[object, ...],
        keywords: dict[str, object],
    ) -> None:
        pen = copy(gc)
        frozen: list[Any] = [
            one.frozen() if isinstance(one, Transform) else one for one in arguments
        ]

        def stroke(renderer: RendererBase) -> None:
            own, given = renderer.new_gc(), list(frozen)
            # The base's method, since a backend's own expects a context of its own kind.
            type(pen).copy_properties(own, pen)
            if method == "draw_text" and renderer.flipy():
                given[1] = renderer.get_canvas_width_height()[1] - given[1]
            getattr(renderer, method)(own, *given, **keywords)

        self.strokes.append(stroke)


class _Canvas(FigureCanvasBase):
    """A canvas that lends its renderer to legends and texts, which measure themselves with it."""

    def __init__(self, figure: Figure, renderer: RendererBase) -> None:
        super().__init__(figure)
        self.get_renderer = lambda: renderer


class _Playback(Artist):
    """An artist that draws recorded strokes again."""

    def __init__(self, strokes: list[Callable[[RendererBase], None]]) -> None:
        super().__init__()
        self._strokes = strokes

    def draw(self, renderer: RendererBase) -> None:
        for stroke in self._strokes:
            stroke(renderer)
