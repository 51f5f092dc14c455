"""Quantities of a pure fluid's gas and liquid in equilibrium at a given temperature."""

from collections.abc import Sequence

import numpy as np

from amagat.core.errors import InputError
from amagat.numerics.arrays import Array, Conditions, Phase
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.observables.base import Observable
from amagat.thermo.reference import Reference
from amagat.thermo.saturation import saturation


class Saturated(Observable):
    is_saturated = fixes_volume = True

    def check_mixture(self, components: Sequence[str]) -> None:
        raise InputError(
            f"a mixture is taken as one phase, so {self.name} cannot be fitted. Leave it out."
        )

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        both = saturation(model, conditions["T"])
        return np.nan * conditions["T"] if isinstance(both, Absent) else both.of(self.name)


class VapourPressure(Saturated):
    names = ("p_sat",)
    has_ideal_value = False

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        return reference.vapour_pressure(conditions["T"])


class SaturatedDensity(Saturated):
    names = ("rho_liquid", "rho_vapour")

    @property
    def is_vapour(self) -> bool:
        return self.name == "rho_vapour"

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        return reference.saturated_density(conditions["T"], self.is_vapour)
