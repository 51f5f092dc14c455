"""Equations whose constants follow from a critical point, which gives their starting values."""

from abc import abstractmethod

import numpy as np

from amagat.models.base import Equation, LinearVirial
from amagat.numerics.arrays import Numbers

# Abbott's correlation for simple fluids: B = β·(0.083 − 0.422·(Tc/T)^1.6), with β = R·Tc/pc.
_REPULSION, _ATTRACTION, _EXPONENT = 0.083, 0.422, 1.6
_USUAL_VOLUMES = (2e-4, 3.3e-4, 6e-4, 1.2e-3)  # β in m³/mol, from helium to pentane
_USUAL_PRESSURE = 4.5e6


def likely_critical_points(linear: LinearVirial, R: float) -> list[tuple[float, float]]:
    """Return guesses at the (Tc, pc) of the fluid that was measured."""
    T, second = linear.typical_temperature, [(1, 0), (1, _EXPONENT)]
    guesses = []
    for higher in ([], [(2, 0), (2, 1), (3, 0)]):
        constant, falling, *_ = linear([*second, *higher])
        if constant > 0 > falling:
            volume = constant / _REPULSION
            guesses.append(((-falling / (_ATTRACTION * volume)) ** (1 / _EXPONENT), volume))
    # The slope of B may be poorly known. Its value then fixes Tc for each size of molecule.
    B = constant + falling * T**-_EXPONENT
    for volume in _USUAL_VOLUMES:
        if (attraction := _REPULSION - B / volume) > 0:
            guesses.append((T * (attraction / _ATTRACTION) ** (1 / _EXPONENT), volume))
    # Data on a liquid say nothing of B, and lie below the critical temperature.
    cold = [(T * factor, _USUAL_PRESSURE) for factor in (1.2, 1.6)]
    return [(Tc, R * Tc / volume) for Tc, volume in guesses] + cold


class CorrespondingStates(Equation):
    # The range of the equation, in units of `temperature_scale`
    reduced_temperatures = (0.2, 30.0)

    @abstractmethod
    def constants_for(self, Tc: float, pc: float) -> dict[str, float]:
        """Return the constants that suit a fluid with this critical point."""

    @property
    @abstractmethod
    def temperature_scale(self) -> Numbers:
        """The critical temperature, or near it."""

    @property
    def temperature_limits(self) -> tuple[float, float]:
        scale = float(np.mean(np.abs(self.temperature_scale)))
        return scale * self.reduced_temperatures[0], scale * self.reduced_temperatures[1]

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        return [self.constants_for(*at) for at in likely_critical_points(linear, self.gas_constant)]

    def usual_constants(self, Tc: float, pc: float, omega: float) -> dict[str, float]:
        return self.constants_for(Tc, pc)
