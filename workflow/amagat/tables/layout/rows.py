"""Telling rows of measurements from the captions, summaries and notes among them."""

import re
from dataclasses import replace

import numpy as np

from amagat.core.messages import Setting
from amagat.numerics.arrays import Indices
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import joined, read_statements
from amagat.tables.layout.header import Field, is_garbled_number
from amagat.tables.layout.sections import Section
from amagat.tables.log import Log
from amagat.tables.text.units import plain_text

_SUMMARY = re.compile(
    r"(?:mean|average|avg|median|total|sum|std|stdev|sd|standard dev\w*|rms|aad|bias|min|max"
    r"|minimum|maximum|count|mittelwert|summe)\b[^\d]{0,12}",
    re.IGNORECASE,
)
# A 'Sat.' in place of T, as in the first row under each pressure of a superheat table.
_SATURATION = re.compile(
    r"(?i)[-\d., (]*(?:t[ _]?)?sat(?:urat\w+|'?d|'?n)?\b\.?\)?"
    r"(?: ?(?:vap|liq)\w*\.?)?[-=\d., ()°CFK*]*"
)
_MIN_WORD_LENGTH = 3  # among the data, shorter text is a faulty cell and not a remark


def without_saturation(sheet: Sheet, section: Section, fields: list[Field], log: Log) -> Section:
    """Return the section without the 'Sat.' rows of a superheat table, which lack their T."""
    conditions = [item.column for item in fields if item.heading.is_condition]
    rows, columns = np.nonzero(sheet.sorts[section.data][:, conditions] == Sort.TEXT)
    texts = sheet.cells[section.data[rows], np.array(conditions, dtype=int)[columns]].tolist()
    saturated = section.data[
        rows[[bool(_SATURATION.fullmatch(plain_text(text))) for text in texts]]
    ]
    if not len(saturated):
        return section
    log.note(
        "saturation-row",
        "left out, as the saturated state at the head of a superheat table.",
        sheet.lines[saturated],
    )
    data = np.setdiff1d(section.data, saturated)
    return replace(section, data=data) if len(data) else section


def sorted_rows(
    sheet: Sheet, section: Section, fields: list[Field], extent: range
) -> tuple[Indices, Indices]:
    """Return the rows that are measurements in the columns of `extent`, and those that are text."""
    data = section.data
    quantity_columns = [
        item.column for item in fields if item.heading.is_quantity and not item.heading.fault
    ]
    own = sheet.sorts[data, extent.start : extent.stop]
    is_shared = any(item.heading.is_condition and item.column < extent.start for item in fields)
    keep = (own > Sort.BLANK).any(axis=1) | (is_shared and len(extent) == 1)
    has_text = (sheet.sorts[data][:, quantity_columns] == Sort.TEXT).any(axis=1)
    is_lone = ((own >= Sort.NUMBER).sum(axis=1) == 1) & (own == Sort.MEASURE).any(axis=1)
    clean = data[keep & ~has_text]
    body = range(clean[0], clean[-1]) if len(clean) else range(len(sheet.lines))
    text = [
        row
        for row in data[keep & (has_text | is_lone)].tolist()
        if _is_text_row(sheet, row, quantity_columns, extent, row in body)
    ]
    labels = {item.column for item in fields if item.heading.role == "label"}
    if fields[0].column not in labels:
        worded = data[sheet.sorts[data, fields[0].column] == Sort.TEXT]
        firsts = sheet.cells[worded, fields[0].column].tolist()
        text += [
            row for row, first in zip(worded, firsts, strict=True) if _SUMMARY.fullmatch(first)
        ]
    # A row of nothing but mistyped numbers counts as data, so that it is refused and not skipped.
    garbled = [
        row
        for row in section.text[
            section.text > max(section.header.rows[:1], default=data[0])
        ].tolist()
        if len(quantity_columns) > 1
        and sheet.lines[row] not in sheet.comments
        and all(sheet.sorts[row, quantity_columns] == Sort.TEXT)
        and all(map(is_garbled_number, sheet.cells[row, quantity_columns]))
    ]
    rows = data[keep & ~np.isin(data, text)]
    return (
        np.union1d(rows, garbled).astype(int) if garbled else rows,
        np.setdiff1d(np.union1d(section.text, text), garbled).astype(int),
    )


