"""The equation of van der Waals."""

from amagat.models.cubic.corresponding_states import CorrespondingStates
from amagat.numerics.arrays import Numbers
from amagat.numerics.jet import Operand, log1p


class VanDerWaals(CorrespondingStates):
    name = "van-der-waals"
    title = "van der Waals"
    latex = r"p = \frac{RT}{v - b} - \frac{a}{v^2}"
    units = {"a": "Pa*m^6/mol^2", "b": "m^3/mol"}

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        return -log1p(-self["b"] * rho) - self["a"] / self.gas_constant / T * rho

    def natural_density_limit(self) -> Numbers:
        return 1 / self["b"]

    @property
    def temperature_scale(self) -> Numbers:
        return 8 * self["a"] / (27 * self.gas_constant * self["b"])

    def constants_for(self, Tc: float, pc: float) -> dict[str, float]:
        RT = self.gas_constant * Tc
        return {"a": 27 * RT**2 / (64 * pc), "b": RT / (8 * pc)}
