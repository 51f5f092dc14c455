"""The vapour pressure of a liquid, in the form that Keyes gave it."""

import numpy as np

from amagat.core.units import STANDARD_ATMOSPHERE
from amagat.models.base import Correlation, LinearVirial
from amagat.numerics.arrays import Array, Conditions, Numbers, Phase

_NEWTON_STEPS = 10


class VapourPressure(Correlation):
    name = "vapour-pressure"
    title = "Keyes's vapour-pressure equation"
    latex = r"\log_{10} \frac{p_s}{\mathrm{atm}} = A - \frac{B}{T} - C\,T + D\,T^2"
    units = {"A": "", "B": "K", "C": "1/K", "D": "1/K^2"}
    quantities = ("p_sat",)

    def predict(self, quantity: str, conditions: Conditions, phase: Phase) -> Array:
        return self.pressure(conditions["T"])

    def pressure(self, T: Array) -> Array:
        return STANDARD_ATMOSPHERE * 10 ** self._logarithm(np.where(np.real(T) > 0, T, np.nan))

    def temperature(self, p: Array, start: Numbers) -> Array:
        """Return the boiling point at each pressure, by Newton's method in 1/T."""
        T, target = np.asarray(start), np.log10(p / STANDARD_ATMOSPHERE)
        for _ in range(_NEWTON_STEPS):
            slope = self["B"] - self["C"] * T**2 + 2 * self["D"] * T**3  # −d log p/d(1/T)
            T = 1 / (1 / T + (self._logarithm(T) - target) / slope)
        return T

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        # Trouton's rule, for a pressure of 0.0001 to 100 atm in the middle of the data.
        T = linear.typical_temperature
        return [{"A": 5.0, "B": (5 - log_p) * T, "C": 0.0, "D": 0.0} for log_p in range(-4, 3)]

    def _logarithm(self, T: Array) -> Array:
        return self["A"] - self["B"] / T - self["C"] * T + self["D"] * T**2
