"""Where each measurement lies: in the gas, in the liquid, or near the critical point."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.selection.multiparameter.dome import Dome
from amagat.fitting.selection.multiparameter.rows import SOFT, is_volumetric, measured_states
from amagat.models.base import Equation
from amagat.numerics.arrays import Array, Mask, Rows
from amagat.quantities import SATURATED
from amagat.thermo.model import Model
from amagat.thermo.pressure_series import SERIES_TERMS
from amagat.thermo.saturation import coexistence
from amagat.thermo.state import State


def placed(
    data: Sequence[Measurements], model: Model, dome: Dome
) -> tuple[list[Measurements], bool]:
    """With the phase of each row; and whether there is any liquid."""
    sets = [(one, _liquid_rows(one, model, dome)) for one in data]
    cold = 0.995 * dome.critical.T
    if any(
        one.quantity in SATURATED or (one.temperatures[rows] < cold).any() for one, rows in sets
    ):
        return [_labelled(one, rows) for one, rows in sets], True
    return [one if one.pressures is None else replace(one, phase="gas") for one in data], False


def _liquid_rows(data: Measurements, model: Model, dome: Dome) -> Mask:
    """As labelled; else by the density, or by the phase of the estimate nearer to the value."""
    (Tc, rhoc), T, p = dome.critical, data.temperatures, data.pressures
    phase = np.broadcast_to(data.phase, len(data))
    unnamed = np.isin(phase, ("", "stable")) & (Tc > T)
    with np.errstate(all="ignore"):
        if is_volumetric(data):
            dense = measured_states(data, model, ideal_reference=True)[1] > rhoc
        elif "rho" in data.conditions:
            dense = data.conditions["rho"] > rhoc
        elif p is None or not unnamed.any():
            dense = np.zeros(len(data), bool)
        else:
            gas, liquid = (
                np.nan_to_num(
                    np.abs(replace(data, phase=name).predict(model) - data.values), nan=1e300
                )
                for name in ("gas", "liquid")
            )
            ratio = p / coexistence(dome.estimate, T).pressure
            dense = (ratio > 2) | ((ratio > 0.5) & (liquid < gas))
    found: Mask = (phase == "liquid") | (unnamed & dense)
    return found


def _labelled(data: Measurements, is_liquid: Mask) -> Measurements:
    if data.pressures is None:
        return data
    phases = np.where(is_liquid, "liquid", "gas" if is_volumetric(data) else "gas-first")
    return replace(data, phase=str(phases[0]) if (phases == phases[0]).all() else phases)


def densities_of(data: Measurements, model: Model, dome: Dome) -> Array:
    """Of each row's state; of its liquid, for a vapour pressure."""
    T, columns = data.temperatures, data.columns
    with np.errstate(all="ignore"):
        if is_volumetric(data):
            return measured_states(data, model, ideal_reference=True)[1]
        if data.quantity in SATURATED:
            return data.values if data.quantity == "rho_liquid" else dome.densities(T)[1]
        if "rho" in columns or (p := data.pressures) is None:
            return columns.get("rho", 0 * T)
        phase = np.where(np.equal(data.phase, "liquid"), "liquid", "gas-first")
        return np.nan_to_num(model.state(T, p, phase=phase).density)


@dataclass(frozen=True, eq=False)
class NearCritical(Measurements):
    """Data with `soft` rows, where a density hardly follows from T and p.

    Such a row is judged by the pressure that the equation has at the measured density. Its
    calculated value is the measured one, moved by that miss as if ∂ln p/∂ln ρ were SOFT. Where the
    equation has no two phases, as beyond its critical point, its vapour pressure goes on by equal
    areas between the densities that they should have.
    """

    soft: Mask = field(default_factory=lambda: np.empty(0, bool))
    coexisting: Array = field(default_factory=lambda: np.empty((0, 2)))  # of saturated rows

    def take(self, rows: Rows) -> "NearCritical":
        taken = super().take(rows)
        assert isinstance(taken, NearCritical)
        return replace(taken, soft=self.soft[rows], coexisting=self.coexisting[rows])

    def true_values(self, model: Model) -> Array:
        """What the equation gives, as for any other data."""
        return Measurements.predict(self, model)

    def predict(self, model: Model, method: str = "exact", terms: int = SERIES_TERMS) -> Array:
        if not self.soft.any():
            return self.true_values(model)
        parts = [self.take(self.soft)._by_pressure(model)]
        if not self.soft.all():
            parts.append(self.take(~self.soft).true_values(model))
        shape = np.broadcast_shapes(*(np.shape(part)[:-1] for part in parts))
        values = np.empty((*shape, len(self)), np.result_type(*parts))
        for rows, part in zip((self.soft, ~self.soft), parts, strict=False):
            values[..., rows] = part
        return values

    def _by_pressure(self, model: Model) -> Array:
        T = self.temperatures
        if self.quantity in SATURATED:
            rho, p = self.values, self._vapour_pressure(model.equation)
            if self.quantity == "p_sat":
                return p
        else:
            rho, p = measured_states(self, model)[1], self.conditions["p"]
        change = (1 - State(model.equation, T, rho).pressure / p) / SOFT
        values: Array = self.values * (1 + (change if self.quantity.startswith("rho") else -change))
        return values

    def _vapour_pressure(self, equation: Equation) -> Array:
        T, (vapour, liquid) = self.temperatures, self.coexisting.T
        p = coexistence(equation, T).pressure
        work = (
            equation.helmholtz(T, liquid) - equation.helmholtz(T, vapour) + np.log(liquid / vapour)
        )
        return np.where(
            np.isnan(p), equation.gas_constant * T * work / (1 / vapour - 1 / liquid), p
        )


def with_soft_rows(data: Measurements, model: Model, dome: Dome) -> Measurements:
    (Tc, rhoc), T = dome.critical, data.temperatures
    if data.quantity == "p_sat":
        soft = np.ones(len(T), bool)
    elif data.quantity in ("rho", "v", "pv", "Z", *SATURATED):
        rho = data.values if data.quantity in SATURATED else measured_states(data, model)[1]
        pressure, stiffness = dome.estimate.isotherm(T)(rho)
        soft = (rho * stiffness < SOFT * pressure) & (np.abs(rho / rhoc - 1) < 0.7) & (0.9 * Tc < T)
    else:
        return data
    if not soft.any():
        return data
    both = dome.densities(T) if data.quantity in SATURATED else np.zeros((2, len(T)))
    own = {one.name: getattr(data, one.name) for one in fields(Measurements)}
    return NearCritical(**own, soft=soft, coexisting=np.transpose(both))
