"""Expansion at constant enthalpy."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from amagat.core.errors import InputError
from amagat.core.messages import Message
from amagat.numerics.arrays import Array, Mask, Objects, Phase
from amagat.numerics.implicit import implicit_root
from amagat.thermo.arguments import taking_units
from amagat.thermo.curves import Absent
from amagat.thermo.density.branches import branches
from amagat.thermo.model import Model
from amagat.thermo.saturation import coexistence, saturation_at_pressure
from amagat.thermo.state import State

_NO_OUTLET = "the model has no state of this enthalpy at the outlet pressure"
_TOO_COLD = "the outlet is colder than the lowest temperature of the model"
_GAS_ENDS = "the model's gas ends before the outlet is reached: it probably condenses"
_SUPERSATURATED = Message(
    "supersaturated",
    "The outlet lies beyond the model's own saturation, so it probably has two phases. The model "
    "is for the gas only, and gives the temperature of supersaturated vapour.",
)
_CONDENSES = Message(
    "condenses",
    "The outlet is below the real fluid's boiling point, so it probably has two phases. The model "
    "is for the gas only, and gives the temperature of supersaturated vapour.",
)
_MAY_CONDENSE = Message(
    "may-condense",
    "The outlet is cold enough to condense. The model is for the gas only and cannot tell whether "
    "it does: compare the outlet pressure with the vapour pressure.",
)
_MIXTURE_CONDENSES = Message(
    "may-condense",
    "The mixture may condense at the inlet or the outlet. The model takes it as one phase, so "
    "compare both with its dew point.",
)


@dataclass(frozen=True, eq=False)
class Outlet:
    """One outlet or an array of them."""

    temperature: Array
    pressure: Array
    cooling: Array  # T1 − T2
    two_phase: Mask
    vapour_fraction: Array  # by the mole; NaN in one phase, and in a model without a liquid
    reason: Objects  # why the temperature is NaN; empty where it is not
    warning: Objects  # a message where a model without a liquid may have left the gas


@taking_units
def throttle(
    model: Model, T1: ArrayLike, p1: ArrayLike, p2: ArrayLike, phase: Phase = "stable"
) -> Outlet | Absent:
    """Find the outlet of an expansion at constant enthalpy, in one phase or two.

    Parameters
    ----------
    model : Model
    T1, p1 : array_like
        The inlet, in K and Pa.
    p2 : array_like
        The pressure at the outlet, which is no higher.
    phase : {"stable", "gas", "liquid"}, optional
        That of the inlet.

    Returns
    -------
    Outlet
        Its temperature, cooling and vapour fraction. It is `Absent`, with the reason, if the model
        has none.

    Examples
    --------
    >>> import amagat
    >>> nitrogen = amagat.load("beattie-bridgeman:nitrogen")
    >>> print(throttle(nitrogen, 300, 1e7, 1e5).cooling.round())
    19.0
    """
    require_fall(p1, p2)
    return isenthalp(model, T1, p1, p2, phase)


def require_fall(p1: ArrayLike, p2: ArrayLike) -> None:
    if np.any(np.greater(p2, p1)):
        raise InputError(
            "A throttle lowers the pressure. Give an outlet pressure below the inlet's."
        )


@taking_units
def isenthalp(
    model: Model, T: ArrayLike, p: ArrayLike, pressures: ArrayLike, phase: Phase = "stable"
) -> Outlet | Absent:
    """Find the states that have the enthalpy of a given one.

    Parameters
    ----------
    model : Model
    T, p : array_like
        The given state, in K and Pa.
    pressures : array_like
        Those of the other states, lower or higher.
    phase : {"stable", "gas", "liquid"}, optional
        That of the given state.

    Returns
    -------
    Outlet
        The temperature at each pressure. It is `Absent`, with the reason, if the model has none.

    Examples
    --------
    >>> import amagat
    >>> nitrogen = amagat.load("beattie-bridgeman:nitrogen")
    >>> isenthalp(nitrogen, 300, 1e7, [1e5, 1e7]).temperature.round()
    array([281., 300.])
    """
    inlet = model.state(T, p, phase=phase)
    enthalpy, T1, p2 = np.broadcast_arrays(
        inlet.enthalpy, inlet.temperature, 1.0 * np.asarray(pressures)
    )
    with np.errstate(all="ignore"):
        if model.mixture:
            T2, fraction = _temperature_at(model, enthalpy, p2, T1, phase), np.nan * p2
            two_phase = np.zeros(p2.shape, bool)
            wet = model.mixture.may_condense(model.fractions, T2, p2)
            wet = wet | model.mixture.may_condense(model.fractions, T1, inlet.pressure)
            warning = np.array(["", _MIXTURE_CONDENSES], object)[wet.astype(int), ...]
        elif model.has_liquid:
            T2, fraction = _flash(model, enthalpy, p2, T1)
            two_phase, warning = ~np.isnan(fraction), np.full(p2.shape, "", object)
        else:
            T2, fraction = _temperature_at(model, enthalpy, p2, T1, "gas"), np.nan * p2
            two_phase, warning = _condensation(model, T2, p2)
    too_cold = model.equation.temperature_limits[0] > T2
    reason = np.select(
        [
            np.isnan(enthalpy),
            too_cold,
            ~np.isnan(T2),
            np.less(p2, p) & (p2 >= 0) & (bool(model.mixture) or not model.has_liquid),
        ],
        [np.asarray("at the inlet, " + inlet.reason, object), _TOO_COLD, "", _GAS_ENDS],
        _NO_OUTLET,
    )
    T2, fraction = np.where(too_cold, np.nan, [T2, fraction])
    two_phase, warning = two_phase & ~too_cold, np.where(too_cold, "", warning)
    if np.isnan(T2).all():
        return Absent(str(reason.flat[0]))
    fields = (T2, p2, T1 - T2, two_phase, fraction, reason, warning)
    return Outlet(*(np.asarray(field)[()] for field in fields))


def outlet_temperature(
    model: Model, T1: Array, p1: Array, p2: Array, phase: Phase = "gas"
) -> Array:
    """Return T2 with h(T2, p2) = h(T1, p1), both in the one `phase`, stable or not; else NaN."""
    real = model.unperturbed
    inlet = real.state(np.real(T1), np.real(p1), phase=phase)
    T2 = _temperature_at(real, inlet.enthalpy, np.real(p2), inlet.temperature, phase)
    outlet = model.state(T2, p2, phase=phase)
    residual = outlet.enthalpy - model.state(T1, p1, phase=phase).enthalpy
    return implicit_root(T2, residual, outlet.cp)


def _temperature_at(model: Model, enthalpy: Array, p: Array, start: Array, phase: Phase) -> Array:
    """Return the T of this enthalpy and pressure, by Newton's method within a bracket."""
    T = start + 0 * (enthalpy + p)
    low, high, last_good = 0 * T, T + np.inf, T + np.nan
    for _ in range(60):
        state = model.state(T, p, phase=phase)
        step = (state.enthalpy - enthalpy) / state.cp
        lost = np.isnan(step)
        # A phase ends on the side away from the last state found; a gas, on its cold side.
        too_hot = np.where(lost, last_good < T, step > 0)
        low, high = np.where(too_hot, low, T), np.where(too_hot, T, high)
        last_good = np.where(lost, last_good, T)
        settled = np.abs(step) <= 1e-9 * T
        trial = T - np.clip(step, -0.3 * T, 0.3 * T)
        bisected = np.minimum((low + high) / 2, 1.3 * T)
        # A longer step may swing to and fro across the steep part of a near-critical isobar.
        T = np.where(settled | (np.abs(trial - T) < (high - low) / 2), trial, bisected)
        if np.all(settled | ~(high - low > 1e-9 * T)):
            break
    return np.where(settled, T, np.nan)


