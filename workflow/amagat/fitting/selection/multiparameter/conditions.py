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
_HELD, _HELD_CONSTANT = 1e6, 1e9  # weights of rows that must be met to rounding
# On the isotherm of a held critical point, s ≥ _LEAST_CURVATURE·(ρ/ρc − 1)² at these offsets.
_OFFSETS, _LEAST_CURVATURE, _CURVATURE_WEIGHT = np.linspace(0.03, 0.6, 20), 0.02, 10
_TRUSTED = 0.3  # the robust weight that a row must be left with, for it to set a bound
_NEARLY_CRITICAL = 0.97  # T/Tc; a saturated state above it says that Tc is higher still
_TWO_PHASE_WEIGHT = 0.1  # of that bound
_SOFT_STATE = 0.3  # a measured state whose stiffness s is below this is kept from falling
_LEAST_CALORIC_STIFFNESS = 0.003  # where Cp or w was measured, which would be infinite at s = 0
_CLEARLY_COLD = 0.98  # T/Tc, below which the phase of a row bounds the vapour pressure
_PRESSURE_MARGIN = 0.002  # by which a vapour pressure must clear such a row
_FLAT = np.array([0.92, 1.08])  # ρ/ρc, between which a real critical isotherm is flat


def no_rows(basis: Basis) -> Linear:
    return Linear(np.empty((0, len(basis))), np.empty(0))


def bounds(step: Linearisation, point: HeldPoint | None, fineness: int = 1) -> Linear:
    """Return rows that must not fall short of their targets."""
    if (
        step.dome.estimate is step.dome.initial
    ):  # whose two-phase region may be far from the fluid's
        return no_rows(step.basis)
    found = [behaviour.bounds(step.basis, step.region, fineness), *_at_the_data(step)]
    if point and point.rho:  # no other part of its isotherm is as soft
        offsets = np.outer([-1, 1], _OFFSETS).ravel()
        rho = point.rho * (1 + offsets)
        found.append(
            Linear(
                columns(step.basis, STIFFNESS, point.T, rho), _LEAST_CURVATURE * offsets**2 - 1
            ).times(_CURVATURE_WEIGHT)
        )
    return Linear.stacked(found).times(behaviour.FIRM)


def _at_the_data(step: Linearisation) -> Iterator[Linear]:
    basis, (Tc, rhoc) = step.basis, step.dome.critical
    has_saturation = any(one.observable.is_saturated for one in step.data)

    def stiffer(T: Array, rho: Array | float, least: float) -> Linear:
        return Linear(columns(basis, STIFFNESS, T, rho), np.full(len(T), least - 1))

    for one, rho, weights in zip(step.data, step.densities, step.robust_weights, strict=True):
        T, p, trusted = one.temperatures, one.pressures, weights > _TRUSTED
        if one.observable.is_saturated:
            if trusted.any() and (hottest := T[trusted].max(keepdims=True)) > _NEARLY_CRITICAL * Tc:
                yield stiffer(hottest, rhoc, 0).times(-_TWO_PHASE_WEIGHT)
            continue
        # No measured state lies on the falling part of its isotherm.
        _, stiffness = step.dome.estimate.isotherm(T)(rho)
        softest = np.argsort(np.where(trusted, stiffness, np.inf))[:_MOST_WATCHED]
        softest = softest[trusted[softest] & (stiffness[softest] < _SOFT_STATE)]
        yield stiffer(
            T[softest], rho[softest], 0.0 if one.observable.is_pvT else _LEAST_CALORIC_STIFFNESS
        )
        if step.region.has_liquid and not has_saturation and p is not None:
            # The vapour pressure lies below the pressure of each liquid, and above each gas's.
            rows = np.flatnonzero(trusted & (_CLEARLY_COLD * Tc > T) & (p > 0))
            target = (p / (step.model.conventions.gas_constant * T))[rows]
            side = np.where(np.broadcast_to(one.phase, len(one))[rows] == "liquid", -1.0, 1.0)
            if rows.size:
                matrix, offset = maxwell(basis, T[rows], *step.dome.densities(T[rows]))
                yield Linear(matrix, offset + target * (1 + _PRESSURE_MARGIN * side)).times(
                    side / target
                )


def held_point(step: Linearisation, point: HeldPoint | None) -> Linear:
    """Return rows that make this the critical point.

    Without a density, it keeps the one it now has.
    """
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
    """Return rows that count a library's critical temperature as one rough measurement.

    Data seldom reach the critical point themselves.
    """
    real = step.bare.real_fluid
    if point or not real or not step.region.has_liquid:
        return no_rows(step.basis)
    rho = real.critical_density * _FLAT
    matrix = columns(step.basis, STIFFNESS, real.critical_temperature, rho)
    # Near the critical point, the stiffness is about T/Tc − 1.
    return Linear(matrix, -np.ones(2)).times(1 / real.temperature_uncertainty)


def held_constants(basis: Basis, fixed: Mapping[str, float]) -> Linear:
    unit = np.eye(len(basis))[[int(name[1:]) - 1 for name in fixed]]
    return Linear(unit, np.array(list(fixed.values()))).times(_HELD_CONSTANT)
