"""The equation of de Boer and Michels: the pressure from the distribution of neighbours."""

from math import factorial

import numpy as np

from amagat.models.base import Isotherm
from amagat.models.molecular.lennard_jones import (
    POTENTIAL_LATEX,
    LennardJones,
    indirect_correlation,
    pair_virial,
    potential,
)
from amagat.numerics.arrays import Array
from amagat.numerics.jet import Jet, Operand, exp, value_of
from amagat.numerics.quadrature import at_nodes, total


class DeBoerMichels(LennardJones):
    name = "de-boer-michels"
    title = "de Boer-Michels"
    latex = "\n".join(
        [
            r"Z = 1 - \frac{2\pi N}{3kTv}\int r^3\,\frac{d\varphi}{dr}\,g(r)\,dr",
            r"g = \exp\left(-\frac{\varphi}{kT} + \frac{N}{v}\int f_{13}\,f_{23}\,d^3r_3\right),"
            r"\quad f = e^{-\varphi/kT} - 1",
            POTENTIAL_LATEX,
        ]
    )
    reduced_density_limit = 1.25
    reduced_temperatures = (1.1, 30.0)  # any colder, its liquid expands as it cools

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        reduced, density = T / self["phi0_k"], rho * self.molecular_volume
        # αʳ = ∫ (Z − 1)/ρ dρ, taken under the integral over r
        crowding = _mean_exponential(at_nodes(density) * indirect_correlation(reduced))
        return density * total(pair_virial(reduced) * crowding)

    def isotherm(self, T: Array) -> Isotherm:
        reduced = T / self["phi0_k"]
        shares, indirect = pair_virial(reduced), indirect_correlation(reduced)

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            density = rho * self.molecular_volume
            exponent = at_nodes(density) * indirect
            crowded = shares * exp(exponent)
            excess = density * total(crowded)
            return rho * (1 + excess), 1 + 2 * excess + density * total(crowded * exponent)

        return pressure_and_stiffness

    def neighbour_distribution(self, T: float, rho: float, r: Array) -> Array:
        """Return g(r), the density at r > 0 (in m) from a molecule, over the mean density."""
        reduced, R = np.asarray(T) / self["phi0_k"], np.atleast_1d(r) / self["sigma"]
        indirect: Array = rho * self.molecular_volume * indirect_correlation(reduced, R)
        g: Array = exp(indirect - potential(R) / reduced)
        return g


def _mean_exponential(z: Operand) -> Operand:
    """Return (eᶻ − 1)/z, whose nth derivative is Iₙ = ∫₀¹ uⁿ·exp(zu) du = (eᶻ − n·Iₙ₋₁)/z."""
    x, depth = value_of(z), z.depth if isinstance(z, Jet) else 0
    small, exponential = np.abs(x) < 0.25, exp(x)
    divisor = np.where(small, 1, x)
    integrals = [(exponential - 1) / divisor]
    for n in range(1, depth + 1):
        integrals.append((exponential - n * integrals[-1]) / divisor)
    # Near zero that recurrence cancels. There it runs downwards, from a Taylor series.
    x, exponential = x[small], exponential[small]
    integral = np.polyval([1 / (factorial(k) * (depth + k + 1)) for k in range(12, -1, -1)], x)
    for n in range(depth, -1, -1):
        integrals[n][small] = integral
        integral = (exponential - x * integral) / max(n, 1)
    return z.compose(integrals) if isinstance(z, Jet) else integrals[0]
