"""Cutting each section into parts, and finding the captions that hold for each.

Tables that stand side by side are a part each, and so are the columns of a grid.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from amagat.core.options.reading import ReadOptions
from amagat.numerics.arrays import Indices
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import Caption, joined, read_statements
from amagat.tables.layout.header import Field
from amagat.tables.layout.rows import (
    check_widths,
    hand_down,
    sorted_rows,
    warn_of_worded,
    without_saturation,
)
from amagat.tables.layout.sections import Section, find_sections
from amagat.tables.log import Log, quoted
from amagat.tables.text import names
from amagat.tables.text.headings import Heading

_CAPTION_ROWS = 5  # above the numbers, in which captions show where side-by-side tables start


@dataclass
class Part:
    """A plain long table within a sheet: its rows, its columns, and the captions over them."""

    rows: Indices
    fields: list[Field]
    captions: dict[str, list[Caption]]  # by what they state, from the top down
    unread: list[int]  # rows of text among the numbers that state no condition
    header: dict[int, Heading]  # by column, including those of the parts beside this one
    header_captions: list[Caption]
    line: int  # of the header

    @property
    def has_result(self) -> bool:
        return any(item.heading.is_result or item.heading.role == "printed" for item in self.fields)

    @property
    def is_one_of_several(self) -> bool:
        """Whether other parts share its header, as the columns of a grid do."""
        return len(self.fields) < len(self.header)

    def has(self, name: str) -> bool:
        """Return whether a column or a caption gives this quantity."""
        return name in self.captions or any(
            item.heading.is_quantity and item.heading.name == name for item in self.fields
        )

    def changed(self, change: Callable[[Heading], Heading]) -> "Part":
        """Return the part with `change` applied to the heading of each column."""
        return replace(self, fields=[Field(column, change(item)) for column, item in self.fields])

    def renamed(self, name: str, new: str) -> "Part":
        """Return the part with a quantity and its uncertainty taken as another of that unit."""

        def change(heading: Heading) -> Heading:
            is_meant = heading.name == name or (
                heading.role == "uncertainty" and name in names.quantities_named(heading.name)
            )
            return replace(heading, name=new, by_dimension=False) if is_meant else heading

        captions = {new if key == name else key: found for key, found in self.captions.items()}
        return replace(self.changed(change), captions=captions)


def find_parts(sheet: Sheet, options: ReadOptions, log: Log) -> list[Part]:
    """Return the parts of all the sheet's sections. Rows that are skipped are noted."""
    parts: list[Part] = []
    for section in find_sections(sheet, options, log):
        parts += [part for part in _section_parts(sheet, section, log) if len(part.rows)]
    if not parts:
        raise log.error("no-numbers", "there are no rows of numbers under the header. Add some.")
    return parts


def _section_parts(sheet: Sheet, section: Section, log: Log) -> list[Part]:
    """Return a part for each repeat of the columns across the section.

    Columns to the left of the first repeat belong to every part. A part with no caption of its own
    for a condition takes that of the part to its left.
    """
    header = section.header
    check_widths(sheet, section, log)
    headings = dict(header.headings)
    for column in np.flatnonzero((sheet.sorts[section.data] > Sort.BLANK).any(axis=0)):
        headings.setdefault(int(column), Heading(""))
    stated = {caption.column for caption in header.captions}
    for row in section.text[section.text < section.data[0]][-_CAPTION_ROWS:]:
        stated |= {column for column, text in enumerate(sheet.texts(row)) if re.search(r"\d", text)}
    starts = _group_starts(headings, stated)
    shared = [Field(*item) for item in sorted(headings.items()) if item[0] < starts[0]]
    extents = list(map(range, starts, [*starts[1:], sheet.cells.shape[1]]))
    section = replace(
        section, header=replace(header, captions=_assigned_in_order(header.captions, extents))
    )
    inherited = {}
    if starts[0]:
        inherited = _captions_over(sheet, section, section.text, range(starts[0]), extents)
    line = int(sheet.lines[header.rows[0] if header.rows else section.data[0]])
    parts, skipped = [], set(section.text.tolist())
    for extent in extents:
        fields = shared + [
            Field(column, headings[column]) for column in extent if column in headings
        ]
        superheated = without_saturation(sheet, section, fields, log)
        rows, text = sorted_rows(sheet, superheated, fields, extent)
        captions = _captions_over(sheet, section, text, extent, extents)
        if len(extents) > 1:
            captions = inherited = inherited | captions
        read = {caption.row for found in captions.values() for caption in found}
        unread = [
            row
            for row in text.tolist()
            if row not in read and any(sheet.texts(row)[extent.start : extent.stop])
        ]
        worded = section.data[np.isin(section.data, np.array(unread, dtype=int))]
        warn_of_worded(sheet, worded, fields, log)
        saturated = section.data[~np.isin(section.data, superheated.data, kind="table")]
        hand_down(sheet, np.union1d(worded, saturated), rows, fields)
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


def _group_starts(headings: dict[int, Heading], stated: set[int]) -> list[int]:
    """Return the first column of each repeat of the same columns; [0] if there are no repeats.

    Each repeat must have the same results, and its own condition or caption. `stated` are the
    columns that have a caption.
    """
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


def describe(field: Field) -> str:
    """Return a column's heading in quotes for a message, or its number if it has none."""
    return quoted(field.heading.text) if field.heading.text else f"number {field.column + 1}"


def _captions_over(
    sheet: Sheet, section: Section, rows: Indices, extent: range, extents: list[range]
) -> dict[str, list[Caption]]:
    """Return the captions for the columns of `extent`, by what they state, from the top down.

    They are in the header or in `rows`. `extents` are the columns of all the side-by-side tables.
    """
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


def _assigned_in_order(captions: list[Caption], extents: list[range]) -> list[Caption]:
    """Assign a row of captions to the tables in order, if there is one for each table."""
    rows: dict[tuple[int, str], list[Caption]] = {}
    for caption in captions:
        rows.setdefault((caption.row, caption.statement.heading.name), []).append(caption)
    return [
        replace(caption, over=extents[place].start) if len(found) == len(extents) > 1 else caption
        for found in rows.values()
        for place, caption in enumerate(found)
    ]


def _row_captions(sheet: Sheet, row: int, extent: range) -> list[Caption]:
    """Return what a row states within these columns, each at the cell that holds its value."""
    cells = dict(zip(extent, sheet.texts(row)[extent.start : extent.stop], strict=True))
    filled = [column for column, cell in cells.items() if cell]
    with_digits = [column for column in filled if re.search(r"\d", cells[column])]
    found = []
    for statement in read_statements(joined(list(cells.values()))) if filled else ():
        digits = statement.number.digits if statement.number else statement.label
        holders = [column for column in filled if digits in cells[column]]
        found.append(Caption(statement, row, (holders or with_digits or filled)[0]))
    return found
