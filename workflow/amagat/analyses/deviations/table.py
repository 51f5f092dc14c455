"""One data set against one model, in the source's own units: a part of an o−c table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs
from amagat.analyses.display import Display
from amagat.analyses.papers.agreement import Tally, Tolerance, judged, standings
from amagat.analyses.papers.cells import repair_notes, repair_texts, repairs_by_row
from amagat.analyses.result import Part
from amagat.core.amounts import number_text, tidy
from amagat.core.errors import InputError, suggestion
from amagat.core.options.declaration import Method, Value
from amagat.core.quantities import QUANTITIES, header, split_header
from amagat.fitting.apparatus.calibration import calibrated
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data_set import DataSet
from amagat.fitting.mixtures.composition_errors import with_composition_errors
from amagat.fitting.record import FitRecord
from amagat.fluids.mixture import fractions_in
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import rms
from amagat.tables.table import PRINTED, Column, Table
from amagat.thermo.model import Model

DEVIATION = "deviation [%]"
PRESSURE_DROP = "p1-p2"
# A wider grid would not fit the page, and an emptier one reads worse than a list.
_WIDEST_GRID = 16  # columns
_LEAST_FILLED = 0.55  # of its cells
_ACROSS = ("T", "T1", "observer")  # what may run across a printed grid


@dataclass(frozen=True, eq=False)
class CalibratedModel:
    """A named model, with the scales, offsets and apparatus constants that its fit found."""

    name: str
    model: Model
    record: FitRecord | None = None

    @classmethod
    def named(cls, inputs: Inputs, name: str) -> "CalibratedModel":
        return cls(name, inputs.model(name), inputs.fit_record(name))

    @property
    def nuisances(self) -> dict[str, float]:
        found = {**self.record.systematic, **self.record.apparatus} if self.record else {}
        return {name: one.value for name, one in found.items()}

    def calibrated(self, data: Measurements) -> Measurements:
        """Return the data as the fitted instrument corrects them."""
        return calibrated(data, self.model, self.nuisances)

    def predict(self, data: Measurements, method: str) -> Array:
        """Return what the instrument should have read at each row, in SI."""
        data = with_composition_errors(data, self.model)
        return data.reading(self.model, self.nuisances, method)


@dataclass(frozen=True, eq=False)
class Pairing:
    """The data and models that one part of an o−c table compares, and how it is laid out.

    The models of `also` are solved exactly, whatever the `method`.
    """

    data: DataSet
    main: CalibratedModel
    also: Sequence[CalibratedModel] = ()
    title: str | None = None
    printed: bool = False  # with the source's own calc and o−c
    method: Method = "exact"
    tolerance: Value | None = None  # within which a printed cell is reproduced
    rows: str | None = None  # the key that runs down a grid
    columns: str | None = None  # the key that runs across it


@dataclass(frozen=True, eq=False)
class DeviationTable:
    """The observed and calculated values of one data set, in the units of `display`."""

    title: str
    table: Table
    data: Measurements
    display: Display
    frame: pd.DataFrame
    tolerance: Tolerance | None
    computed: bool  # the obs are a reference equation's

    @property
    def unit(self) -> str:
        return self.display.unit(self.data.quantity)

    @cached_property
    def keys(self) -> dict[str, str]:
        """The headers of the labels and conditions that vary, by name."""
        names = ("observer", "series", *self.data.conditions, PRESSURE_DROP)
        headers = {split_header(text)[0]: text for text in self.frame}
        keys = {
            name: headers[name]
            for name in names
            if name in headers and self.frame[headers[name]].nunique() > 1
        }
        if PRESSURE_DROP in keys:  # it stands for one of the two pressures
            del keys["p2" if "p2" in keys else "p1"]
        return keys

    def part(self, start: int, rows: str | None, columns: str | None) -> Part:
        """Return the layout of these rows, which begin at row `start` of the whole table."""
        keys = self.keys
        for name in (rows, columns):
            if name and name not in keys:
                raise InputError(f"'{name}' does not vary in this table. {suggestion(name, keys)}")
        across = next(filter(self._makes_grid, [columns] if columns else _ACROSS), None)
        across = None if across == rows else across
        down = sorted((name for name in keys if name != across), key=lambda name: name != rows)
        printed = self.table.columns.get(self.data.quantity, Column(self.unit))
        repairs = self.table.repairs
        return Part(
            self.title,
            start,
            start + len(self.frame),
            QUANTITIES[self.data.quantity].symbol,
            self.unit,
            [keys[name] for name in down],
            keys[across] if across else None,
            printed.multiplier,
            printed.decimals,
            rms(self.frame["o-c"]),
            self.tolerance.text(self.unit) if self.tolerance else None,
            repair_notes(repairs_by_row(repairs, self.frame["line"])) if repairs else (),
        )

    def _makes_grid(self, name: str) -> bool:
        """Return whether this key can run across a grid that is narrow and mostly filled."""
        keys = self.keys
        if name not in keys or (width := self.frame[keys[name]].nunique()) > _WIDEST_GRID:
            return False
        others = [text for key, text in keys.items() if key != name]
        height = len(self.frame[others].drop_duplicates()) if others else 1
        repeated = self.frame.duplicated(list(keys.values())).any()
        return not repeated and len(self.frame) >= _LEAST_FILLED * width * height

    def summary(self) -> list[str]:
        """Return sentences on the reproduced cells and on the size of the deviations."""
        frame, sentences = self.frame, []
        if self.tolerance:
            sentences += Tally.of([frame]).sentences(self.tolerance.text(self.unit))
        if len(residuals := frame["o-c"].dropna()):
            size = f"Mean |o−c| is {self._text(residuals.abs().mean())}"
            if DEVIATION in frame:
                size += f" ({number_text(frame[DEVIATION].abs().mean(), '%', 2)})"
            sentences.append(
                f"{size} over {len(residuals):,} points, with bias {self._text(residuals.mean())}, "
                f"rms {self._text(rms(residuals))} and maximum "
                f"{self._text(residuals.abs().max())}."
            )
            sentences += self._other_models("obs")
        if "reference" in frame:
            ours, what = (
                ("obs", "observations") if len(residuals) else ("calc", "calculated values")
            )
            if gap := self._mean_gap(ours, "reference"):
                sentences.append(
                    f"The {what} differ from the reference equation by {gap} on average."
                )
                sentences += [] if len(residuals) else self._other_models("reference")
        return sentences

    def _other_models(self, against: str) -> list[str]:
        return [
            f"With {column.removeprefix('calc ')} it is {gap}."
            for column in self.frame
            if column.startswith("calc ") and (gap := self._mean_gap(column, against))
        ]

    def _mean_gap(self, first: str, second: str) -> str | None:
        """Return the mean absolute difference of two columns as text, or None without any."""
        gaps = (self.frame[first] - self.frame[second]).dropna().abs()
        return self._text(gaps.mean()) if len(gaps) else None

    def _text(self, value: float) -> str:
        return number_text(value, self.unit, 3)


def deviations(pairing: Pairing, display: Display) -> DeviationTable:
    """Calculate each row of the pairing's data, and return the table of obs, calc and o−c."""
    own = pairing.data.of_fluid(pairing.main.model.fluid)
    table, data = own.table, own.measurements
    for fit in pairing.also:
        own.of_fluid(fit.model.fluid)
    if data.apparatus:  # its other rows have no density
        table = replace(table, frame=table.frame[data.apparatus.is_gas].reset_index(drop=True))
        data = pairing.main.calibrated(data.take(data.apparatus.is_gas))
    if fractions_in(data.conditions):  # each row has a molar mass of its own
        display = display.of(pairing.main.model.under(data.conditions))
    name, remark = data.quantity, "" if pairing.method == "exact" else " (exact)"
    columns = {"calc": (pairing.main, pairing.method)}
    columns |= {f"calc {other.name}{remark}": (other, "exact") for other in pairing.also}
    calculated = {
        column: display.convert(name, fit.predict(data, method))
        for column, (fit, method) in columns.items()
    }
    labels = {key: table.frame[key] for key in ("observer", "series") if key in table.frame}
    frame = pd.DataFrame(labels | display.conditions(data.conditions))
    if PRESSURE_DROP in (pairing.rows, pairing.columns) and "p2" in data.conditions:
        drop = display.convert("p1", data.conditions["p1"] - data.conditions["p2"], True)
        frame[header(PRESSURE_DROP, display.unit("p1"))] = tidy(drop)
    frame["obs"], frame["calc"] = tidy(display.convert(name, data.values)), calculated.pop("calc")
    frame["o-c"] = frame["obs"] - frame["calc"]
    for column in PRINTED if pairing.printed else ():
        printed = table.frame[column].to_numpy() if column in table.frame else np.nan
        frame[column] = tidy(display.convert(name, printed, difference=column == "printed o-c"))
    if QUANTITIES[name].residual == "relative":
        frame[DEVIATION] = 100 * frame["o-c"] / frame["obs"].replace(0, np.nan)
    if name in data.uncertainties:
        frame["u(obs)"] = tidy(display.convert(name, data.uncertainties[name], difference=True))
    frame = frame.assign(**calculated)
    if display.reference and not pairing.data.computed:
        referred = data.reference_values(table.fluid)
        frame["reference"] = display.convert(name, referred)
    frame["unit"] = display.unit(name)
    if tolerance := _tolerance(table, pairing.tolerance) if pairing.printed else None:
        frame = frame.join(_judged(frame, table, data, tolerance))
    if table.repairs:
        frame["repair"] = repair_texts(repairs_by_row(table.repairs, table.frame["line"]))
    if "remark" in table.frame:
        frame["remark"] = table.frame["remark"]
    frame["line"] = data.lines
    title = data.name if pairing.title is None else pairing.title
    return DeviationTable(title, table, data, display, frame, tolerance, pairing.data.computed)


