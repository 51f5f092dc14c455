"""The density of a compressed liquid, by Tait's equation in the form that Tammann gave it."""

from collections.abc import Mapping

import numpy as np

from amagat.core.errors import InputError
from amagat.models.correlations.properties import (
    FORMS_OF_DENSITY,
    SLOPES_OF_DENSITY,
    Density,
    PropertyCorrelation,
    Ranges,
    is_degree,
    power_series,
)
from amagat.numerics.arrays import Array

USUAL_C = 0.0894  # which serves for most organic liquids
_UNITS = {"rho": "mol/m^3", "B": "Pa", "C": ""}


class Tait(PropertyCorrelation):
    """ρ = ρ0/[1 − C·ln((B + p)/(B + p0))], where ρ0, B and C are polynomials in T/T0 − 1.

    `degrees` has the degree of each polynomial. Without one for C, that is held at its usual value.
    """

    name = "tait"
    title = "Tait"
    latex = "\n".join(
        [
            r"\rho = \frac{\rho^\circ}{1 - C \ln[(B + p)/(B + p_0)]}",
            r"\rho^\circ = \sum_i \rho_i \tau^i, \quad B = \sum_i B_i \tau^i,"
            r" \quad C = \sum_i C_i \tau^i, \quad \tau = T/T_0 - 1",
        ]
    )
    quantities = (*FORMS_OF_DENSITY, *SLOPES_OF_DENSITY)

    def __init__(
        self,
        degrees: Mapping[str, int] = {"rho": 2, "B": 2, "C": 0},
        ranges: Ranges | None = None,
    ) -> None:
        is_whole = isinstance(degrees, Mapping) and {"rho", "B"} <= degrees.keys() <= _UNITS.keys()
        if not (is_whole and all(map(is_degree, degrees.values()))):
            raise InputError(
                "The degrees of tait are whole numbers from 0 to 9, for rho, B and perhaps C. "
                "Write them like {rho: 2, B: 2, C: 0}."
            )
        self.degrees = dict(degrees)
        self.fixed = {"T0": 298.15, "p0": 1e5} | ({} if "C" in degrees else {"C0": USUAL_C})
        self.units = {name: unit for letter, unit in _UNITS.items() for name in self._names(letter)}
        self.units |= {"T0": "K", "p0": "Pa"}
        super().__init__(ranges, "liquid")
        self.quantities = self.given_quantities()

    @property
    def options(self) -> dict[str, object]:
        return {"degrees": self.degrees, "ranges": self.ranges}

    @property
    def dependences(self) -> dict[str, tuple[str, ...]]:
        return {"rho": ("T", "p") if any(self.degrees.values()) else ("p",)}

    def density(self, T: Array, p: Array) -> Density:
        T0, p0 = self["T0"], self["p0"]
        (rho0, rho0_slope), (B, B_slope), (C, C_slope) = (
            power_series([self[name] for name in self._names(letter)], T / T0 - 1)
            for letter in _UNITS
        )
        B = np.where((np.real(B + p) > 0) & (np.real(B + p0) > 0), B, np.nan)
        logarithm = np.log((B + p) / (B + p0))
        ratio = 1 - C * logarithm  # v/v0
        ratio_slope = -C_slope * logarithm - C * B_slope * (1 / (B + p) - 1 / (B + p0))
        expansivity = (ratio_slope / ratio - rho0_slope / rho0) / T0
        return Density(rho0 / ratio, expansivity, C / ((B + p) * ratio))

    def _names(self, letter: str) -> list[str]:
        return [f"{letter}{power}" for power in range(self.degrees.get(letter, 0) + 1)]
