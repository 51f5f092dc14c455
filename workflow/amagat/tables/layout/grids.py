"""Printed grids: one condition down the side, another across the top, the quantity in the title."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from amagat.core.messages import Setting
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import Caption, Statement, corner_headings, split_heading
from amagat.tables.layout.header import Header
from amagat.tables.log import Log, quoted
from amagat.tables.text.components import is_gas
from amagat.tables.text.headings import NO_UNIT, Heading, read_heading, with_unit
from amagat.tables.text.names import is_calculated
from amagat.tables.text.numbers import read_number, rough_values
from amagat.tables.text.units import plain_text, read_unit

# How much text is searched for the quantity of a grid: the rows above it, the words of a title, and
# the words of one heading in it. More would find the words of other tables.
_MAX_TITLE_ROWS = 10
_MAX_TITLE_WORDS = 30
_MAX_PHRASE_WORDS = 7
_SAMPLE_ROWS = 20  # of a grid, to judge whether its cells look like Z
_SUM_TOLERANCE = 1e-3  # relative; it allows for fractions rounded to four decimals


def conditions_across(
    sheet: Sheet, rows: Sequence[int], headings: dict[int, Heading]
) -> list[Caption]:
    """Return the captions across the top of a grid; none if `rows` hold no such top.

    They are in the last row that gives a condition or a fraction for each of several columns.
    """
    for row in reversed(rows):
        cells = dict(enumerate(sheet.texts(row)))
        found = [
            Caption(statements[0], row, column)
            for column, (name, statements) in zip(
                cells, map(split_heading, cells.values()), strict=True
            )
            if statements
            and not name
            and (statements[0].heading.is_condition or statements[0].heading.fraction)
        ]
        bare = {
            column: read_number(cells[column])
            for column in cells
            if sheet.sorts[row, column] == Sort.NUMBER
        }
        side = [
            column for column, item in headings.items() if item.is_condition or item.name == "gas"
        ]
        if not side:
            break
        if (
            len(bare) > 1
            and min(bare) > side[0]
            and (axis := _top_axis(sheet, rows, headings, min(bare)))
        ):
            found += [
                Caption(Statement(axis, number), row, column) for column, number in bare.items()
            ]
        if len(found) > 1 or (found and found[0].column > side[0] and len(headings) == 1):
            return found
    return []


def _top_axis(
    sheet: Sheet, rows: Sequence[int], headings: dict[int, Heading], first: int
) -> Heading | None:
    """Return the condition that bare numbers across the top stand for; None if none is named.

    `first` is the column of the first such number.
    """
    side = {heading.name for column, heading in headings.items() if column < first}
    texts = [text for row in reversed(rows) for text in sheet.texts(row) if text]
    corners = [corner[1] for text in texts if (corner := corner_headings(text))]
    phrases = (heading for text in texts for heading in _quantities_in(text))
    found = [item for item in (*corners, *phrases) if item.is_condition and item.name not in side]
    return next((item for item in found if not item.fault), found[0] if found else None)


def _quantities_in(text: str) -> Iterator[Heading]:
    """Yield the quantities that phrases of a sentence name, the longest phrases first."""
    words = plain_text(text).split()[:_MAX_TITLE_WORDS]
    for length in range(min(_MAX_PHRASE_WORDS, len(words)), 0, -1):
        for start in range(len(words) - length + 1):
            phrase = " ".join(words[start : start + length]).rstrip(".,:;")
            heading = read_heading(phrase)
            is_word = len(phrase) == 1 and len(words) > 1 and phrase != "Z"
            if heading.is_quantity and not heading.by_dimension and not is_word:
                yield heading


def with_gases_across(
    headings: dict[int, Heading], titles: Sequence[str], quantity: str | None
) -> dict[int, Heading]:
    """Return the headings with a quantity for each column that is headed by a gas alone.

    Beside a result of no particular gas, such columns are fractions, and stay as they are.
    """
    gases = {
        column: heading.gas if heading.role == "other" else heading.text
        for column, heading in headings.items()
        if (heading.role == "other" and heading.gas) or is_gas(plain_text(heading.text))
    }
    results = [heading for heading in headings.values() if heading.is_result]
    if not gases or any(not heading.gas for heading in results):
        return headings
    common = results[0] if results else _grid_heading(titles, quantity)
    if common is None:
        return headings
    completed = dict(headings)
    for column, gas in gases.items():
        own, heading = headings[column], common
        if own.unit:
            heading = replace(with_unit(common.name, own.unit), multiplier=own.multiplier)
        completed[column] = replace(heading, gas=plain_text(gas), text=own.text)
    return completed


def _grid_heading(titles: Sequence[str], quantity: str | None) -> Heading | None:
    """Return the quantity in a grid's cells, by the user or else the nearest title; or None."""
    wanted = read_heading(quantity) if quantity else None
    if wanted and wanted.is_quantity and not wanted.fault and (wanted.unit or not titles):
        return wanted
    for title in reversed(titles):
        found = _title_heading(title)
        if found and (not wanted or found.name.removesuffix("_amagat") == wanted.name):
            return replace(found, gas="", phase="")  # a phrase may name one gas of a mixture
    return wanted


