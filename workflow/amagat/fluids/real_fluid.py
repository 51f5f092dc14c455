"""Enough of the real fluid to tell, without CoolProp, when a model's gas would be liquid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from amagat.numerics.arrays import Array, Mask, Numbers

_WAGNER_POWERS = np.array([1.0, 1.5, 2.5, 5.0])
_MARGIN = 1.01  # of the dew curve
_WILSON_MARGIN = 1.05  # his estimate is good to a few per cent above 0.7 Tc, and too high below

# The relative standard uncertainty of a critical temperature. Joback's estimates miss two in three
# of those in the IUPAC reviews by less than 4.5 %.
MEASURED, ESTIMATED = 0.002, 0.05


class Origin(NamedTuple):
    """Where one of the critical constants comes from."""

    symbol: str
    source: str
    is_estimate: bool


@dataclass(frozen=True)
class RealFluid:
    critical_temperature: float
    critical_pressure: float
    critical_density: float
    acentric_factor: float
    dew_curve: Sequence[float] = ()  # Wagner's coefficients; a fit.json may lack them
    temperature_uncertainty: float = MEASURED  # of the critical temperature, relative to it
    origins: Sequence[Origin] = ()  # empty for CoolProp's constants

    def __post_init__(self) -> None:
        object.__setattr__(self, "dew_curve", tuple(self.dew_curve))
        object.__setattr__(self, "origins", tuple(Origin(*one) for one in self.origins))

    @property
    def is_estimate(self) -> bool:
        """Whether the critical temperature was estimated, and not measured."""
        return self.temperature_uncertainty > MEASURED

    def vapour_pressure(self, T: Numbers) -> Array:
        """ln(p/pc) = (Tc/T)·Σ a·(1 − T/Tc)ᵗ. For a blend, the dew pressure.

        Without a curve, Wilson's estimate, which is its first term with a = −5.373·(1 + ω).
        """
        coefficients = self.dew_curve or (-5.373 * (1 + self.acentric_factor), 0.0, 0.0, 0.0)
        return np.asarray(self.critical_pressure * np.exp(self._terms(T) @ coefficients))

    def volatility(self, T: Array) -> Array:
        """Return the vapour pressure, carried on above the critical point by Wilson's line."""
        beyond = np.maximum(1 - self.critical_temperature / T, 0)
        return self.vapour_pressure(T) * np.exp(5.373 * (1 + self.acentric_factor) * beyond)

    def is_liquid(self, T: Numbers, p: Numbers) -> Mask:
        margin = _MARGIN if self.dew_curve else _WILSON_MARGIN
        with np.errstate(all="ignore"):
            return np.less(T, self.critical_temperature) & (p > margin * self.vapour_pressure(T))

    def is_gas(self, T: Numbers, p: Numbers) -> Mask:
        """Return where the fluid is clearly below its vapour pressure, or is supercritical."""
        margin = _MARGIN if self.dew_curve else _WILSON_MARGIN
        with np.errstate(all="ignore"):
            return np.greater(T, self.critical_temperature) | (margin * p < self.vapour_pressure(T))

    def through(self, T: Array, p: Array) -> "RealFluid":
        """Return the fluid with a dew curve fitted to these points, where thin ones count less."""
        heights = np.log(p / self.critical_pressure)
        weights = 1 / (1 + (heights / 10) ** 2)
        fitted = np.linalg.lstsq(self._terms(T) * weights[:, None], heights * weights)[0]
        return replace(self, dew_curve=fitted.round(5).tolist())

    def _terms(self, T: Numbers) -> Array:
        reduced = np.asarray(T, float)[..., None] / self.critical_temperature
        return np.asarray(np.maximum(1 - reduced, 0) ** _WAGNER_POWERS / reduced)
