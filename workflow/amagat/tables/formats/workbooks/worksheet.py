"""A worksheet as a person sees it: merged cells, superscripts, per cent and what is hidden."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from amagat.core.messages import Message
from amagat.numerics.arrays import Mask
from amagat.tables.formats.sheet import Sheet, Sort, sort_of
from amagat.tables.log import Log, listing
from amagat.tables.text.headings import read_heading
from amagat.tables.text.numbers import read_number

NO_VALUE = "#N/A"
_RAISED = str.maketrans("0123456789-−–+abcdefgh", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺ᵃᵇᶜᵈᵉᶠᵍʰ")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # in a number format, where a % is only text
# Text after which a superscript is a power: 10, or a unit of length, volume or amount.
_TAKES_POWERS = re.compile(r"(?:(?<![\d.,])10|(?<![a-z])(?:[cdmk]?m|ft|in|cc|m?l)|mole?\)?)$", re.I)

Place = tuple[int, int]  # row and column, from 0
_MAX_COUNTED = 999  # cells whose addresses are worked out for a warning, which lists only a few
_HEADER_ROWS = 3  # a heading may have a name, a symbol and a unit on rows of their own


class Run(NamedTuple):
    """A stretch of a cell's text in one style."""

    text: str
    is_raised: bool


@dataclass
class Worksheet:
    """The cells of a worksheet and their markup, as the reader of each format collects them."""

    name: str
    rows: list[list[str]] = field(default_factory=list)
    unsaved: list[Place] = field(default_factory=list)  # formulas with no stored value
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows and columns
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)

    def put(self, row: int, column: int, text: str) -> None:
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = text

    def put_error(self, row: int, column: int, text: str) -> None:
        """Store an error, as #N/A if its own text would not count as a missing value."""
        self.put(
            row, column, text if text[:1] == "#" and sort_of(text) == Sort.MISSING else NO_VALUE
        )

    def put_unsaved(self, row: int, column: int) -> None:
        """Store a formula that has no saved result."""
        self.put(row, column, NO_VALUE)
        self.unsaved.append((row, column))

    def as_sheet(self, source: str) -> Sheet:
        """Return the sheet with merged cells filled in, and with its warnings and any fault."""
        sheet = Sheet.from_rows(source, self.rows)
        sheet.name, sheet.typed = self.name, True
        for rows, columns in self.merged:
            _fill_merged(sheet, rows, columns)
        sheet.fault = _unsaved_fault(sheet, self.unsaved)
        log = Log(source)
        if self.unsaved:
            template = "Formulas with no saved result count as missing: {cells}."
            cells = listing(map(_address, self.unsaved[:_MAX_COUNTED]))
            log.warn("unsaved-formulas", template, cells=cells)
        is_filled = sheet.sorts > Sort.BLANK
        log.warn(
            "hidden-rows",
            "the workbook hides some rows. They are read like the others.",
            np.flatnonzero(_filled_among(self.hidden_rows, is_filled)) + 1,
        )
        if len(hidden := np.flatnonzero(_filled_among(self.hidden_columns, is_filled.T))):
            template = "The workbook hides some columns ({letters}). They are read like the others."
            log.warn(
                "hidden-columns", template, letters=listing(map(_column_letters, hidden.tolist()))
            )
        sheet.warnings = log.warnings
        return sheet


def number_text(value: float, is_percent: bool = False) -> str:
    """Return a stored number as text. In the format of per cent, 0.0002 is '0.02 %'."""
    return f"{100 * value:.14g} %" if is_percent else repr(value).removesuffix(".0")


def is_percent(number_format: str) -> bool:
    return "%" in _LITERAL.sub("", number_format)