def _title_heading(title: str) -> Heading | None:
    """Return the one measured quantity that a title names; None if that is not clear."""
    whole = read_heading(title)
    if whole.is_result and not whole.fault:
        return whole
    plain = plain_text(title)
    found = [heading for heading in _quantities_in(title) if heading.is_result]
    usable = [heading for heading in found if not heading.fault]
    if not usable:
        units = re.findall(r"[(\[](.+)[)\]]|\bin ([^,;]+)", plain)
        completed = [
            with_unit(heading.text, unit)
            for heading in found
            for unit in (written.strip(" .") for pair in units for written in pair)
            if heading.fault == NO_UNIT and unit and read_unit(unit)
        ]
        usable = [heading for heading in completed if heading.is_named]
    if not usable:
        return next((heading for heading in found if heading.fault == NO_UNIT), None)
    has_other_power = re.search(r"10\^|[*x] ?10", plain) and usable[0].multiplier == 1
    is_derived = re.search(r"(?i)\bdev|differen|uncertaint", plain) or (
        re.search(r"Z ?- ?1|1 ?- ?Z", plain)
        and (not usable[0].offset or re.search(r"1\) ?[/*\w]", plain))
    )
    is_unclear = len({heading.name for heading in usable}) > 1 or has_other_power or is_derived
    return None if is_unclear else usable[0]


def complete_grid(
    header: Header,
    across: list[Caption],
    sheet: Sheet,
    rows: list[int],
    previous: Header | None,
    quantity: str | None,
    log: Log,
) -> None:
    """Give the grid's quantity to each column that has only a condition over it, in `header`.

    `across` are those conditions, `rows` the lines of text above the numbers, and `previous` the
    header of the grid that this one may continue.
    """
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
    heading = _grid_heading(titles, quantity)
    is_continued = all(
        re.search("(?i)cont", title) or read_heading(title).is_condition for title in titles
    )
    if heading is None and previous and is_continued:
        heading = next((item for item in previous.headings.values() if item.is_result), None)
    if heading is None:
        cells = sheet.cells[rows[-1] + 1 :][:_SAMPLE_ROWS, bare].ravel()
        sizes = np.abs(rough_values(cells))
        is_near_one = (sizes > 1 / np.e) & (sizes < np.e)
        is_like_z = np.mean(is_near_one) > 0.5 and not any(map(is_calculated, titles))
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
    """Return whether the row has several fractions that sum to 1, or to 100 %."""
    columns = [column for column, heading in header.headings.items() if heading.fraction]
    return len(columns) > 1 and bool(
        np.isclose(rough_values(sheet.cells[row, columns]).sum(), [1, 100], _SUM_TOLERANCE).any()
    )


def titles_of(sheet: Sheet, rows: list[int], header_rows: list[int]) -> list[str]:
    """Return the lines above a table, and each cell of its header, without their conditions."""
    titles = [
        split_heading(text)[0]
        for row in rows[-_MAX_TITLE_ROWS:]
        for text in (
            sheet.texts(row) if row in header_rows else [" ".join(sheet.texts(row)).strip()]
        )
    ]
    return [title for title in titles if title and not read_number(title)]
