"""Cutting a sheet into sections, each a header and the rows that it governs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import InputError
from amagat.options.reading import ReadOptions
from amagat.tables.formats.sheet import ANY_DIGIT, Sheet, Sort
from amagat.tables.layout.captions import Caption, split_heading
from amagat.tables.layout.grids import conditions_across, corner_headings, grid_heading
from amagat.tables.layout.header import Header, best_header, with_units_of_cells
from amagat.tables.log import Log, quoted
from amagat.tables.text.headings import read_heading, split_columns
from amagat.tables.text.numbers import read_number
from amagat.tables.text.spelling import plain_text, read_unit
from amagat.units import si_unit_of


class NoTableError(InputError):
    """The sheet holds no table; another sheet of the workbook may."""


@dataclass
class Section:
    header: Header
    data: Any  # the rows of numbers
    text: Any  # the rows of words above and among them


def find_sections(sheet: Sheet, options: ReadOptions, log: Log) -> list[Section]:
    is_data = _data_rows(sheet)
    is_filled = (sheet.sorts >= Sort.NUMBER).any(axis=1)
    if not is_data.any():
        cure = "Check that it holds a table, with one quantity a column and its heading on top."
        raise NoTableError(str(log.error(f"there are no rows of numbers. {cure}")))
    starts: list[int] = []
    headers: list[Header] = []
    for rows, first_data in _text_above_numbers(is_data, is_filled):
        previous = headers[-1] if headers else None
        if header := _header(sheet, rows, first_data, previous, options, log):
            is_data[header.rows] = False
            if previous and previous.headings == header.headings:
                previous.rows += header.rows
                previous.captions += header.captions
            else:
                starts.append(rows[0] if headers else 0)
                headers.append(header)
    if headers:
        is_data[: headers[0].rows[0]] = False
    if options.columns:
        starts, headers = [0], [_given_header(sheet, is_data, headers, options.columns, log)]
    if not headers:
        raise _no_header(sheet, is_data, log)
    sections = []
    for start, end, header in zip(starts, [*starts[1:], len(is_data)], headers, strict=True):
        is_filled[header.rows] = False
        data = start + np.flatnonzero(is_data[start:end])
        text = start + np.flatnonzero(is_filled[start:end] & ~is_data[start:end])
        sections.append(Section(header, data, text))
    return [section for section in sections if len(section.data)]


def _data_rows(sheet: Sheet) -> Any:
    """Rows with a number, less captions such as 'T =', 300, 'K' and the tops of grids."""
    numbers = (sheet.sorts == Sort.NUMBER).sum(axis=1)
    is_data = numbers > 0
    first = (sheet.sorts >= Sort.NUMBER).argmax(axis=1)
    rows = np.flatnonzero(is_data & (sheet.sorts[np.arange(len(first)), first] == Sort.TEXT))
    codes, distinct = pd.factorize(sheet.cells[rows, first[rows]].astype(object))
    most = np.array([_numbers_that_follow(text.translate(ANY_DIGIT)) for text in distinct])
    is_data[rows] = numbers[rows] > most[codes]
    measures = (sheet.sorts == Sort.MEASURE).sum(axis=1)
    for row in np.flatnonzero((numbers == 0) & (measures > 1)):
        found = [read_number(text) for text in sheet.cells[row, sheet.sorts[row] == Sort.MEASURE]]
        is_data[row] = any(
            item and item.unit and item.unit.kind not in ("K", "Pa") for item in found
        )
    is_data[np.isin(sheet.lines, sheet.comments)] = False
    return is_data


def _numbers_that_follow(text: str) -> float:
    """How many numbers can follow this first cell in a row that is not one of measurements."""
    if "/" in text and corner_headings(text):
        return np.inf
    heading = read_heading(text.rstrip("=: "))
    if heading.is_quantity or heading.role == "composition":
        is_plain = heading.unit or re.search(r"(?i)^(?:temperat|pressure)|[=:]$|\\", text)
        return np.inf if is_plain else int(heading.is_condition)
    return 0


def _text_above_numbers(is_data: Any, is_filled: Any) -> Iterator[tuple[list[int], int]]:
    rows = np.flatnonzero(is_filled)
    steps = np.diff(is_data[rows].astype(np.int8), prepend=1)
    for start, end in zip(np.flatnonzero(steps < 0), np.flatnonzero(steps > 0), strict=False):
        yield rows[start:end].tolist(), int(rows[end])


def _header(
    sheet: Sheet,
    rows: list[int],
    first_data: int,
    previous: Header | None,
    options: ReadOptions,
    log: Log,
) -> Header | None:
    if previous and len(rows) == 1 and _repeats_units(sheet, rows[0], previous, log):
        return None
    if previous and not ((sheet.sorts[rows] >= Sort.NUMBER).sum(axis=1) > 1).any():
        return None
    header = with_units_of_cells(best_header(sheet, rows), sheet, first_data)
    if not header.rows:
        return None
    across = conditions_across(sheet, rows[-5:], header.headings)
    filled = np.flatnonzero(sheet.sorts[first_data] >= Sort.NUMBER)
    side = min(
        (column for column, item in header.headings.items() if item.is_condition), default=None
    )
    if not across and side is not None and side < filled[0] and len(header.headings) <= len(filled):
        across = conditions_across(sheet, [*rows[-5:], first_data], header.headings)
    if across and not options.columns:
        _complete_grid(header, across, sheet, rows, previous, options.quantity, log)
    if header.known > 1 or (across and header.known):
        return header
    if previous is None:
        return header if header.known and len(filled) <= len(header.headings) else None
    is_comment = sheet.lines[header.rows[-1]] in sheet.comments
    numbers = np.flatnonzero(sheet.sorts[first_data] == Sort.NUMBER)
    if is_comment or len(numbers) < 2 or not set(numbers) <= set(header.headings):
        return None
    if not header.known and not options.columns:
        raise log.error(
            "this looks like the header of another table, with no column that is known. Move that "
            "table to a file of its own or, if the line is a remark, start it with #.",
            sheet.lines[header.rows[-1]],
        )
    return header


def _repeats_units(sheet: Sheet, row: int, header: Header, log: Log) -> bool:
    """Whether a row among the numbers holds just the header's units. Other units are refused."""
    cells = {column: text for column, text in enumerate(sheet.texts(row)) if text}
    units = {column: read_unit(plain_text(text)) for column, text in cells.items()}
    if not all(units.values()) or not units.keys() <= header.headings.keys():
        return False
    for column, unit in units.items():
        heading = header.headings[column]
        if (
            unit
            and heading.unit
            and unit.symbol != heading.unit
            and unit.kind == si_unit_of(heading.unit)
        ):
            raise log.error(
                f"{quoted(cells[column])} seems to change the unit. Repeat the whole header here, "
                "with its new units, or remove the line.",
                sheet.lines[row],
                heading.text,
            )
    return True


