"""Labels on a figure, span by span.

This is several times faster than mathtext, and no character in a user's text is special.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from amagat.report.labels import Label, Span

SIZE = 10.5
INK = "#222222"
_FAMILIES = ["STIXGeneral", "DejaVu Sans"]  # both come with Matplotlib
_RISE = {"sub": -0.18, "sup": 0.38}  # in ems
_MIDDLE = 0.33  # half the height of a digit


@dataclass(frozen=True)
class _Placed:
    label: Label
    x: float
    y: float
    align: float
    angle: float
    size: float
    colour: str


class Lettering(Artist):
    """All the text of a figure."""

    zorder = 10

    def __init__(self) -> None:
        super().__init__()
        self._placed: list[_Placed] = []

    def put(
        self,
        label: Label,
        x: float,
        y: float,
        align: float = 0.5,
        angle: float = 0,
        size: float = SIZE,
        colour: str = INK,
    ) -> None:
        """(x, y), in inches, is at half the label's height and `align` of its length."""
        self._placed.append(_Placed(label, x, y, align, angle, size, colour))

    def draw(self, renderer: Any) -> None:
        dots, context = renderer.points_to_pixels(72), renderer.new_gc()
        height = renderer.get_canvas_width_height()[1]
        for one in self._placed:
            context.set_foreground(one.colour)
            turn = np.exp(1j * np.radians(one.angle))
            along = -one.align * width_of(one.label, one.size)
            for span in one.label:
                up = (_RISE.get(span.style, 0) - _MIDDLE) * one.size / 72
                at = dots * (complex(one.x, one.y) + turn * complex(along, up))
                y = height - at.imag if renderer.flipy() else at.imag
                font = _font(span.style, one.size)
                renderer.draw_text(context, at.real, y, _printable(span.text), font, one.angle)
                along += width_of((span,), one.size)
        context.restore()


def width_of(label: Label, size: float = SIZE) -> float:
    """In inches."""
    return sum(map(_advance, label)) * size / SIZE / 72


def size_within(label: Label, room: float) -> float:
    """The usual size, or the smaller one at which the label fits."""
    return SIZE * room / max(width_of(label), room)


@lru_cache(maxsize=4096)
def _advance(span: Span) -> float:
    """Measured between bars, since spaces at its ends have no ink."""
    return _ink(f"|{_printable(span.text)}|", span.style) - _ink("||", span.style)


@lru_cache(maxsize=8)
def _ink(text: str, style: str) -> float:
    return text_to_path.get_text_width_height_descent(text, _font(style, SIZE), False)[0]


@cache
def _font(style: str, size: float) -> FontProperties:
    scaled = size * (0.72 if style in _RISE else 1)
    slant: Any = "italic" if style == "italic" else "normal"
    return FontProperties(family=_FAMILIES, style=slant, size=scaled)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
