"""How a file writes its numbers, and the conversion of its cells to SI."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.options.reading import ReadOptions
from amagat.core.quantities import QUANTITIES
from amagat.core.units import Conventions, conversion, mass_power, parse_value, split_value
from amagat.numerics.arrays import Array, Indices, Numbers, Value
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.log import Log, quoted
from amagat.tables.text.headings import Heading
from amagat.tables.text.numbers import Number, plain_values, read_number

_SAMPLE = 2000
_STAND_INS = (-999, -999.25, -999.9, -999.99, -9999, -99999)  # as data loggers write for no value


class Cells(NamedTuple):
    values: Array
    uncertainties: Array | None  # None unless some cell states one
    decimals: int | None


@dataclass(frozen=True)
class Notation:
    mark: str  # the decimal mark
    typed: bool
    conventions: Conventions
    ambient_pressure: float | None
    molar_masses: Array | None = None  # of the rows that are read, where they differ

    def mark_of(self, number: Number) -> str:
        """Return a number's decimal mark. In a workbook, only a cell of text can have a comma."""
        return "." if self.typed and "," not in number.digits else self.mark

    def stated_value(self, number: Number, name: str) -> tuple[float, float]:
        """Return a number in a title, and its uncertainty.

        A title may have its own decimal mark.
        """
        digits = number.digits
        lone = "," if "," in digits else "."
        mark = number.evident_mark or (
            lone if QUANTITIES.get(name, QUANTITIES["p"]).unit == "K" else self.mark_of(number)
        )
        return number.value(mark), number.uncertainty(mark)

    def to_si(self, values: Value, heading: Heading, name: str, difference: bool = False) -> Value:
        """Convert values to SI. The caller must still multiply them by `mass_factor`."""
        quantity = QUANTITIES[name]
        convert = conversion(
            heading.unit or "",
            quantity.unit,
            self._conventions,
            difference=difference or quantity.difference,
        )
        with np.errstate(over="ignore"):
            values = convert.to_si(values * heading.multiplier)
        zero = heading.offset + (self.ambient_pressure or 0.0) * heading.gauge
        return values + zero if zero and not difference else values

    def mass_factor(self, unit: str | None) -> Numbers:
        power = 0 if self.molar_masses is None else mass_power(unit or "")
        return self.molar_masses**power if self.molar_masses is not None and power else 1.0

    def parsed(self, text: str, name: str, difference: bool = False) -> Numbers:
        """Parse an option's value of a quantity into SI."""
        quantity = QUANTITIES[name]
        is_step = difference or quantity.difference
        value = parse_value(text, quantity.unit, self._conventions, difference=is_step)
        return value * self.mass_factor(split_value(text)[1])

    @property
    def _conventions(self) -> Conventions:
        is_common = self.molar_masses is None
        return self.conventions if is_common else replace(self.conventions, molar_mass=1.0)


def ambient_pressure(
    options: ReadOptions, headings: Sequence[Heading], conventions: Conventions, log: Log
) -> float | None:
    if (text := options.ambient_pressure) is None:
        return None
    option = Setting("ambient_pressure")
    try:
        ambient = parse_value(text, "Pa", conventions)
    except InputError as error:
        raise log.error(
            "faulty-option", "{option}: {cause}", option=option, cause=error.message
        ) from None
    if any(heading.gauge for heading in headings):
        log.note("gauge-pressure", "{text} is added to the gauge pressures.", text=text)
    else:
        template = "{option} is not used: no pressure is marked as gauge, as by the unit barg."
        log.warn("unused-option", template, option=option)
    return ambient


