"""A part of an o−c table, in the grid and the digits of its source."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from amagat.analyses.result import Part
from amagat.core.amounts import readable_unit
from amagat.core.formatting import (
    error_decimals,
    exact_decimals,
    fixed,
    magnitude,
    outer_power,
    power_of_ten,
)
from amagat.core.quantities import split_header
from amagat.report.document import Cell, Row, Table
from amagat.report.prefixes import readable, under_row_unit
from amagat.report.tables import CONDITION_NAMES, column_texts
from amagat.report.typesetting import (
    Label,
    heading,
    name_label,
    plain,
    spelt,
    stated,
    typeset,
    unit_text,
)
from amagat.tables.table import PRINTED

Record: TypeAlias = Mapping[Hashable, Any]  # a row, as pandas gives it

# Of a table that is too long to read, only the largest deviations are shown.
MOST_ROWS = 400
_LARGEST = 25
_MOST_DIGITS = 9  # decimals; more would show little but rounding error
# Few cells end in zero by chance. So if, of at least 10 cells, more than 60 % have fewer decimals
# than their column, the source printed them with fewer.
_RAGGED_CELLS, _RAGGED_SHARE = 10, 0.6
_TINTS = (1, 2, 3)  # multiples of the rms
_DIFFERENCES = ("o-c", "printed o-c")


def deviation_table(name: str, part: Part, frame: pd.DataFrame, titled: bool) -> Table:
    """Return one part of a result's `frame` as a table, whose caption names it if `titled`."""
    rows, headers = readable(frame.iloc[part.start : part.stop].reset_index(drop=True))
    part = replace(
        part, rows=[headers[text] for text in part.rows], columns=headers.get(part.columns or "")
    )
    if not any(text in rows and rows[text].notna().any() for text in PRINTED):
        rows, part = _in_readable_unit(rows, part)
    caption = plain(f"{part.title}: " * titled) + typeset(spelt(part.symbol))
    abridged = len(rows) > MOST_ROWS
    shown = rows.loc[rows["o-c"].abs().fillna(-1).nlargest(_LARGEST).index] if abridged else rows
    layout = _Layout(part, shown)
    if unit := f"{layout.multiplier_text} {unit_text(part.unit)}".strip():
        caption += plain(f" in {'units of ' * bool(layout.multiplier_text)}{unit}")
    for text in rows:
        if split_header(text)[0] in CONDITION_NAMES and rows[text].nunique() == 1:
            caption += plain(", ") + stated(text, column_texts(rows[text].dropna().iloc[:1])[0])
    if abridged:
        caption += plain(f": the {_LARGEST} largest deviations among {len(rows):,} points")
    head, body = layout.grid() if part.columns and not abridged else layout.listing()
    return Table(name, caption + plain("."), head, body, layout.key(), tints=layout.tints())


def _in_readable_unit(rows: pd.DataFrame, part: Part) -> tuple[pd.DataFrame, Part]:
    """Return the rows and their layout in a unit that suits their size, like MPa for Pa."""
    unit, size = readable_unit(part.unit, rows[["obs", "calc"]])
    if size == 1:
        return rows, part
    shift = round(np.log10(size / part.multiplier))
    return rows.assign(**{text: rows[text] / size for text in under_row_unit(rows)}), replace(
        part,
        unit=unit,
        multiplier=1.0,
        decimals=None if part.decimals is None else max(part.decimals + shift, 0),
        rms=part.rms and part.rms / size,
    )


def place(part: Part, row: pd.Series) -> str:
    """Return the keys of a row as text, like '25 °C, 20 atm'."""
    keys = [text for text in (part.columns, *part.rows) if text]
    texts = []
    for text in keys:
        (name, unit), value = split_header(text), _key_texts(pd.Series([row[text]]))[0]
        counts = not unit and value[:1].isdigit()  # like "series 4"
        texts.append(f"{name * counts} {value} {unit_text(unit)}".strip())
    return ", ".join(texts)


def _key_texts(column: pd.Series) -> list[str]:
    if pd.api.types.is_numeric_dtype(column):
        decimals = exact_decimals(column, 6)
        return column_texts(column) if decimals > 6 else [fixed(x, decimals) for x in column]
    return column.fillna("").astype(str).tolist()


def _key_label(text: str, column: pd.Series) -> Label:
    return name_label(text, column.name) if column.name in ("quantity", "gas") else plain(text)


