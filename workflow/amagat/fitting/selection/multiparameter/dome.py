"""The two-phase region, as far as a fit that is still under way can tell it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from amagat.fitting.selection.subsets import Linear
from amagat.models.multiparameter.basis import Basis, Reducing
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.saturation import coexistence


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
        (Tc, rhoc), usual = self.critical, self.sketch.basis.reducing
        reduced = np.clip(T / Tc, 0.3, 0.9999)
        typical = coexistence(self.sketch, reduced * usual.T)
        vapour = np.nan_to_num(typical.gas_density / usual.rho, nan=1e-9) * rhoc
        liquid = np.nan_to_num(typical.liquid_density / usual.rho, nan=3.5) * rhoc
        if self.estimate is self.sketch:
            return vapour, liquid
        own = coexistence(self.estimate, T)
        with np.errstate(all="ignore"):
            alike = np.abs(np.log(own.liquid_density / liquid)) < 0.25
            alike &= np.abs(np.log(own.gas_density / vapour)) < 0.5 + 6 * (1 / reduced - 1)
        return np.where(alike, own.gas_density, vapour), np.where(alike, own.liquid_density, liquid)


def maxwell(basis: Basis, T: Array, vapour: Array, liquid: Array) -> Linear:
    """Its `misses` are p_sat/RT, by equal areas. A density's error counts only by its square."""
    ends = basis.derivatives(T, np.array([vapour, liquid]), (0, 0))[0, 0]
    work = Linear((ends[:, 1] - ends[:, 0]).T, np.log(vapour / liquid))
    return work.times(1 / (1 / vapour - 1 / liquid))
