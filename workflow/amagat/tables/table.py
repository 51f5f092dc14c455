"""The result of reading a file: its measurements in SI, and how the file printed them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from amagat.core.messages import Message
from amagat.core.units import MODERN, Conventions
from amagat.tables.text.names import PRINTED as PRINTED

if TYPE_CHECKING:
    from amagat.tables.columns.values import Origins

LABELS = ("gas", "observer", "series", "run", "phase", "remark")  # the columns of text
# Prefixes of the keys of two kinds of temporary column: a composition as the file states it, and a
# column that is read only so that rows can be selected by it.
COMPOSITION, SELECTED = "composition ", "column "


def is_kept(key: str) -> bool:
    """Return whether a column of the frame belongs in the finished table, or is temporary."""
    return not key.removeprefix("u(").startswith((COMPOSITION, SELECTED))


@dataclass(frozen=True)
class Column:
    """How the source printed a column: cell · multiplier is the value in `unit`."""

    unit: str
    multiplier: float = 1.0
    decimals: int | None = None


@dataclass(frozen=True)
class Repair:
    """An erratum that was applied."""

    line: int
    column: str
    printed: str
    corrected: str
    reason: str
    evidence: str = "inferred"

    @property
    def text(self) -> str:
        """A sentence that says what was changed, and why."""
        change = f"{self.printed or 'blank'} → {self.corrected or 'blank'}"
        return f"{self.column}: {change}. {self.reason}"


@dataclass(frozen=True)
class Table:
    """A table with one row for each measurement.

    `frame` has the quantities under their names in `QUANTITIES`, in SI and as measured
    (pv stays pv); `u(name)` for a standard uncertainty; `line`, the row's place in the file; and
    whichever of `PRINTED` (in SI) and `LABELS` (text; phase is gas, liquid or empty) the file has.
    For a mixture it has `x(name)`, the mole fraction of each component.
    """

    source: str
    frame: pd.DataFrame
    measured: tuple[str, ...]  # the columns that are results and not conditions, p-v-T first
    columns: Mapping[str, Column]
    notes: tuple[Message, ...] = ()  # what was assumed, skipped or dropped
    warnings: tuple[Message, ...] = ()  # what looks physically wrong
    repairs: tuple[Repair, ...] = ()
    fluid: str | None = None  # as the file names it
    citation: str | None = None
    conventions: Conventions = MODERN  # as read, with a molar mass looked up for units by mass
    origins: "Origins | None" = field(default=None, repr=False, compare=False)  # for errata

    @property
    def gases(self) -> list[str]:
        """The distinct names in the column `gas`; empty if there is no such column."""
        return [gas for gas in self.frame["gas"].unique() if gas] if "gas" in self.frame else []
