"""How a table is made to fit the line: smaller type, wrapped text, and else several blocks.

Lengths are in points, of Computer Modern at 10 pt.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from amagat.numerics.arrays import Array
from amagat.report.document import Row, Table
from amagat.report.typesetting import Label, Span

_TEXT_WIDTH = 345  # of the article class
_LINE = 0.96 * _TEXT_WIDTH  # a little short, so that it serves at 11 and 12 pt too
_WRAPPED = 70  # the least width of a column that wraps
# A heading breaks before its unit beyond the first width, and at any space beyond the second.
_HEADING_WITH_UNIT, _HEADING = 0.6 * _WRAPPED, 0.8 * _WRAPPED
_DIGIT, _CAPITAL, _OTHER = 5.0, 7.5, 5.3  # the typical widths of characters
_SCRIPT_SCALE = 0.8
_WIDTHS = {
    **dict.fromkeys(".,:;il|[]'’", 2.8),
    **dict.fromkeys(" ()ftjrIs-", 3.9),
    **dict.fromkeys("+−±×=%mw→", 7.8),
    **dict.fromkeys("0123456789/", _DIGIT),
}


class Size(NamedTuple):
    """A size of type: its LaTeX command, and the width of its letters relative to 10 pt."""

    command: str
    scale: float
    gap: float  # between columns


_SIZES = (
    Size("", 1, 12),
    Size(r"\footnotesize\setlength{\tabcolsep}{4pt}", 0.85, 8),
    Size(r"\scriptsize\setlength{\tabcolsep}{2.5pt}", 0.8, 5),
    Size(r"\fontsize{6}{7.5}\selectfont\setlength{\tabcolsep}{2pt}", 0.74, 4),
)


@dataclass(frozen=True)
class Piece:
    """The columns of a table that fit side by side on the line."""

    head: Sequence[Row]
    body: Sequence[Row]
    shares: Sequence[float]  # of the line, for each column that wraps; else zero


def pieces(table: Table) -> tuple[Size, list[Piece]]:
    """Return the size of type for a table, and the pieces into which it must be cut.

    Each piece repeats the columns that name the rows.
    """
    widths, first = _column_widths(table), table.body[0].cells
    wrapped = np.array([cell.wraps for cell in first]) & (widths > _WRAPPED)
    least = np.where(wrapped, _WRAPPED, widths)

    def room(columns: Sequence[int], size: Size) -> float:
        return float(_LINE - (size.scale * least[list(columns)] + size.gap).sum())

    every = range(len(first))
    fitting = (one for one in _SIZES[bool(wrapped.any()) :] if room(every, one) >= 0)
    size = next(fitting, _SIZES[-2])
    names = (not cell.style.startswith("number") or "key" in cell.style for cell in first)
    stub = list(range(max(next((at for at, is_name in enumerate(names) if not is_name), 1), 1)))
    stub = stub if room(stub, size) > _LINE / 2 else stub[:1]
    starts = [at for at in every[len(stub) :] if not first[at].style.startswith("error")]
    groups = [list(every)]
    while len(groups) < len(starts) and any(room(columns, size) < 0 for columns in groups):
        cuts = [part[0] for part in np.array_split(starts, len(groups) + 1)]
        groups = [[*stub, *range(a, b)] for a, b in pairwise([*cuts, len(first)])]

    def piece(columns: list[int]) -> Piece:
        spare = max(room(columns, size), 0) * widths / (widths * wrapped)[columns].sum().clip(1)
        shares = wrapped * np.minimum(size.scale * least + spare, widths) / _TEXT_WIDTH
        head, body = ([_cut(row, columns) for row in rows] for rows in (table.head, table.body))
        return Piece(head, body, shares[columns].tolist())

    return size, list(map(piece, groups))


def heading_lines(label: Label) -> list[Label]:
    """Break a long heading into lines, at spaces and before its unit."""
    lines: list[list[Span]] = [[]]
    for text, style in label:
        for index, word in enumerate(text.split(" ")):
            span = Span(word, style)
            unit = word.startswith("[") and _width(label) > _HEADING_WITH_UNIT
            if index and lines[-1] and (unit or _width((*lines[-1], span)) > _HEADING):
                lines.append([span])
            else:
                lines[-1].append(Span(" " * bool(index) + word, style))
    return [tuple(line) for line in lines]


def _column_widths(table: Table) -> Array:
    widths: Array = np.max(
        [
            [_width(cell.label) + _DIGIT * (cell.padding + bool(cell.tail)) for cell in row.cells]
            for row in table.body
        ],
        axis=0,
    )
    for row in table.head:
        for cell, end in zip(row.cells, accumulate(one.span for one in row.cells), strict=True):
            needed = max(map(_width, heading_lines(cell.label)))
            widths[end - 1] += max(needed - widths[end - cell.span : end].sum(), 0)
    return widths


def _width(label: Label) -> float:
    return sum(
        (_SCRIPT_SCALE if style in ("sub", "sup") else 1)
        * _WIDTHS.get(letter, _CAPITAL if letter.isupper() else _OTHER)
        for text, style in label
        for letter in text
    )


def _cut(row: Row, columns: Sequence[int]) -> Row:
    """Return the row with only these columns."""
    ends = accumulate(cell.span for cell in row.cells)
    spans = [
        (cell, sum(end - cell.span <= index < end for index in columns))
        for cell, end in zip(row.cells, ends, strict=True)
    ]
    return replace(row, cells=[replace(cell, span=span) for cell, span in spans if span])