def hand_down(sheet: Sheet, dropped: Indices, kept: Indices, fields: list[Field]) -> None:
    """Copy the conditions of each dropped row into the blank cells of the next row that is kept.

    Where T is given once a group, the dropped row may be the one that holds it.
    """
    columns = [item.column for item in fields if item.heading.is_condition or item.heading.fraction]
    for row in dropped[dropped < kept.max(initial=0)][::-1]:
        below = kept[np.searchsorted(kept, row)]
        for column in columns:
            if sheet.sorts[row, column] == Sort.NUMBER and sheet.sorts[below, column] == Sort.BLANK:
                sheet.write(below, column, sheet.cells[row, column])


def warn_of_worded(sheet: Sheet, rows: Indices, fields: list[Field], log: Log) -> None:
    """Warn of rows that were taken for remarks, but fill the same columns as a measurement."""
    sorts = sheet.sorts[rows][:, [item.column for item in fields if item.heading.is_quantity]]
    is_like = (sorts >= Sort.NUMBER).all(axis=1) & (sorts == Sort.NUMBER).any(axis=1)
    log.warn(
        "worded-row",
        "dropped, for words in place of a number.",
        [
            sheet.lines[row]
            for row in rows[is_like]
            if not any(map(_SUMMARY.fullmatch, sheet.texts(row)))
        ],
    )


def _is_text_row(
    sheet: Sheet, row: int, quantity_columns: list[int], extent: range, in_body: bool
) -> bool:
    """Return whether a row of words and numbers is a caption or a note, and not a faulty row.

    `in_body` says whether it stands among the rows of data.
    """
    sorts, texts = sheet.sorts[row], sheet.texts(row)
    stated = read_statements(joined(texts[extent.start : extent.stop]))
    numbers = np.count_nonzero(sorts[extent.start : extent.stop] == Sort.NUMBER)
    if numbers <= 1 and any(item.number and not item.in_passing for item in stated):
        return True
    words = [texts[column] for column in quantity_columns if sorts[column] == Sort.TEXT]
    if not words or any(
        is_garbled_number(word) or (len(word) < _MIN_WORD_LENGTH and in_body) for word in words
    ):
        return False
    numbers = np.count_nonzero(sorts[quantity_columns] == Sort.NUMBER)
    return bool(2 * numbers < len(quantity_columns) or (numbers <= 1 and not in_body))


def check_widths(sheet: Sheet, section: Section, log: Log) -> None:
    """Refuse rows whose columns may be shifted: by a cell too many, or by a missing one."""
    header, data = section.header, section.data
    width = sheet.widths[header.rows].max() if header.rows else sheet.cells.shape[1]
    beyond = (sheet.sorts[data, width:] == Sort.NUMBER).any(axis=1)
    if beyond.any():
        raise log.error(
            "too-many-cells",
            "there are more cells than the header's {width}. If commas are both the separator and "
            "the decimal mark, save the file with semicolons; otherwise name every column with "
            "{option}.",
            sheet.lines[data[beyond][0]],
            width=int(width),
            option=Setting("columns"),
        )
    if sheet.ragged:
        last = max(
            (
                column
                for column, item in header.headings.items()
                if item.role not in ("other", "label")
            ),
            default=0,
        )
        numbers = (sheet.sorts[data] == Sort.NUMBER).sum(axis=1)
        short = (sheet.widths[data] <= last) | (sheet.widths[data] < sheet.widths[data].max()) & (
            numbers < np.median(numbers)
        )
        if short.any():
            raise log.error(
                "too-few-cells",
                "a cell is lacking, and the columns do not line up to show which. Put - in its "
                "place.",
                sheet.lines[data[short][0]],
            )
