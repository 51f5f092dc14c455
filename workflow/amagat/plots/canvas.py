"""A Matplotlib figure in one style, laid out in inches, whose files are the same on every run.

Matplotlib's own ticks, legends and layout measure each text several times over, which is most of
the cost of a figure. Here the scales are known beforehand, and each thing is placed once.
"""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from amagat.plots.lettering import INK, Lettering, size_within, width_of
from amagat.plots.scales import Scale

_STYLE = {"mathtext.fontset": "stix", "lines.linewidth": 1.2, "svg.hashsalt": "amagat"}
_NO_METADATA: dict[str, Any] = {
    "svg": dict.fromkeys(("Creator", "Date", "Format", "Type")),
    "pdf": dict.fromkeys(("Creator", "Producer", "CreationDate")),
}
_TICK = 0.045
_GAP = 0.06  # between an axis and its numbers
_SLANT = 35


@contextmanager
def house_style() -> Iterator[None]:
    """Whatever the user's matplotlibrc says. A letter that the fonts lack is drawn as a box."""
    with matplotlib.style.context(_STYLE, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def saved(figure: Figure, suffix: str) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=suffix, metadata=_NO_METADATA[suffix])
    return stream.getvalue()


@dataclass(frozen=True)
class Box:
    left: float
    bottom: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def top(self) -> float:
        return self.bottom + self.height


def tick_width(scale: Scale) -> float:
    return max(map(width_of, scale.tick_labels), default=0)


def side_room(scale: Scale) -> float:
    """What an upright axis needs beside it."""
    return tick_width(scale) + 2 * _GAP + 0.22 * bool(scale.label)


def foot_room(scale: Scale, width: float) -> float:
    """What a level axis needs beneath it."""
    return 0.26 + 0.22 * bool(scale.label) + 0.6 * tick_width(scale) * _is_crowded(scale, width)


def _is_crowded(scale: Scale, width: float) -> bool:
    return (tick_width(scale) + 0.04) * (len(scale.ticks) - (scale.categories is None)) > width


class Canvas:
    def __init__(self, width: float, height: float) -> None:
        self.figure, self.lettering = Figure((width, height)), Lettering()
        self.figure.add_artist(self.lettering)

    def line(self, x: Any, y: Any, **look: Any) -> None:
        self.figure.add_artist(Line2D(x, y, transform=self.figure.dpi_scale_trans, **look))

    def axes(self, box: Box, x: Scale, y: Scale) -> Axes:
        """With their frame, ticks and labels."""
        size = self.figure.get_size_inches()
        axes = self.figure.add_axes(
            (box.left / size[0], box.bottom / size[1], box.width / size[0], box.height / size[1])
        )
        axes.set_axis_off()
        axes.set_title("", y=1)  # a title with no place of its own would have the axes measured
        if x.log:
            axes.set_xscale("log")
        if y.log:
            axes.set_yscale("log")
        axes.set(xlim=x.limits, ylim=y.limits)
        self.frame(box, x, y)
        self._label_foot(box, x)
        self.label_side(box, y, -1)
        return axes

    def frame(self, box: Box, x: Scale | None, y: Scale) -> None:
        corners = [(box.left, box.bottom), (box.right, box.bottom), (box.right, box.top)]
        strokes = [[*corners, (box.left, box.top), corners[0]]]
        if x and x.categories is None:
            for at in box.left + box.width * x.fractions(x.ticks):
                strokes.append([(at, box.bottom), (at, box.bottom + _TICK)])
                strokes.append([(at, box.top), (at, box.top - _TICK)])
        if y.categories is None:
            for at in box.bottom + box.height * y.fractions(y.ticks):
                strokes.append([(box.right, at), (box.right - _TICK, at)])
                strokes += [[(box.left, at), (box.left + _TICK, at)]] if x else []
        points = np.array([point for stroke in strokes for point in (*stroke, (np.nan, np.nan))])
        self.line(*points.T, color=INK, linewidth=0.6, zorder=5)

    def label_side(self, box: Box, scale: Scale, side: int) -> None:
        """`side` is −1 for the left, and 1 for the right."""
        edge = box.left if side < 0 else box.right
        for fraction, label in zip(scale.fractions(scale.ticks), scale.tick_labels, strict=True):
            at = box.bottom + box.height * fraction
            self.lettering.put(label, edge + side * _GAP, at, align=side < 0)
        middle = box.bottom + box.height / 2
        size = size_within(scale.label, box.height + 0.15)
        self.lettering.put(
            scale.label, edge + side * (side_room(scale) - 0.12), middle, angle=90, size=size
        )

    def _label_foot(self, box: Box, scale: Scale) -> None:
        align, angle = (1, _SLANT) if _is_crowded(scale, box.width) else (0.5, 0)
        for fraction, label in zip(scale.fractions(scale.ticks), scale.tick_labels, strict=True):
            at = box.left + box.width * fraction
            self.lettering.put(label, at, box.bottom - 0.12, align, angle)
        low = box.bottom - foot_room(scale, box.width) + 0.14
        size = size_within(scale.label, box.width + 0.3)
        self.lettering.put(scale.label, box.left + box.width / 2, low, size=size)
