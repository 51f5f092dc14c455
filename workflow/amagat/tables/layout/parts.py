"""From any layout to parts that are plain long tables: rows, columns, and conditions over them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from amagat.messages import Setting
from amagat.numerics.arrays import Indices
from amagat.options.reading import ReadOptions
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import Caption, joined, read_statements
from amagat.tables.layout.header import is_garbled_number
from amagat.tables.layout.sections import Section, find_sections
from amagat.tables.log import Log, quoted
from amagat.tables.text import names
from amagat.tables.text.headings import Heading

_SUMMARY = re.compile(
    r"(?:mean|average|avg|median|total|sum|std|stdev|sd|standard dev\w*|rms|aad|bias|min|max"
    r"|minimum|maximum|count|mittelwert|summe)\b[^\d]{0,12}",
    re.IGNORECASE,
)
# The first row under each pressure of a textbook's superheat table, whose T is not in the row
_SATURATION = re.compile(
    r"(?i)[-\d., (]*(?:t[ _]?)?sat(?:urat\w+|'?d|'?n)?\b\.?\)?"
    r"(?: ?(?:vap|liq)\w*\.?)?[-=\d., ()°CFK]*"
)


class Field(NamedTuple):
    column: int
    heading: Heading


@dataclass
class Part:
    rows: Indices
    fields: list[Field]
    captions: dict[str, list[Caption]]  # by what they state, from the top down
    unread: list[int]  # rows of text among the numbers that state no condition
    header: dict[int, Heading]  # the whole of it, where this part is one of several side by side
    header_captions: list[Caption]
    line: int  # of the header

    @property
    def has_result(self) -> bool:
        return any(item.heading.is_result or item.heading.role == "printed" for item in self.fields)

    @property
    def is_one_of_several(self) -> bool:
        """As is each column of a grid"""
        return len(self.fields) < len(self.header)

    def has(self, name: str) -> bool:
        return name in self.captions or any(
            item.heading.is_quantity and item.heading.name == name for item in self.fields
        )

    def changed(self, change: Callable[[Heading], Heading]) -> "Part":
        return replace(self, fields=[Field(column, change(item)) for column, item in self.fields])

    def renamed(self, name: str, new: str) -> "Part":
        """With a quantity, and its uncertainty, taken as another of the same unit."""

        def change(heading: Heading) -> Heading:
            is_meant = heading.name == name or (
                heading.role == "uncertainty" and name in names.quantities_named(heading.name)
            )
            return replace(heading, name=new, by_dimension=False) if is_meant else heading

        captions = {new if key == name else key: found for key, found in self.captions.items()}
        return replace(self.changed(change), captions=captions)


def find_parts(sheet: Sheet, options: ReadOptions, log: Log) -> list[Part]:
    parts: list[Part] = []
    for section in find_sections(sheet, options, log):
        parts += [part for part in _parts(sheet, section, log) if len(part.rows)]
    if not parts:
        raise log.error("no-numbers", "there are no rows of numbers under the header. Add some.")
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
    section = replace(section, header=replace(header, captions=_in_turn(header.captions, extents)))
    inherited = {}
    if starts[0]:
        inherited = _captions(sheet, section, section.text, range(starts[0]), extents)
    line = int(sheet.lines[header.rows[0] if header.rows else section.data[0]])
    parts, skipped = [], set(section.text.tolist())
    for extent in extents:
        fields = shared + [
            Field(column, headings[column]) for column in extent if column in headings
        ]
        rows, text = _sorted_rows(
            sheet, _without_saturation(sheet, section, fields, log), fields, extent
        )
        captions = _captions(sheet, section, text, extent, extents)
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
        parts.append(Part(rows, fields, captions, unread, headings, header.captions, line))
    if len(parts) > 1 and not header.captions:
        log.note("side-by-side", "read as {count} tables side by side.", line, count=len(parts))
    log.note(
        "skipped-text", "skipped, as titles, remarks or comments.", sheet.lines[sorted(skipped)]
    )
    return parts


def _without_saturation(sheet: Sheet, section: Section, fields: list[Field], log: Log) -> Section:
    conditions = [item.column for item in fields if item.heading.is_condition]
    rows, columns = np.nonzero(sheet.sorts[section.data][:, conditions] == Sort.TEXT)
    texts = sheet.cells[section.data[rows], np.array(conditions, dtype=int)[columns]].tolist()
    saturated = section.data[rows[[bool(_SATURATION.fullmatch(text)) for text in texts]]]
    if not len(saturated):
        return section
    log.note(
        "saturation-row",
        "left out, as the saturated state at the head of a superheat table.",
        sheet.lines[saturated],
    )
    data = np.setdiff1d(section.data, saturated)
    return replace(section, data=data) if len(data) else section


def _check_widths(sheet: Sheet, section: Section, log: Log) -> None:
    """More cells than headings, or fewer with no way to place them, would shift the columns."""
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
        has_captions |= len(stated) == len(extents)
        if len(results) == 1 and all(results) and (has_conditions or has_captions):
            return starts if starts[0] > columns[0] else [0, *starts[1:]]
    return [0]


def _sorted_rows(
    sheet: Sheet, section: Section, fields: list[Field], extent: range
) -> tuple[Indices, Indices]:
    """The rows that are measurements in these columns, and those that are text."""
    data = section.data
    wanted = [item.column for item in fields if item.heading.is_quantity and not item.heading.fault]
    own = sheet.sorts[data, extent.start : extent.stop]
    is_shared = any(item.heading.is_condition and item.column < extent.start for item in fields)
    keep = (own > Sort.BLANK).any(axis=1) | (is_shared and len(extent) == 1)
    has_text = (sheet.sorts[data][:, wanted] == Sort.TEXT).any(axis=1)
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


def _in_turn(captions: list[Caption], extents: list[range]) -> list[Caption]:
    """As many captions in a row as tables side by side are one for each, wherever they stand."""
    rows: dict[tuple[int, str], list[Caption]] = {}
    for caption in captions:
        rows.setdefault((caption.row, caption.statement.heading.name), []).append(caption)
    return [
        replace(caption, over=extents[place].start) if len(found) == len(extents) > 1 else caption
        for found in rows.values()
        for place, caption in enumerate(found)
    ]


def _row_captions(sheet: Sheet, row: int, extent: range) -> list[Caption]:
    cells = dict(zip(extent, sheet.texts(row)[extent.start : extent.stop], strict=True))
    filled = [column for column, cell in cells.items() if cell]
    with_digits = [column for column in filled if re.search(r"\d", cells[column])]
    found = []
    for statement in read_statements(joined(list(cells.values()))) if filled else ():
        digits = statement.number.digits if statement.number else statement.label
        holders = [column for column in filled if digits in cells[column]]
        found.append(Caption(statement, row, (holders or with_digits or filled)[0]))
    return found


def _captions(
    sheet: Sheet, section: Section, rows: Indices, extent: range, extents: list[range]
) -> dict[str, list[Caption]]:
    found = [caption for caption in section.header.captions if caption.governed in extent]
    for row in rows[rows < section.data[-1]].tolist():
        filled = [column for column, cell in enumerate(sheet.texts(row)) if cell]
        if len(filled) == len(extents) > 1:
            each = [_row_captions(sheet, row, range(column, column + 1)) for column in filled]
            if all(each) and len({one[0].statement.heading.name for one in each}) == 1:
                found += each[extents.index(extent)] if extent in extents else []
                continue
        found += _row_captions(sheet, row, extent)
    by_name: dict[str, list[Caption]] = {}
    for caption in sorted(found, key=lambda caption: caption.row):
        by_name.setdefault(caption.statement.heading.name, []).append(caption)
    return {
        name: [item for item in captions if not item.statement.in_passing] or captions
        for name, captions in by_name.items()
    }


def describe(field: Field) -> str:
    return quoted(field.heading.text) if field.heading.text else f"number {field.column + 1}"
