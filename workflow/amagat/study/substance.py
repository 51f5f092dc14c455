"""What a study says of its fluid: conventions, molar mass and ideal-gas heat capacity."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from amagat.errors import InputError
from amagat.fluids.catalogue import find_fluid, nearest_fluid, same_fluid
from amagat.fluids.ideal_gas import IdealGas
from amagat.study.definition import Study
from amagat.units import MODERN, Conventions, conversion, parse_value

_CAPACITY = "J/(mol*K)"
_MOLAR_MASSES = (0.9e-3, 1.5)  # kg/mol
# In this order: a gas constant may be given in the source's calories, or by mass.
_CONVENTION_UNITS = {
    "molar_mass": "kg/mol",
    "calorie": "J",
    "ice_point": "K",
    "gas_constant": _CAPACITY,
}


def parse_conventions(stated: Mapping[str, Any], base: Conventions = MODERN) -> Conventions:
    for name, unit in _CONVENTION_UNITS.items():
        if name in stated:
            value = parse_value(stated[name], unit, base)
            usual = getattr(MODERN, name)
            low, high = (0.9 * usual, 1.1 * usual) if usual else _MOLAR_MASSES
            if not low < value < high:
                raise InputError(f"{name} cannot be {value:.6g} {unit}. Check it and its unit.")
            base = replace(base, **{name: value})
    return base


def with_molar_mass(conventions: Conventions, fluid: str | None) -> Conventions:
    """CoolProp's molar mass, unless one is stated."""
    if fluid is None or conventions.molar_mass:
        return conventions
    if known := find_fluid(fluid):
        return replace(conventions, molar_mass=known.molar_mass)
    near = nearest_fluid(fluid)
    raise InputError(
        f"The fluid '{fluid}' is not known. "
        + (f"Did you mean '{near}'? " if near else "")
        + 'For a gas that CoolProp lacks, or a mixture, give --molar-mass "28.96 g/mol" '
        "(conventions.molar_mass in a study file)."
    )


def study_conventions(study: Study, fluid: str | None = None) -> Conventions:
    """The stated molar mass is that of the study's own fluid, and of no other."""
    stated = dict(study.settings.get("conventions", {}))
    if not is_study_fluid(study, fluid):
        stated.pop("molar_mass", None)
    with study.at("conventions"):
        conventions = parse_conventions(stated)
    with study.at("fluid"):
        return with_molar_mass(conventions, fluid)


def is_study_fluid(study: Study, fluid: str | None) -> bool:
    return same_fluid(fluid, study.settings.get("fluid"))


def ideal_gas(
    stated: Mapping[str, Any] | None, fluid: str | None, conventions: Conventions
) -> IdealGas | None:
    if stated is None:
        known = find_fluid(fluid) if fluid else None
        return known.ideal_gas if known else None
    if ("cp" in stated) == ("cv" in stated):
        raise InputError("ideal_gas takes either 'cp' or 'cv'. Give one.")
    given = stated.get("cp", stated.get("cv"))
    if isinstance(given, str):
        coefficients = [parse_value(given, _CAPACITY, conventions)]
    elif stated.keys() >= {"unit", "temperature"}:
        factor = conversion(stated["unit"], _CAPACITY, conventions).factor
        coefficients = [factor * parse_value(number, "") for number in given]
    else:
        raise InputError("A polynomial in ideal_gas needs 'unit' and 'temperature'. Add them.")
    coefficients[0] += conventions.gas_constant * ("cv" in stated)
    origin = conventions.ice_point if stated.get("temperature") == "degC" else 0.0
    limits = sorted(parse_value(T, "K", conventions) for T in stated.get("range", []))
    gas = IdealGas.from_polynomial(coefficients, origin, (limits[0], limits[1]) if limits else None)
    # No gas has less than 5R/2. The margin is for a polynomial outside its range.
    if not (cp := gas.cp(sum(limits) / 2 or 300.0)) > 2 * conventions.gas_constant:
        raise InputError(
            f"An ideal-gas Cp of {cp:.3g} J/(mol*K) is below that of any gas. Check its unit."
        )
    return gas
