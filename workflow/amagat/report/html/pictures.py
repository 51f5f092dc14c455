"""Figures and equations as they stand in a page, with tooltips and the legend's toggles."""

import re
import zlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D, Bbox

from amagat.analyses.result import Result
from amagat.core.amounts import number_text
from amagat.core.errors import located
from amagat.core.quantities import split_header
from amagat.report.content import Origin, ReportContent, anchor
from amagat.report.document import Equation, Gallery, LegendToggle, Picture, Tooltip
from amagat.report.plots.drawing import Drawing, Surroundings, draw
from amagat.report.plots.files import saved, svg_and_pdf
from amagat.report.plots.panel import Series
from amagat.report.plots.series import Trace
from amagat.report.plots.style import INK, house_style
from amagat.report.prefixes import readable, readable_rows
from amagat.report.tables import CONDITION_NAMES, STANDARD
from amagat.report.typesetting import spelt

_NAMES = ("part", "observer", "series", "run")


class FigureKey(NamedTuple):
    result: str
    index_: int


# For each figure, the call that draws it, and returns None if there is nothing to show.
Pictures: TypeAlias = Mapping[FigureKey, Callable[[], Picture | None]]


def pictures_of(content: ReportContent, results: Mapping[str, Result]) -> Pictures:
    """Return, for each figure of the results, a call that draws it."""
    masses = {model.conventions.molar_mass for model in content.models.values()}
    conventions = content.models[content.main].conventions
    if len(masses) > 1:  # so that none is used for the wrong gas
        conventions = replace(conventions, molar_mass=None)
    around = Surroundings(content.results, content.model_names, conventions)

    def drawn(key: str, index: int) -> Picture | None:
        result, place = results[key], content.origins.get(key, Origin()).place
        with located(place) if place else nullcontext():
            drawing = draw(result, result.figures[index], around)
        name = anchor(key) + f"-{index + 1}" * (len(result.figures) > 1)
        return picture(name, drawing) if drawing else None

    return {
        FigureKey(key, index): partial(drawn, key, index)
        for key, result in results.items()
        for index in range(len(result.figures))
    }


def gallery(pictures: Pictures, result: str) -> Gallery:
    """Draw the figures of one result."""
    drawn = (draw() for key, draw in pictures.items() if key.result == result)
    return Gallery([one for one in drawn if one])


def picture(name: str, drawing: Drawing) -> Picture:
    """Return a drawing as SVG and PDF, with a tooltip for each point."""
    places = {entry: index for index, entry in enumerate(drawing.legend)}
    for one in drawing.series:
        for artist in one.artists if one.entry in places else ():
            artist.set_gid(f"series-{places[one.entry]}")
    svg, pdf = svg_and_pdf(drawing.figure)
    width, height = drawing.figure.bbox.size
    layers: dict[tuple[int, int], list[Series]] = {}  # worded together, which is far quicker
    for one in (one for one in drawing.series if one.trace.layer.mark == "points"):
        layers.setdefault((id(one.trace.table), id(one.trace.layer)), []).append(one)
    tooltips = [
        Tooltip(round(x, 1), round(height - y, 1), text, places.get(one.entry))
        for together in layers.values()
        for one, texts in zip(
            together, _tooltip_texts([one.trace for one in together]), strict=True
        )
        for (x, y), text in zip(one.on_page().tolist(), texts, strict=True)
        if np.isfinite(x + y)
    ]
    caption = " ".join([drawing.caption, *_meaning_of_errors(drawing)])
    switches = _switches(drawing) if len(places) > 1 else []
    return Picture(name, caption, _inline(svg, name), pdf, width, height, tooltips, switches)


def _meaning_of_errors(drawing: Drawing) -> list[str]:
    """Return sentences for the caption on what the bands and error bars show."""
    marks: dict[str, dict[str, None]] = {}
    for trace in (one.trace for one in drawing.series):
        for column in (trace.x, trace.y):
            if column.errors is not None:
                mark = "bands" if trace.layer.mark in ("line", "dashed") else "error bars"
                marks.setdefault("U95" if column.is_u95 else STANDARD, {})[mark] = None
    return [f"{' and '.join(own).capitalize()} reach ± {text}." for text, own in marks.items()]


