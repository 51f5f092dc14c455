"""Where each measurement lies: in the gas or in the liquid, and at what density."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.selection.multiparameter.dome import Dome
from amagat.numerics.arrays import Array, Mask
from amagat.thermo.model import Model
from amagat.thermo.saturation import coexistence

_SUBCRITICAL = 0.995  # T/Tc; a dense row colder than this shows that the data have a liquid
_CLEAR_RATIO = 2  # a pressure this many times above or below p_sat settles the phase by itself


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
