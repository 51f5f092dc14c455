"""The equation of Redlich and Kwong."""

from amagat.models.cubic.cubic import INVERSE_ROOT, Cubic
from amagat.models.library_terms import Block, cubic_block
from amagat.models.multiparameter.basis import Reducing
from amagat.numerics.arrays import Numbers
from amagat.numerics.jet import Operand

# They put the critical point at Tc and pc.
_OMEGA_A = 1 / (9 * (2 ** (1 / 3) - 1))
_OMEGA_B = (2 ** (1 / 3) - 1) / 3


class RedlichKwong(Cubic):
    name = "redlich-kwong"
    title = "Redlich-Kwong"
    latex = r"p = \frac{RT}{v - b} - \frac{a}{\sqrt{T}\,v\,(v + b)}"
    units = {"a": "Pa*m^6*K^0.5/mol^2", "b": "m^3/mol"}

    shifts, teqp_type = (1, 0), "SRK"

    @property
    def covolume(self) -> Numbers:
        return self["b"]

    def attraction(self, T: Operand) -> Operand:
        return self["a"] / self.gas_constant * T**-1.5

    @property
    def temperature_scale(self) -> Numbers:
        ratio = _OMEGA_B * self["a"] / (_OMEGA_A * self.gas_constant * self["b"])
        return (ratio * ratio) ** (1 / 3)

    def constants_for(self, Tc: float, pc: float) -> dict[str, float]:
        RT = self.gas_constant * Tc
        return {"a": _OMEGA_A * RT**2 * Tc**0.5 / pc, "b": _OMEGA_B * RT / pc}

    def library_terms(self, reducing: Reducing) -> list[Block]:
        a, b, R = self["a"], self["b"], self.gas_constant
        return [cubic_block(a, b, 1.0, INVERSE_ROOT, self.shifts, R, reducing)]