def _inline(svg: bytes, name: str) -> bytes:
    """Return SVG that can stand among others in a page: with ids of its own, and no comments.

    Matplotlib's comments would repeat the user's text.
    """
    text = re.sub(r"<!--.*?-->", "", svg.decode(), flags=re.DOTALL)
    text = " ".join(text[text.index("<svg") :].split()).replace(' id="series-', ' class="series-')
    text = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>f{zlib.crc32(name.encode()):x}-", text)
    return re.sub(r"(?<=\d\d\.\d\d)\d+", "", text).encode()  # to a hundredth of a point


def _switches(drawing: Drawing) -> list[LegendToggle]:
    """Return a toggle for each entry of the legend that stands for a series."""
    (legend,), page = drawing.figure.legends, drawing.figure.bbox
    drawn, switches = {one.entry for one in drawing.series}, []
    for entry, handle, text in zip(
        drawing.legend, legend.legend_handles, legend.get_texts(), strict=True
    ):
        if entry in drawn and handle is not None:
            box = Bbox.union([handle.get_window_extent(), text.get_window_extent()]).padded(1)
            shares = (
                100 * np.array([box.x0, page.height - box.y1, *box.size]) / np.tile(page.size, 2)
            )
            label = "".join(span.text for span in entry.label)
            switches.append(LegendToggle._make([*shares.round(2).tolist(), label]))
    return switches


def _tooltip_texts(traces: Sequence[Trace]) -> list[list[str]]:
    """Return the text of each point of each trace, which all belong to one layer.

    A text is like 'line 12: T = 300 K, p = 5 MPa, o−c = 0.0012 mol/L (0.011 %)'.
    """
    rows = traces[0].table.iloc[np.concatenate([trace.rows for trace in traces])]
    rows, _ = readable(readable_rows(rows))
    headers = {split_header(text)[0]: text for text in rows.columns if rows[text].notna().any()}
    pieces = [rows[name].fillna("").astype(str).tolist() for name in _NAMES if name in headers]
    shown = [name for name in headers if name in CONDITION_NAMES or name.startswith("x(")]
    for name in shown:
        pieces.append(_stated(name, rows[headers[name]], [split_header(headers[name])[1]], 6))
    if "o-c" in headers:
        units = rows["unit"].fillna("").tolist() if "unit" in headers else [""]
        pieces.append(_stated("o-c", rows[headers["o-c"]], units, 3))
    for columns in ([trace.x for trace in traces], [trace.y for trace in traces]):
        if columns[0].name not in (*shown, *_NAMES, "o-c", "deviation"):
            values = pd.Series(np.concatenate([column.values for column in columns]))
            pieces.append(_stated(columns[0].name, values, [columns[0].unit], 4))
    texts = [", ".join(filter(None, own)) for own in zip(*pieces, strict=True)]
    if "deviation" in headers:
        shares = rows[headers["deviation"]]
        texts = [
            f"{text} ({number_text(x, '%', 3)})" for text, x in zip(texts, shares, strict=True)
        ]
    lines = rows["line"] if "line" in headers else [np.nan] * len(rows)
    with_lines = (
        f"line {line:.0f}: {text}" if line > 0 else text
        for line, text in zip(lines, texts, strict=True)
    )
    return [list(islice(with_lines, len(trace.rows))) for trace in traces]


def _stated(name: str, values: pd.Series, units: Sequence[str], digits: int) -> list[str]:
    """Return each value as text, like 'T = 300 K'. `units` has one for all, or one for each."""
    if not pd.api.types.is_numeric_dtype(values):
        return values.astype(str).tolist()
    symbol, printed = spelt(name), {unit: number_text(0, unit)[1:] for unit in set(units)}
    return [
        f"{symbol} = {number_text(value, digits=digits)}{printed[unit]}" * bool(np.isfinite(value))
        for value, unit in zip(values, np.broadcast_to(units, len(values)), strict=True)
    ]


@cache
def equation(latex: str) -> Equation:
    """Return an equation with each of its lines typeset as SVG."""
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
