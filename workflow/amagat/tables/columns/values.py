"""Reading the chosen quantities of one part, in SI."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.quantities import QUANTITIES
from amagat.numerics.arrays import Array, Indices
from amagat.tables.columns.fields import Choice
from amagat.tables.columns.groups import blocks_of, check_blocks, group_rows
from amagat.tables.columns.notation import Cells, Notation, read_cells
from amagat.tables.formats.sheet import Sheet
from amagat.tables.layout.captions import Caption
from amagat.tables.layout.header import Field
from amagat.tables.layout.parts import describe
from amagat.tables.layout.suggestions import columns_setting
from amagat.tables.log import Log, quoted
from amagat.tables.table import PRINTED, Column
from amagat.tables.text import names
from amagat.tables.text.components import SHARES
from amagat.tables.text.headings import Heading

_AGREEMENT = 2e-4  # beyond rounding; covers another molar mass or another atmosphere
_CAPTION_CURE = "Write it like 'T = 300 K', or give a constant value of {key} with {given}."


@dataclass(frozen=True, eq=False)
class Source:
    """The place of a quantity in one part: a column, or captions."""

    name: str  # the quantity whose unit it has
    places: (
        Indices  # for each of the part's rows, a row of the sheet or else an index into `captions`
    )
    field: Field | None = None
    captions: Sequence[Caption] = ()

    def cell(self, position: int) -> tuple[int, int, Heading]:
        place = int(self.places[position])
        if self.field:
            return place, *self.field
        caption = self.captions[place]
        return caption.row, caption.column, caption.statement.heading


@dataclass(frozen=True, eq=False)
class Origins:
    sheet: Sheet
    notation: Notation
    sources: Mapping[int, dict[str, Source]]  # of each part
    parts: Indices  # for each row of the frame, its part
    positions: Indices  # and its position there
    molar_masses: Array | None  # and its molar mass, where that differs from row to row
    scale: str | None  # the temperature scale that the values were converted from


class _Reading(NamedTuple):
    field: Field
    cells: Cells
    values: Array
    step: float  # of the last digit, in SI


def warn_of_unread(key: str, error: InputError, log: Log) -> None:
    template = "{name} is left out, as it is not needed and cannot be read. {cause}"
    log.warn("faulty-column", template, name=key, cause=error.message)


@dataclass
class PartValues:
    """The columns of one part, by the names that they will have in the frame."""

    sheet: Sheet
    choice: Choice
    labels: pd.DataFrame  # of the rows that are to be read
    notation: Notation
    log: Log
    arrays: dict[str, Array] = field(default_factory=dict)
    columns: dict[str, Column] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)

    @cached_property
    def kept(self) -> Indices:
        """The positions, among the part's rows, of those that are to be read."""
        return self.labels.index.get_level_values(1).to_numpy(np.intp)

    def read(self) -> "PartValues":
        choice = self.choice
        for key in (key for key in choice.captions if key in QUANTITIES):
            self._read_captions(key, choice.captions[key])
        for key, fields in choice.fields.items():
            try:
                if key.startswith("u(") and key[2:-1] in QUANTITIES:
                    self._read_uncertainty(key, fields[0])
                elif key in (*QUANTITIES, *PRINTED, "dp"):
                    self._read_quantity(key, fields)
            except InputError as error:
                if choice.needs(key):
                    raise
                warn_of_unread(key, error, self.log)
        return self

    def _cells(self, rows: Indices, item: Field) -> Cells:
        return read_cells(self.sheet, rows[self.kept], *item, self.notation, self.log)

    def _in_si(self, values: Array, heading: Heading, name: str, difference: bool) -> Array:
        in_si = self.notation.to_si(values, heading, name, difference)
        return in_si * self.notation.mass_factor(heading.unit)

    def _read_quantity(self, key: str, fields: list[Field]) -> None:
        """Read a quantity.

        Several columns of it must agree, and that with the most digits is kept.
        """
        part = self.choice.part
        name = self.choice.measured[0] if key in PRINTED else "p" if key == "dp" else key
        is_difference, rows = key in ("printed o-c", "dp"), part.rows
        if key in names.CONDITIONS:
            rows = group_rows(self.sheet, self.choice, key, fields[0], self.log)
        readings = []
        for item in self._without_gauge(fields):
            cells = self._cells(rows, item)
            step = self._in_si(np.array([10.0 ** -(cells.decimals or 0)]), item.heading, name, True)
            values = self._in_si(cells.values, item.heading, name, is_difference)
            readings.append(_Reading(item, cells, values, float(np.abs(step).max())))
        best = min(readings, key=lambda reading: reading.step)
        values, heading = best.values, best.field.heading
        for other in (other for other in readings if other is not best):
            allowed = 0.51 * (best.step + other.step) + _AGREEMENT * np.abs(values)
            texts = {"one": describe(best.field), "other": describe(other.field)}
            if (differ := np.abs(values - other.values) > allowed).any():
                later = [item.column for item in fields[1:]]
                raise self.log.error(
                    "columns-differ",
                    "columns {one} and {other} both give {name}, and they differ. Put - for the "
                    "one to skip, like {cure}",
                    self.sheet.lines[rows[self.kept][differ][0]],
                    None,
                    name=name,
                    cure=columns_setting(self.sheet, part, dict.fromkeys(later, "-")),
                    **texts,
                )
            values = np.where(np.isnan(values), other.values, values)
            template = "Column {other} agrees with {one}, which is used."
            self.log.note("columns-agree", template, None, **texts)
        self.arrays[key] = values
        self.columns[key] = Column(heading.unit or "", heading.multiplier, best.cells.decimals)
        self.sources[key] = Source(name, rows, best.field)
        if best.cells.uncertainties is not None and key in QUANTITIES:
            spread = self._in_si(best.cells.uncertainties, heading, name, True)
            self.arrays[f"u({key})"] = np.abs(spread)

    def _without_gauge(self, fields: list[Field]) -> list[Field]:
        """Drop a gauge pressure that stands beside the absolute one."""
        absolute = [item for item in fields if not item.heading.gauge]
        if absolute and self.notation.ambient_pressure is None:
            return absolute
        self._check_gauge(fields[0].heading, self.choice.part.line)
        return fields

    def _read_uncertainty(self, key: str, item: Field) -> None:
        name, heading, rows = key[2:-1], item.heading, self.choice.part.rows
        if name not in self.arrays:
            return
        cells = self._cells(rows, item)
        if (cells.values < 0).any():
            template = "Column {text} is left out: an uncertainty is not negative."
            self.log.warn("faulty-column", template, text=describe(item))
            return
        if heading.relative:
            share = heading.multiplier * SHARES.get(heading.unit or "", 1.0)
            self.arrays[key] = cells.values * share * np.abs(self.arrays[name])
        else:
            self.arrays[key] = self._in_si(cells.values, heading, name, True)
            self.columns[key] = Column(heading.unit or "", heading.multiplier, cells.decimals)
        self.sources[key] = Source(name, rows, item)

    def _read_captions(self, key: str, captions: list[Caption]) -> None:
        part, lines = self.choice.part, self.sheet.lines
        blocks = blocks_of(part, captions)
        if blocks[0] < 0:
            raise self._faulty_caption("no {key} is stated above this row.", key, part.rows[0])
        check_blocks(self.sheet, part, blocks, self.log)
        which = blocks[self.kept]
        used = np.unique(which)
        table = np.full((len(captions), 2), np.nan)
        for index in used:
            caption, before = captions[index], captions[index - 1]
            is_twin = index and before.row == caption.row
            if is_twin and before.statement.number != caption.statement.number:
                raise self.log.error(
                    "stated-twice",
                    "{key} is stated twice. Put each value over its own rows.",
                    lines[caption.row] if caption.row >= 0 else None,
                    key=key,
                )
            table[index] = self._stated(key, caption)
        heading = captions[used[0]].statement.heading
        factor = self.notation.mass_factor(heading.unit)
        self.arrays[key] = table[which, 0] * factor
        if np.isfinite(table[:, 1]).any():
            self.arrays[f"u({key})"] = table[which, 1] * factor
        numbers = filter(None, (captions[index].statement.number for index in used[:200]))
        decimals = max(len(re.sub(r"^[^.,]*[.,]?| ", "", number.digits)) for number in numbers)
        self.columns[key] = Column(heading.unit or "", heading.multiplier, decimals)
        self.sources[key] = Source(key, blocks, captions=captions)
        stated = [captions[index].row for index in used if captions[index].row >= 0]
        self.log.note("caption", "gives {key} for the rows below.", lines[stated], key=key)

    def _stated(self, key: str, caption: Caption) -> tuple[float, float]:
        heading, number, row = caption.statement.heading, caption.statement.number, caption.row
        if heading.fault or number is None:
            raise self._faulty_caption("the {key} stated here {text}.", key, row, heading.fault)
        self._check_gauge(heading, self.sheet.lines[row] if row >= 0 else None)
        try:
            value, spread = self.notation.stated_value(number, key)
        except ValueError:
            digits = quoted(number.digits)
            raise self._faulty_caption("{text} is not a number.", key, row, digits) from None
        to_si = self.notation.to_si
        return to_si(value, heading, key), to_si(spread, heading, key, True)

    def _faulty_caption(self, cause: str, key: str, row: int, text: str = "") -> InputError:
        line = self.sheet.lines[row] if row >= 0 else None
        template = f"{cause} {_CAPTION_CURE}"
        return self.log.error(
            "faulty-caption", template, line, key=key, text=text, given=Setting("given")
        )

    def _check_gauge(self, heading: Heading, line: int | None) -> None:
        if heading.gauge and self.notation.ambient_pressure is None:
            raise self.log.error(
                "gauge-pressure",
                "the pressure is gauge, not absolute. State the ambient pressure to add to it, "
                "like {cure}.",
                line,
                heading.text,
                cure=Setting("ambient_pressure", "101.325 kPa"),
            )
