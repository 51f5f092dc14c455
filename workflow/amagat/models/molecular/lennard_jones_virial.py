"""The second and third virial coefficients of Lennard-Jones molecules."""

from amagat.core.errors import InputError
from amagat.models.base import Isotherm
from amagat.models.molecular.lennard_jones import (
    POTENTIAL_LATEX,
    LennardJones,
    indirect_correlation,
    pair_virial,
)
from amagat.numerics.arrays import Array
from amagat.numerics.jet import Operand
from amagat.numerics.quadrature import total


class LennardJonesVirial(LennardJones):
    name = "lennard-jones-virial"
    title = "Lennard-Jones virial coefficients"
    has_liquid = False
    reduced_density_limit = 1.0

    def __init__(self, coefficients: str = "BC") -> None:
        super().__init__()
        if coefficients not in ("B", "BC"):
            raise InputError(f"{self.name} has the coefficients B or BC, not '{coefficients}'.")
        self.coefficients = coefficients
        second = r"B = -2\pi N\int f\,r^2\,dr,\quad f = e^{-\varphi/kT} - 1"
        third = r"C = -\frac{N^2}{3}\int\!\int f_{12}\,f_{13}\,f_{23}\;d^3r_2\,d^3r_3"
        lines = [r"Z = 1 + B\rho", second]
        if coefficients == "BC":
            lines = [r"Z = 1 + B\rho + C\rho^2", second, third]
        self.latex = "\n".join([*lines, POTENTIAL_LATEX])

    @property
    def options(self) -> dict[str, object]:
        return {"coefficients": self.coefficients}

    def _virials(self, T: Operand) -> tuple[Operand, Operand | float]:
        reduced, volume = T / self["phi0_k"], self.molecular_volume
        shares = pair_virial(reduced)
        B = volume * total(shares)
        if self.coefficients == "B":
            return B, 0.0
        return B, volume**2 * total(shares * indirect_correlation(reduced))

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        B, C = self._virials(T)
        return rho * (B + C / 2 * rho)

    def isotherm(self, T: Array) -> Isotherm:
        B, C = self._virials(T)
        return lambda rho: (rho * (1 + rho * (B + C * rho)), 1 + rho * (2 * B + 3 * C * rho))
