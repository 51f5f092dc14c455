"""Weighted residuals and their exact Jacobian."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from amagat.fitting.data.measurements import Measurements, systematic_name, take_rows
from amagat.fitting.data.weights import grouped_errors
from amagat.fitting.restraints import Restraints
from amagat.numerics.arrays import Array, Indices
from amagat.numerics.grouped import GroupedErrors
from amagat.thermo.density.solver import BLOCK
from amagat.thermo.model import Model
from amagat.thermo.observables.nuisance import NEUTRAL, Nuisance

Item = TypeVar("Item", bound=np.generic)


class Point(NamedTuple):
    unknowns: Array
    residuals: Array
    jacobian: Array


@dataclass(frozen=True, eq=False)
class Problem:
    """The unknowns are the `free` constants, then the nuisances of the data sets.

    The rows are those of the data, set after set, then one for each nuisance that has a prior, then
    the restraints, whose σ is 1. Where a source's rows share errors, the residuals are whitened.
    """

    model: Model
    data: Sequence[Measurements]
    free: tuple[str, ...]
    sigma: Array  # of each row
    bounds: Mapping[str, tuple[float, float]]
    scaled: bool = True  # the data's σ are known only up to a factor, which the scatter gives
    restraints: Restraints = Restraints()  # noqa: RUF009 (frozen)

    @cached_property
    def nuisances(self) -> dict[str, Nuisance]:
        return {name: one for data in self.data for name, one in data.nuisances.items()}

    @cached_property
    def priors(self) -> dict[str, Nuisance]:
        return {name: one for name, one in self.nuisances.items() if one.has_prior}

    @cached_property
    def systematic(self) -> dict[str, float]:
        """The fitted scales and offsets, each with the value at which it does nothing."""
        return {
            systematic_name(kind, one): NEUTRAL[kind]
            for one in self.data
            for kind in one.systematic
        } | {name: 0.0 for one in self.data for name in one.offsets}

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (*self.free, *self.nuisances)

    @cached_property
    def points(self) -> int:
        """The number of rows of data."""
        return sum(map(len, self.data))

    @property
    def known(self) -> int:
        """The number of rows that count towards the degrees of freedom."""
        return len(self.sigma) - len(self.restraints)

    @property
    def degrees_of_freedom(self) -> int:
        """The known rows less the unknowns, where rows that repeat each other count as one."""
        repeated = round(self.points - sum(one.independent for one in self.data))
        return max(self.known - len(self.names) - repeated, 1)

    @cached_property
    def shared_errors(self) -> GroupedErrors | None:
        return grouped_errors(self.data, len(self.sigma) - self.points)

    def whitened(self, rows: Array) -> Array:
        """Make the errors of these rows independent. They are in units of σ."""
        return self.shared_errors.whitened(rows) if self.shared_errors else rows

    def differences(self, residuals: Array) -> Array:
        """Return calc − obs in SI, given the residuals."""
        shared = self.shared_errors
        return (shared.coloured(residuals) if shared else residuals) * self.sigma

    @property
    def units(self) -> dict[str, str]:
        """The SI unit of each unknown."""
        constants = {name: self.model.units[name] for name in self.free}
        return constants | {name: one.unit for name, one in self.nuisances.items()}

    @cached_property
    def observed(self) -> Array:
        stated = [one.stated for one in self.priors.values()]
        return np.concatenate(
            [*(one.values for one in self.data), stated, np.zeros(len(self.restraints))]
        )

    @cached_property
    def limits(self) -> Array:
        """The lower and the upper bounds of the unknowns."""
        return np.array([self.bounds.get(name, (-np.inf, np.inf)) for name in self.names]).T

    @cached_property
    def signal(self) -> float:
        """The norm of obs/σ, which sets the level of rounding in the residuals."""
        return float(np.linalg.norm(self.observed / self.sigma))

    def vector(self, values: Mapping[str, float]) -> Array:
        """Return the unknowns from their values by name, within their bounds."""
        known = {name: one.value for name, one in self.nuisances.items()} | dict(values)
        return np.clip([known[name] for name in self.names], *self.limits)

    def values(self, unknowns: Array) -> dict[str, float]:
        return dict(zip(self.names, map(float, unknowns), strict=True))

    def take(self, rows: Indices) -> "Problem":
        """Return the problem of these rows of data, which are in rising order and may repeat.

        A set or a run that is emptied drops out, and its nuisances with it.
        """
        rows = rows[rows < self.points]
        taken = replace(self, data=take_rows(self.data, rows), sigma=self.sigma[rows])
        if len(self.sigma) == self.points:
            return taken
        of_prior = dict(zip(self.priors, self.sigma[self.points :], strict=False))
        further = [of_prior[name] for name in taken.priors] + [1.0] * len(self.restraints)
        return replace(taken, sigma=np.append(taken.sigma, further))

    def sample(self, most: int) -> "Problem":
        """Return the problem of up to `most` rows a set, weighted to keep each set's share of χ².

        An apparatus needs all its rows, or it might lose an unknown.
        """
        if max(map(len, self.data)) <= most or any(one.apparatus for one in self.data):
            return self
        rows = [one.sample_rows(most) for one in self.data]
        sets = list(zip(self.data, self.split(self.sigma), rows, strict=True))
        largest = max(map(len, self.data))
        sigma = [s[some] * np.sqrt(largest / max(len(one), most)) for one, s, some in sets]
        data = [one.take(some) for one, _, some in sets]
        return replace(self, data=data, sigma=np.concatenate([*sigma, self.sigma[self.points :]]))

    def split(self, rows: NDArray[Item]) -> list[NDArray[Item]]:
        """Split an array over all rows into one for each data set, leaving out the priors."""
        return np.split(rows, np.cumsum([len(one) for one in self.data]))[:-1]

    def model_at(self, unknowns: Array) -> Model:
        return self.model.with_constants(dict(zip(self.free, map(float, unknowns), strict=False)))

    def residuals(self, unknowns: Array) -> Array:
        """Return (calc − obs)/σ, without the derivatives."""
        model, values = self.model_at(unknowns), self.values(unknowns)
        calculated = [one.reading(model, values) for one in self.data]
        calculated.append(np.array([values[name] for name in self.priors]))
        calculated.append(self.restraints.residuals(model.formula.constants))
        return self.whitened((np.concatenate(calculated) - self.observed) / self.sigma)

    def evaluate(self, unknowns: Array) -> Point:
        """Return the residuals (calc − obs)/σ, and their derivatives (rows × unknowns)."""
        model, values = self.model_at(unknowns), self.values(unknowns)
        column = {name: index for index, name in enumerate(self.names)}
        calculated, slopes = np.empty(len(self.sigma)), np.zeros((len(column), len(self.sigma)))
        first = 0
        for one in (one.calibrated(values) for one in self.data):
            for start in range(0, len(one), BLOCK):
                part = one if len(one) <= BLOCK else one.take(slice(start, start + BLOCK))
                rows = slice(first + start, first + start + len(part))
                scale, offset = part.scale_and_offset(values)
                true, gradient = model.gradient(part.predict, self.free)
                calculated[rows] = scale * true + offset
                slopes[: len(self.free), rows] = scale * gradient
                for name, slope in part.nuisance_slopes(true, model, scale).items():
                    slopes[column[name], rows] = slope
            first += len(one)
        for row, name in enumerate(self.priors, first):
            calculated[row], slopes[column[name], row] = values[name], 1.0
        if self.restraints:
            calculated[self.known :] = self.restraints.residuals(model.formula.constants)
            slopes[:, self.known :] = self.restraints.jacobian(self.names).T
        slopes /= self.sigma
        calculated[~np.isfinite(slopes).all(axis=0)] = np.nan
        residuals = (calculated - self.observed) / self.sigma
        return Point(unknowns, self.whitened(residuals), self.whitened(slopes.T))
