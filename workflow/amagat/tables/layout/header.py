"""Finding the header among the lines of text that stand above a run of numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import Caption, corner_headings, split_heading
from amagat.tables.text.headings import NO_UNIT, Heading, read_heading, with_unit
from amagat.tables.text.names import is_calculated
from amagat.tables.text.numbers import read_number
from amagat.tables.text.units import plain_text, read_unit

_MAX_HEADER_ROWS = 3  # a name, a symbol and a unit
_SEARCHED_ROWS = 40  # above the numbers; searching a long preamble would only be slow
_MEASURED = re.compile(r"(?i)\(?(?:exp|obs|meas|gemessen|this work)")  # the opposite of 'calc'
# The scores by which candidates for the header are ranked. Their order is what matters: a known
# name is best, then a quantity known by its unit, then a name with a fault. Details break ties, so
# that a row of units is included, and a title row costs as much as a known name gains.
_UNKNOWN_SCORE, _FAULTY_SCORE, _BY_UNIT_SCORE, _NAMED_SCORE = 0.01, 1.0, 1.5, 2.0
# for a unit, a power of ten, a gauge mark, or a gas or phase on several columns
_DETAIL_SCORE = 0.1
_LONE_QUALIFIER_PENALTY = 0.05
_TITLE_PENALTY = 2.0
_MAX_MARK_LENGTH = 14  # characters in a mark like 'calc.' over a column; longer text is a title


class Field(NamedTuple):
    """A column of the sheet, with what its heading means."""

    column: int
    heading: Heading


@dataclass
class Header:
    """The headings of a table, the rows of the sheet that hold them, and any conditions there."""

    headings: dict[int, Heading]  # by column
    rows: list[int] = field(default_factory=list)
    captions: list[Caption] = field(default_factory=list)

    @property
    def known(self) -> int:
        """The number of headings that are understood."""
        return sum(heading.role != "other" for heading in self.headings.values())


def is_garbled_number(text: str) -> bool:
    """Return whether text is mostly digits, like the mistyped 7O.0 and unlike 'Run 2'."""
    return sum(char.isdigit() for char in text) >= max(1, sum(char.isalpha() for char in text))


def is_header(cells: tuple[str, ...]) -> bool:
    """Return whether a row has several quantities with units, whatever stray number it holds."""
    headings = [read_heading(text) for text in cells if not read_number(text)]
    return sum(item.is_quantity and item.is_named and bool(item.unit) for item in headings) > 1


def best_header(sheet: Sheet, rows: Sequence[int]) -> Header:
    """Return the one to three of `rows` that, read together, make most sense as a header."""
    names = {row: _names_only(sheet.texts(row)) for row in rows[-_SEARCHED_ROWS:]}
    candidates = [row for row, cells in names.items() if any(cells)]
    best, best_score = Header({}), 0.0
    for end in range(len(candidates), 0, -1):
        for start in range(end - 1, max(0, end - _MAX_HEADER_ROWS) - 1, -1):
            window = candidates[start:end]
            headings, score = _read_together(tuple(names[row] for row in window))
            if score > best_score:
                best, best_score = Header(dict(headings), window), score
    _skip_calculated(sheet, rows, best)
    for row in best.rows:
        for column, text in enumerate(sheet.texts(row)):
            best.captions += [Caption(item, row, column) for item in split_heading(text)[1]]
    return best


def _skip_calculated(sheet: Sheet, rows: Sequence[int], header: Header) -> None:
    """Mark as unused the results that have a word like 'calc' or 'REFPROP' over or under them."""
    results = {column for column, heading in header.headings.items() if heading.is_result}
    for row in rows if results else ():
        words = {column: text for column, text in enumerate(sheet.texts(row)) if text}
        is_near = header.rows[0] - 1 <= row <= header.rows[-1] + 1
        if not is_near or min(words) <= min(header.headings):
            continue
        marked: dict[int, str] = {}
        for column, end in pairwise([*words, sheet.cells.shape[1]]):
            is_spanning = row < header.rows[-1] and len(words) > 1
            if is_calculated(words[column]) and not read_heading(words[column]).is_named:
                spanned = results.intersection(range(column, end if is_spanning else column + 1))
                marked |= dict.fromkeys(spanned, words[column])
        is_title = row < header.rows[0] and len(marked) == len(results)
        for column, word in () if is_title else marked.items():
            heading = header.headings[column]
            header.headings[column] = Heading(f"{word} {heading.text}")
            if column + 1 not in results and _MEASURED.match(words.get(column + 1, "")):
                header.headings[column + 1] = heading  # it spans both


@lru_cache(maxsize=1024)
def _names_only(cells: tuple[str, ...]) -> tuple[str, ...]:
    """Return the cells of a row with their numbers and conditions blanked, so only names remain."""
    if (end := next((i for i, cell in enumerate(cells) if cell.endswith("=")), None)) is not None:
        if not is_header(cells[:end]):
            return ()
        cells = cells[:end] + ("",) * (len(cells) - end)  # a constant beside it: 'M =', 28.01
    if _is_form_entry([cell for cell in cells if cell]):
        return ()
    names = (corner[0].text if (corner := corner_headings(cell)) else cell for cell in cells)
    return tuple("" if _is_value(name) else split_heading(name)[0] for name in names)


def _is_form_entry(cells: list[str]) -> bool:
    """Return whether the cells are a name, a value and a unit: 'Temperature', '300', 'K'."""
    if len(cells) != 3 or not read_number(cells[1]) or read_number(cells[2]):
        return False
    return bool(read_unit(plain_text(cells[2]))) and read_heading(cells[0]).is_condition


def _is_value(text: str) -> bool:
    if read_unit(plain_text(text)) and not text.isdigit():
        return False
    if read_number(text):
        return True
    name = split_heading(text)[0]
    return is_garbled_number(name) and read_heading(name).role == "other"


@lru_cache(maxsize=1024)
def _read_together(rows: tuple[tuple[str, ...], ...]) -> tuple[dict[int, Heading], float]:
    """Return the heading of each column when these rows are read together, and their score."""
    stacks = {
        column: [cell for cell in stack if cell]
        for column, stack in enumerate(zip(*rows, strict=True))
        if any(stack)
    }
    headings = {column: _stacked_heading(stack) for column, stack in stacks.items()}
    score = sum(map(_score, headings.values()))
    # Over one column alone, a gas or a phase may be a word of the title.
    qualified = sum(bool(item.gas or item.phase) for item in headings.values())
    if qualified > 1:
        score += _DETAIL_SCORE * qualified
    elif qualified and len(rows) > 1:
        score -= _LONE_QUALIFIER_PENALTY
    # A line with one cell is a title or a caption, unless it completes a heading.
    lone = [row.index(max(row)) for row in rows if sum(map(bool, row)) == 1]
    titles = sum(
        read_unit(plain_text(stacks[column][-1])) is None
        if len(stacks[column]) > 1
        else bool(headings[column].gas or headings[column].remark)
        for column in lone
    )
    return headings, score - _TITLE_PENALTY * titles


def _stacked_heading(cells: list[str]) -> Heading:
    """Return the heading of a column whose words stand on several rows."""
    if len(cells) > 1 and read_unit(plain_text(cells[0])) and not read_heading(cells[0]).is_named:
        below = _read_downwards([*cells[1:], cells[0]])  # the unit stands above the name
        if below.is_named:
            return below
    return _read_downwards(cells)


def _read_downwards(cells: list[str]) -> Heading:
    """Return the heading that the cells make from the top down, with any unit in the last."""
    if len(cells) == 1:
        return read_heading(cells[0])
    last = plain_text(cells[-1])
    unit = read_unit(last.removeprefix("/").removeprefix("in "))
    is_unit = unit is not None and not (len(cells) == 2 and last == "C" and "virial" in cells[0])
    if is_unit:
        readings = [with_unit(name, last) for name in (" ".join(cells[:-1]), *cells[-2::-1])]
        return next((item for item in readings if item.is_named), readings[0])
    whole, lowest = read_heading(" ".join(cells)), read_heading(cells[-1])
    is_computed = (
        re.search(r"(?i)\bcalc|\bdev|\bEOS\b", " ".join(cells[:-1]))
        and len(cells[0]) <= _MAX_MARK_LENGTH
    )
    if (whole.is_named and not (whole.role == "composition" and lowest.is_quantity)) or is_computed:
        return whole
    if lowest.role != "other":
        return lowest
    upper = _read_downwards(cells[:-1])
    if upper.fault == NO_UNIT:
        return with_unit(upper.text, last)
    return whole if last[:1] in "*x(" else upper


def _score(heading: Heading) -> float:
    if heading.role == "other":
        return _UNKNOWN_SCORE
    base = _NAMED_SCORE if heading.is_named else _FAULTY_SCORE if heading.fault else _BY_UNIT_SCORE
    details = (heading.unit, heading.multiplier != 1, heading.gauge)
    return base + _DETAIL_SCORE * sum(map(bool, details))


def with_units_of_cells(header: Header, sheet: Sheet, row: int) -> Header:
    """Return the header with missing units taken from the cells of `row`, as in '300 K'."""
    headings = dict(header.headings)
    for column, heading in header.headings.items():
        if sheet.sorts[row, column] == Sort.MEASURE and not heading.unit:
            number = read_number(sheet.cells[row, column])
            if number and number.unit:
                completed = with_unit(heading.text, number.unit.symbol)
                headings[column] = replace(completed, gauge=completed.gauge or number.unit.gauge)
    return replace(header, headings=headings)
