"""A part of an o−c table, in the grid and the digits of its source."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from amagat.quantities import QUANTITIES, split_header
from amagat.report.document import Cell, Row, Table
from amagat.report.labels import Label, heading, plain, stated, typeset, unit_text
from amagat.report.numbers import (
    error_decimals,
    exact_decimals,
    fixed,
    magnitude,
    outer_power,
    power_of_ten,
)
from amagat.report.tables import column_texts
from amagat.study.results import Part
from amagat.tables.table import PRINTED

MOST_ROWS = 400
_LARGEST = 25  # the deviations shown of a longer table
_TINTS = (1, 2, 3)  # multiples of the rms
_DIFFERENCES = ("o-c", "printed o-c")
_STATE = {name for quantity in QUANTITIES.values() for name in quantity.conditions}


def deviation_table(name: str, part: Part, frame: pd.DataFrame, titled: bool) -> Table:
    """`frame` is the whole result. A `titled` table names its part in its caption."""
    rows = frame.iloc[part.start : part.stop]
    caption = plain(f"{part.title}: " * titled) + typeset(part.symbol)
    abridged = len(rows) > MOST_ROWS
    shown = rows.loc[rows["o-c"].abs().fillna(-1).nlargest(_LARGEST).index] if abridged else rows
    layout = _Layout(part, shown)
    if unit := f"{layout.multiplier_text} {unit_text(part.unit)}".strip():
        caption += plain(f" in {'units of ' * bool(layout.multiplier_text)}{unit}")
    for text in rows:
        if split_header(text)[0] in _STATE and rows[text].nunique() == 1:
            caption += plain(", ") + stated(text, column_texts(rows[text].dropna().iloc[:1])[0])
    if abridged:
        caption += plain(f": the {_LARGEST} largest deviations among {len(rows):,} points")
    head, body = layout.grid() if part.columns and not abridged else layout.listing()
    return Table(name, caption + plain("."), head, body, layout.key())


def place(part: Part, row: pd.Series) -> str:
    """'25 °C, 20 atm'"""
    keys = [text for text in (part.columns, *part.rows) if text]
    return ", ".join(
        f"{_key_texts(pd.Series([row[text]]))[0]} {unit_text(split_header(text)[1])}".strip()
        for text in keys
    )


def _key_texts(column: pd.Series) -> list[str]:
    if pd.api.types.is_numeric_dtype(column):
        decimals = exact_decimals(column, 6)
        return column_texts(column) if decimals > 6 else [fixed(x, decimals) for x in column]
    return column.fillna("").astype(str).tolist()


def _in_order(keys: pd.DataFrame) -> pd.DataFrame:
    """The distinct keys as they first appear; numbers are sorted, in the direction they take."""
    distinct = keys.drop_duplicates()
    if keys.shape[1] == 1 and pd.api.types.is_numeric_dtype(values := distinct.iloc[:, 0]):
        falling = (values.diff() < 0).sum() > (values.diff() > 0).sum()
        return distinct.sort_values(values.name, ascending=not falling)
    return distinct


@dataclass(frozen=True, eq=False)
class _Layout:
    part: Part
    rows: pd.DataFrame

    @cached_property
    def lines(self) -> list[str]:
        """The columns of numbers that hold any, each of ours before the printed one."""
        further = [text for text in self.rows if text.startswith("calc ")]
        order = ["obs", "calc", "printed calc", "o-c", "printed o-c", *further, "reference"]
        return [text for text in order if text in self.rows and self.rows[text].notna().any()]

    @cached_property
    def multiplier(self) -> float:
        largest = np.nan_to_num(self.rows[self.lines].abs().to_numpy(float)).max(initial=0)
        return self.part.multiplier * 10.0 ** outer_power(largest / self.part.multiplier)

    @property
    def multiplier_text(self) -> str:
        power = round(np.log10(self.multiplier))
        if not np.isclose(self.multiplier / 10.0**power, 1):
            return f"{self.multiplier:g}"
        return power_of_ten(power) if power else ""

    @cached_property
    def decimals(self) -> int:
        """The source's. With nothing printed to match, those that show the rms to two digits."""
        part, values = self.part, self.rows[self.lines].to_numpy(float) / self.multiplier
        own = exact_decimals(values, 5)
        if part.decimals is not None:
            own = part.decimals + magnitude(self.multiplier / part.multiplier * 1.001)
        if set(PRINTED) & set(self.lines) or not part.rms:
            return own
        needed = error_decimals(part.rms / self.multiplier)
        return max(min(max(needed, min(own, needed + 1)), exact_decimals(values, 9)), 0)

    def grid(self) -> tuple[list[Row], list[Row]]:
        down, across = list(self.part.rows), self.part.columns
        assert across is not None
        columns = _in_order(self.rows[[across]])[across]
        keys = _in_order(self.rows[down]) if down else self.rows.iloc[:1][down]
        records = self.rows.to_dict("records")
        found = {tuple(str(row[text]) for text in (*down, across)): row for row in records}
        stub = [self._key_cells(keys[text]) for text in down]
        body = []
        for index, key in enumerate(keys.to_dict("records") or [{}]):
            cells = [found.get((*map(str, key.values()), str(value)), {}) for value in columns]
            lines = [line for line in self.lines if any(pd.notna(c.get(line)) for c in cells)]
            for number, line in enumerate(lines):
                lead = [Cell(style=c[index].style) if number else c[index] for c in stub]
                name = Cell(self._name(line), f"text line {_role(line)}")
                values = [self._cell(row, line) for row in cells]
                body.append(Row([*lead, name, *values], "" if number else "first"))
        over = [
            *(Cell() for _ in range(len(down) + 1)),
            Cell(heading(across), "text over", len(columns)),
        ]
        names = [
            Cell(heading(text), cells[0].style) for text, cells in zip(down, stub, strict=True)
        ]
        values = [Cell.of(text, "number") for text in _key_texts(columns)]
        return [Row(over), Row([*names, Cell(), *values])], body

    def listing(self) -> tuple[list[Row], list[Row]]:
        keys = [*self.part.rows, *[self.part.columns] * bool(self.part.columns)]
        columns = [self._key_cells(self.rows[text]) for text in keys]
        head = [Cell(heading(str(text)), c[0].style) for text, c in zip(keys, columns, strict=True)]
        records = self.rows.to_dict("records")
        for line in self.lines:
            head.append(Cell(self._name(line), f"number {_role(line)}"))
            columns.append([self._cell(row, line) for row in records])
        if not set(PRINTED) & set(self.lines):
            for text, label in (("deviation [%]", "o−c [%]"), ("line", "line")):
                if text in self.rows and (values := self.rows[text]).notna().any():
                    digits = exact_decimals(values, 3)
                    head.append(Cell.of(label, "number"))
                    columns.append(
                        [Cell.of(fixed(x, digits, "%" in text), "number") for x in values]
                    )
        return [Row(head)], [Row(list(cells)) for cells in zip(*columns, strict=True)]

    def key(self) -> str:
        sentences = []
        if self.part.rms and "o-c" in self.lines:
            rms = self.part.rms / self.multiplier
            sentences.append(
                "Tints deepen where |o−c| passes one, two and three times its rms, "
                f"{fixed(rms, min(error_decimals(rms), self.decimals + 3))}."
            )
        if set(PRINTED) & set(self.lines):
            sentences.append("The source's own figures are marked “printed”.")
        if "reproduced" in self.rows and (self.rows["reproduced"] == "no").any():
            within = f" within {self.part.tolerance}" if self.part.tolerance else ""
            sentences.append(f"Boxed cells are not reproduced{within}.")
        if "reference" in self.lines:
            sentences.append("“Today” is CoolProp's reference equation.")
        return " ".join(sentences)

    def _key_cells(self, column: pd.Series) -> list[Cell]:
        style = "number key" if pd.api.types.is_numeric_dtype(column) else "text key"
        return [Cell.of(text, style) for text in _key_texts(column)]

    def _name(self, line: str) -> Label:
        return plain(
            "today"
            if line == "reference"
            else line.replace("o-c", "o−c").replace("calc ", "calc, ")
        )

    def _cell(self, row: dict[Any, Any], line: str) -> Cell:
        value = row.get(line, np.nan)
        text = fixed(value / self.multiplier, self.decimals, signed=line in _DIFFERENCES)
        cell = Cell.of(text, f"number {_role(line)}")
        if line == "o-c" and self.part.rms and text.strip("0."):
            level = sum(abs(value) > multiple * self.part.rms for multiple in _TINTS)
            cell.style += f" {'above' if value > 0 else 'below'}-{level}" * bool(level)
        notes = [row.get(kind) for kind in ("repair", "remark") if self._noted(row, kind) == line]
        if row.get("repair") in notes:
            cell.style += " repaired"
        judged = next((name for name in PRINTED if pd.notna(row.get(name))), None)
        if line == judged and row.get("reproduced") == "no":
            cell.style += " missed"
        cell.note = " ".join(map(str, notes))
        return cell

    def _noted(self, row: dict[Any, Any], kind: str) -> str | None:
        """The line that carries a row's repair or remark: the one it names, or else the first."""
        if not isinstance(note := row.get(kind), str) or not note:
            return None
        filled = [line for line in self.lines if pd.notna(row[line])]
        named = [line for line in filled if note.startswith(f"{line}:")]
        return next(iter(named + filled), None)


def _role(line: str) -> str:
    return "printed" if line in PRINTED else "" if line in ("obs", "calc", "o-c") else "further"
