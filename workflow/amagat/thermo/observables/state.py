"""Quantities that are a property of one state, at a given T and p or T and ρ."""

from typing import ClassVar

import numpy as np

from amagat.core.errors import MissingPropertyError
from amagat.models.base import Equation
from amagat.numerics.arrays import Array, Conditions, Phase
from amagat.thermo.model import Model
from amagat.thermo.observables.base import Observable
from amagat.thermo.reference import Reference
from amagat.thermo.state import State


def state_at(model: Model, conditions: Conditions, phase: Phase) -> State:
    if "p" in conditions:
        return model.state(conditions["T"], conditions["p"], phase=phase)
    # A measured state is in one phase, even where the model would rather have two.
    return model.state(conditions["T"], rho=conditions["rho"], phase="gas-first")


def mixture_equation(model: Model, wanted: str) -> Equation:
    """Return the model's equation, or refuse the `wanted` quantity if it has one composition."""
    if not model.formula.is_mixture:
        raise MissingPropertyError(
            f"{wanted} needs a mixture whose composition can vary. Name one like "
            "methane+hydrogen, with data at several compositions."
        )
    return model.equation


class StateProperty(Observable):
    """The attribute of `State` that the quantity's row names."""

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        values: Array = getattr(state_at(model, conditions, phase), str(self.quantity.attribute))
        return values

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        T, p = conditions.get("T", np.nan), conditions.get("p", np.nan)
        if "p" not in conditions and "rho" in conditions:
            p = reference.pressure(T, conditions["rho"])
        return reference.state_property(self.name, T, p, phase)


class HeatCapacity(StateProperty):
    """Cp, Cv, and the speed of sound, which holds their ratio."""

    names = ("cp", "cv", "w")
    needs_ideal_cp = fixes_ideal_cp = True
    temperature_order = 2


class JouleThomsonCoefficient(StateProperty):
    names = ("mu_JT",)
    needs_ideal_cp = True


class Fugacity(StateProperty):
    names = ("fugacity", "phi")
    fixes_volume = True


class ExcessProperty(Observable):
    """The property of a mixture, less those of its pure components at the same T and p."""

    attributes: ClassVar = {"v_excess": "excess_volume", "h_excess": "excess_enthalpy"}
    names = tuple(attributes)

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        mixture_equation(model, self.name)
        values: Array = getattr(state_at(model, conditions, phase), self.attributes[self.name])
        return values
