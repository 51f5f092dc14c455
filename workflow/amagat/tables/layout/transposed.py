"""Tables laid on their side: a quantity in each row, and a state in each column."""

from collections import Counter
from dataclasses import replace
from itertools import cycle

import numpy as np

from amagat.numerics.arrays import Indices
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import split_heading
from amagat.tables.log import Log
from amagat.tables.text.headings import read_heading

_MOST_ROWS = 2000


def upright(sheet: Sheet, log: Log) -> Sheet:
    """The sheet itself, unless every row of numbers starts with a heading of its own."""
    counts = (sheet.sorts == Sort.NUMBER).sum(axis=1) * ~np.isin(sheet.lines, sheet.comments)
    rows = np.flatnonzero(counts > 1)
    if not 2 <= len(rows) <= _MOST_ROWS:
        return sheet
    first = int((sheet.sorts[rows] > Sort.BLANK).any(axis=0).argmax())
    _head_stretches(sheet, rows, first)
    if (sheet.sorts[rows, first] != Sort.TEXT).any():
        return sheet
    # The last stretch of a wrapped table may have one state left.
    is_left = (counts == 1) & np.isin(sheet.cells[:, first], sheet.cells[rows, first])
    rows = np.flatnonzero((counts > 1) | is_left)
    stretches = _stretches(rows, sheet.cells[rows, first].tolist())
    if not all(_is_table(sheet, stretch, first) for stretch in stretches):
        return sheet
    if sheet.ragged and (uneven := [rows for rows in stretches if np.ptp(sheet.widths[rows])]):
        raise log.error(
            "uneven-rows",
            "the rows differ in length. Put - in each empty cell.",
            sheet.lines[uneven[0]],
        )
    log.note(
        "transposed",
        "read with a quantity in each row. From here on, 'line' counts the columns.",
        sheet.lines[rows],
    )
    turned = _turned(sheet, stretches, first, log)
    turned.name, turned.typed = sheet.name, sheet.typed
    return turned


def _head_stretches(sheet: Sheet, rows: Indices, first: int) -> None:
    """A wrapped table may have its headings only in the first stretch."""
    headed = rows[: np.argmax(sheet.sorts[rows, first] != Sort.TEXT)]
    rest = rows[len(headed) :]
    is_even = len(headed) and not len(rest) % len(headed)
    if is_even and not sheet.sorts[rest, first].any() and _is_table(sheet, headed, first):
        for row, text in zip(rest, cycle(sheet.cells[headed, first].tolist())):
            sheet.write(row, first, text)


def _stretches(rows: Indices, labels: list[str]) -> list[Indices]:
    """A table that is wrapped starts anew with the heading of its first row."""
    meanings = [
        replace(item, text="") if item.is_named else item for item in map(read_heading, labels)
    ]
    starts = [place for place, meaning in enumerate(meanings) if meaning == meanings[0]]
    return np.split(rows, starts[1:])


def _is_table(sheet: Sheet, rows: Indices, first: int) -> bool:
    split = [split_heading(text) for text in sheet.cells[rows, first].tolist()]
    headings = [read_heading(name) for name, _ in split]
    named = Counter(
        (item.name, item.phase, item.gas, conditions)
        for item, (_, conditions) in zip(headings, split, strict=True)
        if item.is_quantity
    )
    return (
        set(named.values()) == {1}
        and any(item.is_condition for item in headings)
        and any(item.is_result or item.role == "fall" for item in headings)
    )


def _turned(sheet: Sheet, stretches: list[Indices], first: int, log: Log) -> Sheet:
    """Each stretch upright, under the titles and captions that stood above it."""
    is_text = np.asarray((sheet.sorts >= Sort.NUMBER).any(axis=1))
    is_text[np.concatenate(stretches)] = False
    cells: list[list[str]] = []
    lines: list[int] = []
    top, passed = 0, 0
    for rows in stretches:
        titles = [list(sheet.texts(row)) for row in range(top, rows[0]) if is_text[row]]
        width = np.flatnonzero((sheet.sorts[rows] > Sort.BLANK).any(axis=0))[-1] + 1
        cells += titles + sheet.cells[rows, first:width].T.tolist()
        lines += [passed + first + 1] * len(titles) + [
            *range(passed + first + 1, passed + width + 1)
        ]
        top, passed = rows[0], passed + width - first - 1
    return Sheet.from_rows(log.source, cells, lines)
