"""The numbers that a Figure asks for: by panel and by series, in the units of the first layer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from amagat.analyses.result import Figure, Layer, Result
from amagat.core.amounts import readable_unit
from amagat.core.errors import InputError, suggestion
from amagat.core.quantities import QUANTITIES, split_header
from amagat.core.units import Conventions, conversion
from amagat.fitting.data.measurements import group_temperatures
from amagat.numerics.arrays import Array, Indices, Mask, Rows
from amagat.report.prefixes import under_row_unit

_TEMPERATURES = ("K", "degC", "degF", "degR")
_DIFFERENCES = {"o-c", "printed o-c", *(q.name for q in QUANTITIES.values() if q.difference)}
_MOST_PANELS = 24  # more would be too small to read
# A figure draws at most so many points, and so many vertices of lines, to keep the page small.
MOST_POINTS = 2000
_MOST_VERTICES = 20_000


@dataclass(frozen=True, eq=False)
class Column:
    """The values of one column of a result, with their unit and any uncertainties."""

    name: str
    unit: str
    values: NDArray[Any]  # numbers or text
    errors: Array | None = None
    is_u95: bool = False  # else the errors are standard uncertainties

    @property
    def is_numeric(self) -> bool:
        return bool(self.values.dtype.kind == "f")

    def take(self, rows: Rows) -> "Column":
        errors = None if self.errors is None else self.errors[rows]
        return replace(self, values=self.values[rows], errors=errors)


@dataclass(frozen=True, eq=False)
class Trace:
    """The values of one layer in one panel."""

    layer: Layer
    x: Column
    y: Column
    z: Column | None
    by: Column | None
    table: pd.DataFrame
    rows: Indices  # of the table, one for each value

    def take(self, rows: Rows) -> "Trace":
        z, by = (column and column.take(rows) for column in (self.z, self.by))
        x, y = self.x.take(rows), self.y.take(rows)
        return Trace(self.layer, x, y, z, by, self.table, self.rows[rows])


@dataclass(frozen=True, eq=False)
class Panel:
    title: Column | None  # the one value of the column `panels` that it shows
    traces: list[Trace]
    x_range: Sequence[float] | None = None
    y_range: Sequence[float] | None = None


def panels_of(
    figure: Figure, source: Callable[[str | None], Result], conventions: Conventions
) -> list[Panel]:
    """Return the panels that have anything to show. `source` gives a layer's result."""
    selections = [_Selection.of(layer, source(layer.source)) for layer in figure.layers]
    selections = [selection for selection in selections if len(selection.frame)]
    panels = []
    for title in _titles(figure, selections):
        traces: list[Trace] = []
        for selection in selections:
            if title and title.name in selection.headers:
                selection = selection.where(title.name, title.values.tolist())
            if (trace := selection.trace()) is not None:
                traces.append(_in_units_of(trace, traces, conventions))
        if traces:
            panels.append(_readable(figure, title, _with_isotherms(traces, conventions)))
    return panels


def _readable(figure: Figure, title: Column | None, traces: list[Trace]) -> Panel:
    """Return a panel whose pressures are in a unit that suits their size."""
    xs, x_size = _restated([trace.x for trace in traces])
    ys, y_size = _restated([trace.y for trace in traces])
    zs, bys = (
        iter(_restated(list(filter(None, own)))[0])
        for own in zip(*((t.z, t.by) for t in traces), strict=True)
    )
    return Panel(
        title and _restated([title])[0][0],
        [
            replace(trace, x=x, y=y, z=trace.z and next(zs), by=trace.by and next(bys))
            for trace, x, y in zip(traces, xs, ys, strict=True)
        ],
        figure.x_range and [end / x_size for end in figure.x_range],
        figure.y_range and [end / y_size for end in figure.y_range],
    )


def _restated(columns: list[Column]) -> tuple[list[Column], float]:
    """Return the columns in a unit that suits their size, and that unit's size in the old one."""
    if not columns or not all(column.is_numeric for column in columns):
        return columns, 1.0
    unit, size = readable_unit(columns[0].unit, np.concatenate([c.values for c in columns]))
    if size == 1:
        return columns, 1.0
    return [
        replace(
            c,
            unit=unit,
            values=c.values / size,
            errors=None if c.errors is None else c.errors / size,
        )
        for c in columns
    ], size


