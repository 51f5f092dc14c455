"""Layouts in which a quantity runs along a row, rewritten so that it runs down a column.

A transposed table has a quantity in each row and a state in each column. A stacked grid, as
textbooks print steam tables, has a row for each of several quantities at each pressure:

p/bar            150 °C   200 °C
2        v       0.9599   1.0805
(120.2)  h       2769     2871
"""

from collections import Counter
from dataclasses import replace
from itertools import cycle

import numpy as np

from amagat.core.quantities import VOLUMETRIC
from amagat.numerics.arrays import Indices
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import split_heading
from amagat.tables.log import Log, quoted
from amagat.tables.text.headings import read_heading

# Both layouts are those of printed pages. A longer sheet is not examined, which saves time.
_MAX_TRANSPOSED_ROWS = 2000

_MAX_STACKED_ROWS = 20_000
_HEAD_ROWS = 6  # above a stacked grid, which the new title is put over
_MAX_SIDE_COLUMNS = 2  # of conditions, to the left of the names of the quantities


def upright(sheet: Sheet, log: Log) -> Sheet:
    """Return the sheet transposed if every row of numbers starts with a heading; else as it is."""
    counts = (sheet.sorts == Sort.NUMBER).sum(axis=1) * ~np.isin(sheet.lines, sheet.comments)
    rows = np.flatnonzero(counts > 1)
    if not 2 <= len(rows) <= _MAX_TRANSPOSED_ROWS:
        return sheet
    first = int((sheet.sorts[rows] > Sort.BLANK).any(axis=0).argmax())
    _repeat_headings(sheet, rows, first)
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
    turned = _transposed(sheet, stretches, first, log)
    turned.name, turned.typed = sheet.name, sheet.typed
    return turned


def _repeat_headings(sheet: Sheet, rows: Indices, first: int) -> None:
    """Copy the headings of a wrapped table's first stretch to later stretches that have none."""
    headed = rows[: np.argmax(sheet.sorts[rows, first] != Sort.TEXT)]
    rest = rows[len(headed) :]
    is_even = len(headed) and not len(rest) % len(headed)
    if is_even and not sheet.sorts[rest, first].any() and _is_table(sheet, headed, first):
        for row, text in zip(rest, cycle(sheet.cells[headed, first].tolist())):
            sheet.write(row, first, text)


def _stretches(rows: Indices, labels: list[str]) -> list[Indices]:
    """Split the rows of a wrapped table wherever the heading of its first row returns."""
    meanings = [
        replace(item, text="") if item.is_named else item for item in map(read_heading, labels)
    ]
    starts = [place for place, meaning in enumerate(meanings) if meaning == meanings[0]]
    return np.split(rows, starts[1:])


def _is_table(sheet: Sheet, rows: Indices, first: int) -> bool:
    """Return whether the rows' headings are distinct, and include a condition and a result."""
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


def _transposed(sheet: Sheet, stretches: list[Indices], first: int, log: Log) -> Sheet:
    """Return a sheet with each stretch transposed, under the text that stood above it."""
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


def unstacked(sheet: Sheet, quantity: str | None, log: Log) -> Sheet:
    """Return a stacked grid as a plain grid of one quantity, and any other sheet as it is."""
    rows = np.flatnonzero((sheet.sorts == Sort.NUMBER).sum(axis=1) > 1)
    if len(rows) > _MAX_STACKED_ROWS:
        return sheet
    for column in range(1, min(_MAX_SIDE_COLUMNS + 1, sheet.cells.shape[1] - 2)):
        labelled = rows[sheet.sorts[rows, column] == Sort.TEXT]
        labels = sheet.cells[labelled, column].tolist()
        results = {
            text: item for text in dict.fromkeys(labels) if (item := read_heading(text)).is_result
        }
        if len(results) > 1 and 2 * sum(label in results for label in labels) >= len(rows):
            wanted = (read_heading(quantity).name,) if quantity else VOLUMETRIC
            chosen = next((text for text, item in results.items() if item.name in wanted), None)
            first = labels.index(next(iter(results)))
            return _grid_of(sheet, labelled[first:], column, chosen, log) if chosen else sheet
    return sheet


def _grid_of(sheet: Sheet, rows: Indices, column: int, label: str, log: Log) -> Sheet:
    """Return the grid with only the rows that have `label` in `column`, and that as its title."""
    cells = sheet.cells.tolist()
    labels = sheet.cells[rows, column]
    for block in np.split(rows, np.flatnonzero(labels == labels[0])[1:]):
        # The condition stands anywhere beside its block. What is in brackets is no number.
        side = [
            sheet.cells[block, at][np.isin(sheet.sorts[block, at], (Sort.NUMBER, Sort.MEASURE))]
            for at in range(column)
        ]
        for row in block.tolist():
            is_kept = cells[row][column] == label
            values = [
                *(found[0] if len(found) else "" for found in side),
                "",
                *cells[row][column + 1 :],
            ]
            cells[row] = values if is_kept else []
    others = sheet.lines[rows[labels != label]]
    log.note(
        "stacked", "skipped, as rows of other quantities than {text}.", others, text=quoted(label)
    )
    above = np.flatnonzero((sheet.sorts[: rows[0]] >= Sort.NUMBER).any(axis=1))
    top = above[-_HEAD_ROWS:][0] if len(above) else 0
    lines = np.insert(sheet.lines, top, sheet.lines[top])
    plain = Sheet.from_rows(log.source, [*cells[:top], [label], *cells[top:]], lines)
    plain.name, plain.typed, plain.comments = sheet.name, sheet.typed, sheet.comments
    return plain
