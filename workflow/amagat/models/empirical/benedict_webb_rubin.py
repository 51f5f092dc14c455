"""The equation of Benedict, Webb and Rubin, and its mixing rule."""

from collections.abc import Sequence

import numpy as np

from amagat.models.base import DENSITY_CEILING, Equation, Isotherm, LinearVirial
from amagat.models.cubic.corresponding_states import likely_critical_points
from amagat.models.library_terms import Block, power_block
from amagat.models.mixing import KIJ_FORMS, MixingRule, cubic_mean, mean, quadratic_mean
from amagat.models.multiparameter.basis import Reducing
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

    @classmethod
    def for_mixture(cls, components: Sequence[str], kij: str = "constant") -> Equation:
        return BenedictRule(cls(), components, kij)

    def _coefficients(self, T: Operand) -> tuple[Operand, Operand, Operand, Operand]:
        """Return the coefficients in Z of ρ, of ρ², of ρ⁵ and of the exponential term."""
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

    def library_terms(self, reducing: Reducing) -> list[Block]:
        A0, C0, a, c = (self[name] / self.gas_constant for name in ("A0", "C0", "a", "c"))
        gamma = self["gamma"]
        series = [
            (c / gamma, 0, 3),
            (self["B0"], 1, 0),
            (-A0, 1, 1),
            (-C0, 1, 3),
            (self["b"] / 2, 2, 0),
            (-a / 2, 2, 1),
            (a * self["alpha"] / 5, 5, 1),
        ]
        # Each of these is multiplied by exp(−g·δ²).
        damped = power_block([(-c / gamma, 0, 3), (-c / 2, 2, 3)], reducing) | {
            "type": "ResidualHelmholtzExponential",
            "g": [float(gamma * reducing.rho**2)] * 2,
            "l": [2, 2],
        }
        return [power_block(series, reducing), damped]


class BenedictRule(MixingRule[BenedictWebbRubin]):
    """The combining rules of Benedict, Webb and Rubin (1942)."""

    kij_forms = KIJ_FORMS
    rule_latex = "\n".join(
        [
            r"A_0 = \sum_i\sum_j x_ix_j\,(1 - k_{ij})\sqrt{A_{0i}A_{0j}}"
            r",\quad B_0 = \sum_i x_iB_{0i}",
            r"y = \left(\sum_i x_iy_i^{1/2}\right)^2 \quad (y = C_0, \gamma),\quad "
            r"y = \left(\sum_i x_iy_i^{1/3}\right)^3 \quad (y = a, b, c, \alpha)",
        ]
    )

    def one_fluid(self, x: Operand) -> Equation:
        A0, rise = self.binary_mean(x, self.each("A0"))
        # What grows with T in A0/RT is a constant, like B0.
        constants = {"A0": A0, "B0": mean(x, self.each("B0")) - rise / self.gas_constant}
        constants |= {name: quadratic_mean(x, self.each(name)) for name in ("C0", "gamma")}
        constants |= {name: cubic_mean(x, self.each(name)) for name in ("a", "b", "c", "alpha")}
        return self.equation.replace(constants=constants)

    def natural_density_limit(self) -> Numbers:
        B0 = mean(self.x, self.each("B0"))
        return self.equation.with_constants({"B0": B0}).natural_density_limit()
