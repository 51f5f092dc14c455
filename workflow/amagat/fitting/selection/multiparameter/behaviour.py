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
_SOFT_BOUND = 0.1  # of FIRM, for the bounds on cv, B and the curvature of dense isotherms

# The region, in units of the critical temperature and density
_LIQUID_REACH = 2.0  # with a liquid, it reaches this density at least
# Without one: the densest point times the first, at most the second beyond it, at least the third
_GAS_REACH = (2.5, 0.5, 0.05)
_DENSE_GAS = 0.8  # the coldest measured isotherm that is denser than this gets bounds of its own
_COLDEST_LIQUID = 0.9  # with a liquid, it reaches down to this temperature at least
_NEAR_CRITICAL = (0.95, 0.98, 0.995, 1.02, 1.05)  # and has these isotherms too
_LEAST_COMPRESSION = 0.02  # of the saturated density; each liquid branch is at least this long
_CROWDING = 1.5  # the power that crowds the liquid's states towards saturation

# The bounds
_BOUND_ISOTHERMS, _BOUND_STATES, _WIDE_STATES = 15, 12, 14  # of the grids, at fineness 1
_BEYOND_HOTTEST = (1.4, 2, 3)  # times the region's top; with a liquid, these isotherms rise too
_CONVEX_FROM, _LEAST_STIFFENING = 1.5, 0.1  # ρ/ρc above which ρ·∂s/∂ρ is at least the second
_CRITICAL_ISOTHERMS = (0.997, 1.01, 1.03)  # T/Tc of those that must have one softest density
_FLANKS = np.linspace(0.12, 0.75, 10)  # |ρ/ρc − 1| at which they must stiffen outwards
_CRITICAL_DENSITIES, _LEAST_WARMING = np.linspace(0.5, 1.5, 9), 0.1  # ρ/ρc, and T·∂s/∂T there
_UNBOUNDED = (0.015, 0.6)  # |T/Tc − 1| and |ρ/ρc − 1| within which s may have any sign
_LEAST_STIFFNESS = (0.1, 5e-4, 0.05)  # s ≥ the first times |T/Tc − 1|, kept within the others
_VIRIAL_ISOTHERMS, _THIN = 16, 1e-9  # for the bounds on B, which are taken at this ρ/ρc
_LEAST_CONCAVITY, _LEAST_RISE = -0.05, 0.01  # of ρc·B, by 1/T and by ln T

# The likeness
_LIKENESS_ISOTHERMS, _LIKENESS_STATES = 9, 6
_FAR_ISOTHERMS, _FAR_STATES = 5, 3
_CRITICAL_SIGMAS = (0.04, 0.1)  # of s and of ρ·∂s/∂ρ, at the generic fluid's critical point
_SATURATION_SIGMA = (0.1, 0.5)  # of ln p_sat: the first, plus the second times Tc/T − 1

# Each property is a sum of Tⁱ·ρʲ·∂ⁱ⁺ʲαʳ/∂Tⁱ∂ρʲ, with these factors by (i, j).
Property = dict[Order, float]
COMPRESSION: Property = {(0, 1): 1}  # Z − 1
STIFFNESS: Property = {(0, 1): 2, (0, 2): 1}  # s − 1, with s = (∂p/∂ρ)/RT
STIFFENING: Property = {(0, 1): 2, (0, 2): 4, (0, 3): 1}  # ρ·∂s/∂ρ
WARMING: Property = {(1, 1): 2, (1, 2): 1}  # T·∂s/∂T
THERMAL_PRESSURE: Property = {(0, 1): 1, (1, 1): 1}  # (∂p/∂T)/ρR − 1
HEAT_CAPACITY: Property = {(1, 0): -2, (2, 0): -1}  # (cv − cv°)/R


