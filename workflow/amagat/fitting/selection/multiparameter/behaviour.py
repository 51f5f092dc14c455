"""What an equation must do where there are no data, as conditions linear in its coefficients.

Bounds keep it physical, in the manner of Lemmon and Jacobsen. A loose likeness to the generic
fluid, worth about one rough measurement of each property, keeps it from swinging between them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from amagat.fitting.selection.multiparameter.dome import Dome, maxwell
from amagat.models.multiparameter.basis import Basis
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Order
from amagat.numerics.least_squares import Linear

COLDER, HOTTER, DENSER = 0.85, 1.5, 1.25  # how far beyond its data an equation must behave
FIRM = 1e3  # the weight of a bound: to break it by 1/FIRM costs one point's scatter
_YIELDING = 0.03  # of that weight, for a bound that rests on a guess of the critical density
_CLEAR = 1.05  # T/Tc, above which a gas is surely stable at any density
_LEAST_CV = -0.6  # (cv − cv°)/R, which liquid helium comes close to
_LOOSENESS = 0.3  # of the likeness, as a fraction of each property
_FARTHEST, _FAR = 12.0, 0.05  # T/Tc, to which the likeness extends; and its looseness there
_LARGEST_COEFFICIENT = 10.0  # beyond this, terms are likely to cancel each other

# Each property is a sum of Tⁱ·ρʲ·∂ⁱ⁺ʲαʳ/∂Tⁱ∂ρʲ, with these factors by (i, j).
Property = dict[Order, float]
COMPRESSION: Property = {(0, 1): 1}  # Z − 1
STIFFNESS: Property = {(0, 1): 2, (0, 2): 1}  # s − 1, with s = (∂p/∂ρ)/RT
STIFFENING: Property = {(0, 1): 2, (0, 2): 4, (0, 3): 1}  # ρ·∂s/∂ρ
WARMING: Property = {(1, 1): 2, (1, 2): 1}  # T·∂s/∂T
THERMAL_PRESSURE: Property = {(0, 1): 1, (1, 1): 1}  # (∂p/∂T)/ρR − 1
HEAT_CAPACITY: Property = {(1, 0): -2, (2, 0): -1}  # (cv − cv°)/R


def columns(basis: Basis, what: Property, T: Numbers, rho: Numbers) -> Array:
    """Each term's part in the property: states × terms."""
    T, rho = (np.ravel(x) for x in np.broadcast_arrays(T, rho))
    in_T = basis.in_temperature(T, max(i for i, _ in what))
    in_rho = basis.in_density(rho, max(j for _, j in what))
    return np.transpose(sum(in_T[i] * (in_rho[j] * (k * rho**j)) for (i, j), k in what.items()))


@dataclass(frozen=True, eq=False)
class Region:
    """The states of one phase within the data's range, and some way beyond it."""

    T: Array  # of the data, as is the next
    rho: Array
    dome: Dome
    has_liquid: bool

    @cached_property
    def densest(self) -> float:
        densest, rhoc = float(self.rho.max()), self.dome.critical.rho
        if self.has_liquid:
            return max(DENSER * densest, 2 * rhoc)
        return max(DENSER * densest, min(2.5 * densest, densest + 0.5 * rhoc), 0.05 * rhoc)

    @cached_property
    def density_limit(self) -> float:
        return max(float(self.dome.sketch.natural_density_limit()), DENSER * float(self.rho.max()))

    def temperatures(self, count: int) -> Array:
        low, high, Tc = COLDER * self.T.min(), HOTTER * self.T.max(), self.dome.critical.T
        if not self.has_liquid:
            edge = np.clip(1.0001 * _CLEAR * self.dome.sketch.basis.reducing.T, low, high)
            dense = self.T[self.rho > 0.8 * self.dome.critical.rho]  # whose coldest is the softest
            return np.union1d(np.geomspace(low, high, count), [edge, dense.min(initial=high)])
        spread = np.geomspace(min(low, 0.9 * Tc), max(high, HOTTER * Tc), count)
        return np.sort(np.append(spread, Tc * np.array([0.95, 0.98, 0.995, 1.02, 1.05])))

    def states(self, T: Array, count: int, top: float | None = None) -> tuple[Array, Array]:
        """A grid of temperature and density, with up to `count` states on each branch."""
        Tc, top = self.dome.critical.T, top or self.densest
        fractions, T = np.linspace(0, 1, count)[:, None], np.asarray(T)
        thin = (1 + (count - 1) * fractions) / count
        if not self.has_liquid:
            return _flat(T, thin * self._edge_of_gas(T, top))
        cold, hot = T[Tc > T], T[Tc <= T]
        vapour, liquid = self.dome.densities(cold)
        parts = [
            _flat(cold, thin[::-2] * vapour),
            _flat(cold, liquid + fractions**1.5 * np.maximum(top - liquid, 0.02 * liquid)),
            _flat(hot, np.linspace(0, top, 2 * count)[1:, None]),
        ]
        return np.concatenate([T for T, _ in parts]), np.concatenate([rho for _, rho in parts])

    def _edge_of_gas(self, T: Array, top: float) -> Array:
        """A gas is stable wherever it is hotter and thinner than one that was measured."""
        Tc = self.dome.sketch.basis.reducing.T
        if not (cold := _CLEAR * Tc > T).any():
            return np.full(len(T), top)
        measured = np.where(self.T[:, None] <= T, self.rho[:, None], 0).max(axis=0)
        vapour, _ = Dome(self.dome.sketch, self.dome.sketch).densities(T / _CLEAR)
        return np.where(cold, np.minimum(np.maximum(measured, vapour), top), top)


