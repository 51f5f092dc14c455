"""Measurements that do not belong with their neighbours.

What is judged is the misfit from a robust surface. A parabola through the misfits of a point's
neighbours on its isotherm says what its own should be, so a smooth misfit never counts.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from amagat.fitting.data.measurements import Measurements, group_temperatures
from amagat.fitting.data.weights import robust_deviation
from amagat.fitting.outliers.surface import Surface, coordinates
from amagat.numerics.arrays import Array, Indices, Mask
from amagat.thermo.model import Model

_THRESHOLD = 8.0  # in standard deviations; real scatter has longer tails than the normal law
_DOUBT = 3.0  # a row further out is kept from the surface, and is no one's neighbour
_NEIGHBOURS = 6
_SHORTEST_SERIES = 5
_FEWEST_ROWS = 6
_FEWEST_SCATTERED = 20
_FEWEST_OF_A_SOURCE = 10
_ALONE = 3.0  # the surface alone is this much less to be trusted than neighbours are
_MOST_ROWS = 2500
_ROUNDS = 3
_SHARED = 0.3  # departures that differ by less than this share are one and the same


class _Verdict(NamedTuple):
    score: Array  # of each row, in standard deviations
    expected: Array
    tolerance: Array
    departure: Array  # of the misfit from what is expected


@dataclass(frozen=True, eq=False)
class Standard:
    """Where one row belongs."""

    surface: Surface
    expected: float  # misfit
    tolerance: float  # its standard deviation

    def distance(self, variants: Measurements) -> Array:
        """How many standard deviations other readings of the row lie from where it belongs."""
        return np.abs(self.surface.misfit(variants) - self.expected) / self.tolerance


@dataclass(frozen=True, eq=False)
class Stray:
    row: int
    of_value: Standard
    of_conditions: Standard  # only a fitted surface can follow the row to another state
    has_neighbours: bool
    nearest: Indices  # the closest rows of its source


def find_strays(model: Model, data: Measurements, labels: Indices, step: float) -> list[Stray]:
    """`labels` number the runs or observers, and `step` is the last printed place, in SI."""
    axes, height = coordinates(model, data)
    rows = np.flatnonzero(np.isfinite(height) & np.isfinite(axes).all(axis=0))
    # A row that stands twice is no second witness.
    rows = rows[np.sort(np.unique(np.c_[axes.T, height][rows], axis=0, return_index=True)[1])]
    if len(rows) < _FEWEST_ROWS:
        return []
    series, position = _series(data.take(rows), labels[rows])
    order = np.lexsort((position, series))
    order = order[_worth_judging(height[rows][order])]
    rows = rows[order]
    judge = _Judge(model, data.take(rows), labels[rows], series[order], position[order], step)
    # Where a polynomial cannot follow the data, as near the critical point, none does better.
    flat = Surface(model, judge.data, flat=True)
    doubted = np.zeros(len(rows), bool)
    verdicts = [judge.verdict(flat, doubted)]
    for _ in range(_ROUNDS):
        doubted = _doubted(_sharpest(verdicts).score)
        surface = Surface(model, judge.data.take(judge.trusted(doubted)))
        verdicts = [judge.verdict(flat, doubted), judge.verdict(surface, doubted, alone=True)]
    sharpest, in_series, strays = _sharpest(verdicts), judge.in_series, []
    accused = doubted & (sharpest.score > _THRESHOLD) & ~judge.has_company(sharpest.departure)
    # Any curve through a row's neighbours that meets the row shows that a smooth one can.
    others = [np.where(np.isfinite(one.tolerance), one.departure, np.inf) for one in verdicts]
    others.append(judge.departure_along(axes[-1, rows], height[rows]))
    accused &= ~(np.abs(others) < _SHARED * np.abs(sharpest.departure)).any(axis=0)
    for i in np.flatnonzero(accused).tolist():
        by_flat, by_surface = (
            Standard(basis, verdict.expected[i], verdict.tolerance[i])
            for basis, verdict in zip((flat, surface), verdicts, strict=True)
        )
        best = by_flat if by_flat.tolerance == sharpest.tolerance[i] else by_surface
        nearest = rows[judge.nearest(surface, i)]
        strays.append(Stray(int(rows[i]), best, by_surface, bool(in_series[i]), nearest))
    return strays


def _sharpest(verdicts: list[_Verdict]) -> _Verdict:
    """For each row, the verdict with the least tolerance."""
    choice = np.argmin([np.nan_to_num(one.tolerance, nan=np.inf) for one in verdicts], axis=0)
    return _Verdict(*(np.choose(choice, parts) for parts in zip(*verdicts, strict=True)))


def _doubted(score: Array) -> Mask:
    """At most a fifth of the rows."""
    return score > max(_DOUBT, np.quantile(score, 0.8, method="lower"))


def _series(data: Measurements, labels: Indices) -> tuple[Indices, Array]:
    """Each row's series and its place along it: isotherms if there are any, else isobars."""
    choices = []
    for along in reversed(list(data.conditions)):
        series = labels
        for name, values in data.conditions.items():
            if name != along:
                levels = group_temperatures(values)[1] if name in ("T", "T1") else _codes(values)
                series = _codes(series * (levels.max() + 1) + levels)
        choices.append((series, data.conditions[along]))
        if np.mean(np.bincount(series)[series] >= _SHORTEST_SERIES) >= 0.5:
            return choices[-1]
    return choices[0]