def _flash(model: Model, enthalpy: Array, p: Array, start: Array) -> tuple[Array, Array]:
    """Return the temperature at this enthalpy and pressure, and the vapour fraction or NaN."""
    distinct, index = np.unique(p, return_inverse=True)
    both = saturation_at_pressure(model, distinct)
    gas, liquid = (
        State(model.equation, both.temperature, rho, model.ideal_gas).enthalpy[index]
        for rho in (both.gas_density, both.liquid_density)
    )
    fraction, boiling = (enthalpy - liquid) / (gas - liquid), both.temperature[index]
    two_phase = (fraction >= 0) & (fraction <= 1)
    phase = np.select([fraction > 1, fraction < 0], ["gas", "liquid"], "stable")
    start = np.select([two_phase, fraction < 0], [np.nan, boiling], np.fmax(start, boiling))
    T = np.where(two_phase, boiling, _temperature_at(model, enthalpy, p, start, phase))
    return T, np.where(two_phase, fraction, np.nan)


def _condensation(model: Model, T: Array, p: Array) -> tuple[Mask, Objects]:
    """Return whether each outlet of a model without a liquid is supersaturated, and a warning."""
    vapour_pressure = coexistence(model.equation, T).pressure
    parts = branches(model.equation, T.ravel())
    spinodal = State(model.equation, T, parts.high[0].reshape(T.shape))
    # A vapour's isotherm turns over at Z ≤ 0.5 or so, and saturated vapour seldom has Z > 0.99.
    is_vapour = ~parts.monotonic.reshape(T.shape) & (spinodal.compression_factor < 0.75)
    unknown = np.isnan(vapour_pressure) & is_vapour & (model.state(T, p).compression_factor < 0.99)
    beyond = p > vapour_pressure
    liquid = model.real_fluid.is_liquid(T, p) if model.real_fluid else np.zeros(T.shape, bool)
    warnings = np.array(["", _SUPERSATURATED, _CONDENSES, _MAY_CONDENSE], object)
    return beyond, warnings[np.select([beyond, liquid, unknown], [1, 2, 3]), ...]
