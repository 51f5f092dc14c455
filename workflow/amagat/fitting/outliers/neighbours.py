"""What the neighbours of a row say that its misfit should be, and how surely."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import robust_deviation
from amagat.fitting.outliers.surface import Surface, coordinates
from amagat.numerics.arrays import Array, Indices, Mask
from amagat.thermo.model import Model

SUSPECT = 3.0  # a row further out is kept from the surface, and is no one's neighbour
NEIGHBOURS = 6
SHORTEST_SERIES = 5
_FEWEST_SCATTERED = 20
_FEWEST_OF_A_SOURCE = 10
_LONG_TABLE, _STRETCH = 200, 40  # rows
ALONE = 3.0  # the surface alone is this much less to be trusted than neighbours are
SHARED = 0.15  # departures that differ by less than this share are one and the same


class OutlierTest(NamedTuple):
    score: Array  # of each row, in standard deviations
    expected: Array
    tolerance: Array
    departure: Array  # of the misfit from what is expected


@dataclass(frozen=True, eq=False)
class Neighbours:
    """The rows are in order of series, and then of position."""

    model: Model
    data: Measurements
    labels: Indices
    series: Indices
    position: Array
    step: float

    @property
    def in_series(self) -> Mask:
        return np.bincount(self.series)[self.series] >= SHORTEST_SERIES

    @cached_property
    def _sources(self) -> list[Indices]:
        """All rows, and those of each label: one observer's scatter may be many times another's.

        In a long table with no labels, stretches of the file stand in for them.
        """
        labels, lines = self.labels, self.data.lines
        if len(labels) > _LONG_TABLE and not np.ptp(labels) and lines is not None:
            labels = np.argsort(np.argsort(lines, kind="stable")) // _STRETCH
        sizes = np.bincount(labels)
        counted = np.flatnonzero((sizes >= _FEWEST_OF_A_SOURCE) & (sizes < len(labels)))
        return [np.arange(len(labels)), *(np.flatnonzero(labels == n) for n in counted)]

    def trusted(self, suspect: Mask) -> Mask:
        """Return the rows to which the surface is fitted.

        A row off the isotherms of a regular table may have a slip in its temperature.
        """
        return ~suspect & self.in_series if self.in_series.mean() > 0.9 else ~suspect

    def has_company(self, departure: Array) -> Mask:
        """Return whether a neighbour departs as the row does, which shows a bend and not a slip."""
        alike = np.abs(np.diff(departure)) < SHARED * np.abs(departure[1:] + departure[:-1]) / 2
        alike &= (np.diff(self.series) == 0) & self.in_series[1:]
        return np.r_[alike, False] | np.r_[False, alike]

    def departure_from_cubic(self, height: Array) -> Array:
        neighbours, present = self._neighbours(np.ones(len(height), bool))
        expected = self._curves(height, neighbours, present, degree=3)[0]
        return np.where(self.in_series, height - expected, np.inf)

    def test(self, surface: Surface, suspect: Mask, alone: bool = False) -> OutlierTest:
        """Judge each row by a curve through its neighbours.

        With `alone`, the surface also judges the rows that have no neighbours.
        """
        misfit, in_series = surface.misfit(self.data), self.in_series
        neighbours, present = self._neighbours(~suspect)
        expected, spread, scatter = self._curves(misfit, neighbours, present)
        noise = self._noise((misfit - expected) / spread, in_series, surface)
        # A second slip among the neighbours must not hide this one.
        subsets = np.array([present & ~dropped for dropped in np.eye(NEIGHBOURS, dtype=bool)])
        scatters = np.array([self._curves(misfit, neighbours, subset)[2] for subset in subsets])
        better = np.maximum(scatters.min(axis=0), noise) < scatter / SUSPECT
        present[better] = subsets[scatters.argmin(axis=0), np.arange(len(misfit))][better]
        expected, spread, scatter = self._curves(misfit, neighbours, present)
        # What a cubic would change shows how far the parabola can be trusted.
        bend = np.abs(self._curves(misfit, neighbours, present, degree=3)[0] - expected)
        tolerance = np.maximum(spread * np.maximum(noise, scatter), bend)
        tolerance[~in_series] = np.inf
        if alone and len(misfit) >= _FEWEST_SCATTERED and not in_series.all():
            expected = np.where(in_series, expected, 0)
            tolerance = np.where(in_series, tolerance, self._alone(surface, misfit, suspect))
        departure = misfit - expected
        score = np.nan_to_num(np.abs(departure) / tolerance)
        return OutlierTest(score, expected, tolerance, departure)

    def nearest(self, surface: Surface, row: int) -> Indices:
        """Return the nearest other rows of the row's series, or else of its source."""
        groups = self.series if self.in_series[row] else self.labels
        others = np.setdiff1d(np.flatnonzero(groups == groups[row]), row)
        places = surface.positions(self.data)
        distances = np.abs(places[others] - places[row]).sum(axis=1)
        return others[np.argsort(distances, kind="stable")[:NEIGHBOURS]]

    def _neighbours(self, usable: Mask) -> tuple[Indices, Mask]:
        """Return rows × neighbours: the nearest usable rows of the same series, and which exist."""
        pool, every = np.flatnonzero(usable), np.arange(len(usable))
        first, end = (
            np.searchsorted(self.series[pool], self.series, side) for side in ("left", "right")
        )
        own, others = np.searchsorted(pool, every), end - usable
        start = np.maximum(np.minimum(own - NEIGHBOURS // 2, others - NEIGHBOURS), first)
        places = start[:, None] + np.arange(NEIGHBOURS)
        present = places < others[:, None]
        places += usable[:, None] & (places >= own[:, None])
        return pool[np.where(present, places, 0)], present

    def _curves(
        self, misfit: Array, neighbours: Indices, present: Mask, degree: int = 2
    ) -> tuple[Array, Array, Array]:
        """Return the prediction, √(1 + its leverage), and the neighbours' own scatter about the
        curve.
        """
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
        """Return each row's noise: the largest of its rounding, stated error and scatter."""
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

    def _alone(self, surface: Surface, misfit: Array, suspect: Mask) -> Array:
        """Return the tolerance of rows that only the surface can judge, by its misfit near them."""
        trusted, places = self.trusted(suspect), surface.positions(self.data)
        distances = sum((x[:, None] - x[trusted]) ** 2 for x in places.T)
        nearest = np.argpartition(distances, NEIGHBOURS, axis=1)[:, : NEIGHBOURS + 1]
        sizes = np.sort(np.abs(misfit[trusted][nearest]), axis=1)
        nearby = sizes[:, -2]  # the largest may be its own
        noise = np.maximum(self._noise(misfit, trusted, surface), nearby / 2)
        return ALONE * noise * np.sqrt(1 + surface.leverage(self.data))