def _codes(values: Array | Indices) -> Indices:
    return np.unique(values, return_inverse=True)[1]


def _worth_judging(height: Array) -> slice | Indices:
    """Of a huge table, the stretches round its sharpest spikes, and as many ordinary ones."""
    if len(height) <= _MOST_ROWS:
        return slice(None)
    rise = np.diff(height, prepend=height[0], append=height[-1])
    spike = np.where(rise[1:] * rise[:-1] < 0, np.minimum(abs(rise[1:]), abs(rise[:-1])), 0)
    reach = np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1)
    count = _MOST_ROWS // len(reach) // 2
    ordinary = np.linspace(0, len(height) - 1, count).astype(int)
    centres = np.concatenate([np.argpartition(spike, -count)[-count:], ordinary])
    return np.unique(np.clip(centres[:, None] + reach, 0, len(height) - 1))


@dataclass(frozen=True, eq=False)
class _Judge:
    """The rows are in order of series, and then of position."""

    model: Model
    data: Measurements
    labels: Indices
    series: Indices
    position: Array
    step: float

    @property
    def in_series(self) -> Mask:
        return np.bincount(self.series)[self.series] >= _SHORTEST_SERIES

    @cached_property
    def _sources(self) -> list[Indices]:
        """All rows, and those of each label: one observer's scatter may be many times another's."""
        sizes = np.bincount(self.labels)
        labels = np.flatnonzero((sizes >= _FEWEST_OF_A_SOURCE) & (sizes < len(self.labels)))
        return [np.arange(len(self.labels)), *(np.flatnonzero(self.labels == n) for n in labels)]

    def trusted(self, doubted: Mask) -> Mask:
        """A row off the isotherms of a regular table may have a slip in its temperature."""
        return ~doubted & self.in_series if self.in_series.mean() > 0.9 else ~doubted

    def has_company(self, departure: Array) -> Mask:
        """Two rows in turn that depart alike show a bend or a step, for slips do not agree."""
        alike = np.abs(np.diff(departure)) < _SHARED * np.abs(departure[1:] + departure[:-1]) / 2
        alike &= (np.diff(self.series) == 0) & self.in_series[1:]
        return np.r_[alike, False] | np.r_[False, alike]

    def departure_along(self, axis: Array, height: Array) -> Array:
        """From a cubic in another variable: Z is smoother in the density than in the pressure."""
        neighbours, present = self._neighbours(np.ones(len(axis), bool))
        expected = replace(self, position=axis)._curves(height, neighbours, present, degree=3)[0]
        return np.where(self.in_series, height - expected, np.inf)

    def verdict(self, surface: Surface, doubted: Mask, alone: bool = False) -> _Verdict:
        """With `alone`, the surface also judges the rows that have no neighbours."""
        misfit, in_series = surface.misfit(self.data), self.in_series
        neighbours, present = self._neighbours(~doubted)
        expected, spread, scatter = self._curves(misfit, neighbours, present)
        noise = self._noise((misfit - expected) / spread, in_series, surface)
        # A second slip among the neighbours must not hide this one.
        subsets = np.array([present & ~dropped for dropped in np.eye(_NEIGHBOURS, dtype=bool)])
        scatters = np.array([self._curves(misfit, neighbours, subset)[2] for subset in subsets])
        better = np.maximum(scatters.min(axis=0), noise) < scatter / _DOUBT
        present[better] = subsets[scatters.argmin(axis=0), np.arange(len(misfit))][better]
        expected, spread, scatter = self._curves(misfit, neighbours, present)
        # What a cubic would change shows how far the parabola can be trusted.
        bend = np.abs(self._curves(misfit, neighbours, present, degree=3)[0] - expected)
        tolerance = np.maximum(spread * np.maximum(noise, scatter), bend)
        tolerance[~in_series] = np.inf
        if alone and len(misfit) >= _FEWEST_SCATTERED and not in_series.all():
            expected = np.where(in_series, expected, 0)
            tolerance = np.where(in_series, tolerance, self._alone(surface, misfit, doubted))
        departure = misfit - expected
        return _Verdict(
            np.nan_to_num(np.abs(departure) / tolerance), expected, tolerance, departure
        )

    def nearest(self, surface: Surface, row: int) -> Indices:
        """Of its series, or else of its source."""
        groups = self.series if self.in_series[row] else self.labels
        others = np.setdiff1d(np.flatnonzero(groups == groups[row]), row)
        places = surface.positions(self.data)
        distances = np.abs(places[others] - places[row]).sum(axis=1)
        return others[np.argsort(distances, kind="stable")[:_NEIGHBOURS]]

    def _neighbours(self, usable: Mask) -> tuple[Indices, Mask]:
        """Rows × neighbours: the nearest usable rows of the same series, and which exist."""
        pool, every = np.flatnonzero(usable), np.arange(len(usable))
        first, end = (
            np.searchsorted(self.series[pool], self.series, side) for side in ("left", "right")
        )
        own, others = np.searchsorted(pool, every), end - usable
        start = np.maximum(np.minimum(own - _NEIGHBOURS // 2, others - _NEIGHBOURS), first)
        places = start[:, None] + np.arange(_NEIGHBOURS)
        present = places < others[:, None]
        places += usable[:, None] & (places >= own[:, None])
        return pool[np.where(present, places, 0)], present

    def _curves(
        self, misfit: Array, neighbours: Indices, present: Mask, degree: int = 2
    ) -> tuple[Array, Array, Array]:
        """The prediction, √(1 + its leverage), and the neighbours' own scatter about the curve."""
        x = (self.position[neighbours] - self.position[:, None]) * present
        x /= np.maximum(np.abs(x).max(axis=1, keepdims=True), 1e-300)
        matrix = x[:, :, None] ** np.arange(degree + 1) * present[:, :, None]
        inverse = np.linalg.inv(matrix.mT @ matrix + 1e-13 * np.eye(degree + 1))
        heights = np.where(present, misfit[neighbours], 0)[:, :, None]
        coefficients = inverse @ (matrix.mT @ heights)
        squares = np.sum((heights - matrix @ coefficients) ** 2, axis=(1, 2))
        freedom = present.sum(axis=1) - degree - 1
        scatter = np.where(freedom > 0, np.sqrt(squares / np.maximum(freedom, 1)), np.inf)
        return coefficients[:, 0, 0], np.sqrt(1 + np.abs(inverse[:, 0, 0])), scatter

    def _noise(self, deviations: Array, rows: Mask, surface: Surface) -> Array:
        """The largest of the rounding, stated errors, and the scatter if any one column made it."""
        data = self.data
        least = 1e-9 * np.median(np.abs(coordinates(self.model, data)[1]))
        noise = np.full(len(data), least)
        slopes = {name: surface.slope(data, name) for name in (*data.conditions, data.quantity)}
        own = slopes[data.quantity]
        units = (np.ones(len(data)), *slopes.values(), own * np.abs(data.values))
        for source in self._sources:
            for unit in units:
                if len(counted := source[rows[source] & (unit[source] > 0)]):
                    scatter = robust_deviation(deviations[counted] / unit[counted])
                    noise[source] = np.fmax(noise[source], unit[source] * scatter)
        for name in slopes.keys() & data.uncertainties.keys():
            noise = np.fmax(noise, data.uncertainties[name] * slopes[name])
        return np.fmax(noise, own * self.step / 2)

    def _alone(self, surface: Surface, misfit: Array, doubted: Mask) -> Array:
        """The tolerance of rows that only the surface can judge, by its misfit near them."""
        trusted, places = self.trusted(doubted), surface.positions(self.data)
        distances = sum((x[:, None] - x[trusted]) ** 2 for x in places.T)
        nearest = np.argpartition(distances, _NEIGHBOURS, axis=1)[:, : _NEIGHBOURS + 1]
        sizes = np.sort(np.abs(misfit[trusted][nearest]), axis=1)
        nearby = sizes[:, -2]  # the largest may be its own
        noise = np.maximum(self._noise(misfit, trusted, surface), nearby / 2)
        return _ALONE * noise * np.sqrt(1 + surface.leverage(self.data))
