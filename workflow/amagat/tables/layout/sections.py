"""Cutting a sheet into sections, each a header and the rows that it governs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.options.reading import ReadOptions
from amagat.core.units import si_unit_of
from amagat.numerics.arrays import Indices, Mask
from amagat.tables.formats.sheet import ANY_DIGIT, Sheet, Sort
from amagat.tables.layout.captions import Caption, corner_headings, split_heading
from amagat.tables.layout.grids import (
    complete_grid,
    conditions_across,
    sum_to_one,
    titles_of,
    with_gases_across,
)
from amagat.tables.layout.header import Header, best_header, is_header, with_units_of_cells
from amagat.tables.layout.suggestions import likely_columns
from amagat.tables.log import Log, quoted
from amagat.tables.text.components import is_gas
from amagat.tables.text.headings import read_heading, split_columns
from amagat.tables.text.names import is_calculated
from amagat.tables.text.numbers import read_number
from amagat.tables.text.units import plain_text, read_unit

# The kinds of error after which another sheet of the workbook may hold the table
NO_TABLE = ("no-numbers", "no-header", "count-of-columns")
# Only so many rows with more words than numbers are tested for being a header. In a long table they
# are data with labels, and testing all would be slow.
_MAX_WORDED_ROWS = 100
_GRID_TOP_ROWS = 5  # above the numbers, in which the top of a grid may stand with names and units


@dataclass
class Section:
    """A header and the rows that it governs, down to the next different header."""

    header: Header
    data: Indices  # the rows of numbers
    text: Indices  # the rows of words above and among them


def find_sections(sheet: Sheet, options: ReadOptions, log: Log) -> list[Section]:
    """Return the sheet's sections from the top down. A repeated header starts no new one."""
    is_data = _data_rows(sheet)
    is_filled = np.asarray((sheet.sorts >= Sort.NUMBER).any(axis=1))
    if not is_data.any():
        raise log.error(
            "no-numbers",
            "there are no rows of numbers. Check that it holds a table, with one quantity a column "
            "and its heading on top.",
        )
    starts: list[int] = []
    headers: list[Header] = []
    for rows, first_data in _text_above_numbers(is_data, is_filled):
        previous = headers[-1] if headers else None
        if header := _header_in(sheet, rows, first_data, previous, options, log):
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
        raise _no_header_error(sheet, is_data, log)
    sections = []
    for start, end, header in zip(starts, [*starts[1:], len(is_data)], headers, strict=True):
        is_filled[header.rows] = False
        data = start + np.flatnonzero(is_data[start:end])
        text = start + np.flatnonzero(is_filled[start:end] & ~is_data[start:end])
        sections.append(Section(header, data, text))
    return [section for section in sections if len(section.data)]


def _data_rows(sheet: Sheet) -> Mask:
    """Return which rows have a number, but for captions like 'T =', 300, 'K' and tops of grids."""
    numbers = (sheet.sorts == Sort.NUMBER).sum(axis=1)
    is_data: Mask = numbers > 0
    first = (sheet.sorts >= Sort.NUMBER).argmax(axis=1)
    rows = np.flatnonzero(is_data & (sheet.sorts[np.arange(len(first)), first] == Sort.TEXT))
    codes, distinct = pd.factorize(sheet.cells[rows, first[rows]].astype(object))
    most = np.array([_numbers_that_follow(text.translate(ANY_DIGIT)) for text in distinct])
    is_data[rows] = numbers[rows] > most[codes]
    is_worded = is_data & ((sheet.sorts == Sort.TEXT).sum(axis=1) > numbers)
    for row in np.flatnonzero(is_worded)[:_MAX_WORDED_ROWS]:
        is_data[row] = not is_header(sheet.texts(row))
    # A row like '300 K, 1 bar, 1.12 kg/m3' is data, but one of only T and p is a caption.
    measures = (sheet.sorts == Sort.MEASURE).sum(axis=1)
    for row in np.flatnonzero((numbers == 0) & (measures > 1)):
        found = [read_number(text) for text in sheet.cells[row, sheet.sorts[row] == Sort.MEASURE]]
        is_data[row] = any(
            item and item.unit and item.unit.kind not in ("K", "Pa") for item in found
        )
    is_data[np.isin(sheet.lines, sheet.comments)] = False
    return is_data


def _numbers_that_follow(text: str) -> float:
    """Return how many numbers can follow this first cell in a row that holds no measurements."""
    if "/" in text and corner_headings(text):
        return np.inf
    heading = read_heading(text.rstrip("=: "))
    if heading.fraction and re.search(r"(?<![\w^/-])\d[\d.,]* ?\w* ?%|\d[.,]\d", text):
        return 0  # it states its own fraction, and so labels the row
    if heading.is_quantity or (heading.fraction and (not is_gas(text) or text[-1] in "=:")):
        is_plain = heading.unit or re.search(r"(?i)^(?:temperat|pressure)|[=:]$|\\", text)
        return np.inf if is_plain else int(heading.is_condition)
    return 0


def _text_above_numbers(is_data: Mask, is_filled: Mask) -> Iterator[tuple[list[int], int]]:
    """Yield each stretch of rows of words, and the row of numbers that follows it."""
    rows = np.flatnonzero(is_filled)
    steps = np.diff(is_data[rows].astype(np.int8), prepend=1)
    for start, end in zip(np.flatnonzero(steps < 0), np.flatnonzero(steps > 0), strict=False):
        yield rows[start:end].tolist(), int(rows[end])


