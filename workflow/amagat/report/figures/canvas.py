"""Matplotlib in one style, with output that is the same on every run."""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser

from amagat.report.document import Equation
from amagat.report.labels import Label

FONT_SIZE = 10.5
_STYLE = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],  # both come with Matplotlib
    "font.size": FONT_SIZE,
    "mathtext.fontset": "stix",
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.2,
    "svg.hashsalt": "amagat",
    **{f"{axis}tick.direction": "in" for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
}
_NO_METADATA: dict[str, Any] = {
    "svg": dict.fromkeys(("Creator", "Date", "Format", "Type")),
    "pdf": dict.fromkeys(("Creator", "Producer", "CreationDate")),
}


@contextmanager
def house_style() -> Iterator[None]:
    """Whatever the user's matplotlibrc says. A letter that the fonts lack is drawn as a box."""
    logging.getLogger("matplotlib.mathtext").setLevel(logging.ERROR)
    with matplotlib.style.context(_STYLE, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def saved(figure: Figure, suffix: str) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=suffix, metadata=_NO_METADATA[suffix])
    return stream.getvalue()


def mathtext(label: Label) -> str:
    """Only letters and digits enter mathematics; all else stays text."""
    pieces = []
    for text, style in label:
        if style == "roman":
            text = " ".join(text.splitlines())
            pieces.append(text.replace("\\", "∖").replace("$", r"\$"))
        else:
            script = {"italic": "", "sub": "_", "sup": "^"}[style]
            upright = r"\mathrm" * (style != "italic")
            pieces.append(f"${script}{{{upright}{{{text.replace('−', '{-}')}}}}}$")
    return "".join(pieces).replace("}$$", "}")


def width_of(label: Label) -> float:
    """In inches, roughly: measuring would cost as much as drawing."""
    ems = sum(
        (
            0.28
            if letter in " .,:;()[]/iljtfr·"
            else 0.7
            if letter.isupper() or letter in "mw%"
            else 0.52
        )
        * (0.75 if style in ("sub", "sup") else 1)
        for text, style in label
        for letter in text
    )
    return ems * FONT_SIZE / 72


@cache
def equation(latex: str) -> Equation:
    with house_style():
        return Equation([(line, _typeset(line)) for line in latex.splitlines()])


def _typeset(line: str) -> bytes:
    text, font = "$" + line.replace(r"\frac", r"\dfrac") + "$", FontProperties(size=13.5)
    width, height, depth, *_ = MathTextParser("path").parse(text, dpi=72, prop=font)
    figure = Figure(((width + 4) / 72, (height + 4) / 72), frameon=False)
    figure.text(2 / (width + 4), (depth + 2) / (height + 4), text, fontproperties=font)
    return saved(figure, "svg")
