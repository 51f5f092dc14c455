"""Completing a header from the titles above it: of a grid, or of one column a gas."""

import re

import numpy as np

from amagat.core.messages import Setting
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import Caption, split_heading
from amagat.tables.layout.grids import (
    grid_heading,
)
from amagat.tables.layout.header import Header
from amagat.tables.log import Log, quoted
from amagat.tables.text.headings import read_heading
from amagat.tables.text.names import is_calculated
from amagat.tables.text.numbers import read_number, rough_values


def complete_grid(
    header: Header,
    across: list[Caption],
    sheet: Sheet,
    rows: list[int],
    previous: Header | None,
    quantity: str | None,
    log: Log,
) -> None:
    """Gives a heading to the columns that have nothing but a condition over them."""
    headings, row = header.headings, across[0].row
    axis = across[0].statement.heading.name
    bare = [
        item.column
        for item in across
        if item.column not in headings or headings[item.column].name in (axis, "")
    ]
    if not bare or sum(item.is_result for item in headings.values()) >= len(across) > 1:
        if (
            all(item.row != row for item in header.captions)
            and sheet.sorts[row, across[0].column] == Sort.NUMBER
        ):
            header.rows = sorted({*header.rows, row})
            header.captions += across
        return
    for column, text in enumerate(sheet.texts(row)):
        is_unread = column >= bare[0] - 1 and all(item.column != column for item in across)
        if is_unread and re.match(r"[-−]?\w?\d", text) and read_heading(text).name in (axis, ""):
            raise log.error(
                "top-of-grid",
                "{text} at the top of a grid is not a value of {axis}. Write it like the others.",
                sheet.lines[row],
                text=quoted(text),
                axis=axis,
            )
    titles = titles_of(sheet, rows, [*header.rows, row])
    heading = grid_heading(titles, quantity)
    is_continued = all(
        re.search("(?i)cont", title) or read_heading(title).is_condition for title in titles
    )
    if heading is None and previous and is_continued:
        heading = next((item for item in previous.headings.values() if item.is_result), None)
    if heading is None:
        cells = sheet.cells[rows[-1] + 1 :][:20, bare].ravel()
        values = rough_values(cells)
        is_like_z = np.mean(np.abs(np.log(np.abs(values) + 1e-9)) < 1) > 0.5 and not any(
            map(is_calculated, titles)
        )
        raise log.error(
            "grid-without-quantity",
            "this is the top of a grid with {axis} across, but no title says clearly what its "
            "cells hold. Name the quantity, and any unit as in rho/(kg/m^3), with {option}.",
            sheet.lines[row],
            axis=axis,
            option=Setting("quantity", "Z" if is_like_z else None),
        )
    log.note(
        "grid",
        "read as a grid of {text}, with {axis} across.",
        sheet.lines[row],
        text=quoted(heading.text),
        axis=axis,
    )
    headings.update(dict.fromkeys(bare, heading))
    header.rows = sorted({*header.rows, row})
    header.captions += across


def sum_to_one(sheet: Sheet, row: int, header: Header) -> bool:
    columns = [column for column, heading in header.headings.items() if heading.fraction]
    return len(columns) > 1 and bool(
        np.isclose(rough_values(sheet.cells[row, columns]).sum(), [1, 100], 1e-3).any()
    )


def titles_of(sheet: Sheet, rows: list[int], header_rows: list[int]) -> list[str]:
    """The lines above a table, and each cell of its header, less their conditions."""
    titles = [
        split_heading(text)[0]
        for row in rows[-10:]
        for text in (
            sheet.texts(row) if row in header_rows else [" ".join(sheet.texts(row)).strip()]
        )
    ]
    return [title for title in titles if title and not read_number(title)]
