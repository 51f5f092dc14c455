"""The rows and bounds that follow from the data at hand, and from what the user holds."""

from collections.abc import Iterator, Mapping

import numpy as np

from amagat.fitting.selection.multiparameter import behaviour
from amagat.fitting.selection.multiparameter.behaviour import STIFFNESS, columns
from amagat.fitting.selection.multiparameter.dome import maxwell
from amagat.fitting.selection.multiparameter.form import HeldPoint
from amagat.fitting.selection.multiparameter.linearisation import Linearisation
from amagat.models.multiparameter.basis import Basis
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import Linear

_MOST_WATCHED = 40  # states of the data that get a bound of their own
_HELD = 1e6
_KNOWN_STIFFNESS = 0.002  # at a known critical point; it is some 0.2 % of the temperature


def no_rows(basis: Basis) -> Linear:
    return Linear(np.empty((0, len(basis))), np.empty(0))


def bounds(step: Linearisation, point: HeldPoint | None, fineness: int = 1) -> Linear:
    """Rows that must not fall short of their targets."""
    if step.dome.estimate is step.dome.sketch:  # whose two-phase region may be far from the fluid's
        return no_rows(step.basis)
    found = [behaviour.bounds(step.basis, step.region, fineness), *_at_the_data(step)]
    if point and point.rho:  # no other part of its isotherm is as soft
        offsets = np.outer([-1, 1], np.linspace(0.03, 0.6, 20)).ravel()
        rho = point.rho * (1 + offsets)
        found.append(
            Linear(columns(step.basis, STIFFNESS, point.T, rho), 0.02 * offsets**2 - 1).times(10)
        )
    return Linear.stacked(found).times(behaviour.FIRM)


def _at_the_data(step: Linearisation) -> Iterator[Linear]:
    basis, (Tc, rhoc) = step.basis, step.dome.critical
    has_saturation = any(one.observable.is_saturated for one in step.data)

    def stiffer(T: Array, rho: Array | float, least: float) -> Linear:
        return Linear(columns(basis, STIFFNESS, T, rho), np.full(len(T), least - 1))

    for one, rho, roots in zip(step.data, step.densities, step.roots, strict=True):
        T, p, trusted = one.temperatures, one.pressures, roots > 0.3
        if one.observable.is_saturated:
            if trusted.any() and (hottest := T[trusted].max(keepdims=True)) > 0.97 * Tc:
                yield stiffer(hottest, rhoc, 0).times(-0.1)  # there are two phases so far up
            continue
        # No measured state lies on the falling part of its isotherm.
        _, stiffness = step.dome.estimate.isotherm(T)(rho)
        softest = np.argsort(np.where(trusted, stiffness, np.inf))[:_MOST_WATCHED]
        softest = softest[trusted[softest] & (stiffness[softest] < 0.3)]
        yield stiffer(T[softest], rho[softest], 0.0 if one.observable.is_pvT else 0.003)
        if step.region.has_liquid and not has_saturation and p is not None:
            # The vapour pressure lies below the pressure of each liquid, and above each gas's.
            rows = np.flatnonzero(trusted & (0.98 * Tc > T) & (p > 0))
            target = (p / (step.model.conventions.gas_constant * T))[rows]
            side = np.where(np.broadcast_to(one.phase, len(one))[rows] == "liquid", -1.0, 1.0)
            if rows.size:
                matrix, offset = maxwell(basis, T[rows], *step.dome.densities(T[rows]))
                yield Linear(matrix, offset + target * (1 + 0.002 * side)).times(side / target)


def held_point(step: Linearisation, point: HeldPoint | None) -> Linear:
    """Rows that make this the critical point. Without a density, it keeps the one it now has."""
    if point is None:
        return no_rows(step.basis)
    T, rho = point.T, point.rho or step.dome.critical.rho
    wanted = [(STIFFNESS, -1.0), *[(behaviour.STIFFENING, 0.0)] * bool(point.rho)]
    if point.p:
        Z = point.p / (rho * step.model.conventions.gas_constant * T)
        wanted.append((behaviour.COMPRESSION, Z - 1))
    matrix = np.vstack([columns(step.basis, what, T, rho) for what, _ in wanted])
    return Linear(matrix, np.array([value for _, value in wanted])).times(_HELD)


def known_point(step: Linearisation, point: HeldPoint | None) -> Linear:
    """Data seldom reach the critical point. A library's counts as one rough measurement."""
    real = step.bare.real_fluid
    if point or not real or not step.region.has_liquid:
        return no_rows(step.basis)
    rho = real.critical_density * np.array([0.92, 1.08])  # the isotherm is flat this far
    matrix = columns(step.basis, STIFFNESS, real.critical_temperature, rho)
    return Linear(matrix, -np.ones(2)).times(1 / _KNOWN_STIFFNESS)


def held_constants(basis: Basis, fixed: Mapping[str, float]) -> Linear:
    unit = np.eye(len(basis))[[int(name[1:]) - 1 for name in fixed]]
    return Linear(unit, np.array(list(fixed.values()))).times(1e3 * _HELD)
