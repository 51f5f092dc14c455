"""The equation of Peng and Robinson."""

import numpy as np

from amagat.models.base import Isotherm
from amagat.models.cubic.corresponding_states import CorrespondingStates
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Operand, log1p, sqrt

# They put the critical point at Tc and pc; the authors rounded them to 0.45724 and 0.07780.
_OMEGA_A = 0.45723552892138218938
_OMEGA_B = 0.07779607390388845597
_ROOT_2 = 2**0.5


class PengRobinson(CorrespondingStates):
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

    @property
    def covolume(self) -> Numbers:
        return _OMEGA_B * self.gas_constant * self["Tc"] / self["pc"]

    @property
    def kappa(self) -> Numbers:
        return 0.37464 + 1.54226 * self["omega"] - 0.26992 * self["omega"] ** 2

    def attraction(self, T: Operand) -> Operand:
        """a(T)/(bRT) = (Ωa/Ωb)·[(1 + κ)·√(Tc/T) − κ]²"""
        kappa = self.kappa
        return _OMEGA_A / _OMEGA_B * ((1 + kappa) * sqrt(self["Tc"] / T) - kappa) ** 2

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        packing = self.covolume * rho
        spread = log1p((1 + _ROOT_2) * packing) - log1p((1 - _ROOT_2) * packing)
        return -log1p(-packing) - self.attraction(T) * (spread / (2 * _ROOT_2))

    def isotherm(self, T: Array) -> Isotherm:
        b, attraction = self.covolume, self.attraction(T)

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            packing = b * rho
            crowding, screening = 1 / (1 - packing), 1 / (1 + packing * (2 - packing))
            pull = attraction * packing * screening
            return rho * (crowding - pull), crowding**2 - 2 * pull * screening * (1 + packing)

        return pressure_and_stiffness

    def natural_density_limit(self) -> Numbers:
        return 1 / self.covolume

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