def decimal_mark(
    sheet: Sheet, columns: Sequence[tuple[Indices, int]], given: str | None, log: Log
) -> str:
    """Return the mark that the cells of these (rows, column) prove; 1,234 alone proves nothing."""
    if given is not None:
        if given not in (".", ","):
            template = "{option} must be . or , and not {text}."
            raise log.error(
                "faulty-option", template, option=Setting("decimal"), text=quoted(given)
            )
        return given
    proofs: dict[str | None, tuple[int, str]] = {}
    doubts: dict[str, tuple[int, str]] = {}
    for mark in "," if sheet.typed else ",.":
        for rows, column in columns:
            marked = rows[np.strings.find(sheet.cells[:, column], mark)[rows] >= 0]
            for row in marked[:: len(marked) // _SAMPLE + 1]:
                text = sheet.cells[row, column]
                if (number := read_number(text)) and mark in number.digits:
                    proofs.setdefault(number.evident_mark, (sheet.lines[row], text))
                    if not number.evident_mark:
                        doubts.setdefault(mark, (sheet.lines[row], text))
        if not proofs:
            return "."
    if "." in proofs and "," in proofs:
        (line, text), (other_line, other) = sorted((proofs["."], proofs[","]), reverse=True)
        raise log.error(
            "decimal-mark",
            "{text} has another decimal mark than {other} on line {other_line}. Write one mark "
            "throughout.",
            line,
            text=quoted(text),
            other=quoted(other),
            other_line=int(other_line),
        )
    if "." not in proofs and "," not in proofs:
        line, text = doubts[","]
        raise log.error(
            "decimal-mark",
            "the comma in {text} may be a decimal mark or part thousands. Say which mark is the "
            "decimal one: {comma} or {point}",
            line,
            text=quoted(text),
            comma=Setting("decimal", ","),
            point=Setting("decimal", "."),
        )
    mark, other = (".", ",") if "." in proofs else (",", ".")
    if other in doubts:
        line, text = doubts[other]
        log.note(
            "decimal-mark",
            "the '{mark}' in {text} is taken to part thousands ({option}).",
            line,
            mark=other,
            text=quoted(text),
            option=Setting("decimal"),
        )
    return mark


def read_cells(
    sheet: Sheet, rows: Indices, column: int, heading: Heading, notation: Notation, log: Log
) -> Cells:
    """Return a column's numbers in its own unit, with NaN for blank or missing cells."""
    texts = sheet.cells[rows, column]
    values = plain_values(texts, "." if notation.typed else notation.mark)
    others = np.flatnonzero(~np.isfinite(values) & (sheet.sorts[rows, column] >= Sort.NUMBER))
    codes, distinct = pd.factorize(texts[others].astype(object))
    parsed = np.empty((len(distinct), 3))
    for code, text in enumerate(distinct):
        try:
            parsed[code] = parse_cell(text, heading, notation)
        except ValueError as error:
            line = sheet.lines[rows[others[codes == code][0]]]
            raise log.error(
                "faulty-cell",
                "{text} {fault}. Correct it, empty the cell, or repair it in an errata file "
                "({option}).",
                line,
                heading.text,
                text=quoted(text),
                fault=str(error),
                option=Setting("errata"),
            ) from None
    values[others] = parsed[codes, 0]
    marked = sheet.lines[rows[others[parsed[codes, 2] > 0]]]
    log.note("footnote-marks", "footnote marks are ignored.", marked)
    log.warn(
        "stand-in",
        "{text} has a number like -999, which is read as a value. If it stands for a missing one, "
        "empty the cell.",
        sheet.lines[rows[np.isin(values, _STAND_INS)]],
        text=quoted(heading.text),
    )
    uncertainties = None
    if np.isfinite(parsed[:, 1]).any():
        uncertainties = np.full(len(rows), np.nan)
        uncertainties[others] = parsed[codes, 1]
    return Cells(
        values, uncertainties, _decimals(texts[np.isfinite(values)][:200].tolist(), notation)
    )


def parse_cell(text: str, heading: Heading, notation: Notation) -> tuple[float, float, bool]:
    """Return a cell's value, its uncertainty and whether it has a footnote, or raise ValueError."""
    number = read_number(text)
    if number is None:
        raise ValueError("is not a number")
    if number.unit and (number.unit.symbol != heading.unit or number.unit.gauge > heading.gauge):
        if not heading.unit or number.unit.kind is None:
            raise ValueError("is not a number")
        raise ValueError(f"is not in the column's unit, {heading.unit}")
    mark = notation.mark_of(number)
    try:
        value, uncertainty = number.value(mark), number.uncertainty(mark)
    except ValueError:
        raise ValueError(f"is not a number with the decimal mark '{mark}'") from None
    if not np.isfinite(value):
        raise ValueError("is too large a number")
    return value, uncertainty, number.footnote


def _decimals(texts: list[str], notation: Notation) -> int | None:
    numbers = filter(None, map(read_number, set(texts)))
    counts = [number.decimals(notation.mark_of(number)) - number.exponent for number in numbers]
    return max(0, *counts) if counts else None