def columns(basis: Basis, what: Property, T: Numbers, rho: Numbers) -> Array:
    """Return each term's part in the property (states × terms)."""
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
            return max(DENSER * densest, _LIQUID_REACH * rhoc)
        factor, beyond, least = _GAS_REACH
        reach = min(factor * densest, densest + beyond * rhoc)
        return max(DENSER * densest, reach, least * rhoc)

    @cached_property
    def density_limit(self) -> float:
        return max(float(self.dome.initial.natural_density_limit()), DENSER * float(self.rho.max()))

    def temperatures(self, count: int) -> Array:
        low, high, Tc = COLDER * self.T.min(), HOTTER * self.T.max(), self.dome.critical.T
        if not self.has_liquid:
            # This isotherm lies just above the temperature from which any density is stable.
            edge = np.clip(1.0001 * _CLEAR * self.dome.initial.basis.reducing.T, low, high)
            dense = self.T[self.rho > _DENSE_GAS * self.dome.critical.rho]
            return np.union1d(np.geomspace(low, high, count), [edge, dense.min(initial=high)])
        spread = np.geomspace(min(low, _COLDEST_LIQUID * Tc), max(high, HOTTER * Tc), count)
        return np.sort(np.append(spread, Tc * np.array(_NEAR_CRITICAL)))

    def states(self, T: Array, count: int, top: float | None = None) -> tuple[Array, Array]:
        """Return a grid of temperature and density, with up to `count` states on each branch."""
        Tc, top = self.dome.critical.T, top or self.densest
        fractions, T = np.linspace(0, 1, count)[:, None], np.asarray(T)
        thin = (1 + (count - 1) * fractions) / count
        if not self.has_liquid:
            return _flat(T, thin * self._edge_of_gas(T, top))
        cold, hot = T[Tc > T], T[Tc <= T]
        vapour, liquid = self.dome.densities(cold)
        parts = [
            _flat(cold, thin[::-2] * vapour),
            _flat(
                cold,
                liquid
                + fractions**_CROWDING * np.maximum(top - liquid, _LEAST_COMPRESSION * liquid),
            ),
            _flat(hot, np.linspace(0, top, 2 * count)[1:, None]),
        ]
        return np.concatenate([T for T, _ in parts]), np.concatenate([rho for _, rho in parts])

    def _edge_of_gas(self, T: Array, top: float) -> Array:
        """Return the density at each T up to which the gas is surely stable.

        A gas is stable wherever it is hotter and thinner than one that was measured.
        """
        Tc = self.dome.initial.basis.reducing.T
        if not (cold := _CLEAR * Tc > T).any():
            return np.full(len(T), top)
        measured = np.where(self.T[:, None] <= T, self.rho[:, None], 0).max(axis=0)
        vapour, _ = Dome(self.dome.initial, self.dome.initial).densities(T / _CLEAR)
        return np.where(cold, np.minimum(np.maximum(measured, vapour), top), top)


def _flat(T: Array, rho: Array) -> tuple[Array, Array]:
    T, rho = np.broadcast_arrays(T, rho)
    return T.ravel(), rho.ravel()


def bounds(basis: Basis, region: Region, fineness: int) -> Linear:
    """Return rows that must not fall short of their targets."""

    def above(what: Property, least: Array | float, T: Array, rho: Array | float) -> Linear:
        matrix = columns(basis, what, T, rho)
        return Linear(matrix, np.broadcast_to(least, len(matrix)))

    (Tc, rhoc), nodes = region.dome.critical, region.temperatures(_BOUND_ISOTHERMS * fineness + 1)
    T, rho = region.states(nodes, _BOUND_STATES * fineness)
    found = [
        above(HEAT_CAPACITY, _LEAST_CV, T, rho).times(_SOFT_BOUND),
        _second_virial(basis, region),
    ]
    if region.has_liquid:
        far = nodes[-1] * np.array(_BEYOND_HOTTEST)
        T, rho = region.states(np.append(nodes, far), _WIDE_STATES * fineness, region.density_limit)
        dense = rho > _CONVEX_FROM * rhoc
        found.append(above(STIFFENING, _LEAST_STIFFENING, T[dense], rho[dense]).times(_SOFT_BOUND))
        # One critical point: near it, each isotherm is softest at one density, and stiffens with T.
        # That density is near the initial one; to follow the estimate's would let it wander off.
        near = Tc * np.array(_CRITICAL_ISOTHERMS)[:, None]
        centre = region.dome.initial.basis.reducing.rho
        found.append(above(STIFFENING, 0, near, centre * (1 - _FLANKS)).times(-_YIELDING))
        found.append(above(STIFFENING, 0, near, centre * (1 + _FLANKS)).times(_YIELDING))
        found.append(above(WARMING, _LEAST_WARMING, near, centre * _CRITICAL_DENSITIES))
    # The critical temperature itself is left to the data, if they lie on both sides of it.
    clear = (np.abs(T / Tc - 1) > _UNBOUNDED[0]) | (np.abs(rho / rhoc - 1) > _UNBOUNDED[1])
    slope, lowest, highest = _LEAST_STIFFNESS
    least = np.clip(slope * np.abs(T / Tc - 1), lowest, highest)
    found.append(above(STIFFNESS, least - 1, T, rho).take(clear | (not region.has_liquid)))
    return Linear.stacked(found)


