"""The equation of Dieterici, with any power of the temperature."""

import numpy as np

from amagat.models.base import Isotherm
from amagat.models.cubic.corresponding_states import CorrespondingStates
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Operand, exp, expm1, log1p
from amagat.numerics.quadrature import at_nodes, gauss_legendre, weighted_sum


class Dieterici(CorrespondingStates):
    """The exponent is −θ^s·b/(T^s·v): the usual a is R·b·θ^s, whose unit would change with s."""

    name = "dieterici"
    title = "Dieterici"
    latex = r"p = \frac{RT}{v - b}\,\exp\left(-\frac{a}{RT^sv}\right),\quad a = R\,b\,\theta^s"
    units = {"theta": "K", "b": "m^3/mol", "s": ""}
    fixed = {"s": 1.0}
    reduced_temperatures = (0.3, 30.0)  # any colder, the liquid's pressure is lost in rounding

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        # αʳ = ∫ (Z − 1)/ρ dρ with Z = exp(−y·η)/(1 − η). The pole at η = 1 is integrated apart.
        fractions, weights = gauss_legendre(0, 1, 20)
        y, packing = (self["theta"] / T) ** self["s"], self["b"] * rho
        at_pole = exp(-y)
        path = at_nodes(packing) * fractions
        decay = expm1(-at_nodes(y) * path)
        smooth = (decay + (1 - at_nodes(at_pole))) / (1 - path)
        return (
            weighted_sum(decay, weights / fractions)
            + packing * weighted_sum(smooth, weights)
            - at_pole * log1p(-packing)
        )

    def isotherm(self, T: Array) -> Isotherm:
        b = self["b"]
        attraction = b * (self["theta"] / T) ** self["s"]

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            crowding = 1 / (1 - b * rho)
            Z = exp(-attraction * rho) * crowding
            return rho * Z, Z * (crowding - attraction * rho)

        return pressure_and_stiffness

    def natural_density_limit(self) -> Numbers:
        return 1 / self["b"]

    @property
    def temperature_scale(self) -> Numbers:
        return self["theta"] / 4 ** (1 / self["s"])

    def constants_for(self, Tc: float, pc: float) -> dict[str, float]:
        theta = Tc * 4 ** (1 / float(self["s"]))
        return {"theta": theta, "b": self.gas_constant * Tc / (np.e**2 * pc)}