def _in_order(keys: pd.DataFrame) -> pd.DataFrame:
    """Return the distinct keys as they first appear. Numbers are sorted, in their own direction."""
    distinct = keys.drop_duplicates()
    if keys.shape[1] == 1 and pd.api.types.is_numeric_dtype(values := distinct.iloc[:, 0]):
        falling = (values.diff() < 0).sum() > (values.diff() > 0).sum()
        return distinct.sort_values(values.name, ascending=not falling)
    return distinct


@dataclass(frozen=True, eq=False)
class _Layout:
    """The cells of one part of an o−c table, as a grid or as a list."""

    part: Part
    rows: pd.DataFrame

    @cached_property
    def lines(self) -> list[str]:
        """The columns of numbers that are not empty, each of ours before the printed one."""
        further = [text for text in self.rows if text.startswith("calc ")]
        order = ["obs", "calc", "printed calc", "o-c", "printed o-c", *further, "reference"]
        return [text for text in order if text in self.rows and self.rows[text].notna().any()]

    @cached_property
    def records(self) -> list[Record]:
        """The rows, each with `notes`: a column's name, a text, and whether it is a repair's."""
        by_row = dict(zip(self.rows.index, self.rows.to_dict("records"), strict=True))
        for record in by_row.values():
            remark = record.get("remark")
            record["notes"] = [("", remark, False)] if remark and isinstance(remark, str) else []
        for row, column, text in reversed(self.part.repairs):
            if row in by_row:
                by_row[row]["notes"].insert(0, (column, text, True))
        return list(by_row.values())

    @cached_property
    def multiplier(self) -> float:
        """The factor that is taken out of every number, and stated in the caption."""
        largest = np.nan_to_num(self.rows[self.lines].abs().to_numpy(float)).max(initial=0)
        return self.part.multiplier * 10.0 ** outer_power(largest / self.part.multiplier)

    @property
    def multiplier_text(self) -> str:
        power = round(np.log10(self.multiplier))
        if not np.isclose(self.multiplier / 10.0**power, 1):
            return f"{self.multiplier:g}"
        return power_of_ten(power) if power else ""

    @cached_property
    def own_decimals(self) -> int | None:
        """The decimals that the source prints, or None if they are not known."""
        if self.part.decimals is None:
            return None
        return self.part.decimals + magnitude(self.multiplier / self.part.multiplier * 1.001)

    @cached_property
    def decimals(self) -> int:
        """The decimals to show: the source's, or else enough to show the deviations."""
        values, own = self.rows[self.lines].to_numpy(float) / self.multiplier, self.own_decimals
        if set(PRINTED) & set(self.lines) or not self.part.rms:
            return exact_decimals(values, 5) if own is None else own
        # Where the values differ much in size, the rms says little of the small ones' deviations.
        small = np.fmax(10 * self.rows["o-c"].abs().quantile(0.25), self.part.rms / 100)
        needed = max(error_decimals(min(small, self.part.rms) / self.multiplier), 0)
        if own is None or own > needed + 1:
            return min(needed, exact_decimals(values, _MOST_DIGITS))
        return own + (needed > own + 1)

    @cached_property
    def least_decimals(self) -> dict[str, int]:
        """The fewest decimals of each printed column, which must not gain trailing zeros."""
        least = {}
        usual = min(
            self.decimals, self.decimals if self.own_decimals is None else self.own_decimals
        )
        for line in {"obs", *PRINTED} & set(self.lines):
            values = self.rows[line].dropna() / self.multiplier
            own = np.array([self._needed_decimals(value) for value in values])
            ragged = len(own) >= _RAGGED_CELLS and np.mean(own < usual) > _RAGGED_SHARE
            least[line] = int(np.quantile(own, 0.25)) if ragged else usual
        return least

    def _needed_decimals(self, value: float) -> int:
        return len(fixed(value, self.decimals).partition(".")[2].rstrip("0"))

    def grid(self) -> tuple[list[Row], list[Row]]:
        """Return the head and body of a grid, with one line for each of obs, calc and o−c."""
        down, across = list(self.part.rows), self.part.columns
        assert across is not None
        columns = _in_order(self.rows[[across]])[across]
        keys = _in_order(self.rows[down]) if down else self.rows.iloc[:1][down]
        records = self.records
        found = {tuple(str(row[text]) for text in (*down, across)): row for row in records}
        stub = [self._key_cells(keys[text]) for text in down]
        body = []
        for index, key in enumerate(keys.to_dict("records") or [{}]):
            cells = [found.get((*map(str, key.values()), str(value)), {}) for value in columns]
            every = {line: [self._cell(row, line) for row in cells] for line in self.lines}
            lines = [line for line, own in every.items() if any(c.label or c.note for c in own)]
            for number, line in enumerate(lines):
                lead = [
                    Cell(style=own[index].style)
                    if number
                    else self._annotated(own[index], cells, text)
                    for text, own in zip(down, stub, strict=True)
                ]
                name = Cell(self._name(line), f"text line {_role(line)}")
                body.append(Row([*lead, name, *every[line]], "" if number else "first"))
        over = [
            *(Cell() for _ in range(len(down) + 1)),
            Cell(heading(across), "text over", len(columns)),
        ]
        names = [
            Cell(heading(text), cells[0].style) for text, cells in zip(down, stub, strict=True)
        ]
        values = [Cell(_key_label(text, columns), "number") for text in _key_texts(columns)]
        return [Row(over), Row([*names, Cell(), *values])], body

    def listing(self) -> tuple[list[Row], list[Row]]:
        """Return the head and body of a list, with one row for each point."""
        keys = [*self.part.rows, *[self.part.columns] * bool(self.part.columns)]
        columns = [self._key_cells(self.rows[text]) for text in keys]
        head = [Cell(heading(str(text)), c[0].style) for text, c in zip(keys, columns, strict=True)]
        records = self.records
        for text, cells in zip(keys, columns, strict=True):
            for cell, row in zip(cells, records, strict=True):
                self._annotated(cell, [row], str(text))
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

    def tints(self) -> str:
        """Return the sentence that explains the tints, or an empty text if there are none."""
        if not (self.part.rms and "o-c" in self.lines):
            return ""
        rms = self.part.rms / self.multiplier
        return (
            "Tints, orange for positive and blue for negative, deepen where |o−c| passes one, two "
            f"and three times its rms, {fixed(rms, min(error_decimals(rms), self.decimals + 3))}."
        )

    def key(self) -> str:
        """Return the sentences that explain the table's marks."""
        sentences = []
        if set(PRINTED) & set(self.lines):
            sentences.append("The source's own figures are marked “printed”.")
        if "reproduced" in self.rows and (self.rows["reproduced"] == "no").any():
            within = f" within {self.part.tolerance}" if self.part.tolerance else ""
            sentences.append(f"Boxed cells are not reproduced{within}.")
        if "reference" in self.lines:
            sentences.append("“Reference” is the fluid's reference equation, from CoolProp.")
        return " ".join(sentences)

    def _key_cells(self, column: pd.Series) -> list[Cell]:
        style = "number key" if pd.api.types.is_numeric_dtype(column) else "text key"
        return [Cell(_key_label(text, column), style) for text in _key_texts(column)]

    def _name(self, line: str) -> Label:
        return plain(line.replace("o-c", "o−c").replace("calc ", "calc, "))

    def _cell(self, row: Record, line: str) -> Cell:
        value = row.get(line, np.nan)
        scaled, decimals = value / self.multiplier, self.decimals
        if line in self.least_decimals:
            decimals = max(self.least_decimals[line], self._needed_decimals(scaled))
        text = fixed(scaled, decimals, signed=line in _DIFFERENCES)
        cell = Cell.of(text, f"number {_role(line)}")
        if line == "o-c" and self.part.rms and text.strip("0."):
            level = sum(abs(value) > multiple * self.part.rms for multiple in _TINTS)
            cell.style += f" {'above' if value > 0 else 'below'}-{level}" * bool(level)
        if row.get("reproduced") == "no" and line == judged_column(row):
            cell.style += " missed"
        return self._annotated(cell, [row], line)

    def _annotated(self, cell: Cell, rows: Sequence[Record], column: str) -> Cell:
        """Mark the cell with those repairs and remarks of the rows that belong to `column`."""
        notes = {
            text: is_repair
            for row in rows
            for named, text, is_repair in row.get("notes", ())
            if self._column_of_note(row, named) == column
        }
        cell.style += " repaired" * any(notes.values())
        cell.note = " ".join(notes)
        return cell

    def _column_of_note(self, row: Record, named: str) -> str | None:
        """Return the column that carries a note: the one named, or else the first filled."""
        keys = [text for text in self.part.rows if named in split_header(text)[0].split("-")]
        filled = [line for line in self.lines if pd.notna(row[line])]
        return next(iter([named] * (named in self.lines) + keys + filled), None)


def judged_column(row: Record | pd.Series) -> str | None:
    """Return the printed column by which a row is judged, or None if nothing is printed."""
    return next((name for name in PRINTED if pd.notna(row.get(name))), None)


def _role(line: str) -> str:
    """Return the CSS class of a column of numbers."""
    return "printed" if line in PRINTED else "" if line in ("obs", "calc", "o-c") else "further"
