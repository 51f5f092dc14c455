"""Mathematics as SVG, which needs neither a network nor a font."""

import re
from functools import cache

from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from amagat.report.blocks.document import Equation
from amagat.report.plots.files import saved
from amagat.report.plots.style import INK, house_style


@cache
def equation(latex: str) -> Equation:
    with house_style():
        return Equation([(line, _typeset(line)) for line in latex.splitlines()])


def _typeset(line: str) -> bytes:
    # Mathtext leaves no room after an integral sign, and raises a prime twice.
    line = re.sub(r"\\int(?![_a-z])(\\!)?", r"\\,\\int\\:", line.replace(r"\frac", r"\dfrac"))
    line = line.replace("'", r"\hspace{0.08}′")
    outline = TextPath((0, 0), f"${line}$", size=13.5)
    low, high = outline.vertices.min(axis=0) - 1, outline.vertices.max(axis=0) + 1
    figure = Figure(tuple((high - low) / 72), frameon=False)
    inches = Affine2D().translate(*-low).scale(1 / 72) + figure.dpi_scale_trans
    figure.add_artist(PathPatch(outline, transform=inches, facecolor=INK, linewidth=0))
    return saved(figure, "svg")