def _flat(T: Array, rho: Array) -> tuple[Array, Array]:
    T, rho = np.broadcast_arrays(T, rho)
    return T.ravel(), rho.ravel()


def bounds(basis: Basis, region: Region, fineness: int) -> Linear:
    """Rows that must not fall short of their targets."""

    def above(what: Property, least: Array | float, T: Array, rho: Array | float) -> Linear:
        matrix = columns(basis, what, T, rho)
        return Linear(matrix, np.broadcast_to(least, len(matrix)))

    (Tc, rhoc), nodes = region.dome.critical, region.temperatures(15 * fineness + 1)
    T, rho = region.states(nodes, 12 * fineness)
    found = [above(HEAT_CAPACITY, _LEAST_CV, T, rho).times(0.1), _second_virial(basis, region)]
    if region.has_liquid:
        far = nodes[-1] * np.array([1.4, 2, 3])
        T, rho = region.states(np.append(nodes, far), 14 * fineness, region.density_limit)
        dense = rho > 1.5 * rhoc
        found.append(above(STIFFENING, 0.1, T[dense], rho[dense]).times(0.1))
        # One critical point: near it, each isotherm is softest at one density, and stiffens with T.
        # That density is near the sketch's; to follow the estimate's would let it wander off.
        near, side = Tc * np.array([[0.997], [1.01], [1.03]]), np.linspace(0.12, 0.75, 10)
        centre = region.dome.sketch.basis.reducing.rho
        found.append(above(STIFFENING, 0, near, centre * (1 - side)).times(-_YIELDING))
        found.append(above(STIFFENING, 0, near, centre * (1 + side)).times(_YIELDING))
        found.append(above(WARMING, 0.1, near, centre * np.linspace(0.5, 1.5, 9)))
    # The critical temperature itself is left to the data, if they lie on both sides of it.
    clear = (np.abs(T / Tc - 1) > 0.015) | (np.abs(rho / rhoc - 1) > 0.6)
    least = np.clip(0.1 * np.abs(T / Tc - 1), 5e-4, 0.05)
    found.append(above(STIFFNESS, least - 1, T, rho).take(clear | (not region.has_liquid)))
    return Linear.stacked(found)


def _second_virial(basis: Basis, region: Region) -> Linear:
    """B is concave in 1/T, as for any pair potential; and rises with T while it is negative."""
    T, sketch = region.temperatures(16), region.dome.sketch
    thin = 1e-9 * sketch.basis.reducing.rho
    concave = columns(basis, HEAT_CAPACITY, T, thin) * 1e9
    rising = columns(basis, {(1, 1): 1}, T, thin) * 1e9
    negative = sketch.derivatives(T, 0.0, (0, 1))[0, 1] < 0
    parts = [Linear(concave, np.full(len(T), -0.05)), Linear(rising, 0 * T + 0.01).take(negative)]
    return Linear.stacked(parts).times(0.1)


def likeness(basis: Basis, region: Region) -> Linear:
    """Rows that draw the equation towards the sketch."""
    sketch = region.dome.sketch
    region = Region(region.T, region.rho, Dome(sketch, sketch), region.has_liquid)
    (Tc, rhoc), nodes = sketch.basis.reducing, region.temperatures(9)

    def typical(what: Property, T: Array | float, rho: Array | float) -> Array:
        return columns(sketch.basis, what, T, rho) @ sketch.coefficients

    def like(what: Property, T: Array | float, rho: Array | float, doubt: Array | float) -> Linear:
        rows = Linear(columns(basis, what, T, rho), typical(what, T, rho))
        return rows.times(1 / (doubt * np.sqrt(len(rows.target))))

    T, rho = region.states(nodes, 6)
    size = rho / rhoc * np.maximum(Tc / T, 1) ** 2
    found = [
        like(what, T, rho, _LOOSENESS * (size + np.abs(typical(what, T, rho))))
        for what in (STIFFNESS, THERMAL_PRESSURE, HEAT_CAPACITY)
    ]
    stiffness = np.abs(typical(STIFFNESS, T, rho))
    found.append(like(COMPRESSION, T, rho, _LOOSENESS * (size / 2 + stiffness / 3)))
    if (hottest := _FARTHEST * Tc) > nodes[-1]:  # as far as the characteristic curves reach
        T, rho = region.states(np.geomspace(nodes[-1], hottest, 6)[1:], 3)
        size = rho / rhoc * (1 + (rho / rhoc) ** 2 / 4)
        found += [like(what, T, rho, _FAR * size) for what in (COMPRESSION, THERMAL_PRESSURE)]
    if region.has_liquid:
        found += [like(STIFFNESS, Tc, rhoc, 0.04), like(STIFFENING, Tc, rhoc, 0.1)]
        cold = nodes[nodes < Tc]
        saturated = region.dome.densities(cold)
        usual = maxwell(sketch.basis, cold, *saturated).residuals(sketch.coefficients)
        matrix, offset = maxwell(basis, cold, *saturated)
        doubt = usual * (0.1 + 0.5 * (Tc / cold - 1)) * np.sqrt(len(cold))
        found.append(Linear(matrix, offset + usual).times(1 / doubt))
    found.append(Linear(np.eye(len(basis)) / _LARGEST_COEFFICIENT, np.zeros(len(basis))))
    return Linear.stacked(found).compressed()
