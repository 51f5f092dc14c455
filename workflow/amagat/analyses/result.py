"""What an analysis gives: a table, its findings, and a description of its figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from amagat.core.messages import Message
from amagat.core.options.declaration import Bounds, Pattern
from amagat.tables.table import Repair

CURVE_POINTS = 41  # enough for a smooth line; each point costs an uncertainty
_CROWDED = 30  # values below 1/30 of a linear axis are hard to tell apart

Mark: TypeAlias = Literal["line", "dashed", "points", "bars", "map"]
Scale: TypeAlias = Literal["linear", "log"]
Interval: TypeAlias = Annotated[Sequence[float], Bounds(2, 2)]
ResultKey: TypeAlias = Annotated[
    str,
    Pattern(r"(derived|tables|residuals|sensitivity)/[A-Za-z0-9][\w-]*", "the form tables/table-1"),
]


@dataclass(frozen=True)
class Layer:
    """One kind of mark in a figure, drawn from columns that are named without their units.

    Where the table has `u(y)` or `u(x)`, a line gets a band, and points and bars get error bars.
    """

    x: str
    y: str
    # Bars have their categories in x. A map colours the cell (x, y) by z.
    mark: Mark = "line"
    source: ResultKey | None = None  # another result of the study, like "tables/table-1"
    by: str | None = None  # one series for each value of this column
    z: str | None = None
    # By column: a value, or a list of them
    where: Mapping[str, str | float | Sequence[str | float]] = field(default_factory=dict)
    label: str | None = None
    faint: bool = False  # grey, as a background for the other layers


@dataclass(frozen=True)
class Figure:
    """The description of a figure. Its axes take the units of the first layer."""

    caption: str
    layers: Annotated[Sequence[Layer], Bounds(1)]
    panels: str | None = None  # one panel for each value of this column
    x_label: str | None = None  # without the unit
    y_label: str | None = None
    x_scale: Scale = "linear"
    y_scale: Scale = "linear"
    x_range: Interval | None = None
    y_range: Interval | None = None
    zero_line: bool = False

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> "Figure":
        layers = [Layer(**layer) for layer in content["layers"]]
        return cls(**{**content, "layers": layers})


def scale_for(values: ArrayLike) -> Scale:
    """Return "log" if a quarter of the values would crowd at the start of a linear axis."""
    least, quartile, most = np.nanquantile(np.asarray(values, float), [0, 0.25, 1])
    return "log" if least > 0 and most > _CROWDED * quartile else "linear"


# The row, counted from the start of a part; the name of the column; and what is said of that cell
CellNote: TypeAlias = tuple[int, str, str]


@dataclass(frozen=True)
class Part:
    """Rows `start` to `stop` of an o−c table: one quantity in one unit, with the source's layout.

    The table has the columns obs, calc, o-c, printed calc, printed o-c and unit. It may have
    `reproduced` (yes or no), `repair` (a reason), `remark`, `reference` and `calc MODEL`.
    """

    title: str
    start: int
    stop: int
    symbol: str
    unit: str
    rows: Sequence[str]  # the columns whose values run down the printed grid
    columns: str | None = None  # the one whose values run across it
    multiplier: float = 1.0  # the source prints value / multiplier
    decimals: int | None = None  # of what the source prints
    rms: float | None = None  # of o−c
    tolerance: str | None = None  # within which a printed cell counts as reproduced
    repairs: Sequence[CellNote] = ()


@dataclass(frozen=True, eq=False)
class Result:
    """A table in the user's units, with findings, warnings and figures."""

    title: str
    frame: pd.DataFrame  # headers are `name [unit]`, and `u(name) [unit]` for an uncertainty
    summary: Sequence[str] = ()  # findings, as sentences
    warnings: Sequence[Message] = ()
    figures: Sequence[Figure] = ()
    digest: pd.DataFrame | None = None  # a short table to print where the frame is long
    parts: Sequence[Part] = ()  # only in an o−c table
    repairs: Mapping[str, Sequence[Repair]] = field(default_factory=dict)  # by a file it read
    comment: str = ""

    @classmethod
    def not_applicable(
        cls, title: str, reason: str, columns: Sequence[str] = ("source", "basis")
    ) -> "Result":
        """Return an empty result that says why there is none. A report leaves it out."""
        empty = pd.DataFrame({name: [] for name in columns})
        return cls(title, empty, [Message("not-applicable", reason)])
