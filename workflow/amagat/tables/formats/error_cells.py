"""A spreadsheet's errors, such as #REF!, where they stand in place of a caption or a heading.

Among the measurements an error is just a missing value. But one that was the T of a block would
leave its rows with the T of the block before.
"""

import numpy as np

from amagat.core.messages import Message
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.log import Log
from amagat.tables.text.headings import read_heading

# Only so many are examined, as each takes a pass over its row.
_MOST_ERRORS = 1000


def judge_errors(sheet: Sheet, log: Log) -> None:
    """Give the sheet a fault for an error in place of a caption, or a warning for a heading."""
    rows, columns = np.nonzero(sheet.sorts == Sort.MISSING)
    is_error = np.strings.startswith(sheet.cells[rows, columns], "#")
    data_rows = np.flatnonzero((sheet.sorts == Sort.NUMBER).any(axis=1))
    if not is_error.any() or not len(data_rows):
        return
    after_text = np.logical_or.accumulate(sheet.sorts == Sort.TEXT, axis=1)[rows, columns]
    # An error in a row of numbers, with no words before it, is only a missing value.
    suspect = is_error & (rows < data_rows[-1]) & (after_text | ~np.isin(rows, data_rows))
    for row, column in np.c_[rows, columns][suspect][:_MOST_ERRORS].tolist():
        position = np.searchsorted(data_rows, row, "right")
        own, below = sheet.sorts[[row, data_rows[position]]] > Sort.BLANK
        is_sparse = own.sum() < max(2, below.sum() - 1) or not below[column]
        stands_alone = is_sparse and position > 0 and data_rows[position - 1] != row
        if stands_alone or _follows_condition(sheet, row, column):
            sheet.fault = sheet.fault or Message(
                "error-cell",
                "{place} holds {error}, which may stand for a temperature or a pressure of other "
                "rows. Mend it, or remove what depends on it.",
                place=log.place(sheet.lines[row]),
                error=sheet.cells[row, column],
            )
        elif (
            below[column]
            and row <= data_rows[0]
            and Sort.TEXT not in sheet.sorts[data_rows[position]]
        ):
            template = "The header holds {error} in {place}, so a column may be lost."
            values = {"error": sheet.cells[row, column], "place": log.place(sheet.lines[row])}
            sheet.warnings.append(Message("error-cell", template, **values))


def _follows_condition(sheet: Sheet, row: int, column: int) -> bool:
    """Return whether the nearest words to the left of a cell are like 'T/K' or 'T = 250 K'."""
    words = sheet.cells[row, :column][sheet.sorts[row, :column] == Sort.TEXT].tolist()
    name, equals, _ = "".join(words[-1:]).partition("=")
    heading = read_heading(name.strip())
    return heading.is_condition and bool(equals or not heading.fault)
