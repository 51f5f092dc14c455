"""What is known of a fluid by its name: from CoolProp, or else from `chemicals`."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from amagat.core.files import Json
from amagat.core.messages import Message, Setting
from amagat.fluids import compounds, names
from amagat.fluids.formulas import NAME_AND_FORMULA, atoms_of, formula_mass, hill_formula
from amagat.fluids.ideal_gas import IdealGas
from amagat.fluids.library import coolprop, loaded_fluid
from amagat.fluids.real_fluid import RealFluid
from amagat.fluids.tabulated import cas_number, tabulated_constants, tabulated_ideal_gas
from amagat.numerics.arrays import Array

_MOST_NODES = 300
_MOST_ISOMERS = 6


@dataclass(frozen=True)
class Fluid:
    name: str  # CoolProp's
    molar_mass: float
    ideal_gas: IdealGas
    real: RealFluid
    triple_temperature: float
    is_blend: bool  # such as air or R407C, which condenses over a range of pressure


def find_fluid(name: str) -> Fluid | None:
    """Return the fluid of this name, or None if CoolProp lacks it or the name is ambiguous."""
    known = names.coolprop_name(name)
    return _fluid(known) if known else None


def critical_constants(name: str | None) -> RealFluid | None:
    """Return a pure fluid's constants from CoolProp or else from `chemicals`, or None."""
    if name and (known := find_fluid(name)):
        return known.real
    return tabulated_constants(cas) if (cas := _cas_number(name)) else None


def ideal_gas_of(name: str | None) -> IdealGas | None:
    """Return a pure fluid's ideal gas from CoolProp or else from `chemicals`, or None."""
    if name and (known := find_fluid(name)):
        return known.ideal_gas
    return tabulated_ideal_gas(cas) if (cas := _cas_number(name)) else None


def _cas_number(name: str | None) -> str | None:
    is_one_compound = name and "+" not in name.replace("(+)", "") and len(names.meanings(name)) < 2
    return cas_number(name) if name and is_one_compound else None


def identify(identifiers: Iterable[str], formula: str) -> Fluid | None:
    """Return the fluid that a file describes, by the first identifier that fits its formula."""
    hill = hill_formula(formula)
    without_isomers = [hill] if atoms_of(formula)["C"] < 2 else []
    for identifier in [*identifiers, *without_isomers]:
        fluid = find_fluid(identifier)
        if fluid and (not hill or names.formula_of(fluid.name) in (hill, "")):
            return fluid
    return None


def same_fluid(first: str | None, second: str | None) -> bool:
    """Return whether two names may be of one fluid. An unnamed fluid can be any."""
    if first is None or second is None or first.lower() == second.lower():
        return True
    if known := names.coolprop_name(first):
        return known == names.coolprop_name(second)
    if listed := _listed(first):
        return listed == _listed(second)
    shorter, longer = sorted((first, second), key=len)
    parts = NAME_AND_FORMULA.fullmatch(longer)
    return bool(parts and parts[1].lower() == shorter.lower()) and molar_mass(shorter) is None


def molar_mass(name: str) -> float | None:
    """Return the molar mass in kg/mol, or None if the name is unknown or ambiguous.

    A name with a formula, like 'our sample (C5F10O)', need not be known.
    """
    if known := find_fluid(name) or _listed(name):
        return known.molar_mass
    return formula_mass(parts[2]) if (parts := NAME_AND_FORMULA.fullmatch(name)) else None


def _listed(name: str) -> compounds.Compound | None:
    listed = compounds.with_formula(name) or compounds.named(name)
    return listed[0] if len(listed) == 1 else None


def unknown_fluid(name: str) -> Message:
    """Return why a name gives no molar mass, and the cure."""
    if len(isomers := names.meanings(name)) > 1:
        return Message(
            "ambiguous-fluid",
            "The fluid '{fluid}' is ambiguous: it may be {isomers}. Name the one that is meant.",
            fluid=name,
            isomers=" or ".join(f"'{isomer}'" for isomer in isomers[:_MOST_ISOMERS]),
        )
    near = names.misspelt(name)
    return Message(
        "unknown-fluid",
        "The fluid '{fluid}' is not known. {hint}Try its CAS number; or, for a gas that CoolProp "
        "lacks, give its {mass}.",
        fluid=name,
        hint=f"Did you mean '{near}'? " if near else "",
        mass=Setting("molar_mass"),
    )


