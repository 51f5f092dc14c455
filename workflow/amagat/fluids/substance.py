"""A source's conventions and a fluid's ideal gas, from what the user states and libraries know."""

from dataclasses import replace

from amagat.core.errors import InputError
from amagat.core.options.declaration import declared
from amagat.core.options.substance import ConventionOptions, IdealGasOptions
from amagat.core.units import MODERN, Conventions, conversion, parse_value
from amagat.fluids.catalogue import ideal_gas_of, molar_mass, unknown_fluid
from amagat.fluids.ideal_gas import HEAT_CAPACITY_UNIT, IdealGas
from amagat.fluids.mixture import components_of

_MOLAR_MASSES = (0.9e-3, 1.5)  # kg/mol
_UNITS = {
    "molar_mass": "kg/mol",
    "calorie": "J",
    "ice_point": "K",
    "gas_constant": HEAT_CAPACITY_UNIT,
}


def stated_conventions(stated: ConventionOptions) -> Conventions:
    found = MODERN
    for name in declared(ConventionOptions):
        if (text := getattr(stated, name)) is not None:
            value, usual = parse_value(text, _UNITS[name], found), getattr(MODERN, name)
            low, high = (0.9 * usual, 1.1 * usual) if usual else _MOLAR_MASSES
            if not low < value < high:
                raise InputError(
                    f"{name} cannot be {value:.6g} {_UNITS[name]}. Check it and its unit."
                )
            found = replace(found, **{name: value})
    return found


def with_molar_mass(conventions: Conventions, fluid: str | None) -> Conventions:
    """Give the conventions the fluid's molar mass, unless they state one."""
    if fluid is None or conventions.molar_mass or components_of(fluid):
        return conventions
    if (mass := molar_mass(fluid)) is None:
        raise InputError(unknown_fluid(fluid))
    return replace(conventions, molar_mass=mass)


def stated_ideal_gas(
    stated: IdealGasOptions | None, fluid: str | None, conventions: Conventions
) -> IdealGas | None:
    """Return the ideal gas that the options state, or else the fluid's own."""
    if stated is None:
        return ideal_gas_of(fluid)
    if stated.is_fitted:
        return None
    given = stated.cp or stated.cv or ""
    if isinstance(given, str):
        coefficients = [parse_value(given, HEAT_CAPACITY_UNIT, conventions)]
    else:
        factor = conversion(stated.unit or "", HEAT_CAPACITY_UNIT, conventions).factor
        coefficients = [factor * parse_value(number, "") for number in given]
    coefficients[0] += conventions.gas_constant * (stated.cv is not None)
    origin = conventions.ice_point if stated.temperature == "degC" else 0.0
    limits = sorted(parse_value(T, "K", conventions) for T in stated.range)
    gas = IdealGas.from_polynomial(coefficients, origin, (limits[0], limits[1]) if limits else None)
    # No gas has less than 5R/2. The margin is for a polynomial outside its range.
    if not (cp := gas.cp(sum(limits) / 2 or 300.0)) > 2 * conventions.gas_constant:
        raise InputError(
            f"An ideal-gas Cp of {cp:.3g} J/(mol*K) is below that of any gas. Check its unit."
        )
    return gas
