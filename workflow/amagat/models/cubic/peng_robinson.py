"""The equation of Peng and Robinson."""

import numpy as np

from amagat.models.cubic.cubic import Cubic
from amagat.models.library_terms import Block, cubic_block
from amagat.models.multiparameter.basis import Reducing
from amagat.numerics.arrays import Numbers
from amagat.numerics.jet import Operand, sqrt

# They put the critical point at Tc and pc; the authors rounded them to 0.45724 and 0.07780.
_OMEGA_A = 0.45723552892138218938
_OMEGA_B = 0.07779607390388845597


class PengRobinson(Cubic):
    name = "peng-robinson"
    title = "Peng-Robinson"
    latex = "\n".join(
        [
            r"p = \frac{RT}{v - b} - \frac{a\,[1 + \kappa\,(1 - \sqrt{T/T_c})]^2}{v^2 + 2bv - b^2}",
            r"a = 0.4572355289\,\frac{R^2T_c^2}{p_c},\quad b = 0.0777960739\,\frac{RT_c}{p_c}",
            r"\kappa = 0.37464 + 1.54226\,\omega - 0.26992\,\omega^2",
        ]
    )
    units = {"Tc": "K", "pc": "Pa", "omega": ""}
    shifts, teqp_type = (1 + 2**0.5, 1 - 2**0.5), "PR"

    @property
    def covolume(self) -> Numbers:
        return _OMEGA_B * self.gas_constant * self["Tc"] / self["pc"]

    @property
    def kappa(self) -> Numbers:
        return 0.37464 + 1.54226 * self["omega"] - 0.26992 * self["omega"] ** 2

    def attraction(self, T: Operand) -> Operand:
        """a(T)/RT = b·(Ωa/Ωb)·[(1 + κ)·√(Tc/T) − κ]²"""
        kappa, at_critical = self.kappa, _OMEGA_A / _OMEGA_B * self.covolume
        return at_critical * ((1 + kappa) * sqrt(self["Tc"] / T) - kappa) ** 2

    @property
    def temperature_scale(self) -> Numbers:
        return self["Tc"]

    @property
    def temperature_limits(self) -> tuple[float, float]:
        # The attraction vanishes at T/Tc = (1 + 1/κ)², and its rise beyond that is an artefact.
        low, high = super().temperature_limits
        kappa = max(float(np.mean(self.kappa.real)), 1e-3)
        return low, high * min(1, (1 + 1 / kappa) ** 2 / self.reduced_temperatures[1])

    def constants_for(self, Tc: float, pc: float) -> dict[str, float]:
        return {"Tc": Tc, "pc": pc, "omega": 0.1}

    def usual_constants(self, Tc: float, pc: float, omega: float) -> dict[str, float]:
        return {"Tc": Tc, "pc": pc, "omega": omega}

    def teqp_component(self) -> tuple[float, float, Block]:
        alpha = {"type": "Mathias-Copeman", "c": [float(self.kappa), 0, 0]}
        return float(self["Tc"]), float(self["pc"]), alpha

    def library_terms(self, reducing: Reducing) -> list[Block]:
        (Tc, pc, alpha), R = self.teqp_component(), self.gas_constant
        a = _OMEGA_A * (R * Tc) ** 2 / pc
        return [cubic_block(a, self.covolume, Tc, alpha, self.shifts, R, reducing)]
