"""The equation of Benedict, Webb and Rubin."""

from typing import Any

import numpy as np

from amagat.models.base import DENSITY_CEILING, Equation, LinearVirial
from amagat.models.corresponding_states import likely_critical_points

# Nitrogen's constants, rounded, in units of R, Tc and R·Tc/pc: starting values for any fluid.
_REDUCED = {
    # value, power of R, of Tc, of R·Tc/pc
    "A0": (0.33, 1, 1, 1),
    "B0": (0.13, 0, 0, 1),
    "C0": (0.16, 1, 3, 1),
    "a": (0.025, 1, 1, 2),
    "b": (0.024, 0, 0, 2),
    "c": (0.046, 1, 3, 2),
    "alpha": (0.0043, 0, 0, 3),
    "gamma": (0.055, 0, 0, 2),
}


class BenedictWebbRubin(Equation):
    name = "benedict-webb-rubin"
    title = "Benedict-Webb-Rubin"
    latex = "\n".join(
        [
            r"p = RT\rho + \left(B_0RT - A_0 - \frac{C_0}{T^2}\right)\rho^2 + (bRT - a)\,\rho^3"
            r" + a\alpha\rho^6",
            r"\qquad + \frac{c\rho^3}{T^2}\,(1 + \gamma\rho^2)\,e^{-\gamma\rho^2}",
        ]
    )
    units = {
        "A0": "Pa*m^6/mol^2",
        "B0": "m^3/mol",
        "C0": "Pa*m^6*K^2/mol^2",
        "a": "Pa*m^9/mol^3",
        "b": "m^6/mol^2",
        "c": "Pa*m^9*K^2/mol^3",
        "alpha": "m^9/mol^3",
        "gamma": "m^6/mol^2",
    }
    empirical = True

    def helmholtz(self, T: Any, rho: Any) -> Any:
        A0, B0, C0, a, b, c, alpha, gamma = (self[name] for name in self.units)
        over_RT, square = 1 / (self.gas_constant * T), rho**2
        over_RT3, decay = over_RT / T**2, np.expm1(-gamma * square)
        return (
            (B0 - A0 * over_RT - C0 * over_RT3) * rho
            + (b - a * over_RT) / 2 * square
            + a * alpha / 5 * over_RT * (square**2 * rho)
            - c * over_RT3 * (decay / gamma + square * (1 + decay) / 2)
        )

    def natural_density_limit(self) -> Any:
        # √γ is near 0.8 of the critical volume, so this is 3.3 times the critical density.
        return 2.6 / np.sqrt(np.maximum(np.real(self["gamma"]), (2.6 / DENSITY_CEILING) ** 2))

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        R = self.gas_constant
        return [
            {
                name: value * R**i * Tc**j * (R * Tc / pc) ** k
                for name, (value, i, j, k) in _REDUCED.items()
            }
            for Tc, pc in likely_critical_points(linear, R)
        ]
