"""Measurements that do not belong with their neighbours.

What is judged is the misfit from a robust surface. A parabola through the misfits of a point's
neighbours on its isotherm says what its own should be, so a smooth misfit never counts.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from amagat.fitting.data.measurements import Measurements, group_temperatures
from amagat.fitting.data.weights import robust_deviation
from amagat.fitting.outliers.neighbours import (
    ALONE,
    NEIGHBOURS,
    SHARED,
    SHORTEST_SERIES,
    SUSPECT,
    Neighbours,
    OutlierTest,
)
from amagat.fitting.outliers.surface import Surface, coordinates
from amagat.numerics.arrays import Array, Indices, Mask
from amagat.thermo.model import Model

_THRESHOLD = 8.0  # in standard deviations; real scatter has longer tails than the normal law
_FEWEST_ROWS = 6
_MOST_ROWS = 2500
_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Expectation:
    """The misfit that a row should have, by its neighbours or by the surface."""

    surface: Surface
    expected: float  # misfit
    tolerance: float  # its standard deviation

    def distance(self, variants: Measurements) -> Array:
        """Return how many standard deviations each other reading of the row is off."""
        return np.abs(self.surface.misfit(variants) - self.expected) / self.tolerance


@dataclass(frozen=True, eq=False)
class Outlier:
    row: int
    of_value: Expectation
    of_conditions: Expectation  # only a fitted surface can follow the row to another state
    has_neighbours: bool
    nearest: Indices  # the closest rows of its source


def find_outliers(model: Model, data: Measurements, labels: Indices, step: float) -> list[Outlier]:
    """Return the rows that lie far from where the others put them.

    `labels` number the runs or observers, and `step` is the last printed place, in SI.
    """
    axes, height = coordinates(model, data)
    rows = np.flatnonzero(np.isfinite(height) & np.isfinite(axes).all(axis=0))
    # A row that stands twice is no second witness.
    rows = rows[~pd.DataFrame(np.c_[axes.T, height][rows]).duplicated().to_numpy()]
    if len(rows) < _FEWEST_ROWS:
        return []
    series, position = _series(data.take(rows), labels[rows])
    order = np.lexsort((position, series))
    order = order[_worth_judging(height[rows][order])]
    rows = rows[order]
    neighbours = Neighbours(
        model, data.take(rows), labels[rows], series[order], position[order], step
    )
    # Z is smoother in the density than in the pressure, but a slip moves the row along that axis.
    by_axis = replace(neighbours, position=axes[-1, rows])
    # Where a polynomial cannot follow the data, as near the critical point, none does better.
    flat = Surface(model, neighbours.data, flat=True)
    suspect = np.zeros(len(rows), bool)
    tests = [neighbours.test(flat, suspect)]
    for _ in range(_ROUNDS):
        suspect = _suspects(_sharpest(tests).score)
        surface = Surface(model, neighbours.data.take(neighbours.trusted(suspect)))
        tests = [neighbours.test(flat, suspect), neighbours.test(surface, suspect, alone=True)]
        if data.observable.is_volumetric:
            tests.append(by_axis.test(surface, suspect))
    sharpest, in_series, outliers = _sharpest(tests), neighbours.in_series, []
    accused = suspect & (sharpest.score > _THRESHOLD) & ~neighbours.has_company(sharpest.departure)
    # Any curve through a row's neighbours that meets the row shows that a smooth one can.
    others = [np.where(np.isfinite(one.tolerance), one.departure, np.inf) for one in tests]
    others.append(by_axis.departure_from_cubic(height[rows]))
    accused &= ~(np.abs(others) < SHARED * np.abs(sharpest.departure)).any(axis=0)
    loosest = _THRESHOLD * ALONE * robust_deviation(surface.misfit(neighbours.data))
    for i in np.flatnonzero(accused).tolist():
        basis = flat if tests[0].tolerance[i] == sharpest.tolerance[i] else surface
        best = Expectation(basis, sharpest.expected[i], sharpest.tolerance[i])
        by_surface = Expectation(surface, tests[1].expected[i], tests[1].tolerance[i])
        if in_series[i] and by_surface.tolerance > loosest:  # as far beyond its neighbours
            by_surface = Expectation(surface, 0.0, loosest)
        nearest = rows[neighbours.nearest(surface, i)]
        outliers.append(Outlier(int(rows[i]), best, by_surface, bool(in_series[i]), nearest))
    return outliers


def _sharpest(tests: list[OutlierTest]) -> OutlierTest:
    """Take for each row the test with the least tolerance."""
    choice = np.argmin([np.nan_to_num(one.tolerance, nan=np.inf) for one in tests], axis=0)
    return OutlierTest(*(np.choose(choice, parts) for parts in zip(*tests, strict=True)))


def _suspects(score: Array) -> Mask:
    """Return which rows score high enough to be suspect; at most a fifth of them."""
    return score > max(SUSPECT, np.quantile(score, 0.8, method="lower"))


def _series(data: Measurements, labels: Indices) -> tuple[Indices, Array]:
    """Return each row's series and its place along it: isotherms if any, or else isobars."""
    choices = []
    for along in reversed(list(data.conditions)):
        series = labels
        for name, values in data.conditions.items():
            if name != along:
                levels = group_temperatures(values)[1] if name in ("T", "T1") else _codes(values)
                series = _codes(series * (levels.max() + 1) + levels)
        choices.append((series, data.conditions[along]))
        if np.mean(np.bincount(series)[series] >= SHORTEST_SERIES) >= 0.5:
            return choices[-1]
    return choices[0]


def _codes(values: Array | Indices) -> Indices:
    return np.unique(values, return_inverse=True)[1]


def _worth_judging(height: Array) -> slice | Indices:
    """Return the rows to judge: in a huge table, those near spikes and as many ordinary ones."""
    if len(height) <= _MOST_ROWS:
        return slice(None)
    rise = np.diff(height, prepend=height[0], append=height[-1])
    spike = np.where(rise[1:] * rise[:-1] < 0, np.minimum(abs(rise[1:]), abs(rise[:-1])), 0)
    reach = np.arange(-NEIGHBOURS, NEIGHBOURS + 1)
    count = _MOST_ROWS // len(reach) // 2
    ordinary = np.linspace(0, len(height) - 1, count).astype(int)
    centres = np.concatenate([np.argpartition(spike, -count)[-count:], ordinary])
    return np.unique(np.clip(centres[:, None] + reach, 0, len(height) - 1))
