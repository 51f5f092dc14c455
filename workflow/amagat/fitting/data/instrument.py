"""What every apparatus gives: the density at each reading of pressure."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from amagat.core.messages import Message
from amagat.fitting.data.nuisance import Nuisance
from amagat.models.base import COMPLEX_STEP
from amagat.numerics.arrays import Array, Indices, Mask, Rows, Texts, imaginary


@dataclass(frozen=True, eq=False)
class Apparatus(ABC):
    """Its formula has symbols. In each row one unknown stands for each, as its own run's does."""

    name: ClassVar[str]
    main_symbol: ClassVar[str]  # the one that should be the same from run to run

    unknowns: Mapping[str, Nuisance]
    symbols: Mapping[str, Indices]  # for each row, a place in `unknowns`
    readings: Mapping[str, Array]  # whatever else the formula takes, for each row
    is_gas: Mask  # other rows have no density, and take no part in a fit
    stiffness: Array  # ∂p/∂ρ, as the readings alone show it
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()

    @abstractmethod
    def formula(self, symbols: Mapping[str, Array]) -> Array:
        """ρ of each row; analytic in the symbols"""

    @classmethod
    def of(
        cls,
        unknowns: Mapping[str, Nuisance],
        symbols: Mapping[str, Texts],
        readings: Mapping[str, Array],
    ) -> Self:
        """Here `symbols` name their unknowns."""
        place = {name: index for index, name in enumerate(unknowns)}
        indices = {key: np.array([place[n] for n in names]) for key, names in symbols.items()}
        rows = len(indices[cls.main_symbol])
        return cls(unknowns, indices, readings, np.full(rows, True), np.full(rows, np.nan))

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
        """Of each symbol in each row."""
        values = np.array([unknown.value for unknown in self.unknowns.values()])
        return {symbol: values[indices] for symbol, indices in self.symbols.items()}

    @property
    def density(self) -> Array:
        return np.where(self.is_gas, self.formula(self.values), np.nan)

    def slope(self, symbol: str) -> Array:
        """∂ρ/∂symbol"""
        stepped = self.values | {symbol: self.values[symbol] + imaginary(COMPLEX_STEP)}
        return self.formula(stepped).imag / COMPLEX_STEP

    def gradient(self) -> dict[str, Array]:
        """∂ρ by each unknown that is fitted."""
        slopes = np.zeros((len(self.unknowns), len(self.is_gas)))
        for symbol, indices in self.symbols.items():
            slopes[indices, np.arange(len(indices))] += self.slope(symbol)
        fitted = {name for name, unknown in self.used.items() if not unknown.is_held}
        pairs = zip(self.unknowns, slopes, strict=True)
        return {name: slope for name, slope in pairs if name in fitted}

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Those that are held stay as they are."""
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
