"""The look of every figure, and its labels as Matplotlib's text."""

import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style

from amagat.report.typesetting import Label

INK = "#222222"
_STYLE = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],  # both come with Matplotlib
    "font.size": 11.5,
    "mathtext.fontset": "stix",
    "lines.linewidth": 1.3,
    "axes.linewidth": 0.6,
    "axes.titlesize": "medium",
    "axes.titley": 1.0,  # which spares Matplotlib a search for the place
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 10.5,
    "legend.borderpad": 0.1,
    "legend.borderaxespad": 0.1,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.4,
    "legend.labelspacing": 0.3,
    "svg.hashsalt": "amagat",
    **dict.fromkeys(("xtick.direction", "ytick.direction"), "in"),
    **dict.fromkeys(("xtick.top", "ytick.right"), True),
    **dict.fromkeys(("xtick.major.width", "ytick.major.width"), 0.6),
    **dict.fromkeys(("xtick.major.pad", "ytick.major.pad"), 4.5),
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor"), INK),
    **dict.fromkeys(("xtick.color", "ytick.color"), INK),
}
_RAISED = {"2": "²", "3": "³"}  # the font has no others
_MATH = {"italic": r"$\mathit{%s}$", "sub": r"$_\mathrm{%s}$", "sup": r"$^\mathrm{%s}$"}


@contextmanager
def house_style() -> Iterator[None]:
    """Draw in one style, whatever matplotlibrc says. A letter that the fonts lack is a box."""
    with matplotlib.style.context(_STYLE, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def mathtext(label: Label) -> str:
    """Return a label as Matplotlib's text. Only symbols become mathematics, never a user's text."""
    # Parsing mathematics takes a fifth of a figure's time, and most labels need only letters.
    if all(style != "sub" and (style != "sup" or text in _RAISED) for text, style in label):
        forms = {"italic": _italic, "sup": _RAISED.__getitem__}
        return "".join(forms.get(style, _literal)(text) for text, style in label)
    return "".join(
        _MATH[style] % text.replace("−", "{-}") if style in _MATH else _literal(text)
        for text, style in label
    )


def _italic(letters: str) -> str:
    def slanted(letter: str) -> str:
        name = re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(letter))
        return "ℎ" if letter == "h" else unicodedata.lookup(f"MATHEMATICAL ITALIC {name}")

    return "".join(map(slanted, letters))


def _literal(text: str) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    # A closing backslash would escape the dollar of a symbol that follows.
    return text.replace("$", r"\$") + " " * text.endswith("\\")