def _judged(
    frame: pd.DataFrame, table: Table, data: Measurements, tolerance: Tolerance
) -> pd.DataFrame:
    """Return the verdict on each printed calc. Where none is printed, it is obs less o−c."""
    stated, lines = frame["printed calc"], table.frame["line"]
    of_calc = [one for one in table.repairs if one.column not in (data.quantity, "printed o-c")]
    standing = standings(of_calc, lines).where(stated.notna(), standings(table.repairs, lines))
    printed = stated.fillna(frame["obs"] - frame["printed o-c"])
    # A cell with more digits than its column has a finer last place.
    places = _last_place(table) * 0.1 ** np.arange(6)
    steps = printed.to_numpy()[:, None] / places
    own = places[np.isclose(steps, np.round(steps), 0, 1e-4).argmax(axis=1)]
    states = pd.DataFrame(dict(data.conditions))
    return judged(frame["calc"], printed, states, standing, tolerance, own)


def _last_place(table: Table) -> float:
    """Return the size of one unit in the last place that the source prints."""
    printed = next(table.columns[name] for name in PRINTED if name in table.columns)
    return printed.multiplier * 10.0 ** -(printed.decimals or 0)


def _tolerance(table: Table, stated: Value | None) -> Tolerance | None:
    """Return the stated tolerance, or one unit in the last place; None if nothing is printed."""
    if not table.columns.keys() & set(PRINTED):
        return None
    return Tolerance(_last_place(table)) if stated is None else Tolerance.parse(stated)