def _titles(figure: Figure, selections: list["_Selection"]) -> list[Column | None]:
    if figure.panels is None or not selections:
        return [None]
    having = [one for one in selections if figure.panels in one.headers] or selections[:1]
    columns = [one.column(figure.panels) for one in having]
    values = pd.Series(np.concatenate([column.values for column in columns])).dropna().unique()
    if len(values) > _MOST_PANELS:
        raise InputError(
            f"'{figure.panels}' has {len(values):,} values, and a figure at most {_MOST_PANELS} "
            "panels. Use it as 'by', or choose some with 'where'."
        )
    return [Column(figure.panels, columns[0].unit, np.array([value])) for value in values]


@dataclass(frozen=True, eq=False)
class _Selection:
    """The rows of a result that one layer draws."""

    layer: Layer
    frame: pd.DataFrame
    unordered: bool  # the lines of a user's file are in its own order, not along a curve

    @classmethod
    def of(cls, layer: Layer, result: Result) -> "_Selection":
        selection = cls(layer, result.frame, "line" in result.frame)
        if len(result.frame):
            for name in (layer.x, layer.y, layer.z, layer.by, *layer.where):
                if name is not None:
                    selection.header(name)
            for name, wanted in layer.where.items():
                selection = selection.where(
                    name, [wanted] if isinstance(wanted, str | float | int) else [*wanted]
                )
        return selection

    @cached_property
    def headers(self) -> dict[str, list[str]]:
        """The headers by name. One quantity may have a column for each of several units."""
        found: dict[str, list[str]] = {}
        for text in self.frame:
            found.setdefault(split_header(text)[0], []).append(text)
        return found

    def header(self, name: str) -> str:
        if name in self.frame and name not in self.headers:
            return name
        if name not in self.headers:
            where = self.layer.source or "this result"
            raise InputError(f"{where} has no column '{name}'. {suggestion(name, self.headers)}")
        return max(self.headers[name], key=lambda text: self.frame[text].count())

    def where(self, name: str, wanted: list[str | float]) -> "_Selection":
        column = self.frame[self.header(name)]
        if not pd.api.types.is_numeric_dtype(column):
            return replace(self, frame=self.frame[column.isin(list(map(str, wanted)))])
        if text := next((value for value in wanted if isinstance(value, str)), None):
            raise InputError(f"'{column.name}' holds numbers. Write '{text}' as a bare number.")
        near = np.isclose(column.to_numpy(float)[:, None], wanted, rtol=1e-9, atol=0)
        return replace(self, frame=self.frame[near.any(axis=1)])

    def column(self, name: str) -> Column:
        text = self.header(name)
        name, unit = split_header(text)
        values = self.frame[text]
        if not pd.api.types.is_numeric_dtype(values):
            return Column(name, "", values.to_numpy(object))
        column = Column(name, unit or self._row_unit(text), values.to_numpy(float))
        for kind in ("U95", "u"):
            error = f"{kind}({name})"
            if error in self.headers and (found := self.frame[self.header(error)]).gt(0).any():
                return replace(column, errors=found.to_numpy(float), is_u95=kind == "U95")
        return column

    def _row_unit(self, text: str) -> str:
        if text not in under_row_unit(self.frame):
            return ""
        units = self.frame["unit"][self.frame[text].notna()].fillna("").unique()
        if len(units) > 1:
            raise InputError(
                f"'{text}' is in several units here ({', '.join(units)}). Choose rows with "
                "'where', or part them with 'panels'."
            )
        return next(iter(units), "")

    def trace(self) -> Trace | None:
        """Return the layer's values, or None if no row has all that it needs."""
        layer = self.layer
        if layer.mark == "map" and layer.z is None:
            raise InputError("a map needs the key 'z'. Name the column that gives its colours.")
        z, by = (self.column(name) if name else None for name in (layer.z, layer.by))
        x, y = self.column(layer.x), self.column(layer.y)
        trace = Trace(layer, x, y, z, by, self.frame, np.arange(len(self.frame)))
        if z and not z.is_numeric:
            raise InputError(f"'{z.name}' holds text. Give 'z' a column of numbers.")
        known = np.logical_and.reduce([_known(c) for c in (trace.x, trace.y, z, by) if c])
        if not known.any():
            return None
        if layer.mark in ("points", "bars"):
            return trace.take(known)
        if self.unordered and trace.x.is_numeric:
            return trace.take(np.argsort(trace.x.values, kind="stable"))
        return trace