def _second_virial(basis: Basis, region: Region) -> Linear:
    """Return bounds that keep B concave in 1/T, as for any pair potential, and rising while < 0."""
    T, initial = region.temperatures(_VIRIAL_ISOTHERMS), region.dome.initial
    thin = _THIN * initial.basis.reducing.rho
    concave = columns(basis, HEAT_CAPACITY, T, thin) / _THIN
    rising = columns(basis, {(1, 1): 1}, T, thin) / _THIN
    negative = initial.derivatives(T, 0.0, (0, 1))[0, 1] < 0
    parts = [
        Linear(concave, np.full(len(T), _LEAST_CONCAVITY)),
        Linear(rising, np.full(len(T), _LEAST_RISE)).take(negative),
    ]
    return Linear.stacked(parts).times(_SOFT_BOUND)


def likeness(basis: Basis, region: Region) -> Linear:
    """Return rows that draw the equation towards the initial estimate."""
    initial = region.dome.initial
    region = Region(region.T, region.rho, Dome(initial, initial), region.has_liquid)
    (Tc, rhoc), nodes = initial.basis.reducing, region.temperatures(_LIKENESS_ISOTHERMS)

    def typical(what: Property, T: Array | float, rho: Array | float) -> Array:
        return columns(initial.basis, what, T, rho) @ initial.coefficients

    def like(what: Property, T: Array | float, rho: Array | float, sigma: Array | float) -> Linear:
        rows = Linear(columns(basis, what, T, rho), typical(what, T, rho))
        return rows.times(1 / (sigma * np.sqrt(len(rows.target))))

    T, rho = region.states(nodes, _LIKENESS_STATES)
    # A residual property is about as large as this, where it does not happen to pass through zero.
    size = rho / rhoc * np.maximum(Tc / T, 1) ** 2
    found = [
        like(what, T, rho, _LOOSENESS * (size + np.abs(typical(what, T, rho))))
        for what in (STIFFNESS, THERMAL_PRESSURE, HEAT_CAPACITY)
    ]
    stiffness = np.abs(typical(STIFFNESS, T, rho))
    found.append(like(COMPRESSION, T, rho, _LOOSENESS * (size / 2 + stiffness / 3)))
    if (hottest := _FARTHEST * Tc) > nodes[-1]:  # as far as the characteristic curves reach
        T, rho = region.states(
            np.geomspace(nodes[-1], hottest, _FAR_ISOTHERMS + 1)[1:], _FAR_STATES
        )
        size = rho / rhoc * (1 + (rho / rhoc) ** 2 / 4)
        found += [like(what, T, rho, _FAR * size) for what in (COMPRESSION, THERMAL_PRESSURE)]
    if region.has_liquid:
        found += [
            like(STIFFNESS, Tc, rhoc, _CRITICAL_SIGMAS[0]),
            like(STIFFENING, Tc, rhoc, _CRITICAL_SIGMAS[1]),
        ]
        cold = nodes[nodes < Tc]
        saturated = region.dome.densities(cold)
        usual = maxwell(initial.basis, cold, *saturated).residuals(initial.coefficients)
        matrix, offset = maxwell(basis, cold, *saturated)
        at_Tc, growth = _SATURATION_SIGMA
        sigma = usual * (at_Tc + growth * (Tc / cold - 1)) * np.sqrt(len(cold))
        found.append(Linear(matrix, offset + usual).times(1 / sigma))
    found.append(Linear(np.eye(len(basis)) / _LARGEST_COEFFICIENT, np.zeros(len(basis))))
    return Linear.stacked(found).compressed()
