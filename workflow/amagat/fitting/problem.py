"""Weighted residuals and their exact Jacobian."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from amagat.fitting.measurements import Measurements
from amagat.numerics.arrays import Array, Indices
from amagat.quantities import QUANTITIES
from amagat.thermo.density import BLOCK
from amagat.thermo.model import Model

Item = TypeVar("Item", bound=np.generic)

NEUTRAL = {"scale": 1.0, "offset": 0.0}


def systematic_name(kind: str, data: Measurements) -> str:
    return f"{kind}({data.name})"


class Point(NamedTuple):
    unknowns: Array
    residuals: Array
    jacobian: Array


@dataclass(frozen=True, eq=False)
class Problem:
    """The unknowns are the `free` constants, then each data set's scale and offset, if fitted."""

    model: Model
    data: Sequence[Measurements]
    free: tuple[str, ...]
    sigma: Array  # of all rows, set after set
    bounds: Mapping[str, tuple[float, float]]

    @cached_property
    def systematic(self) -> dict[str, float]:
        """The fitted scales and offsets, each with the value at which it does nothing."""
        return {
            systematic_name(kind, one): NEUTRAL[kind]
            for one in self.data
            for kind in one.systematic
        }

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (*self.free, *self.systematic)

    @property
    def units(self) -> dict[str, str]:
        """Of each unknown."""
        offsets = {systematic_name("offset", m): QUANTITIES[m.quantity].unit for m in self.data}
        return {name: {**self.model.formula.units, **offsets}.get(name, "") for name in self.names}

    @cached_property
    def observed(self) -> Array:
        return np.concatenate([one.values for one in self.data])

    @cached_property
    def limits(self) -> Array:
        """The lower and the upper bounds of the unknowns."""
        return np.array([self.bounds.get(name, (-np.inf, np.inf)) for name in self.names]).T

    @cached_property
    def signal(self) -> float:
        """The norm of obs/σ, which sets the level of rounding in the residuals."""
        return float(np.linalg.norm(self.observed / self.sigma))

    def vector(self, values: Mapping[str, float]) -> Array:
        """The unknowns from their values by name, within their bounds."""
        known = self.systematic | dict(values)
        return np.clip([known[name] for name in self.names], *self.limits)

    def take(self, rows: Indices) -> "Problem":
        """Rows in rising order, which may repeat, with their weights. An emptied set drops out."""
        ends = np.cumsum([len(one) for one in self.data])
        parts = np.split(rows, np.searchsorted(rows, ends[:-1]))
        data = [
            one.take(part - (end - len(one)))
            for one, part, end in zip(self.data, parts, ends, strict=True)
            if len(part)
        ]
        return replace(self, data=data, sigma=self.sigma[rows])

    def sample(self, most: int) -> "Problem":
        """Up to `most` rows of each set, weighted so that the sets keep their shares of χ²."""
        if max(map(len, self.data)) <= most:
            return self
        rows = [one.sample_rows(most) for one in self.data]
        sets = list(zip(self.data, self.split(self.sigma), rows, strict=True))
        largest = max(map(len, self.data))
        sigma = [s[some] * np.sqrt(largest / max(len(one), most)) for one, s, some in sets]
        data = [one.take(some) for one, _, some in sets]
        return replace(self, data=data, sigma=np.concatenate(sigma))

    def split(self, rows: NDArray[Item]) -> list[NDArray[Item]]:
        """An array over all rows, set by set."""
        return np.split(rows, np.cumsum([len(one) for one in self.data])[:-1])

    def model_at(self, unknowns: Array) -> Model:
        return self.model.with_constants(dict(zip(self.free, map(float, unknowns), strict=False)))

    def _scale_and_offset(self, data: Measurements, unknowns: Array) -> list[float]:
        values = dict(zip(self.names, unknowns, strict=True))
        return [values.get(systematic_name(kind, data), NEUTRAL[kind]) for kind in NEUTRAL]

    def residuals(self, unknowns: Array) -> Array:
        """(calc − obs)/σ, without the derivatives."""
        model, calculated = self.model_at(unknowns), []
        for one in self.data:
            scale, offset = self._scale_and_offset(one, unknowns)
            with np.errstate(all="ignore"):
                calculated.append(scale * one.predict(model) + offset)
        return (np.concatenate(calculated) - self.observed) / self.sigma

    def evaluate(self, unknowns: Array) -> Point:
        """The residuals (calc − obs)/σ, and their derivatives (rows × unknowns)."""
        model, names = self.model_at(unknowns), self.names
        calculated, slopes = np.empty(len(self.sigma)), np.zeros((len(names), len(self.sigma)))
        first = 0
        for one in self.data:
            column = {kind: names.index(systematic_name(kind, one)) for kind in one.systematic}
            scale, offset = self._scale_and_offset(one, unknowns)
            for start in range(0, len(one), BLOCK):
                part = one if len(one) <= BLOCK else one.take(slice(start, start + BLOCK))
                rows = slice(first + start, first + start + len(part))
                values, gradient = model.gradient(part.predict, self.free)
                calculated[rows] = scale * values + offset
                slopes[: len(self.free), rows] = scale * gradient
                for kind, index in column.items():
                    slopes[index, rows] = values if kind == "scale" else 1.0
            first += len(one)
        slopes /= self.sigma
        calculated[~np.isfinite(slopes).all(axis=0)] = np.nan
        return Point(unknowns, (calculated - self.observed) / self.sigma, slopes.T)
