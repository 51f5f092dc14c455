"""A worksheet as its reader sees it, where that differs from the values that it stores."""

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
_TAKES_POWERS = re.compile(r"(?:(?<![\d.,])10|(?<![a-z])(?:[cdmk]?m|ft|in|cc|m?l)|mole?\)?)$", re.I)

Place = tuple[int, int]  # row and column, from 0


class Run(NamedTuple):
    """A stretch of a cell's text in one style."""

    text: str
    is_raised: bool


@dataclass
class Worksheet:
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
        self.put(
            row, column, text if text[:1] == "#" and sort_of(text) == Sort.MISSING else NO_VALUE
        )

    def put_unsaved(self, row: int, column: int) -> None:
        self.put(row, column, NO_VALUE)
        self.unsaved.append((row, column))

    def as_sheet(self, source: str) -> Sheet:
        sheet = Sheet.from_rows(source, self.rows)
        sheet.name, sheet.typed = self.name, True
        for rows, columns in self.merged:
            _spread(sheet, rows, columns)
        sheet.fault = _unsaved_fault(sheet, self.unsaved)
        log = Log(source)
        if self.unsaved:
            template = "Formulas with no saved result count as missing: {cells}."
            log.warn("unsaved-formulas", template, cells=listing(map(address, self.unsaved[:999])))
        is_filled = sheet.sorts > Sort.BLANK
        log.warn(
            "hidden-rows",
            "the workbook hides some rows. They are read like the others.",
            np.flatnonzero(_among(self.hidden_rows, is_filled)) + 1,
        )
        if len(hidden := np.flatnonzero(_among(self.hidden_columns, is_filled.T))):
            template = "The workbook hides some columns ({letters}). They are read like the others."
            log.warn("hidden-columns", template, letters=listing(map(_letters, hidden.tolist())))
        sheet.warnings = log.warnings
        return sheet


def number_text(value: float, is_percent: bool = False) -> str:
    """As per cent, 0.0002 → '0.02 %'."""
    return f"{100 * value:.14g} %" if is_percent else repr(value).removesuffix(".0")


def is_percent(number_format: str) -> bool:
    return "%" in _LITERAL.sub("", number_format)


def rich_text(runs: Iterable[Run]) -> str:
    """A superscript is a power in m³ and 2×10³, a degree in ᵒC, a footnote mark in 33.8² or p²."""
    joined: list[Run] = []
    for run in (run for run in runs if run.text):
        is_same = joined and joined[-1].is_raised == run.is_raised
        joined.append(Run(joined.pop().text + run.text, run.is_raised) if is_same else run)
    if len(joined) == 1:
        return joined[0].text
    level = "".join(run.text for run in joined if not run.is_raised)
    text = ""
    for (piece, is_raised), following in zip(joined, [*joined[1:], Run("", False)], strict=False):
        if not is_raised or piece.isspace():
            text += piece
        elif piece.strip() in ("o", "O", "0", "°") and re.match(r" ?[CFKR]\b", following.text):
            text += "°"
        elif re.fullmatch(r" ?[-−–+]?\d+ ?", piece) and (
            _TAKES_POWERS.search(text) or not (piece.strip().isdigit() or _is_number(level))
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


def address(place: Place) -> str:
    return f"{_letters(place[1])}{place[0] + 1}"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _among(ranges: list[range], is_filled: Mask) -> Mask:
    """Of the rows that have a filled cell"""
    found = np.zeros(len(is_filled), bool)
    for span in ranges:
        found[span.start : span.stop] = True
    return np.asarray(found & is_filled.any(axis=1))


def _spread(sheet: Sheet, rows: range, columns: range) -> None:
    """A cell merged over rows of numbers holds for each. In a header it stands once."""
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
    """None where all such formulas are beside the table, or sum it up under a label."""
    has_numbers = (sheet.sorts == Sort.NUMBER).any(axis=1)
    is_text = sheet.sorts == Sort.TEXT
    is_summary = ~has_numbers & is_text.any(axis=1)
    is_summary[: np.flatnonzero(has_numbers).max(initial=len(has_numbers))] = False
    first_rows: dict[int, int] = {}
    for row, column in unsaved:
        if not is_summary[row]:
            first_rows.setdefault(column, row)
    for column, row in first_rows.items():
        above = sheet.cells[:row, column][is_text[:row, column]].tolist()[-3:]
        headings = [read_heading(text) for text in above]
        is_idle = headings and all(one.role == "other" and not one.is_condition for one in headings)
        if not is_idle or any(map(re.compile(r"= ?[-+]?\d").search, above)):
            return Message(
                "unsaved-formulas",
                "cell {cell} is a formula with no saved result. Open the workbook in a spreadsheet "
                "program, recalculate and save it, so that it holds the results.",
                cell=address((row, column)),
            )
    return None
