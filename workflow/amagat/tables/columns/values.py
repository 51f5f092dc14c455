"""Reading the chosen columns of one part, in SI."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from amagat.quantities import QUANTITIES
from amagat.tables.columns.fields import COMPOSITION, Choice
from amagat.tables.columns.groups import check_blocks, group_rows
from amagat.tables.columns.notation import Notation, read_cells
from amagat.tables.columns.origins import Source
from amagat.tables.formats.sheet import Sheet
from amagat.tables.layout.captions import Caption
from amagat.tables.layout.parts import Field, Part, describe
from amagat.tables.log import Log, quoted
from amagat.tables.table import LABELS, PRINTED, Column
from amagat.tables.text import names
from amagat.tables.text.headings import Heading

_GIVEN_ONCE = (*names.CONDITIONS, "gas", "observer", "series")
_AGREEMENT = 2e-4  # beyond rounding; covers another molar mass or another atmosphere


@dataclass
class PartValues:
    """The columns of one part, by the names that they will have in the frame."""

    sheet: Sheet
    part: Part
    notation: Notation
    log: Log
    arrays: dict[str, Any] = field(default_factory=dict)
    columns: dict[str, Column] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)

    def read(self, choice: Choice) -> "PartValues":
        self.arrays["line"] = self.sheet.lines[self.part.rows].astype(int)
        for key, captions in choice.captions.items():
            self._read_captions(key, captions)
        for key, fields in choice.fields.items():
            rows = self.part.rows
            if key in _GIVEN_ONCE or key.startswith(COMPOSITION):
                rows = group_rows(self.sheet, self.part, choice, key, self.log)
            if key in LABELS:
                self.arrays[key] = _labels(self.sheet, rows, fields[0].column)
            elif key.startswith(COMPOSITION):
                self.arrays[key] = self._cells(rows, fields[0]).values
            elif key.startswith("u("):
                self._read_uncertainty(key, fields[0])
            else:
                name = choice.measured[0] if key in PRINTED else key
                self._read_quantity(key, name, rows, fields)
        return self

    def _cells(self, rows: Any, item: Field) -> Any:
        return read_cells(self.sheet, rows, item.column, item.heading, self.notation, self.log)

    def _read_quantity(self, key: str, name: str, rows: Any, fields: list[Field]) -> None:
        """Several columns of one quantity must agree; that with the most digits is kept."""
        readings = []
        for item in fields:
            self._check_gauge(item.heading, self.part.line)
            cells = self._cells(rows, item)
            values = self.notation.to_si(cells.values, item.heading, name, key == "printed o-c")
            step = abs(
                self.notation.to_si(10.0 ** -(cells.decimals or 0), item.heading, name, True)
            )
            readings.append((step, item, cells, values))
        step, item, cells, values = min(readings, key=lambda reading: reading[0])
        for other_step, other, _, other_values in readings:
            allowed = 0.51 * (step + other_step) + _AGREEMENT * np.abs(values)
            differ = np.abs(values - other_values) > allowed
            if differ.any():
                raise self.log.error(
                    f"columns {describe(item)} and {describe(other)} both give {name}, and they "
                    f"differ. Put - for the one to skip in {self.part.columns_option}",
                    self.sheet.lines[rows[differ][0]],
                )
            if other is not item:
                values = np.where(np.isnan(values), other_values, values)
                self.log.note(
                    f"Column {describe(other)} agrees with {describe(item)}, which is used."
                )
        self.arrays[key] = values
        self.columns[key] = Column(item.heading.unit or "", item.heading.multiplier, cells.decimals)
        self.sources[key] = Source(name, rows, item)
        if cells.uncertainties is not None and key not in PRINTED:
            spread = self.notation.to_si(cells.uncertainties, item.heading, name, True)
            self.arrays[f"u({key})"] = np.abs(spread)

    def _read_uncertainty(self, key: str, item: Field) -> None:
        name, heading = key[2:-1], item.heading
        if name not in self.arrays:
            return
        cells = self._cells(self.part.rows, item)
        if (cells.values < 0).any():
            self.log.warn(f"Column {describe(item)} is left out: an uncertainty is not negative.")
            return
        if heading.relative:
            share = heading.multiplier * {"%": 1e-2, "ppm": 1e-6}.get(heading.unit or "", 1.0)
            self.arrays[key] = cells.values * share * np.abs(self.arrays[name])
        else:
            self.arrays[key] = self.notation.to_si(cells.values, heading, name, True)
            self.columns[key] = Column(heading.unit or "", heading.multiplier, cells.decimals)
        self.sources[key] = Source(name, self.part.rows, item)

    def _read_captions(self, key: str, captions: list[Caption]) -> None:
        rows, lines = self.part.rows, self.sheet.lines
        which = np.searchsorted([caption.row for caption in captions], rows, side="right") - 1
        if key in LABELS:
            labels = [caption.statement.label for caption in captions]
            self.arrays[key] = np.array([*labels, ""], dtype=object)[which]
            return
        cure = f"Write it like 'T = 300 K', or give a constant value with --given \"{key}=…\"."
        if which[0] < 0 and key in QUANTITIES:
            raise self.log.error(f"no {key} is stated above this row. {cure}", lines[rows[0]])
        if key in QUANTITIES:
            check_blocks(self.sheet, self.part, which, self.log)
        used = np.unique(which[which >= 0])
        table = np.full((len(captions) + 1, 2), np.nan)
        for index in used:
            twin = (
                captions[index - 1]
                if index and captions[index - 1].row == captions[index].row
                else None
            )
            table[index] = self._stated(key, captions[index], twin, cure)
        self.arrays[key] = table[which, 0]
        if key not in QUANTITIES:
            return
        if np.isfinite(table[:, 1]).any():
            self.arrays[f"u({key})"] = table[which, 1]
        heading = captions[used[0]].statement.heading
        numbers = filter(None, (captions[index].statement.number for index in used[:200]))
        decimals = max(len(re.sub(r"^[^.,]*[.,]?| ", "", number.digits)) for number in numbers)
        self.columns[key] = Column(heading.unit or "", heading.multiplier, decimals)
        self.sources[key] = Source(key, which, captions=captions)
        stated = [captions[index].row for index in used if captions[index].row >= 0]
        self.log.note(f"gives {key} for the rows below.", lines[stated])

    def _stated(
        self, key: str, caption: Caption, twin: Caption | None, cure: str
    ) -> tuple[float, float]:
        heading, number = caption.statement.heading, caption.statement.number
        line = self.sheet.lines[caption.row] if caption.row >= 0 else None
        if twin and twin.statement.number != number:
            raise self.log.error(f"{key} is stated twice. Put each value over its own rows.", line)
        if heading.fault or number is None:
            raise self.log.error(f"the {heading.name} stated here {heading.fault}. {cure}", line)
        self._check_gauge(heading, line)
        try:
            value, spread = self.notation.stated_value(number, key)
        except ValueError:
            raise self.log.error(f"{quoted(number.digits)} is not a number. {cure}", line) from None
        if key not in QUANTITIES:
            return value, spread
        return self.notation.to_si(value, heading, key), self.notation.to_si(
            spread, heading, key, True
        )

    def _check_gauge(self, heading: Heading, line: int | None) -> None:
        if heading.gauge and self.notation.ambient_pressure is None:
            raise self.log.error(
                "the pressure is gauge, not absolute. State the ambient pressure to add to it, "
                'like --ambient-pressure "101.325 kPa".',
                line,
                heading.text,
            )


def _labels(sheet: Sheet, rows: Any, column: int) -> Any:
    """Equal labels share one string. An apostrophe that guards a formula is removed."""
    codes, distinct = pd.factorize(sheet.cells[rows, column].astype(object))
    labels = [re.sub(r"^'(?=\s*[-=+@])", "", text) for text in distinct]
    return np.array(labels, dtype=object)[codes]
