"""Enough of the real fluid to tell, without CoolProp, when a model's gas would be liquid."""

from dataclasses import dataclass
from typing import Any

import numpy as np

_DOUBT = 1.05  # the estimate is good to a few per cent above 0.7 Tc, and too high below


@dataclass(frozen=True)
class RealFluid:
    critical_temperature: float
    critical_pressure: float
    critical_density: float
    acentric_factor: float

    def vapour_pressure(self, T: Any) -> Any:
        """Wilson's estimate: ln(p/pc) = 5.373·(1 + ω)·(1 − Tc/T)"""
        slope = 5.373 * (1 + self.acentric_factor)
        return self.critical_pressure * np.exp(slope * (1 - self.critical_temperature / T))

    def is_liquid(self, T: Any, p: Any) -> Any:
        with np.errstate(all="ignore"):
            return (self.critical_temperature > T) & (p > _DOUBT * self.vapour_pressure(T))
