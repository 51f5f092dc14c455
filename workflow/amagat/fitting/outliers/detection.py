"""Measurements that do not belong with their neighbours.

What is judged is the misfit from a robust surface. A parabola through the misfits of a point's
neighbours on its isotherm says what its own should be, so a smooth misfit never counts.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from amagat.fitting.data.measurements import Measurements, group_temperatures
from amagat.fitting.data.weights import robust_deviation
from amagat.fitting.outliers.surface import Surface, coordinates
from amagat.thermo.model import Model

_THRESHOLD = 8.0  # in standard deviations; real scatter has longer tails than the normal law
_DOUBT = 3.0  # a row further out is kept from the surface, and is no one's neighbour
_NEIGHBOURS = 6
_SHORTEST_SERIES = 5
_FEWEST_ROWS = 6
_FEWEST_SCATTERED = 20
_ALONE = 3.0  # the surface alone is this much less to be trusted than neighbours are
_MOST_ROWS = 2500
_ROUNDS = 3


class _Verdict(NamedTuple):
    score: Any  # of each row, in standard deviations
    expected: Any
    tolerance: Any


@dataclass(frozen=True, eq=False)
class Standard:
    """Where one row belongs."""

    surface: Surface
    expected: float  # misfit
    tolerance: float  # its standard deviation

    def distance(self, variants: Measurements) -> Any:
        """How many standard deviations other readings of the row lie from where it belongs."""
        return np.abs(self.surface.misfit(variants) - self.expected) / self.tolerance


@dataclass(frozen=True, eq=False)
class Stray:
    row: int
    of_value: Standard
    of_conditions: Standard  # only a fitted surface can follow the row to another state
    has_neighbours: bool


def find_strays(model: Model, data: Measurements, labels: Any, step: float) -> list[Stray]:
    """`labels` number the runs or observers, and `step` is the last printed place, in SI."""
    axes, height = coordinates(model, data)
    rows = np.flatnonzero(np.isfinite(height) & np.isfinite(axes).all(axis=0))
    if len(rows) < _FEWEST_ROWS:
        return []
    series, position = _series(data.take(rows), labels[rows])
    order = np.lexsort((position, series))
    order = order[_worth_judging(height[rows][order])]
    rows = rows[order]
    judge = _Judge(model, data.take(rows), series[order], position[order], step)
    # Where a polynomial cannot follow the data, as near the critical point, none does better.
    flat = Surface(model, judge.data, flat=True)
    doubted = np.zeros(len(rows), bool)
    verdicts = [judge.verdict(flat, doubted)]
    for _ in range(_ROUNDS):
        doubted = _doubted(_sharpest(verdicts).score)
        surface = Surface(model, judge.data.take(judge.trusted(doubted)))
        verdicts = [judge.verdict(flat, doubted), judge.verdict(surface, doubted, alone=True)]
    sharpest, in_series, strays = _sharpest(verdicts), judge.in_series, []
    for i in np.flatnonzero(doubted & (sharpest.score > _THRESHOLD)):
        by_flat, by_surface = (
            Standard(basis, verdict.expected[i], verdict.tolerance[i])
            for basis, verdict in zip((flat, surface), verdicts, strict=True)
        )
        best = by_flat if by_flat.tolerance == sharpest.tolerance[i] else by_surface
        strays.append(Stray(int(rows[i]), best, by_surface, bool(in_series[i])))
    return strays


def _sharpest(verdicts: list[_Verdict]) -> _Verdict:
    """For each row, the verdict with the least tolerance."""
    choice = np.argmin([np.nan_to_num(one.tolerance, nan=np.inf) for one in verdicts], axis=0)
    return _Verdict(*(np.choose(choice, parts) for parts in zip(*verdicts, strict=True)))


def _doubted(score: Any) -> Any:
    """At most a fifth of the rows."""
    return score > max(_DOUBT, np.quantile(score, 0.8, method="lower"))


def _series(data: Measurements, labels: Any) -> tuple[Any, Any]:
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


def _codes(values: Any) -> Any:
    return np.unique(values, return_inverse=True)[1]


def _worth_judging(height: Any) -> Any:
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
    series: Any
    position: Any
    step: float

    @property
    def in_series(self) -> Any:
        return np.bincount(self.series)[self.series] >= _SHORTEST_SERIES

    def trusted(self, doubted: Any) -> Any:
        """A row off the isotherms of a regular table may have a slip in its temperature."""
        return ~doubted & self.in_series if self.in_series.mean() > 0.9 else ~doubted

    def verdict(self, surface: Surface, doubted: Any, alone: bool = False) -> _Verdict:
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
        return _Verdict(np.nan_to_num(np.abs(misfit - expected) / tolerance), expected, tolerance)

    def _neighbours(self, usable: Any) -> tuple[Any, Any]:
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
        self, misfit: Any, neighbours: Any, present: Any, degree: int = 2
    ) -> tuple[Any, Any, Any]:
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

    def _noise(self, deviations: Any, rows: Any, surface: Surface) -> Any:
        """The largest of the rounding, stated errors, and the scatter if any one column made it."""
        data = self.data
        least = 1e-9 * np.median(np.abs(coordinates(self.model, data)[1]))
        noise = np.full(
            len(data), max(robust_deviation(deviations[rows]) if rows.any() else 0, least)
        )
        slopes = {name: surface.slope(data, name) for name in (*data.conditions, data.quantity)}
        own = slopes[data.quantity]
        for unit in (*slopes.values(), own * np.abs(data.values)):
            if (counted := rows & (unit > 0)).any():
                noise = np.fmax(noise, unit * robust_deviation(deviations[counted] / unit[counted]))
        for name in slopes.keys() & data.uncertainties.keys():
            noise = np.fmax(noise, data.uncertainties[name] * slopes[name])
        return np.fmax(noise, own * self.step / 2)

    def _alone(self, surface: Surface, misfit: Any, doubted: Any) -> Any:
        """The tolerance of rows that only the surface can judge, by its misfit near them."""
        trusted, places = self.trusted(doubted), surface.positions(self.data)
        distances = sum((x[:, None] - x[trusted]) ** 2 for x in places.T)
        nearest = np.argpartition(distances, _NEIGHBOURS, axis=1)[:, : _NEIGHBOURS + 1]
        sizes = np.sort(np.abs(misfit[trusted][nearest]), axis=1)
        nearby = sizes[:, -2]  # the largest may be its own
        noise = np.maximum(self._noise(misfit, trusted, surface), nearby / 2)
        return _ALONE * noise * np.sqrt(1 + surface.leverage(self.data))
