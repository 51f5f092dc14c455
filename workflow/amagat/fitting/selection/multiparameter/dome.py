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

_COLDEST, _HOTTEST = 0.25, 0.9999  # T/Tc, between which the densities follow a curve
# How far the estimate may lie from the initial one, and still be taken for a fluid:
_LIKE_CRITICAL = (0.1, 0.4)  # in ln Tc and ln ρc
_LIKE_LIQUID = 0.25  # in ln ρ′
_LIKE_VAPOUR = (0.5, 6)  # in ln ρ″: the first, plus the second times Tc/T − 1
_OWN_CRITICAL = 20  # the power of T/Tc by which the curves turn to the estimate's own ρc
_NODES, _DEGREE, _NEAREST = 30, 11, 0.02  # of the Chebyshev curves, and their least √(1 − T/Tc)


@dataclass(frozen=True, eq=False)
class Dome:
    """The saturation curve of the estimate where that is like a fluid's, else the initial one's."""

    estimate: Helmholtz
    initial: Helmholtz

    @cached_property
    def critical(self) -> Reducing:
        usual = self.initial.basis.reducing
        if self.estimate is self.initial:
            return usual
        if isinstance(point := critical_point(Model(self.estimate)), Absent):
            return usual
        found = Reducing(float(point.temperature), float(point.density))
        return found if (np.abs(np.log(np.divide(found, usual))) < _LIKE_CRITICAL).all() else usual

    def densities(self, T: Array) -> tuple[Array, Array]:
        """Return the densities of vapour and liquid, which above Tc are both near ρc."""
        Tc, own_rhoc = self.critical
        reduced = np.clip(T / Tc, _COLDEST, _HOTTEST)
        thin, dense = (curve(np.sqrt(1 - reduced)) for curve in _saturation_curves(self.initial))
        # The estimate's critical density may wander far, which says nothing of its cold liquid.
        usual = self.initial.basis.reducing.rho
        rhoc = usual + (own_rhoc - usual) * reduced**_OWN_CRITICAL
        vapour, liquid = rhoc * np.exp(thin / reduced), rhoc * dense
        if self.estimate is self.initial:
            return vapour, liquid
        found, open_rows = np.array([vapour, liquid]), np.ones(len(T), bool)
        # The search takes the densest branch for the liquid, which may be a false one far beyond
        # the data. Newton's method from the initial estimate's liquid then finds the true one.
        for near in (None, found):
            start = None if near is None else near[:, open_rows]
            own = coexistence(self.estimate, T[open_rows], start)
            both = np.array([own.gas_density, own.liquid_density])
            with np.errstate(all="ignore"):
                gaps = np.abs(np.log(both / found[:, open_rows]))
            allowed = _LIKE_VAPOUR[0] + _LIKE_VAPOUR[1] * (1 / reduced[open_rows] - 1)
            alike = (gaps[0] < allowed) & (gaps[1] < _LIKE_LIQUID)
            rows = np.flatnonzero(open_rows)[alike]
            found[:, rows], open_rows[rows] = both[:, alike], False
            if not (open_rows := open_rows & (Tc > T)).any():
                break
        return found[0], found[1]


@lru_cache(maxsize=4)
def _saturation_curves(initial: Helmholtz) -> list[Chebyshev]:
    """(T/Tc)·ln(ρ″/ρc) and ρ′/ρc, by √(1 − T/Tc)"""
    (Tc, rhoc), reduced = (
        initial.basis.reducing,
        1 - np.linspace(_NEAREST, (1 - _COLDEST) ** 0.5, _NODES) ** 2,
    )
    found = coexistence(initial, reduced * Tc)
    known = np.isfinite(found.pressure)
    curves = reduced * np.log(found.gas_density / rhoc), found.liquid_density / rhoc
    return [Chebyshev.fit(np.sqrt(1 - reduced[known]), y[known], _DEGREE) for y in curves]


def maxwell(basis: Basis, T: Array, vapour: Array, liquid: Array) -> Linear:
    """Return rows whose residuals are p_sat/RT, by Maxwell's rule of equal areas.

    An error in either density counts only by its square.
    """
    ends = basis.derivatives(T, np.array([vapour, liquid]), (0, 0))[0, 0]
    work = Linear((ends[:, 1] - ends[:, 0]).T, np.log(vapour / liquid))
    return work.times(1 / (1 / vapour - 1 / liquid))
