"""Which captions govern each of the tables that stand side by side in a section."""

import re
from dataclasses import replace

from amagat.numerics.arrays import Indices
from amagat.tables.formats.sheet import Sheet
from amagat.tables.layout.captions import Caption, joined, read_statements
from amagat.tables.layout.sections import Section


def captions_over(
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


def in_turn(captions: list[Caption], extents: list[range]) -> list[Caption]:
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
