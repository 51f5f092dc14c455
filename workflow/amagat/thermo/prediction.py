"""A measurement is a property at a state: here is each one, from any model."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from amagat.errors import InputError
from amagat.models.base import Correlation
from amagat.quantities import VOLUMETRIC, quantity
from amagat.thermo.model import Model
from amagat.thermo.state import State
from amagat.thermo.throttling import outlet_temperature
from amagat.units import STANDARD_ATMOSPHERE


def predict(
    model: Model,
    name: str,
    conditions: Mapping[str, Any],
    phase: Any = "",
    amagat_reference: tuple[float, float] | None = None,
) -> Any:
    """The quantity `name` at the conditions (T, p, T1, …), in SI; NaN where the model has none.

    `phase` is "gas", "liquid" or "stable", for all rows or for each; "" is the gas where it exists.
    Amagat units refer to the model's own state at (T, p) `amagat_reference`, else 0 °C and 1 atm.
    """
    if isinstance(model.formula, Correlation):
        if name not in model.formula.quantities:
            known = ", ".join(model.formula.quantities)
            raise InputError(f"{model.formula.name} gives only {known}, not {name}.")
        return model.formula.predict(name, conditions, phase)
    # Near the critical point, a dense gas may lie on what the model takes for its liquid branch.
    either = ("", "gas") if name in VOLUMETRIC else ("",)
    if np.ndim(phase):
        phase = np.where(np.isin(phase, either), "gas-first", phase)
    elif phase in either:
        phase = "gas-first"

    def state() -> State:
        if "p" in conditions:
            return model.state(conditions["T"], conditions["p"], phase=phase)
        return model.state(conditions["T"], rho=conditions["rho"])

    match name:
        case "B" | "C":
            dilute = State(model.equation, conditions["T"], 0.0)
            return dilute.second_virial if name == "B" else dilute.third_virial
        case "rho_amagat" | "v_amagat" | "pv_amagat":
            T0, p0 = amagat_reference or (model.conventions.ice_point, STANDARD_ATMOSPHERE)
            density = state().density / model.state([T0], p0, phase="gas").density
            if name == "pv_amagat":
                return conditions["p"] / p0 / density
            return density if name == "rho_amagat" else 1 / density
        case "T2" | "cooling":
            T1, p1, p2 = conditions["T1"], conditions["p1"], conditions["p2"]
            T2 = outlet_temperature(model, T1, p1, p2, phase)
            return T2 if name == "T2" else T1 - T2
        case "delta_h":
            start = model.state(conditions["T"], conditions["p1"], phase=phase)
            return state().enthalpy_departure - start.enthalpy_departure
        case "delta_s" | "entropy_drop":
            start = model.state(conditions["T"], conditions["p1"], phase=phase)
            ideal = -model.conventions.gas_constant * np.log(conditions["p"] / conditions["p1"])
            change = ideal + state().entropy_departure - start.entropy_departure
            return change if name == "delta_s" else -change
    if (attribute := quantity(name).attribute) is None:
        raise InputError(f"{model.formula.name} does not give {name}. Choose another quantity.")
    return getattr(state(), attribute)