def _complete_grid(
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
    if not bare:
        return
    for column, text in enumerate(sheet.texts(row)):
        is_unread = column >= bare[0] - 1 and all(item.column != column for item in across)
        if is_unread and re.match(r"[-−]?\w?\d", text) and read_heading(text).name in (axis, ""):
            raise log.error(
                f"{quoted(text)} at the top of a grid is not a value of {axis}. Write it like the "
                "others.",
                sheet.lines[row],
            )
    titles = [
        split_heading(text)[0]
        for above in rows[-10:]
        for text in (
            [" ".join(sheet.texts(above)).strip()]
            if above not in (*header.rows, row)
            else sheet.texts(above)
        )
    ]
    titles = [title for title in titles if title and not read_number(title)]
    heading = grid_heading(titles, quantity)
    is_continued = all(
        re.search("(?i)cont", title) or read_heading(title).is_condition for title in titles
    )
    if heading is None and previous and is_continued:
        heading = next((item for item in previous.headings.values() if item.is_result), None)
    if heading is None:
        raise log.error(
            f"this is the top of a grid with {axis} across, but no title says clearly what its "
            "cells "
            'hold. Say it, with the unit: --quantity Z or --quantity "rho/(kg/m^3)".',
            sheet.lines[row],
        )
    log.note(f"read as a grid of {quoted(heading.text)}, with {axis} across.", sheet.lines[row])
    headings.update(dict.fromkeys(bare, heading))
    header.rows = sorted({*header.rows, row})
    header.captions += across


def _given_header(sheet: Sheet, is_data: Any, own: list[Header], columns: str, log: Log) -> Header:
    items = split_columns(columns)
    sorts = sheet.sorts[is_data]
    choices = (
        np.flatnonzero((sorts > Sort.BLANK).any(axis=0)),
        np.flatnonzero(((sorts == Sort.NUMBER) | (sorts == Sort.MEASURE)).any(axis=0)),
        sorted(own[0].headings) if own else [],
        range(sheet.widths[is_data].max(initial=0)),
    )
    places = next((choice for choice in choices if len(choice) == len(items)), None)
    if places is None:
        message = f"--columns names {len(items)} columns, but the table has {len(choices[0])}."
        raise NoTableError(str(log.error(f"{message} Name each one, with - for one to skip.")))
    header = Header({})
    for column, item in zip(map(int, places), items, strict=True):
        name, statements = split_heading(item)
        heading = header.headings[column] = read_heading(name or item)
        header.captions += [Caption(statement, -1, column) for statement in statements]
        if item not in ("-", "") and (heading.role == "other" or heading.fault):
            raise log.error(
                f"in --columns, {quoted(item)} {heading.fault or 'is not a known quantity'}. "
                "Write it like T/K or rho/(mol/L), or as - to skip the column."
            )
    if len(own) > 1:
        lines = [sheet.lines[item.rows[0]] for item in own]
        log.warn("these headers differ, yet --columns stands for them all.", lines)
    return header


def _no_header(sheet: Sheet, is_data: Any, log: Log) -> InputError:
    count = int((sheet.sorts[is_data] > Sort.BLANK).any(axis=0).sum())
    example = ",".join(["T/K", "p/kPa", "rho/(mol/L)", *["-"] * count][:count])
    error = log.error(
        f"there is no header with known quantities above these numbers. Name the {count} "
        "columns in "
        f'their order, with their own units, like --columns "{example}"; - skips a column.',
        sheet.lines[is_data][0],
    )
    return NoTableError(str(error))
