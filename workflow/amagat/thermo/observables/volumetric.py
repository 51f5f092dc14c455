"""p-v-T data: a density, in any of its forms, at T and p; or a pressure at T and ρ."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from amagat.core.units import MODERN, STANDARD_ATMOSPHERE, Conventions
from amagat.numerics.arrays import Array, Conditions, Mask, Numbers, Phase
from amagat.thermo.density.solver import renamed_phase
from amagat.thermo.model import Model
from amagat.thermo.observables.state import StateProperty
from amagat.thermo.reference import Reference

_SMALL_STEP = 0.1  # of the density; within it, one Newton step stands for the root


class PVT(StateProperty):
    is_pvT = is_linear = fixes_volume = True
    temperature_order = 0

    @property
    def kind(self) -> str:
        return "p-v-T"


class Pressure(PVT):
    names = ("p",)

    def compression_factors(
        self, model: Model, conditions: Conditions, values: Array, ideal_reference: bool = False
    ) -> Array:
        return values / (conditions["rho"] * (model.conventions.gas_constant * conditions["T"]))


class Volumetric(PVT):
    names: ClassVar[tuple[str, ...]] = ("rho", "v", "pv", "Z")
    is_volumetric = True
    nominal_uncertainty = 1e-3

    @property
    def density_power(self) -> int:
        """The power of the density to which the value is proportional, at a given T and p."""
        return 1 if self.name.startswith("rho") else -1

    def conditions(self, columns: Collection[str]) -> tuple[str, ...]:
        return ("T", "p")

    def is_measured(self, conditions: Conditions, values: Array) -> Mask:
        """Leave out the empty rows, and the density of a vacuum, which is no measurement."""
        is_vacuum = (values == 0) & (conditions["p"] == 0) & (self.density_power > 0)
        measured: Mask = np.isfinite(values) & ~is_vacuum
        return measured

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        return super().calculate(model, conditions, _gas_first(phase))

    def estimate(self, model: Model, conditions: Conditions, values: Array, phase: Phase) -> Array:
        """Take one Newton step from the measured densities, if all those steps are small."""
        if not model.formula.is_equation:
            return self.predict(model, conditions, phase)
        equation, T = model.under(conditions).equation, conditions["T"]
        ideal = conditions["p"] / (equation.gas_constant * T)
        rho = ideal / self.compression_factors(model, conditions, values)
        pressure, stiffness = equation.isotherm(T)(rho)
        change = np.where(rho > 0, (ideal - pressure) / (rho * stiffness), 0)
        usable = (stiffness > 0) & (equation.density_floor <= rho) & (rho < equation.density_limit)
        if not (usable & (np.abs(change) < _SMALL_STEP)).all():
            return self.predict(model, conditions, phase)
        return values * (1 + change) ** self.density_power

    def compression_factors(
        self, model: Model, conditions: Conditions, values: Array, ideal_reference: bool = False
    ) -> Array:
        p, RT = conditions["p"], model.conventions.gas_constant * conditions["T"]
        if self.name == "rho":
            with np.errstate(invalid="ignore"):
                return p / (values * RT)
        return {"v": values * p / RT, "pv": values / RT, "Z": values}[self.name]


@dataclass(frozen=True, eq=False)
class AmagatUnits(Volumetric):
    """ρ, v or pv, over the value that the same gas has in a reference state."""

    stated_reference: tuple[float, float] | None = None
    is_ideal: bool = False  # the unit is the ideal gas's in that state, whatever the gas

    names = ("rho_amagat", "v_amagat", "pv_amagat")

    def with_amagat_reference(
        self, state: tuple[float, float] | None, is_ideal: bool = False
    ) -> Self:
        return replace(self, stated_reference=state, is_ideal=is_ideal)

    def reference_state(self, conventions: Conventions) -> tuple[float, float]:
        """Return its T and p, which are 0 °C and 1 atm unless they were stated."""
        return self.stated_reference or (conventions.ice_point, STANDARD_ATMOSPHERE)

    def _from_ratios(self, density: Array, pressure: Array) -> Array:
        """Return the quantity, from ρ/ρ0 and p/p0."""
        return (pressure if self.name == "pv_amagat" else 1) * density**self.density_power

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        T0, p0 = self.reference_state(model.conventions)
        rho = Volumetric("rho").calculate(model, conditions, phase)
        rho0: Numbers = p0 / (model.conventions.gas_constant * T0)
        if not self.is_ideal:
            rho0 = model.state([T0], p0, phase="gas").density
        return self._from_ratios(rho / rho0, conditions.get("p", np.nan * rho) / p0)

    def estimate(self, model: Model, conditions: Conditions, values: Array, phase: Phase) -> Array:
        return self.predict(model, conditions, phase)

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        T0, p0 = self.reference_state(MODERN)
        rho, p = (
            StateProperty(name).look_up(reference, conditions, phase) for name in ("rho", "p")
        )
        if rho is None or p is None:
            return None
        rho0 = p0 / (MODERN.gas_constant * T0) if self.is_ideal else reference.at("Dmolar", T0, p0)
        return self._from_ratios(rho / rho0, p / p0)

    def compression_factors(
        self, model: Model, conditions: Conditions, values: Array, ideal_reference: bool = False
    ) -> Array:
        T0, p0 = self.reference_state(model.conventions)
        rho0: Numbers = p0 / (model.conventions.gas_constant * T0)
        if not (ideal_reference or self.is_ideal):
            rho0 = model.under(conditions).state(T0, p0, phase="gas").density
        name = self.name.removesuffix("_amagat")
        molar = values * {"rho": rho0, "v": 1 / rho0, "pv": p0 / rho0}[name]
        return Volumetric(name).compression_factors(model, conditions, molar)


def _gas_first(phase: Phase) -> Phase:
    """Let "gas" take the liquid branch where there is no other, as near the critical point."""
    return renamed_phase(phase, ("gas",), "gas-first")