def _header_in(
    sheet: Sheet,
    rows: list[int],
    first_data: int,
    previous: Header | None,
    options: ReadOptions,
    log: Log,
) -> Header | None:
    """Return the header in the rows of words above `first_data`; None if they hold none."""
    if previous and len(rows) == 1 and _repeats_units(sheet, rows[0], previous, log):
        return None
    if previous and not ((sheet.sorts[rows] >= Sort.NUMBER).sum(axis=1) > 1).any():
        return None
    header = with_units_of_cells(best_header(sheet, rows), sheet, first_data)
    if not header.rows:
        return None
    across = conditions_across(sheet, rows[-_GRID_TOP_ROWS:], header.headings)
    first = int((sheet.sorts[first_data] > Sort.BLANK).argmax())
    if not across and is_gas(sheet.cells[first_data, first]):  # a grid with a gas in each row
        gases = {first: read_heading("gas")}
        across = conditions_across(sheet, rows[-_GRID_TOP_ROWS:], gases)
        header.headings = gases if across else header.headings
    filled = np.flatnonzero(sheet.sorts[first_data] >= Sort.NUMBER)
    side = min(
        (column for column, item in header.headings.items() if item.is_condition), default=None
    )
    if not across and side is not None and side < filled[0] and len(header.headings) <= len(filled):
        across = conditions_across(sheet, [*rows[-_GRID_TOP_ROWS:], first_data], header.headings)
    if across and not options.columns:
        complete_grid(header, across, sheet, rows, previous, options.quantity, log)
    if not across and not options.columns and not sum_to_one(sheet, first_data, header):
        titles = titles_of(sheet, rows, header.rows)
        header.headings = with_gases_across(header.headings, titles, options.quantity)
    if header.known > 1 or (across and header.known):
        return header
    if previous is None:
        return header if header.known and len(filled) <= len(header.headings) else None
    # Further down, words that stand over every column of numbers start another table.
    is_comment = sheet.lines[header.rows[-1]] in sheet.comments
    numbers = np.flatnonzero(sheet.sorts[first_data] == Sort.NUMBER)
    if is_comment or len(numbers) < 2 or not set(numbers) <= set(header.headings):
        return None
    if not header.known and not options.columns:
        raise log.error(
            "foreign-table",
            "this looks like the header of another table, with no column that is known. Move that "
            "table to a file of its own or, if the line is a remark, start it with #.",
            sheet.lines[header.rows[-1]],
        )
    return header


def _repeats_units(sheet: Sheet, row: int, header: Header, log: Log) -> bool:
    """Return whether a row holds just the header's units again. Other units are refused."""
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
                "unit-changes",
                "{text} seems to change the unit. Repeat the whole header here, with its new "
                "units, or remove the line.",
                sheet.lines[row],
                heading.text,
                text=quoted(cells[column]),
            )
    return True


def _given_header(sheet: Sheet, is_data: Mask, own: list[Header], columns: str, log: Log) -> Header:
    """Return the header that the option `columns` gives, in place of the file's `own` ones.

    Its items may count the filled columns, the numeric ones, those with a heading, or all.
    """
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
        raise log.error(
            "count-of-columns",
            "{option} names {named} columns, but the table has {count}. Name each one, with - for "
            "one to skip.",
            option=Setting("columns"),
            named=len(items),
            count=len(choices[0]),
        )
    header = Header({})
    for column, item in zip(map(int, places), items, strict=True):
        name, statements = split_heading(item)
        heading = header.headings[column] = read_heading(name or item)
        header.captions += [Caption(statement, -1, column) for statement in statements]
        if item not in ("-", "") and (heading.role == "other" or heading.fault):
            raise log.error(
                "unknown-column",
                "in {option}, {text} {fault}. Write it like T/K or rho/(mol/L), or as - to skip "
                "the column.",
                option=Setting("columns"),
                text=quoted(item),
                fault=heading.fault or "is not a known quantity",
            )
    if len(own) > 1:
        log.warn(
            "several-headers",
            "these headers differ, yet {option} stands for them all.",
            [sheet.lines[item.rows[0]] for item in own],
            option=Setting("columns"),
        )
    return header


def _no_header_error(sheet: Sheet, is_data: Mask, log: Log) -> InputError:
    """Return the error for numbers without a header, with a likely value of `columns`."""
    above = map(sheet.texts, range(int(is_data.argmax()))[-2:])
    calculated = {
        column
        for texts in above
        for column, text in enumerate(texts)
        if sum(map(bool, texts)) > 1 and (is_calculated(text) or "%" in text)
    }
    cure = likely_columns(sheet, np.flatnonzero(is_data), calculated)
    return log.error(
        "no-header",
        "there is no header with known quantities above these numbers. Name the {count} columns "
        f"in their order, with their own units, {'like' if cure.value else 'by'} {{cure}}; - skips "
        "a column.",
        sheet.lines[is_data][0],
        count=int((sheet.sorts[is_data] > Sort.BLANK).any(axis=0).sum()),
        cure=cure,
    )
