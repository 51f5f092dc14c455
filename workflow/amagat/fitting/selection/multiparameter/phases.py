"""Where each measurement lies: in the gas or in the liquid, and at what density."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from amagat.core.errors import FitError
from amagat.core.messages import Setting
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.selection.multiparameter.dome import Dome
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array, Mask
from amagat.thermo.density.solver import solve_density
from amagat.thermo.model import Model
from amagat.thermo.saturation import coexistence

_SUBCRITICAL = 0.995  # T/Tc; a dense row colder than this shows that the data have a liquid
_CLEAR_RATIO = 2  # a pressure this many times above or below p_sat settles the phase by itself
# The factors by which a real fluid may differ from a typical one: in p, and in a thin or a dense ρ
_OTHER_P, _OTHER_THIN, _OTHER_DENSE = 1.4, 2.5, 1.4
_CLEARLY_INSIDE = (1.3, 0.95)  # of a typical fluid's saturated densities of gas and liquid
_NEAR_CRITICAL, _ANY_DENSITY = 0.9, 10  # T/Tc and ρ/ρc
_MOST_IMPOSSIBLE = 0.2  # of a data set; with more, it is the typical fluid that is wrong


def placed(
    data: Sequence[Measurements], model: Model, dome: Dome
) -> tuple[list[Measurements], bool]:
    """Return the data with the phase of each row, and whether any of them is liquid."""
    sets = [(one, _liquid_rows(one, model, dome)) for one in data]
    cold = _SUBCRITICAL * dome.critical.T
    if any(
        one.observable.is_saturated or (one.temperatures[rows] < cold).any() for one, rows in sets
    ):
        return [_labelled(one, rows) for one, rows in sets], True
    return [one if one.pressures is None else replace(one, phase="gas") for one in data], False


def _liquid_rows(data: Measurements, model: Model, dome: Dome) -> Mask:
    """Return which rows are liquid: by label, by density, or by the phase nearer to the value."""
    (Tc, rhoc), T, p = dome.critical, data.temperatures, data.pressures
    phase = np.broadcast_to(data.phase, len(data))
    unnamed = np.isin(phase, ("", "stable")) & (Tc > T)
    with np.errstate(all="ignore"):
        if data.observable.is_pvT:
            dense = data.states(model, ideal_reference=True)[1] > rhoc
        elif "rho" in data.conditions:
            dense = data.conditions["rho"] > rhoc
        elif p is None or not unnamed.any():
            dense = np.zeros(len(data), bool)
        else:
            gas, liquid = (
                np.nan_to_num(
                    np.abs(replace(data, phase=name).predict(model) - data.values),
                    nan=np.finfo(float).max,
                )
                for name in ("gas", "liquid")
            )
            ratio = p / coexistence(dome.estimate, T).pressure
            dense = (ratio > _CLEAR_RATIO) | ((ratio > 1 / _CLEAR_RATIO) & (liquid < gas))
    found: Mask = (phase == "liquid") | (unnamed & dense)
    return found


def _labelled(data: Measurements, is_liquid: Mask) -> Measurements:
    if data.pressures is None:
        return data
    phases = np.where(is_liquid, "liquid", "gas" if data.observable.is_pvT else "gas-first")
    return replace(data, phase=str(phases[0]) if (phases == phases[0]).all() else phases)


def impossible_rows(data: Measurements, typical: Model) -> Mask:
    """Return which densities no fluid like the `typical` one has, as when a decimal has slipped.

    Such a row lies where no other does, so the terms could follow it without any conflict.
    """
    if not data.observable.is_pvT or data.apparatus:
        return np.zeros(len(data), bool)
    equation = typical.equation
    assert isinstance(equation, Helmholtz)
    Tc, rhoc = equation.basis.reducing
    with np.errstate(all="ignore"):
        T, rho, _ = data.states(typical, ideal_reference=True)
        p, roomy = data.columns["p"], equation.replace(chosen_density_limit=_ANY_DENSITY * rhoc)
        (low, high), (least, most) = (
            [solve_density(roomy, T, p * x, phase)[0] for x in (1 / _OTHER_P, _OTHER_P)]
            for phase in ("gas-first", "liquid")
        )
    is_gas = (low / _OTHER_THIN < rho) & (rho < np.minimum(_OTHER_THIN * high, high + rhoc))
    is_liquid = (least / _OTHER_DENSE < rho) & (rho < _OTHER_DENSE * most)
    is_critical = (_NEAR_CRITICAL * Tc < T) & (low < rho) & (rho < most)
    found: Mask = (rho > 0) & np.isfinite(low + high) & ~(is_gas | is_liquid | is_critical)
    return found if found.mean() < _MOST_IMPOSSIBLE else np.zeros(len(data), bool)


def require_one_phase(data: Measurements, typical: Helmholtz) -> None:
    """Refuse a property at given T and ρ, such as cv, if much of it is of two phases."""
    if data.observable.is_pvT or "rho" not in data.conditions:
        return
    T, rho = data.temperatures, data.conditions["rho"]
    vapour, liquid = Dome(typical, typical).densities(T)
    inside = (_CLEARLY_INSIDE[0] * vapour < rho) & (rho < _CLEARLY_INSIDE[1] * liquid)
    if inside.mean() > _MOST_IMPOSSIBLE:
        raise FitError(
            "{count:,} of these {all:,} values of {quantity} lie between the densities of the "
            "saturated gas and liquid, so they are of two phases",
            "Only one phase can be fitted. Leave the others out, as with {select}.",
            count=int(inside.sum()),
            all=len(data),
            quantity=data.quantity,
            select=Setting("select", {"T": f"{typical.basis.reducing.T:.0f} K.."}),
        ).at(data.source or data.name)


def densities_of(data: Measurements, model: Model, dome: Dome) -> Array:
    """Return the density of each row's state. For a vapour pressure it is that of the liquid."""
    T, columns = data.temperatures, data.columns
    with np.errstate(all="ignore"):
        if data.observable.is_pvT:
            return data.states(model, ideal_reference=True)[1]
        if data.observable.is_saturated:
            return data.values if data.quantity == "rho_liquid" else dome.densities(T)[1]
        if "rho" in columns or (p := data.pressures) is None:
            return columns.get("rho", 0 * T)
        phase = np.where(np.equal(data.phase, "liquid"), "liquid", "gas-first")
        return np.nan_to_num(model.state(T, p, phase=phase).density)
