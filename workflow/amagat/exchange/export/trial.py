"""Trying an exported fluid in CoolProp, to say which of its flashes give the model's own states."""

import json
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from amagat.core.amounts import amount
from amagat.core.errors import InputError
from amagat.core.files import Json
from amagat.core.messages import Message
from amagat.exchange.export.whole_fluid import has_phases, true_critical_point
from amagat.fluids.library import coolprop
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model
from amagat.thermo.saturation import coexistence
from amagat.thermo.state import State

_TOLERANCE = 1e-3  # in T and in ρ
_GRID = 6  # temperatures, and pressures, in one phase
_USUAL_RANGE = {"T": (250.0, 450.0), "p": (1e5, 5e6)}  # for a model that has no data
_NEAR_CRITICAL = np.geomspace(1e-4, 0.02, 6)  # 1 − T/Tc of further saturated states
_QUALITIES = np.array([[0.15], [0.85]])
# The inputs of each flash, by CoolProp's names
_ONE_PHASE = {
    "(T, p)": "T P",
    "(p, h)": "P Hmolar",
    "(p, s)": "P Smolar",
    "(h, s)": "Hmolar Smolar",
}
_TWO_PHASES = {"(T, Q)": "T Q", "(p, Q)": "P Q"} | dict(list(_ONE_PHASE.items())[1:])
_GAS_ONLY = Message(
    "gas-only-export",
    "In CoolProp this fluid has no saturation, and serves only for the gas at (T, ρ) or (T, p).",
)
_UNSERVED = (
    "CoolProp's flash from {pair} gives a wrong state or none at {count} of {tried} states "
    "{where}, first at {T}. Do not use it there."
)


def tried_in_coolprop(model: Model, exported: Json) -> list[Message]:
    """Return a warning for each flash that fails, or raise InputError if even (T, ρ) does."""
    (fluid,) = exported
    # Under a name of its own, so that the user can still add the fluid to this process.
    name = f"trial-of-{fluid['INFO']['NAME']}"
    renamed = fluid | {"INFO": fluid["INFO"] | {"NAME": name, "CAS": name}}
    with suppress(ValueError):  # it has been tried before; any other fault shows below
        coolprop().add_fluids_as_JSON("HEOS", json.dumps([renamed]))
    states = _single_phase(model)
    Z = _flash(name, "Z", states, "T Dmolar")
    if not np.allclose(Z, states["Z"], rtol=1e-6):
        raise InputError(
            "CoolProp does not give this model's pressures from the export, so none is printed. "
            "Export it to teqp, or tabulate it with amagat eval."
        )
    if not has_phases(model):
        return [_GAS_ONLY, *_failures(name, states, {"(T, p)": "T P"}, "of the gas")]
    return [
        *_failures(name, states, _ONE_PHASE, "in one phase"),
        *_failures(
            name, _two_phase(model, fluid["EOS"][0]["Ttriple"]), _TWO_PHASES, "in two phases"
        ),
    ]


def _single_phase(model: Model) -> dict[str, Array]:
    (cold, hot), (_, highest) = (model.data_range.get(key, _USUAL_RANGE[key]) for key in "Tp")
    pressures = (highest or _USUAL_RANGE["p"][0]) * np.geomspace(0.02, 1, _GRID)
    T, p = (one.ravel() for one in np.meshgrid(np.linspace(cold, hot, _GRID), pressures))
    state = model.state(T, p)
    found = {"T": T, "P": p, "Dmolar": state.density, "Z": state.compression_factor}
    if has_phases(model):
        found |= {"Hmolar": state.enthalpy, "Smolar": state.entropy}
    return {key: values[np.isfinite(state.density)] for key, values in found.items()}


def _two_phase(model: Model, lowest: float) -> dict[str, Array]:
    Tc = float(true_critical_point(model).temperature)
    coldest = max(1.01 * lowest, min(model.data_range.get("T", (lowest,))[0], 0.8 * Tc))
    T = np.append(np.linspace(coldest, 0.96 * Tc, _GRID), Tc * (1 - _NEAR_CRITICAL[::-1]))
    both = coexistence(model.equation, T)
    phases = State(
        model.equation, T, np.array([both.gas_density, both.liquid_density]), model.ideal_gas
    )
    v, h, s = (
        _QUALITIES * gas + (1 - _QUALITIES) * liquid
        for gas, liquid in (phases.volume, phases.enthalpy, phases.entropy)
    )
    found = {"T": T, "P": both.pressure, "Q": _QUALITIES, "Dmolar": 1 / v, "Hmolar": h, "Smolar": s}
    return {key: np.broadcast_to(x, v.shape)[np.isfinite(v)] for key, x in found.items()}


def _failures(
    name: str, states: dict[str, Array], pairs: dict[str, str], where: str
) -> Iterator[Message]:
    for pair, inputs in pairs.items():
        errors = [_flash(name, key, states, inputs) / states[key] - 1 for key in ("T", "Dmolar")]
        if (wrong := ~(np.abs(errors) < _TOLERANCE).all(axis=0)).any():
            told = {"count": int(wrong.sum()), "tried": wrong.size, "where": where}
            T = amount("T", float(states["T"][wrong][0]), 6)
            yield Message("unserved-flash", _UNSERVED, pair=pair, T=T, **told)


def _flash(name: str, output: str, states: dict[str, Array], inputs: str) -> Array:
    first, second = inputs.split()
    try:
        found = coolprop().PropsSI(output, first, states[first], second, states[second], name)
    except ValueError:  # raised only when every state fails
        return np.nan * states[first]
    return np.asarray(found, float)