def rich_text(runs: Iterable[Run]) -> str:
    """Return the text of a cell, with each superscript written as what it means.

    It is a power in m³ and 2×10³, a degree in ᵒC, and a footnote mark in 33.8² or p².
    """
    joined: list[Run] = []
    for run in (run for run in runs if run.text):
        is_same = joined and joined[-1].is_raised == run.is_raised
        joined.append(Run(joined.pop().text + run.text, run.is_raised) if is_same else run)
    if len(joined) == 1:
        return joined[0].text
    baseline = "".join(run.text for run in joined if not run.is_raised)
    text = ""
    for (piece, is_raised), following in zip(joined, [*joined[1:], Run("", False)], strict=False):
        if not is_raised or piece.isspace():
            text += piece
        elif piece.strip() in ("o", "O", "0", "°") and re.match(r" ?[CFKR]\b", following.text):
            text += "°"
        elif re.fullmatch(r" ?[-−–+]?\d+ ?", piece) and (
            _TAKES_POWERS.search(text) or not (piece.strip().isdigit() or _is_number(baseline))
        ):
            text += piece.translate(_RAISED)
        elif piece.strip() in (".", "·"):  # typed for a raised dot
            text += "·"
        elif re.search(r"[-−–]\d|\d[./]\d", piece):  # a power that is not a whole number
            text += f"^({piece})"
        else:
            text += "†"
    return text


def _is_number(text: str) -> bool:
    number = read_number(text.strip())
    return number is not None and number.unit is None


def _address(place: Place) -> str:
    """Return a cell's address, such as B7."""
    return f"{_column_letters(place[1])}{place[0] + 1}"


def _column_letters(column: int) -> str:
    return (_column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _filled_among(ranges: list[range], is_filled: Mask) -> Mask:
    """Return which rows of `is_filled` are in one of the ranges and have a filled cell."""
    found = np.zeros(len(is_filled), bool)
    for span in ranges:
        found[span.start : span.stop] = True
    return np.asarray(found & is_filled.any(axis=1))


def _fill_merged(sheet: Sheet, rows: range, columns: range) -> None:
    """Repeat a merged cell in each of its rows that has numbers. In a header it stands once."""
    block = np.s_[rows.start : rows.stop, columns.start : columns.stop]
    if not sheet.cells[block].size:
        return
    text, sort = sheet.cells[block][0, 0], sheet.sorts[block][0, 0]
    sheet.cells[block], sheet.sorts[block] = "", Sort.BLANK
    holds = (sheet.sorts[block[0]] == Sort.NUMBER).any(axis=1)
    holds &= holds[0] or sort <= Sort.NUMBER
    holds[0] = True
    sheet.cells[block][holds, 0], sheet.sorts[block][holds, 0] = text, sort
    is_headed = Sort.TEXT in sheet.sorts[rows.start, : columns.start]
    beneath = sheet.sorts[rows.stop : rows.stop + 1, block[1]]
    if sort == Sort.NUMBER and is_headed and beneath.size and (beneath == Sort.NUMBER).all():
        sheet.cells[block], sheet.sorts[block] = text, sort  # in a table that lies on its side


def _unsaved_fault(sheet: Sheet, unsaved: list[Place]) -> Message | None:
    """Return the error for a formula with no saved result that the table may need.

    Return None if all such formulas are beside the table, or sum it up under a label.
    """
    has_numbers = (sheet.sorts == Sort.NUMBER).any(axis=1)
    is_text = sheet.sorts == Sort.TEXT
    is_summary = ~has_numbers & is_text.any(axis=1)
    is_summary[: np.flatnonzero(has_numbers).max(initial=len(has_numbers))] = False
    first_rows: dict[int, int] = {}
    for row, column in unsaved:
        if not is_summary[row]:
            first_rows.setdefault(column, row)
    for column, row in first_rows.items():
        above = sheet.cells[:row, column][is_text[:row, column]].tolist()[-_HEADER_ROWS:]
        headings = [read_heading(text) for text in above]
        is_unused = headings and all(
            one.role == "other" and not one.is_condition for one in headings
        )
        if not is_unused or any(map(re.compile(r"= ?[-+]?\d").search, above)):
            return Message(
                "unsaved-formulas",
                "cell {cell} is a formula with no saved result. Open the workbook in a spreadsheet "
                "program, recalculate and save it, so that it holds the results.",
                cell=_address((row, column)),
            )
    return None
