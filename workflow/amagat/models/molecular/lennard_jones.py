"""What the theories of molecules with the potential φ = 4φ0·(R⁻¹² − R⁻⁶), R = r/σ, share.

Temperatures here are kT/φ0, and densities Nσ³/V.
"""

from functools import cache

import numpy as np

from amagat.models.cubic.corresponding_states import CorrespondingStates
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Operand, exp, expm1
from amagat.numerics.quadrature import at_nodes, gauss_legendre, weighted_sum

AVOGADRO = 6.02214076e23
POTENTIAL_LATEX = (
    r"\varphi = 4\varphi_0\left[(\sigma/r)^{12} - (\sigma/r)^6\right],\quad V_0 = N\sigma^3"
)

# The Mayer function is smooth, so sums over even grids give its transform to about 1e-7.
_RANGE = 10.0
_RADII = np.arange(1, 320) * _RANGE / 320
_WAVES = np.arange(1, 200) * np.pi / _RANGE


class LennardJones(CorrespondingStates):
    units = {"phi0_k": "K", "sigma": "m"}
    reduced_temperatures = (0.5, 30.0)
    reduced_density_limit: float

    @property
    def molecular_volume(self) -> Numbers:
        """V0 = Nσ³"""
        return AVOGADRO * self["sigma"] ** 3

    @property
    def temperature_scale(self) -> Numbers:
        return self["phi0_k"]

    def natural_density_limit(self) -> Numbers:
        return self.reduced_density_limit / self.molecular_volume

    def constants_for(self, Tc: float, pc: float) -> dict[str, float]:
        # As real fluids have them: kTc/φ0 = 1.28 and pc·V0/(R·Tc) = 0.1.
        volume = 0.1 * self.gas_constant * Tc / pc
        return {"phi0_k": Tc / 1.28, "sigma": (volume / AVOGADRO) ** (1 / 3)}


def potential(R: Array) -> Array:
    """φ/φ0"""
    return 4 * (R**-12 - R**-6)


@cache
def separations() -> tuple[Array, Array]:
    """Return nodes and weights for ∫ dR over the repulsive wall, the well, and the tail."""
    wall, well = gauss_legendre(0.5, 1.1, 30), gauss_legendre(1.1, 2.5, 18)
    inverse, weights = gauss_legendre(0, 1 / 2.5, 8)
    tail = 1 / inverse, weights / inverse**2
    return np.concatenate([wall[0], well[0], tail[0]]), np.concatenate([wall[1], well[1], tail[1]])


def pair_virial(T: Operand) -> Operand:
    """Return the share of each of the `separations` in B/V0 = −(2π/3T)·∫ R³·φ′·exp(−φ/T) dR."""
    R, weights = separations()
    coldness = at_nodes(1 / T)
    return coldness * (16 * np.pi * weights * (2 * R**-10 - R**-4)) * exp(coldness * -potential(R))


def indirect_correlation(T: Operand, R: Array | None = None) -> Operand:
    """∫ f(r₁₃)·f(r₃₂) d³r₃ with f = exp(−φ/T) − 1, at each R or else at the `separations`.

    It is the effect of a third molecule on a pair: a convolution, so the square of a transform.
    """
    mayer = expm1(at_nodes(1 / T) * -potential(_RADII))
    forward, back = _transforms()
    return weighted_sum(weighted_sum(mayer, forward) ** 2, back if R is None else _from_waves(R))


@cache
def _transforms() -> tuple[Array, Array]:
    r = _RADII[:, None]
    return 4 * np.pi * _RADII[0] * r * np.sin(r * _WAVES) / _WAVES, _from_waves(separations()[0])


def _from_waves(R: Array) -> Array:
    k = _WAVES[:, None]
    return np.where(R < _RANGE, _WAVES[0] / (2 * np.pi**2) * k * np.sin(k * R) / R, 0.0)
