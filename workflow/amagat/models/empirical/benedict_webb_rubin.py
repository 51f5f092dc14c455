"""The equation of Benedict, Webb and Rubin."""

import numpy as np

from amagat.models.base import DENSITY_CEILING, Equation, Isotherm, LinearVirial
from amagat.models.cubic.corresponding_states import likely_critical_points
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Operand, exp, expm1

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

    def _coefficients(self, T: Operand) -> tuple[Operand, Operand, Operand, Operand]:
        """In Z: of ρ, of ρ², of ρ⁵, and of the exponential term."""
        A0, B0, C0, a, b, c, alpha, _ = (self[name] for name in self.units)
        over_RT = 1 / (self.gas_constant * T)
        over_RT3 = over_RT / T**2
        return B0 - A0 * over_RT - C0 * over_RT3, b - a * over_RT, a * alpha * over_RT, c * over_RT3

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        first, second, fifth, damped = self._coefficients(T)
        square = rho**2
        decay = expm1(-self["gamma"] * square)
        series = first * rho + second / 2 * square + fifth / 5 * (square**2 * rho)
        return series - damped * (decay / self["gamma"] + square * (1 + decay) / 2)

    def isotherm(self, T: Array) -> Isotherm:
        first, second, fifth, damped = self._coefficients(T)

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            square = rho * rho
            x, low, high = self["gamma"] * square, first * rho, fifth * (square * square * rho)
            bump = damped * exp(-x)
            return (
                rho * (1 + low + square * (second + bump * (1 + x)) + high),
                1 + 2 * low + square * (3 * second + bump * (3 + x * (3 - 2 * x))) + 6 * high,
            )

        return pressure_and_stiffness

    def natural_density_limit(self) -> Numbers:
        # B0 is near 0.45 of the critical volume, so this is a little above the densest liquid.
        return 1.5 / np.maximum(self["B0"].real, 1.5 / DENSITY_CEILING)

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        R = self.gas_constant
        scaled = [
            {
                name: value * R**i * Tc**j * (R * Tc / pc) ** k
                for name, (value, i, j, k) in _REDUCED.items()
            }
            for Tc, pc in likely_critical_points(linear, R)
        ]
        # With γ = 0 the equation is a power series. That gives the sign of a, which a fit cannot
        # change while the product a·α stays finite.
        B0, A0, C0, b, a, c, a_alpha = linear(
            [(1, 0), (1, 1), (1, 3), (2, 0), (2, 1), (2, 3), (5, 1)]
        )
        series = {
            "A0": -A0 * R,
            "B0": B0,
            "C0": -C0 * R,
            "a": -2 * a * R,
            "b": 2 * b,
            "c": 2 * c * R,
        }
        if not a:
            return scaled
        return [scaled[0] | series | {"alpha": -2.5 * a_alpha / a}, *scaled]
