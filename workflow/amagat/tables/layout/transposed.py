"""Tables laid on their side: a quantity in each row, and a state in each column."""

import numpy as np

from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.log import Log
from amagat.tables.text.headings import read_heading

_MOST_ROWS = 30


def upright(sheet: Sheet, log: Log) -> Sheet:
    """The sheet itself, unless every row of numbers starts with a heading of its own."""
    has_numbers = (sheet.sorts == Sort.NUMBER).sum(axis=1) > 1
    has_numbers &= ~np.isin(sheet.lines, sheet.comments)
    rows = np.flatnonzero(has_numbers)
    if not 2 <= len(rows) <= _MOST_ROWS:
        return sheet
    first = int((sheet.sorts[rows] > Sort.BLANK).any(axis=0).argmax())
    headings = [read_heading(text) for text in sheet.cells[rows, first]]
    names = [item.name for item in headings if item.is_quantity]
    if (
        (sheet.sorts[rows, first] != Sort.TEXT).any()
        or len(set(names)) < len(names)
        or not any(item.is_condition for item in headings)
        or not any(item.is_result for item in headings)
    ):
        return sheet
    if sheet.ragged:
        raise log.error("the rows differ in length. Put - in each empty cell.", sheet.lines[rows])
    is_filled = (sheet.sorts >= Sort.NUMBER).any(axis=1)
    log.note("skipped, as titles, remarks or comments.", sheet.lines[is_filled & ~has_numbers])
    log.note(
        "read with a quantity in each row. From here on, 'line' counts the columns.",
        sheet.lines[rows],
    )
    turned = Sheet.from_rows(log.source, sheet.cells[rows].T.tolist())
    turned.name, turned.typed = sheet.name, sheet.typed
    return turned