def _known(column: Column) -> Mask:
    return np.isfinite(column.values) if column.is_numeric else pd.notna(column.values)


def _in_units_of(trace: Trace, earlier: list[Trace], conventions: Conventions) -> Trace:
    """Return the trace in the units of the first of the earlier ones."""
    if not earlier:
        return trace
    x, y = (
        _converted(trace.x, earlier[0].x, conventions),
        _converted(trace.y, earlier[0].y, conventions),
    )
    return replace(trace, x=x, y=y)


def _converted(column: Column, like: Column, conventions: Conventions) -> Column:
    if column.is_numeric != like.is_numeric:
        raise InputError(
            f"'{column.name}' and '{like.name}' cannot share an axis, since only one holds "
            "numbers. Draw them in two figures."
        )
    if column.unit == like.unit or not column.unit or not like.unit:
        return column
    common = "K" if like.unit in _TEMPERATURES else like.unit
    step = bool({column.name, like.name} & _DIFFERENCES)
    there, back = (conversion(c.unit, common, conventions, difference=step) for c in (column, like))
    errors = None if column.errors is None else column.errors * there.factor / back.factor
    values = back.from_si(there.to_si(column.values))
    return replace(column, unit=like.unit, values=values, errors=errors)


def _with_isotherms(traces: list[Trace], conventions: Conventions) -> list[Trace]:
    """Put series of temperatures in one unit, and merge those that lie on one isotherm."""
    thermal = {t: t.by for t in traces if t.by and t.by.unit in _TEMPERATURES}
    if not thermal:
        return traces
    first = next(iter(thermal.values()))
    scale = conversion(first.unit, "K", conventions)
    columns = [_converted(by, first, conventions) for by in thermal.values()]
    values = np.concatenate([column.values for column in columns])
    known = np.isfinite(values)
    means, index = group_temperatures(scale.to_si(values[known]))
    scattered = len(means) < len(np.unique(values[known].round(9)))
    values[known] = scale.from_si(means).round(1 if scattered else 9)[index]
    grouped = np.split(values, np.cumsum([len(column.values) for column in columns])[:-1])
    by = {t: Column(first.name, first.unit, T) for t, T in zip(thermal, grouped, strict=True)}
    return [replace(trace, by=by.get(trace, trace.by)) for trace in traces]


def thinned(trace: Trace, share: int) -> Trace:
    """Return the trace with few enough points for a figure that has `share` traces.

    An even sample keeps the density of the points, and their outline keeps every outlier.
    """
    count = len(trace.x.values)
    most = {"points": MOST_POINTS, "line": _MOST_VERTICES, "dashed": _MOST_VERTICES}
    allowed = most.get(trace.layer.mark, count * share) // share
    if count <= allowed:
        return trace
    kept = _outline(trace, int(np.sqrt(allowed / 2)) + 1)
    # The golden ratio's multiples are even, and in step with no grid that the rows may follow.
    sample = np.arange(max(allowed - kept.sum(), 0)) * (np.sqrt(5) - 1) / 2 % 1
    kept[(sample * count).astype(int)] = True
    for column in (trace.x, trace.y):
        if column.is_numeric:
            kept[[np.nanargmin(column.values), np.nanargmax(column.values)]] = True
    return trace.take(kept)


def _outline(trace: Trace, side: int) -> Mask:
    """Return a mask of one point from each cell, of a square grid, that has an empty neighbour."""
    x, y = (np.nan_to_num(_cells(c, side), nan=-1).astype(int) + 2 for c in (trace.x, trace.y))
    filled = np.zeros((side + 4, side + 4), bool)
    filled[x, y] = True
    inner = filled[x - 1, y] & filled[x + 1, y] & filled[x, y - 1] & filled[x, y + 1]
    return ~inner & ~pd.Series(x * len(filled) + y).duplicated().to_numpy()


def _cells(column: Column, side: int) -> Array:
    values = column.values if column.is_numeric else pd.factorize(column.values)[0]
    low, high = np.nanmin(values), np.nanmax(values)
    return np.floor((values - low) / (high - low or 1) * side)
