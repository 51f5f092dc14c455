"""Data whose own densities say which root is meant, so that a fit need not search for it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.selection.multiparameter.dome import Dome
from amagat.fitting.selection.multiparameter.rows import SOFT
from amagat.models.base import Equation
from amagat.numerics.arrays import Array, Conditions, Mask, Phase, Rows
from amagat.numerics.implicit import implicit_root
from amagat.thermo.model import Model
from amagat.thermo.observables.base import Observable
from amagat.thermo.observables.registry import observable
from amagat.thermo.observables.saturated import SaturatedDensity, VapourPressure
from amagat.thermo.observables.volumetric import Volumetric
from amagat.thermo.saturation import Saturation, coexistence
from amagat.thermo.state import State

_MOST_STEPS, _SETTLED = 8, 1e-9  # of Newton's method, and its last relative step
_NEAR = 0.1  # of the measured density; a root further off is sought as any other


# A soft row lies within this fraction of the critical density, and above this T/Tc.
_SOFT_DENSITIES, _SOFT_TEMPERATURE = 0.7, 0.9


@dataclass(frozen=True, eq=False)
class Anchored(Observable):
    """A quantity whose roots are sought from rough densities, which the data themselves give.

    In the `soft` rows, near the critical point, a density hardly follows from T and p. Such a row
    is judged by the pressure that the equation has at the measured density. Its calculated value
    is the measured one, moved by the residual in that pressure as if ∂ln p/∂ln ρ were SOFT.
    """

    measured: Array
    soft: Mask
    coexisting: Array  # rough densities of the vapour and the liquid (rows × 2), if saturated

    has_row_data = True

    def take(self, rows: Rows) -> Self:
        measured, soft, coexisting = self.measured[rows], self.soft[rows], self.coexisting[rows]
        return replace(self, measured=measured, soft=soft, coexisting=coexisting)

    def predict(self, model: Model, conditions: Conditions, phase: Phase = "") -> Array:
        with np.errstate(all="ignore"):
            values = self._nearby(model, conditions)
        if np.isnan(values).any():
            return np.where(np.isnan(values), super().predict(model, conditions, phase), values)
        return values

    def _nearby(self, model: Model, conditions: Conditions) -> Array:
        """Return the values from the roots near the anchors, or NaN where there is none."""
        raise NotImplementedError

    def _by_pressure(self, values: Array, at_anchor: State, p: Array, power: int = 1) -> Array:
        """Replace the values of the soft rows, which are proportional to ρ to this `power`."""
        if not self.soft.any():
            return values
        change = (1 - at_anchor.pressure / p) / SOFT
        return np.where(self.soft, self.measured * (1 + power * change), values)

    def _saturation(self, equation: Equation, T: Array) -> Saturation:
        """Return the two phases. Their pressure is continued to where the equation has only one."""
        vapour, liquid = self.coexisting.T
        found = coexistence(equation, T, near=self.coexisting.T)
        work = equation.helmholtz(T, liquid) - equation.helmholtz(T, vapour)
        equal_areas = (work + np.log(liquid / vapour)) / (1 / vapour - 1 / liquid)
        continued = equation.gas_constant * T * equal_areas
        return replace(
            found, pressure=np.where(np.isnan(found.pressure), continued, found.pressure)
        )


class _AnchoredDensity(Anchored, Volumetric):
    def _nearby(self, model: Model, conditions: Conditions) -> Array:
        equation, T, p = model.equation, conditions["T"], conditions["p"]
        Z = self.compression_factors(model, conditions, self.measured)
        rho, power = (p / (Z * equation.gas_constant * T)).real, self.density_power
        values = self.measured * (_root_near(equation, T, p, rho) / rho) ** power
        return self._by_pressure(values, State(equation, T, rho), p, power)


class _AnchoredVapourPressure(Anchored, VapourPressure):
    def _nearby(self, model: Model, conditions: Conditions) -> Array:
        return self._saturation(model.equation, conditions["T"]).pressure


class _AnchoredSaturatedDensity(Anchored, SaturatedDensity):
    def _nearby(self, model: Model, conditions: Conditions) -> Array:
        found = self._saturation(model.equation, conditions["T"])
        at_anchor = State(model.equation, conditions["T"], self.measured)
        return self._by_pressure(found.of(self.name), at_anchor, found.pressure)


_ANCHORED: dict[type[Observable], type[Anchored]] = {
    Volumetric: _AnchoredDensity,
    VapourPressure: _AnchoredVapourPressure,
    SaturatedDensity: _AnchoredSaturatedDensity,
}


def _root_near(equation: Equation, T: Array, p: Array, start: Array) -> Array:
    """Return the stable density near `start` by Newton's method, or NaN if there is none."""
    target = p / (equation.gas_constant * T)
    isotherm, rho = (equation.unperturbed or equation).isotherm(T.real), start
    for _ in range(_MOST_STEPS):
        pressure, stiffness = isotherm(rho)
        rho = rho - (step := (pressure - target.real) / stiffness)
        if not (moving := np.abs(step) > _SETTLED * rho).any():
            break
    rho = np.where(moving | (stiffness <= 0) | (np.abs(rho / start - 1) > _NEAR), np.nan, rho)
    if not (equation.unperturbed or np.iscomplexobj(target)):
        return rho
    residual = State(equation, T, rho).compression_factor * rho - target
    return implicit_root(rho, residual, stiffness)


def anchored(data: Measurements, model: Model, dome: Dome) -> Measurements:
    """Return densities and saturated data with their anchors, and any other data as they are."""
    measured = observable(data.quantity)
    if (kind := _ANCHORED.get(type(measured))) is None:
        return data
    (Tc, rhoc), T = dome.critical, data.temperatures
    both = dome.densities(T) if measured.is_saturated else np.zeros((2, len(T)))
    soft = np.zeros(len(T), bool)
    if not isinstance(measured, VapourPressure):
        rho = data.values if measured.is_saturated else data.states(model)[1]
        pressure, stiffness = dome.estimate.isotherm(T)(rho)
        soft = (rho * stiffness < SOFT * pressure) & (np.abs(rho / rhoc - 1) < _SOFT_DENSITIES)
        soft &= _SOFT_TEMPERATURE * Tc < T
    return data.observed_as(kind(data.quantity, data.values, soft, np.transpose(both)))
