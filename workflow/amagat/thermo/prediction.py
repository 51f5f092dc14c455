"""A measurement is a property at a state: here is each one, from any model."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from amagat.core.errors import InputError, MissingPropertyError
from amagat.core.quantities import VOLUMETRIC, quantity
from amagat.core.units import STANDARD_ATMOSPHERE
from amagat.models.base import Correlation
from amagat.models.mixing.rule import MixtureEquation
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array, Conditions, Phase
from amagat.thermo.curves import Absent
from amagat.thermo.density.solver import renamed_phase
from amagat.thermo.expansion import expansion_inversion_temperature, is_series
from amagat.thermo.model import Model
from amagat.thermo.pressure_series import SERIES_TERMS, series_cooling
from amagat.thermo.saturation import saturation
from amagat.thermo.state import State
from amagat.thermo.throttling import outlet_temperature

_EXPANSIONS = ("T2", "cooling", "T_inversion")
EXCESS = {"v_excess": "excess_volume", "h_excess": "excess_enthalpy"}


def mixture_equation(model: Model, wanted: str) -> MixtureEquation:
    if not isinstance(model.formula, MixtureEquation):
        raise MissingPropertyError(
            f"{wanted} needs a mixture whose composition can vary. Name one like "
            "methane+hydrogen, with data at several compositions."
        )
    return model.formula


def predict(
    model: Model,
    name: str,
    conditions: Mapping[str, ArrayLike],
    phase: Phase = "",
    amagat_reference: tuple[float, float] | None = None,
    method: str = "exact",
    terms: int = SERIES_TERMS,
) -> Array:
    """The quantity `name` at the conditions (T, p, T1, …), in SI; NaN where the model has none.

    `phase` is "gas", "liquid" or "stable", for all rows or for each; "" is the gas where it exists.
    Amagat units refer to the model's own state at (T, p) `amagat_reference`, else 0 °C and 1 atm.
    The `method` "pressure-series" gives T2, cooling and T_inversion by a series of `terms` terms.
    """
    if is_series(method) and name not in _EXPANSIONS:
        raise InputError(f"The method {method} gives only {', '.join(_EXPANSIONS)}, not {name}.")
    given: Conditions = {key: np.asarray(values) for key, values in conditions.items()}
    model = model.under(given)
    if isinstance(model.formula, Correlation):
        if name not in model.formula.quantities:
            known = ", ".join(model.formula.quantities)
            raise InputError(f"{model.formula.name} gives only {known}, not {name}.")
        return model.formula.predict(name, given, phase)
    if isinstance(model.equation.guide or model.equation, Helmholtz) and model.has_liquid:
        phase = renamed_phase(phase, ("",), "stable")  # its saturation is as good as its densities
    # Near the critical point, a dense gas may lie on what the model takes for its liquid branch.
    phase = renamed_phase(phase, ("", "gas") if name in VOLUMETRIC else ("",), "gas-first")

    def state() -> State:
        if "p" in given:
            return model.state(given["T"], given["p"], phase=phase)
        return model.state(given["T"], rho=given["rho"])

    match name:
        case "B" | "C":
            dilute = State.dilute(model.equation, given["T"])
            return dilute.second_virial if name == "B" else dilute.third_virial
        case "B12":
            return mixture_equation(model, name).cross_virial(given["T"])
        case "v_excess" | "h_excess":
            mixture_equation(model, name)
            excess: Array = getattr(state(), EXCESS[name])
            return excess
        case "cp_ideal":
            return State.dilute(model.equation, given["T"], model.ideal_gas).ideal_cp
        case "beta_a":
            return State.dilute(model.equation, given["T"], model.ideal_gas).acoustic_virial
        case "rho_amagat" | "v_amagat" | "pv_amagat":
            T0, p0 = amagat_reference or (model.conventions.ice_point, STANDARD_ATMOSPHERE)
            density = state().density / model.state([T0], p0, phase="gas").density
            if name == "pv_amagat":
                return given["p"] / p0 / density
            return density if name == "rho_amagat" else 1 / density
        case "T2" | "cooling":
            T1, p1, p2 = given["T1"], given["p1"], given["p2"]
            if is_series(method):
                T2 = T1 - series_cooling(model, T1, p1, p2, terms)
            else:
                T2 = outlet_temperature(model, T1, p1, p2, phase)
            return T2 if name == "T2" else T1 - T2
        case "T_inversion":
            p1, p2 = given["p1"], given["p2"]
            found = expansion_inversion_temperature(model, p1, p2, method, terms)
            return np.nan * (p1 + p2) if isinstance(found, Absent) else found
        case "p_sat" | "rho_liquid" | "rho_vapour":
            both = saturation(model, given["T"])
            return np.nan * given["T"] if isinstance(both, Absent) else both.of(name)
        case "delta_h":
            start = model.state(given["T"], given["p1"], phase=phase)
            return state().enthalpy_departure - start.enthalpy_departure
        case "delta_s" | "entropy_drop":
            start = model.state(given["T"], given["p1"], phase=phase)
            ideal: Array = -model.conventions.gas_constant * np.log(given["p"] / given["p1"])
            change = ideal + state().entropy_departure - start.entropy_departure
            return change if name == "delta_s" else -change
    if (attribute := quantity(name).attribute) is None:
        raise InputError(f"{model.formula.name} does not give {name}. Choose another quantity.")
    values: Array = getattr(state(), attribute)
    return values


def pressure_along_loops(model: Model, T: Array, rho: Array) -> Array:
    """The equation's own, stable or not. Near the critical point its best fit may have a loop."""
    equation = model.equation
    within = (equation.density_floor <= rho.real) & (rho.real < equation.density_limit)
    return State(equation, T, np.where(within, rho, np.nan)).pressure
