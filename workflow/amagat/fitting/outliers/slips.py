"""Cells of a table that do not belong, and the repairs that would explain them."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from amagat.core.errors import InputError
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.outliers.detection import Outlier, find_outliers
from amagat.fitting.outliers.misprints import other_readings, with_next_last_digit
from amagat.fluids.mixture import is_fraction
from amagat.numerics.arrays import Indices
from amagat.tables.checks.samples import largest_groups, pure_fluids
from amagat.tables.errata import cell_value, erratum_line, printed_cell
from amagat.tables.table import Table
from amagat.thermo.model import Model
from amagat.thermo.prediction import reference_values

_MOST_SLIPS = 50
_MOST_REPAIRS = 3
_MOST_SAMPLES = 50  # gases, phases and compositions, each with a surface of its own
_FITTING_DISTANCE = 4.0  # in standard deviations, as is the next
_RIVAL_DISTANCE = 2.0  # how much worse than the best a repair may be, and still be offered
_SAMPLED_CELLS = 9
_WILD = 5.0  # a condition so many times all the others is itself the slip
_ROWS_OF_A_LEVEL = 3  # a condition that so many rows share was chosen, and is no misprint


@dataclass(frozen=True)
class Slip:
    line: int
    quantity: str  # the measured one, or a condition if the slip is in that
    printed: str
    repairs: tuple[str, ...]  # best first; none if no single slip explains the cell
    errata: tuple[str, ...]  # a line of an errata file for each repair
    message: str


class _Reading(NamedTuple):
    distance: float
    text: str
    value: float
    kind: str


def find_slips(table: Table, model: Model, data: Measurements) -> list[Slip]:
    """Return the cells of a table that look like slips of typing, with their likely readings.

    `data` has every row of the table, in order. `model` gives only the conventions.
    """
    cells, frame = _Cells(table, model, data), table.frame
    runs = [name for name in ("observer", "series") if name in frame]
    labels = np.zeros(len(frame), int)
    if runs:
        labels = frame.groupby(runs, dropna=False).ngroup().to_numpy()
    samples = frame.assign(is_liquid=np.equal(data.phase, "liquid"))
    alike, outliers = ["gas", "is_liquid", *filter(is_fraction, frame)], []
    with np.errstate(all="ignore"):
        for rows in largest_groups(samples, alike, _MOST_SAMPLES):
            sample, found = data.take(rows), []
            with suppress(np.linalg.LinAlgError):  # numbers too wild for any surface
                found = find_outliers(model, sample, labels[rows], cells.usual_step(rows))
            for _, fluid, _ in pure_fluids(frame.iloc[rows[:1]], table.fluid) if found else ():
                found = [one for one in found if not _is_physical(one, sample, fluid.name)]
            outliers += [replace(outlier, row=int(rows[outlier.row])) for outlier in found]
        outliers.sort(key=lambda one: -one.of_value.distance(data.take(np.r_[one.row]))[0])
        outlier_rows = {outlier.row for outlier in outliers}
        slips = [cells.explained(outlier, outlier_rows) for outlier in outliers[:_MOST_SLIPS]]
    # A slip in the heading of a grid shows in all its rows.
    distinct = {slip.errata[:1] or index: slip for index, slip in enumerate(slips) if slip}
    return sorted(distinct.values(), key=lambda slip: slip.line)


def _is_physical(outlier: Outlier, data: Measurements, fluid: str) -> bool:
    """Return whether the reference equation departs from the neighbours as the row does."""
    rows, expectation = data.take(np.r_[outlier.row, outlier.nearest]), outlier.of_value
    true = reference_values(fluid, rows.quantity, rows.conditions, rows.phase)
    misfit = expectation.surface.misfit(rows)
    own, *gaps = misfit - expectation.surface.misfit(replace(rows, values=true))
    known = np.compress(np.isfinite(gaps), gaps)
    return (
        len(known) > 1 and abs(own - np.median(known)) < abs(misfit[0] - expectation.expected) / 2
    )


@dataclass(frozen=True, eq=False)
class _Cells:
    table: Table
    model: Model
    data: Measurements

    def printed(self, row: int, name: str) -> str:
        """Return the text of the cell behind a value, which is empty if it came from no cell."""
        try:
            return printed_cell(self.table, row, name)
        except InputError:
            return ""

    def value(self, row: int, name: str, text: str) -> float:
        return cell_value(self.table, row, name, text, self.model.conventions)

    def step(self, row: int) -> float:
        """Return one unit in the last printed place of the measured value, in SI."""
        name = self.data.quantity
        if not (printed := self.printed(row, name)):
            return 0.0
        moved = self.value(row, name, with_next_last_digit(printed))
        return float(np.nan_to_num(abs(moved - self.data.values[row])))

    def usual_step(self, rows: Indices) -> float:
        rows = rows[np.isfinite(self.data.values[rows])]
        sample = rows[:: max(len(rows) // _SAMPLED_CELLS, 1)]
        return float(np.median([self.step(row) for row in sample])) if len(sample) else 0.0

    def explained(self, outlier: Outlier, outlier_rows: set[int]) -> Slip | None:
        data, row, expectation = self.data, outlier.row, outlier.of_value
        measured = data.take(np.r_[row])
        rounding = self.step(row) * expectation.surface.slope(measured, data.quantity)[0]
        if expectation.distance(measured)[0] < min(rounding / expectation.tolerance, 100):
            return None  # it is printed more coarsely than the rest
        likely, possible = [], []
        for name in data.conditions:
            readings = self._readings(outlier, name)
            sharing = self._rows_of_cell(row, name) if readings else set()
            if len(sharing) > 1 and len(sharing & outlier_rows) > len(sharing) / 2:
                likely.append((name, readings))
            elif len(sharing) == 1:
                values = data.conditions[name]
                is_wild = values[row] > _WILD * np.nanmax(np.delete(values, row))
                filling = [r for r in readings if is_wild or self._fills_gap(row, name, r.value)]
                likely.append((name, filling))
                if np.count_nonzero(values == values[row]) < _ROWS_OF_A_LEVEL:
                    possible.append((name, readings))
        for name, readings in [*likely, (data.quantity, self._readings(outlier, data.quantity))]:
            if readings:
                return self._slip(row, name, readings)
        if possible:
            return self._slip(row, *min(possible, key=lambda pair: pair[1][0].distance))
        return self._slip(row, data.quantity, []) if outlier.has_neighbours else None

    def _readings(self, outlier: Outlier, name: str) -> list[_Reading]:
        """Return the other readings of a cell with which the row would fit, best first."""
        texts = other_readings(self.printed(outlier.row, name))
        if not texts:
            return []
        values = np.array([self.value(outlier.row, name, text) for text in texts])
        copies = self.data.take(np.full(len(texts), outlier.row))
        is_condition = name in copies.conditions
        variants = copies.at(**{name: values}) if is_condition else replace(copies, values=values)
        expectation = outlier.of_conditions if is_condition else outlier.of_value
        if is_condition and expectation.distance(copies)[0] < _FITTING_DISTANCE:
            return []  # too loose to tell one reading from another
        readings = map(_Reading, expectation.distance(variants), texts, values, texts.values())
        fitting = sorted(r for r in readings if r.distance < _FITTING_DISTANCE)
        return [r for r in fitting if r.distance < fitting[0].distance + _RIVAL_DISTANCE]

    def _rows_of_cell(self, row: int, name: str) -> set[int]:
        """Return some of the rows that take this condition from the same cell, as in a grid."""
        values = self.data.conditions[name]
        alike = np.flatnonzero(values == values[row])
        nearest = alike[np.argsort(np.abs(alike - row))[:_SAMPLED_CELLS]].tolist()
        places = {
            r: self.printed(r, name) and erratum_line(self.table, r, name, "", "") for r in nearest
        }
        return {other for other in nearest if places[other] == places[row]}

    def _fills_gap(self, row: int, name: str, value: float) -> bool:
        """Return whether other rows have this value of the condition, but not at this state."""
        same = np.isclose(self.data.conditions[name], value, 1e-9, 0)
        others = [x == x[row] for key, x in self.data.conditions.items() if key != name]
        return bool(same.any() and not np.all([same, *others], axis=0).any())

    def _slip(self, row: int, name: str, readings: list[_Reading]) -> Slip:
        line, readings = int(self.table.frame["line"].iloc[row]), readings[:_MOST_REPAIRS]
        printed = self.printed(row, name) or f"{self.data.values[row]:.6g} (in SI)"
        reason = "It does not belong with its neighbours; {} would explain it."
        errata = [
            erratum_line(self.table, row, name, r.text, reason.format(r.kind)) for r in readings
        ]
        offers = " or ".join(f"{reading.text} ({reading.kind})" for reading in readings)
        message = (
            f"{self.table.source}, line {line}: {name.removesuffix('_amagat')} = {printed} does "
            "not belong with its neighbours. "
            + (f"It may be {offers}. " if readings else "No single slip explains it. ")
            + "Check it against the source."
        )
        return Slip(line, name, printed, tuple(r.text for r in readings), tuple(errata), message)
