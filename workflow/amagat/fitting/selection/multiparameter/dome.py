"""The two-phase region, as far as a fit that is still under way can tell it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import Chebyshev

from amagat.models.multiparameter.basis import Basis, Reducing
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import Linear
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.saturation import coexistence

_COLDEST = 0.25  # T/Tc


@dataclass(frozen=True, eq=False)
class Dome:
    """That of the estimate where it is like a fluid's, and that of the sketch elsewhere."""

    estimate: Helmholtz
    sketch: Helmholtz

    @cached_property
    def critical(self) -> Reducing:
        usual = self.sketch.basis.reducing
        if self.estimate is self.sketch:
            return usual
        if isinstance(point := critical_point(Model(self.estimate)), Absent):
            return usual
        found = Reducing(float(point.temperature), float(point.density))
        return found if (np.abs(np.log(np.divide(found, usual))) < (0.1, 0.4)).all() else usual

    def densities(self, T: Array) -> tuple[Array, Array]:
        """Of the vapour and the liquid. Above the critical point they close in on its density."""
        Tc, rhoc = self.critical
        reduced = np.clip(T / Tc, _COLDEST, 0.9999)
        thin, dense = (curve(np.sqrt(1 - reduced)) for curve in _saturation_curves(self.sketch))
        vapour, liquid = rhoc * np.exp(thin / reduced), rhoc * dense
        if self.estimate is self.sketch:
            return vapour, liquid
        own = coexistence(self.estimate, T)
        with np.errstate(all="ignore"):
            alike = np.abs(np.log(own.liquid_density / liquid)) < 0.25
            alike &= np.abs(np.log(own.gas_density / vapour)) < 0.5 + 6 * (1 / reduced - 1)
        return np.where(alike, own.gas_density, vapour), np.where(alike, own.liquid_density, liquid)


@lru_cache(maxsize=4)
def _saturation_curves(sketch: Helmholtz) -> list[Chebyshev]:
    """(T/Tc)·ln(ρ″/ρc) and ρ′/ρc, by √(1 − T/Tc)"""
    (Tc, rhoc), reduced = (
        sketch.basis.reducing,
        1 - np.linspace(0.02, (1 - _COLDEST) ** 0.5, 30) ** 2,
    )
    found = coexistence(sketch, reduced * Tc)
    known = np.isfinite(found.pressure)
    curves = reduced * np.log(found.gas_density / rhoc), found.liquid_density / rhoc
    return [Chebyshev.fit(np.sqrt(1 - reduced[known]), y[known], 11) for y in curves]


def maxwell(basis: Basis, T: Array, vapour: Array, liquid: Array) -> Linear:
    """Its `residuals` are p_sat/RT, by equal areas. A density's error counts only by its square."""
    ends = basis.derivatives(T, np.array([vapour, liquid]), (0, 0))[0, 0]
    work = Linear((ends[:, 1] - ends[:, 0]).T, np.log(vapour / liquid))
    return work.times(1 / (1 / vapour - 1 / liquid))
