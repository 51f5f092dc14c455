"""From any layout to parts that are plain long tables: rows, columns, and conditions over them."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from amagat.options.reading import ReadOptions
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import Caption, joined, read_statements
from amagat.tables.layout.header import is_garbled_number
from amagat.tables.layout.sections import NoTableError, Section, find_sections
from amagat.tables.log import Log, quoted
from amagat.tables.text.headings import Heading, columns_option

_SUMMARY = re.compile(
    r"(?:mean|average|avg|median|total|sum|std|stdev|sd|standard dev\w*|rms|aad|bias|min|max"
    r"|minimum|maximum|count|mittelwert|summe)\b[^\d]{0,12}",
    re.IGNORECASE,
)


class Field(NamedTuple):
    column: int
    heading: Heading


@dataclass
class Part:
    rows: Any
    fields: list[Field]
    captions: dict[str, list[Caption]]  # by what they state, from the top down
    unread: list[int]  # rows of text among the numbers that state no condition
    header: dict[int, Heading]  # the whole of it, where this part is one of several side by side
    line: int  # of the header

    @property
    def has_result(self) -> bool:
        return any(item.heading.is_result or item.heading.role == "printed" for item in self.fields)

    @property
    def is_one_of_several(self) -> bool:
        """As is each column of a grid"""
        return len(self.fields) < len(self.header)

    @property
    def columns_option(self) -> str:
        return columns_option([self.header[column] for column in sorted(self.header)])


def find_parts(sheet: Sheet, options: ReadOptions, log: Log) -> list[Part]:
    parts: list[Part] = []
    for section in find_sections(sheet, options, log):
        parts += [part for part in _parts(sheet, section, log) if len(part.rows)]
    if not parts:
        raise NoTableError(
            str(log.error("there are no rows of numbers under the header. Add some."))
        )
    if any(part.has_result for part in parts):
        others = [sheet.lines[part.rows] for part in parts if not part.has_result]
        if others:
            log.warn("skipped, as a table with no known measured quantity.", np.concatenate(others))
        parts = [part for part in parts if part.has_result]
    return parts


def _parts(sheet: Sheet, section: Section, log: Log) -> list[Part]:
    header = section.header
    _check_widths(sheet, section, log)
    headings = dict(header.headings)
    for column in np.flatnonzero((sheet.sorts[section.data] > Sort.BLANK).any(axis=0)):
        headings.setdefault(int(column), Heading(""))
    stated = {caption.column for caption in header.captions}
    for row in section.text[section.text < section.data[0]][-5:]:
        stated |= {column for column, text in enumerate(sheet.texts(row)) if re.search(r"\d", text)}
    starts = _group_starts(headings, stated)
    shared = [Field(*item) for item in sorted(headings.items()) if item[0] < starts[0]]
    extents = list(map(range, starts, [*starts[1:], sheet.cells.shape[1]]))
    inherited = _captions(sheet, section, section.text, range(starts[0])) if starts[0] else {}
    line = int(sheet.lines[header.rows[0] if header.rows else section.data[0]])
    parts, skipped = [], set(section.text.tolist())
    for extent in extents:
        fields = shared + [
            Field(column, headings[column]) for column in extent if column in headings
        ]
        rows, text = _sorted_rows(sheet, section, fields, extent)
        captions = _captions(sheet, section, text, extent)
        if len(extents) > 1:
            captions = inherited = inherited | captions
        read = {caption.row for found in captions.values() for caption in found}
        unread = [
            row
            for row in text.tolist()
            if row not in read and any(sheet.texts(row)[extent.start : extent.stop])
        ]
        plain = {
            item.row
            for found in captions.values()
            for item in found
            if not item.statement.in_passing
        }
        skipped = (skipped | set(unread)) - plain
        parts.append(Part(rows, fields, captions, unread, headings, line))
    if len(parts) > 1 and not header.captions:
        log.note(f"read as {len(parts)} tables side by side.", line)
    log.note("skipped, as titles, remarks or comments.", sheet.lines[sorted(skipped)])
    return parts


def _check_widths(sheet: Sheet, section: Section, log: Log) -> None:
    """More cells than headings, or fewer with no way to place them, would shift the columns."""
    header, data = section.header, section.data
    width = sheet.widths[header.rows].max() if header.rows else sheet.cells.shape[1]
    beyond = (sheet.sorts[data, width:] == Sort.NUMBER).any(axis=1)
    if beyond.any():
        raise log.error(
            f"there are more cells than the header's {width}. If commas are both the separator and "
            "the decimal mark, save the file with semicolons; otherwise name every column with "
            "--columns.",
            sheet.lines[data[beyond][0]],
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
                "a cell is lacking, and the columns do not line up to show which. Put - in its "
                "place.",
                sheet.lines[data[short][0]],
            )


def _group_starts(headings: dict[int, Heading], stated: set[int]) -> list[int]:
    """The first column of each repeat of the same columns; those before are common to all."""
    columns = sorted(headings)
    keys = [
        (item.role, item.name or item.text, item.by_dimension)
        for item in map(headings.__getitem__, columns)
    ]
    for key in dict.fromkeys(keys):
        starts = [column for column, other in zip(columns, keys, strict=True) if other == key]
        if len(starts) < 2 or not key[1]:
            continue
        extents = list(map(range, starts, [*starts[1:], columns[-1] + 1]))
        groups = [
            [headings[column] for column in extent if column in headings] for extent in extents
        ]
        results = {frozenset(item.name for item in group if item.is_result) for group in groups}
        has_conditions = all(any(item.is_condition for item in group) for group in groups)
        has_captions = all(stated.intersection(extent) for extent in extents)
        if len(results) == 1 and all(results) and (has_conditions or has_captions):
            return starts if starts[0] > columns[0] else [0, *starts[1:]]
    return [0]


def _sorted_rows(
    sheet: Sheet, section: Section, fields: list[Field], extent: range
) -> tuple[Any, Any]:
    """The rows that are measurements in these columns, and those that are text."""
    data = section.data
    wanted = [item.column for item in fields if item.heading.is_quantity and not item.heading.fault]
    own = sheet.sorts[data, extent.start : extent.stop]
    is_shared = any(item.heading.is_condition and item.column < extent.start for item in fields)
    keep = (own > Sort.BLANK).any(axis=1) | (is_shared and len(extent) == 1)
    has_text = (sheet.sorts[np.ix_(data, wanted)] == Sort.TEXT).any(axis=1)
    is_lone = ((own >= Sort.NUMBER).sum(axis=1) == 1) & (own == Sort.MEASURE).any(axis=1)
    clean = data[keep & ~has_text]
    body = range(clean[0], clean[-1]) if len(clean) else range(len(sheet.lines))
    text = [
        row
        for row in data[keep & (has_text | is_lone)].tolist()
        if _is_text_row(sheet, row, wanted, extent, row in body)
    ]
    labels = {item.column for item in fields if item.heading.role == "label"}
    if fields[0].column not in labels:
        worded = data[sheet.sorts[data, fields[0].column] == Sort.TEXT]
        firsts = sheet.cells[worded, fields[0].column].tolist()
        text += [
            row for row, first in zip(worded, firsts, strict=True) if _SUMMARY.fullmatch(first)
        ]
    garbled = [
        row
        for row in section.text[
            section.text > max(section.header.rows[:1], default=data[0])
        ].tolist()
        if len(wanted) > 1
        and sheet.lines[row] not in sheet.comments
        and all(sheet.sorts[row, wanted] == Sort.TEXT)
        and all(map(is_garbled_number, sheet.cells[row, wanted]))
    ]
    rows = data[keep & ~np.isin(data, text)]
    return (
        np.union1d(rows, garbled).astype(int) if garbled else rows,
        np.setdiff1d(np.union1d(section.text, text), garbled).astype(int),
    )


def _is_text_row(sheet: Sheet, row: int, wanted: list[int], extent: range, in_body: bool) -> bool:
    """Whether a row with both words and numbers is a caption or a note, and not a faulty row."""
    sorts, texts = sheet.sorts[row], sheet.texts(row)
    stated = read_statements(joined(texts[extent.start : extent.stop]))
    numbers = np.count_nonzero(sorts[extent.start : extent.stop] == Sort.NUMBER)
    if numbers <= 1 and any(item.number and not item.in_passing for item in stated):
        return True
    words = [texts[column] for column in wanted if sorts[column] == Sort.TEXT]
    if not words or any(is_garbled_number(word) or (len(word) < 3 and in_body) for word in words):
        return False
    numbers = np.count_nonzero(sorts[wanted] == Sort.NUMBER)
    return bool(2 * numbers < len(wanted) or (numbers <= 1 and not in_body))


def _captions(sheet: Sheet, section: Section, rows: Any, extent: range) -> dict[str, list[Caption]]:
    found = [caption for caption in section.header.captions if caption.column in extent]
    for row in rows[rows < section.data[-1]].tolist():
        cells = sheet.texts(row)[extent.start : extent.stop]
        filled = [column for column, cell in zip(extent, cells, strict=True) if cell]
        with_digits = [
            column for column in filled if re.search(r"\d", cells[column - extent.start])
        ]
        for statement in read_statements(joined(cells)) if filled else ():
            digits = statement.number.digits if statement.number else statement.label
            holders = [column for column in filled if digits in cells[column - extent.start]]
            found.append(Caption(statement, row, (holders or with_digits or filled)[0]))
    by_name: dict[str, list[Caption]] = {}
    for caption in sorted(found, key=lambda caption: caption.row):
        by_name.setdefault(caption.statement.heading.name, []).append(caption)
    return {
        name: [item for item in captions if not item.statement.in_passing] or captions
        for name, captions in by_name.items()
    }


def describe(field: Field) -> str:
    return quoted(field.heading.text) if field.heading.text else f"number {field.column + 1}"