def saturation_pressure(fluid: str, T: Array, vapour_fraction: float) -> Array:
    """Return CoolProp's dew pressure for a vapour fraction of 1, or its bubble pressure for 0."""
    state, nodes = coolprop().AbstractState("HEOS", fluid), np.unique(T)
    if len(nodes) > _MOST_NODES:
        nodes = np.linspace(nodes[0], nodes[-1], _MOST_NODES)
    pressures = []
    for node in nodes:
        try:
            state.update(coolprop().QT_INPUTS, vapour_fraction, node)
            pressures.append(state.p())
        except ValueError:  # the solver can fail close to the critical point
            pressures.append(np.nan)
    solved = np.greater(pressures, 0)
    inverse = np.append(-1 / nodes[solved], -1 / state.T_critical())
    heights = np.log(np.append(np.compress(solved, pressures), state.p_critical()))
    return np.asarray(np.exp(np.interp(-1 / T, inverse, heights)))


@cache
def _fluid(name: str) -> Fluid:
    equation = json.loads(loaded_fluid(name))[0]["EOS"][0]
    keys = ("Tcrit", "pcrit", "rhomolar_critical", "acentric")
    real = RealFluid(*(coolprop().PropsSI(key, name) for key in keys))
    coldest = coolprop().PropsSI("Ttriple", name)
    T = np.linspace(coldest, 0.99 * real.critical_temperature, 20)
    return Fluid(
        name,
        equation["molar_mass"],
        _ideal_gas(name, equation),
        real.through(T, saturation_pressure(name, T, 1.0)),
        coldest,
        equation["pseudo_pure"],
    )


def _ideal_gas(name: str, equation: Json) -> IdealGas:
    """cp° = R·(1 − τ²·∂²α°/∂τ²), term by term, from the reference equation's ideal part."""
    reducing = equation["STATES"]["reducing"]["T"]
    powers: list[tuple[float, float]] = [(1.0, 0.0)]
    modes: list[tuple[float, float, float]] = []
    for term in equation["alpha0"]:
        match term["type"].removeprefix("IdealGasHelmholtz"):
            case "Lead" | "EnthalpyEntropyOffset":
                pass  # they set the zero of h and s only
            case "LogTau":
                powers.append((term["a"], 0.0))
            case "Power":
                powers += [(-n * t * (t - 1) * reducing**t, -t) for n, t in _rows(term, "n", "t")]
            case "CP0Constant":
                powers.append((term["cp_over_R"], 0.0))
            case "CP0PolyT":
                powers += [(c * (term["Tc"] / reducing) ** t, t) for c, t in _rows(term, "c", "t")]
            case "PlanckEinstein":
                modes += [(n, t * reducing, 1.0) for n, t in _rows(term, "n", "t")]
            case "PlanckEinsteinFunctionT":
                modes += [(n, v * reducing / term["Tcrit"], 1.0) for n, v in _rows(term, "n", "v")]
            case "PlanckEinsteinGeneralized":
                modes += [
                    (n, abs(t) * reducing, -c / d if t > 0 else -d / c)
                    for n, t, c, d in _rows(term, "n", "t", "c", "d")
                ]
            case "CP0AlyLee":
                a, b, c, d, e = term["c"]
                powers.append((a, 0.0))
                modes += [(b, 2 * c, 1.0), (-d, 2 * e, -1.0)]
            case other:
                raise NotImplementedError(f"CoolProp's ideal-gas term {other} for {name}")
    R = equation["gas_constant"]
    merged: dict[float, float] = {}
    for c, t in powers:
        merged[t + 0.0] = merged.get(t, 0.0) + R * c
    return IdealGas(
        tuple((c, t) for t, c in sorted(merged.items()) if c),
        tuple((R * n, theta, q) for n, theta, q in modes if n and theta),
        f"CoolProp's {name} ({equation['BibTeX_CP0'] or equation['BibTeX_EOS']})",
        (max(equation["Ttriple"], coolprop().PropsSI("Tmin", name)), equation["T_max"]),
    )


def _rows(term: Json, *keys: str) -> list[tuple[float, ...]]:
    return list(zip(*(term[key] for key in keys), strict=True))
