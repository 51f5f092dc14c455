"""Data whose own densities say which root is meant, so that a fit need not search for it."""

from dataclasses import dataclass, field, fields, replace

import numpy as np

from amagat.core.quantities import SATURATED
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.selection.multiparameter.dome import Dome
from amagat.fitting.selection.multiparameter.rows import SOFT, measured_states
from amagat.models.base import Equation
from amagat.numerics.arrays import Array, Mask, Rows, imaginary
from amagat.thermo.model import Model
from amagat.thermo.pressure_series import SERIES_TERMS
from amagat.thermo.saturation import coexistence
from amagat.thermo.state import State

_NEAR = 0.1  # of the measured density; a root further off is sought as any other


@dataclass(frozen=True, eq=False)
class Anchored(Measurements):
    """In its `soft` rows, near the critical point, a density hardly follows from T and p.

    Such a row is judged by the pressure that the equation has at the measured density. Its
    calculated value is the measured one, moved by that miss as if ∂ln p/∂ln ρ were SOFT.
    """

    soft: Mask = field(default_factory=lambda: np.empty(0, bool))
    coexisting: Array = field(default_factory=lambda: np.empty((0, 2)))  # roughly, if saturated

    def take(self, rows: Rows) -> "Anchored":
        taken = super().take(rows)
        assert isinstance(taken, Anchored)
        return replace(taken, soft=self.soft[rows], coexisting=self.coexisting[rows])

    def predict(self, model: Model, method: str = "exact", terms: int = SERIES_TERMS) -> Array:
        equation, T = model.equation, self.temperatures
        with np.errstate(all="ignore"):
            if self.quantity in SATURATED:
                found = coexistence(equation, T, near=self.coexisting.T)
                p = np.where(np.isnan(found.pressure), self._equal_areas(equation), found.pressure)
                if self.quantity == "p_sat":
                    return p
                rho, ratio = self.values, found.of(self.quantity) / self.values
            else:
                p = self.conditions["p"]
                rho = measured_states(self, model)[1].real
                ratio = _root_near(equation, T, p, rho) / rho
            power = 1 if self.quantity.startswith("rho") else -1
            values: Array = self.values * ratio**power
            if self.soft.any():
                change = (1 - State(equation, T, rho).pressure / p) / SOFT
                values = np.where(self.soft, self.values * (1 + power * change), values)
        if np.isnan(values).any():
            return np.where(np.isnan(values), super().predict(model), values)
        return values

    def _equal_areas(self, equation: Equation) -> Array:
        """The vapour pressure, continued to where the equation has no two phases."""
        T, (vapour, liquid) = self.temperatures, self.coexisting.T
        work = equation.helmholtz(T, liquid) - equation.helmholtz(T, vapour)
        return (
            equation.gas_constant * T * (work + np.log(liquid / vapour)) / (1 / vapour - 1 / liquid)
        )


def _root_near(equation: Equation, T: Array, p: Array, start: Array) -> Array:
    """By Newton's method; NaN if there is no stable one."""
    target = p / (equation.gas_constant * T)
    isotherm, rho = (equation.unperturbed or equation).isotherm(T.real), start
    for _ in range(8):
        pressure, stiffness = isotherm(rho)
        rho = rho - (step := (pressure - target.real) / stiffness)
        if not (moving := np.abs(step) > 1e-9 * rho).any():
            break
    rho = np.where(moving | (stiffness <= 0) | (np.abs(rho / start - 1) > _NEAR), np.nan, rho)
    if not (equation.unperturbed or np.iscomplexobj(target)):
        return rho
    miss = State(equation, T, rho).compression_factor * rho - target
    return rho - imaginary(miss.imag / stiffness)


def anchored(data: Measurements, model: Model, dome: Dome) -> Measurements:
    """Data of other quantities stay as they are."""
    if data.quantity not in ("rho", "v", "pv", "Z", *SATURATED):
        return data
    (Tc, rhoc), T = dome.critical, data.temperatures
    both = dome.densities(T) if data.quantity in SATURATED else np.zeros((2, len(T)))
    soft = np.zeros(len(T), bool)
    if data.quantity != "p_sat":
        rho = data.values if data.quantity in SATURATED else measured_states(data, model)[1]
        pressure, stiffness = dome.estimate.isotherm(T)(rho)
        soft = (rho * stiffness < SOFT * pressure) & (np.abs(rho / rhoc - 1) < 0.7) & (0.9 * Tc < T)
    own = {one.name: getattr(data, one.name) for one in fields(Measurements)}
    return Anchored(**own, soft=soft, coexisting=np.transpose(both))
