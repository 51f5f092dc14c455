"""The equation of Redlich and Kwong."""

from amagat.models.cubic.corresponding_states import CorrespondingStates
from amagat.numerics.arrays import Numbers
from amagat.numerics.jet import Operand, log1p

# They put the critical point at Tc and pc.
_OMEGA_A = 1 / (9 * (2 ** (1 / 3) - 1))
_OMEGA_B = (2 ** (1 / 3) - 1) / 3


class RedlichKwong(CorrespondingStates):
    name = "redlich-kwong"
    title = "Redlich-Kwong"
    latex = r"p = \frac{RT}{v - b} - \frac{a}{\sqrt{T}\,v\,(v + b)}"
    units = {"a": "Pa*m^6*K^0.5/mol^2", "b": "m^3/mol"}

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        packing = self["b"] * rho
        attraction = self["a"] / (self["b"] * self.gas_constant) * T**-1.5
        return -log1p(-packing) - attraction * log1p(packing)

    def natural_density_limit(self) -> Numbers:
        return 1 / self["b"]

    @property
    def temperature_scale(self) -> Numbers:
        ratio = _OMEGA_B * self["a"] / (_OMEGA_A * self.gas_constant * self["b"])
        return (ratio * ratio) ** (1 / 3)

    def constants_for(self, Tc: float, pc: float) -> dict[str, float]:
        RT = self.gas_constant * Tc
        return {"a": _OMEGA_A * RT**2 * Tc**0.5 / pc, "b": _OMEGA_B * RT / pc}
