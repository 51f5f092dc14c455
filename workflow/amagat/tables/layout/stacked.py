"""Grids with several quantities for each value down the side, as textbooks print steam tables.

p/bar            150 °C   200 °C
2        v       0.9599   1.0805
(120.2)  h       2769     2871
"""

import numpy as np

from amagat.core.quantities import VOLUMETRIC
from amagat.numerics.arrays import Indices
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.log import Log, quoted
from amagat.tables.text.headings import read_heading

_MOST_ROWS = 20_000
_HEAD_ROWS = 6


def unstacked(sheet: Sheet, quantity: str | None, log: Log) -> Sheet:
    """A plain grid of one of the quantities, under its heading as a title."""
    rows = np.flatnonzero((sheet.sorts == Sort.NUMBER).sum(axis=1) > 1)
    if len(rows) > _MOST_ROWS:
        return sheet
    for column in range(1, min(3, sheet.cells.shape[1] - 2)):
        labelled = rows[sheet.sorts[rows, column] == Sort.TEXT]
        labels = sheet.cells[labelled, column].tolist()
        results = {
            text: item for text in dict.fromkeys(labels) if (item := read_heading(text)).is_result
        }
        if len(results) > 1 and 2 * sum(label in results for label in labels) >= len(rows):
            wanted = (read_heading(quantity).name,) if quantity else VOLUMETRIC
            chosen = next((text for text, item in results.items() if item.name in wanted), None)
            first = labels.index(next(iter(results)))
            return _of_one(sheet, labelled[first:], column, chosen, log) if chosen else sheet
    return sheet


def _of_one(sheet: Sheet, rows: Indices, column: int, label: str, log: Log) -> Sheet:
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
