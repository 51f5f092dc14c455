"""Where the panels of a figure stand. All lengths are in points.

Matplotlib's constrained layout makes and measures every tick four times, which is a quarter of a
figure's cost. The margins follow as well from the texts of the ticks alone.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cbook import is_math_text
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

LINE = 15.0  # of text
SLANT = 35  # degrees, of names that crowd an axis
BAR = (1.03, 0.0, 0.04, 1.0)  # the box of a colour bar, in units of its panel
_GAP = 6.0
_LEAST_SHARE = 0.62  # of the width is left to the panels; long names then widen the figure


class _Margins(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


@lru_cache(maxsize=4096)
def measured(text: str, font: FontProperties, is_math: bool) -> tuple[float, float, float]:
    """Return the width, height and descent of a text."""
    return text_to_path.get_text_width_height_descent(text, font, is_math)


def text_width(text: str, size: float | None = None) -> float:
    return measured(text, FontProperties(size=size), is_math_text(text))[0] if text else 0.0


def arrange(
    panels: Sequence[Axes], columns: int, width: float, height: float, below: float
) -> tuple[float, float]:
    """Place the panels in rows of this `height`, with room `below`. Return the whole size.

    It is wider than `width` only where long names leave the panels too little.
    """
    rows = -(-len(panels) // columns)
    every = np.zeros((rows * columns, 4))
    every[: len(panels)] = [_margins(axes, width / columns) for axes in panels]
    left, _, right, _ = every.reshape(rows, columns, 4).max(axis=0).T
    _, bottom, _, top = every.reshape(rows, columns, 4).max(axis=1).T
    inner = max((width - (left + right).sum()) / columns, _LEAST_SHARE * width / columns)
    ends, depths = np.cumsum(left + inner + right), np.cumsum(top + height + bottom)
    across, down = ends[-1], depths[-1] + below
    for index, axes in enumerate(panels):
        row, column = divmod(index, columns)
        x, y = ends[column] - right[column] - inner, down - depths[row] + bottom[row]
        axes.set_position((x / across, y / down, inner / across, height / down))
        axes.xaxis.set_label_coords(0.5, (LINE + 2 - every[index, 1]) / height)
        axes.yaxis.set_label_coords((LINE + 2 - left[column]) / inner, 0.5)
    return across, down


def _margins(axes: Axes, width: float) -> _Margins:
    """Return the room that a panel's ticks, labels, title and colour bar need around it."""
    below, beside = _tick_widths(axes.xaxis), _tick_widths(axes.yaxis)
    left = max(beside, default=0) + 1.5 * _GAP + (LINE + 2) * bool(axes.get_ylabel())
    bottom, right = 0.0, max(max(below, default=0) / 2 + 2, 2 * _GAP)
    if axes.xaxis.majorTicks[0].label1.get_rotation():
        bottom, right = LINE + np.sin(np.radians(SLANT)) * max(below), 2 * _GAP
        left = max(left, np.cos(np.radians(SLANT)) * max(below[:2]))
    elif below:
        bottom = LINE + 3
    bottom += (LINE + 2) * bool(axes.get_xlabel() or axes.xaxis.get_major_formatter().get_offset())
    bars = [bar for bar in axes.child_axes if isinstance(bar, Axes)]
    for bar in bars:
        reach = (BAR[0] + BAR[2] - 1) * 0.75 * width
        right = reach + max(_tick_widths(bar.yaxis), default=0) + 2 * _GAP + LINE
    offsets = [one.yaxis.get_major_formatter().get_offset() for one in (axes, *bars)]
    titled = axes.get_title() or axes.get_title("right") or any(offsets)
    return _Margins(left, bottom, right, _GAP + LINE * bool(titled))


def _tick_widths(axis: Axis) -> list[float]:
    low, high = sorted(axis.get_view_interval())
    places = axis.get_majorticklocs()
    texts = axis.get_major_formatter().format_ticks(list(places))
    slack = 1e-9 * (high - low)
    return [
        text_width(text)
        for place, text in zip(places, texts, strict=True)
        if text and low - slack <= place <= high + slack
    ]
