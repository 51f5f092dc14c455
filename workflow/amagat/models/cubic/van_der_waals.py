"""The equation of van der Waals."""

from amagat.models.cubic.cubic import INVERSE_ROOT, Cubic
from amagat.models.library_terms import Block, cubic_block, power_block
from amagat.models.multiparameter.basis import Reducing
from amagat.numerics.arrays import Numbers
from amagat.numerics.jet import Operand


class VanDerWaals(Cubic):
    name = "van-der-waals"
    title = "van der Waals"
    latex = r"p = \frac{RT}{v - b} - \frac{a}{v^2}"
    units = {"a": "Pa*m^6/mol^2", "b": "m^3/mol"}

    shifts, teqp_type = (0, 0), "vdW"

    @property
    def covolume(self) -> Numbers:
        return self["b"]

    def attraction(self, T: Operand) -> Operand:
        return self["a"] / self.gas_constant / T

    @property
    def temperature_scale(self) -> Numbers:
        return 8 * self["a"] / (27 * self.gas_constant * self["b"])

    def constants_for(self, Tc: float, pc: float) -> dict[str, float]:
        RT = self.gas_constant * Tc
        return {"a": 27 * RT**2 / (64 * pc), "b": RT / (8 * pc)}

    def library_terms(self, reducing: Reducing) -> list[Block]:
        # teqp divides by Δ1 − Δ2, which is zero here. So the attraction is given as a power term.
        R = self.gas_constant
        repulsion = cubic_block(0.0, self["b"], 1.0, INVERSE_ROOT, (1, 0), R, reducing)
        return [repulsion, power_block([(-self["a"] / R, 1, 1)], reducing)]
