"""Quantities of the limit of zero density, which depend on the temperature alone."""

from collections.abc import Sequence

from amagat.core.errors import InputError
from amagat.numerics.arrays import Array, Conditions, Phase
from amagat.thermo.model import Model
from amagat.thermo.observables.base import Observable
from amagat.thermo.observables.state import mixture_equation
from amagat.thermo.reference import Reference
from amagat.thermo.state import State

_THIN = 10.0  # Pa; the slope of w² up to here gives βa


class SecondVirial(Observable):
    names = ("B",)
    is_linear = fixes_volume = True
    temperature_order = 0

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        return State.dilute(model.equation, conditions["T"]).second_virial

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        return reference.dilute("Bvirial", conditions["T"])


class ThirdVirial(Observable):
    names = ("C",)
    is_linear = True
    temperature_order = 0

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        return State.dilute(model.equation, conditions["T"]).third_virial

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        return reference.dilute("Cvirial", conditions["T"])


class CrossVirial(Observable):
    """B12 of a binary mixture, which is the same at every composition."""

    names = ("B12",)
    is_linear = fixes_volume = True
    has_composition = False
    temperature_order = 0

    def check_mixture(self, components: Sequence[str]) -> None:
        if len(components) > 2:
            raise InputError("B12 is of two components. Fit it with just those two.")

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        return mixture_equation(model, self.name).cross_virial(conditions["T"])


class IdealHeatCapacity(Observable):
    names = ("cp_ideal",)
    needs_ideal_cp = fixes_ideal_cp = True

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        return State.dilute(model.equation, conditions["T"], model.ideal_gas).ideal_cp

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        return reference.dilute("Cp0molar", conditions["T"])


class AcousticVirial(Observable):
    """βa of w² = w0²·(1 + βa·p/RT + …)"""

    names = ("beta_a",)

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        return State.dilute(model.equation, conditions["T"], model.ideal_gas).acoustic_virial

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        T = conditions["T"]
        w, w0 = (reference.at("speed_of_sound", T, p, phase) for p in (_THIN, 0.0))
        return ((w / w0) ** 2 - 1) * reference.constant("gas_constant") * T / _THIN
