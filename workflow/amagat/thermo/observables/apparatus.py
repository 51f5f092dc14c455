"""Pressures that an apparatus reads, at densities that follow from its own unknowns."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from amagat.core.messages import Message
from amagat.numerics.arrays import (
    COMPLEX_STEP,
    Array,
    Conditions,
    Indices,
    Mask,
    Phase,
    Rows,
    Texts,
    imaginary,
)
from amagat.thermo.model import Model
from amagat.thermo.observables.nuisance import Nuisance
from amagat.thermo.observables.volumetric import Pressure
from amagat.thermo.state import State


@dataclass(frozen=True, eq=False)
class Apparatus(Pressure, ABC):
    """A subclass writes the `formula` for the density, in symbols such as the cell constant N.

    In each row one of the `unknowns` stands for each symbol, so each run can have an N of its own.
    """

    key: ClassVar[str]  # its name in the option `apparatus`
    main_symbol: ClassVar[str]  # the one that should be the same from run to run

    has_row_data = True

    unknowns: Mapping[str, Nuisance]
    symbols: Mapping[str, Indices]  # for each row, a place in `unknowns`
    readings: Mapping[str, Array]  # whatever else the formula takes, for each row
    is_gas: Mask  # other rows have no density, and take no part in a fit
    stiffness: Array  # ∂p/∂ρ, as the readings alone show it
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()

    @abstractmethod
    def formula(self, symbols: Mapping[str, Array]) -> Array:
        """Return the density of each row. It must be analytic in the symbols."""

    @classmethod
    def of(
        cls,
        unknowns: Mapping[str, Nuisance],
        symbols: Mapping[str, Texts],
        readings: Mapping[str, Array],
    ) -> Self:
        """Build the apparatus from `symbols` that give, for each row, the name of an unknown."""
        place = {name: index for index, name in enumerate(unknowns)}
        indices = {key: np.array([place[n] for n in names]) for key, names in symbols.items()}
        rows = len(indices[cls.main_symbol])
        return cls("p", unknowns, indices, readings, np.full(rows, True), np.full(rows, np.nan))

    @cached_property
    def used(self) -> dict[str, Nuisance]:
        """The unknowns that some row has."""
        items = list(self.unknowns.items())
        return dict(items[i] for i in np.unique(np.concatenate(list(self.symbols.values()))))

    @property
    def main_names(self) -> list[str]:
        names = list(self.unknowns)
        return [names[i] for i in np.unique(self.symbols[self.main_symbol])]

    @cached_property
    def values(self) -> dict[str, Array]:
        """The value of each symbol in each row."""
        values = np.array([unknown.value for unknown in self.unknowns.values()])
        return {symbol: values[indices] for symbol, indices in self.symbols.items()}

    @property
    def density(self) -> Array:
        return np.where(self.is_gas, self.formula(self.values), np.nan)

    def slope(self, symbol: str) -> Array:
        """∂ρ/∂symbol"""
        stepped = self.values | {symbol: self.values[symbol] + imaginary(COMPLEX_STEP)}
        return self.formula(stepped).imag / COMPLEX_STEP

    def is_measured(self, conditions: Conditions, values: Array) -> Mask:
        return np.isfinite(values) & self.is_gas

    def predict(self, model: Model, conditions: Conditions, phase: Phase = "") -> Array:
        """Return the pressure, stable or not: near the critical point a fit may have a loop."""
        equation, rho = model.under(conditions).equation, conditions["rho"]
        within = (equation.density_floor <= rho.real) & (rho.real < equation.density_limit)
        return State(equation, conditions["T"], np.where(within, rho, np.nan)).pressure

    @property
    def nuisances(self) -> dict[str, Nuisance]:
        return {name: one for name, one in self.used.items() if not one.is_held}

    @property
    def derived_conditions(self) -> Conditions:
        return {"rho": self.density}

    def nuisance_slopes(self, model: Model | None, conditions: Conditions) -> dict[str, Array]:
        """∂p/∂ρ · ∂ρ/∂unknown"""
        stiffness = self.stiffness
        if model is not None:
            stepped = {**conditions, "rho": conditions["rho"] + imaginary(COMPLEX_STEP)}
            with np.errstate(all="ignore"):
                stiffness = self.predict(model, stepped).imag / COMPLEX_STEP
        return {name: stiffness * slope for name, slope in self.density_slopes().items()}

    def density_slopes(self) -> dict[str, Array]:
        """Return the derivative of each row's density by each unknown that is fitted."""
        slopes = np.zeros((len(self.unknowns), len(self.is_gas)))
        for symbol, indices in self.symbols.items():
            slopes[indices, np.arange(len(indices))] += self.slope(symbol)
        fitted, pairs = self.nuisances, zip(self.unknowns, slopes, strict=True)
        return {name: slope for name, slope in pairs if name in fitted}

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Return a copy with these values for its unknowns, except those that are held."""
        unknowns = {
            name: one if one.is_held or name not in values else replace(one, value=values[name])
            for name, one in self.unknowns.items()
        }
        return replace(self, unknowns=unknowns)

    def take(self, rows: Rows) -> Self:
        return replace(
            self,
            symbols={symbol: indices[rows] for symbol, indices in self.symbols.items()},
            readings={name: values[rows] for name, values in self.readings.items()},
            is_gas=self.is_gas[rows],
            stiffness=self.stiffness[rows],
        )
