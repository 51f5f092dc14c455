"""Conversions at the edges. Inside the package every number is in SI, by the mole."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from amagat.errors import InputError, MissingPropertyError

THERMOCHEMICAL_CALORIE = 4.184
STANDARD_ATMOSPHERE = 101325.0

_DEFINITIONS = (
    "meter_Hg = atm / 0.76 = m_Hg = mHg",
    "psia = psi",
    "bara = bar",
    "ata = at",
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_NUMBER = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)


@dataclass(frozen=True)
class Conventions:
    """A source's own constants, in SI. They travel with its data and its models."""

    gas_constant: float = 8.31446261815324
    ice_point: float = 273.15
    calorie: float = THERMOCHEMICAL_CALORIE
    molar_mass: float | None = None


MODERN = Conventions()


@dataclass(frozen=True)
class Conversion:
    """si = factor · value + offset"""

    factor: float = 1.0
    offset: float = 0.0

    def to_si(self, values: Any) -> Any:
        return values * self.factor + self.offset

    def from_si(self, values: Any) -> Any:
        return (values - self.offset) / self.factor


@cache
def registry() -> Any:
    import pint

    units: Any = pint.UnitRegistry(on_redefinition="ignore")
    for definition in _DEFINITIONS:
        units.define(definition)
    return units


@cache
def parse_unit(text: str) -> Any:
    """The Pint unit that `text` spells."""
    spelt = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
    spelt = spelt.replace("·", "*").replace("−", "-").replace("**", "^").replace("m Hg", "m_Hg")
    # Pint does arithmetic on what it parses; a tower of powers would never finish.
    if len(spelt) < 100 and not re.search(r"\d[\s)]*\^", spelt):
        try:
            return registry().parse_units(spelt)
        except Exception:  # Pint's parser raises many unrelated types
            pass
    raise InputError(f"'{text}' is not a known unit. Write it like K, atm or cm^3/mol.")


def conversion(
    unit: str, si_unit: str, conventions: Conventions = MODERN, *, difference: bool = False
) -> Conversion:
    """From `unit` to `si_unit`, passing between mass and moles where it must.

    With `difference`, °C and °F are steps of temperature and not readings.
    """
    if unit == si_unit:
        return Conversion()
    if "amagat" in (unit, si_unit):
        raise InputError(f"'{unit}' cannot be turned into '{si_unit}' without a model.")
    source, target = parse_unit(unit), parse_unit(si_unit)
    if target == registry().kelvin and str(source) in ("degree_Celsius", "degree_Fahrenheit"):
        step, ice = (1.0, 0.0) if str(source) == "degree_Celsius" else (5 / 9, 32.0)
        return Conversion(step, 0.0 if difference else conventions.ice_point - step * ice)
    calories = sum(
        power
        for name, power in registry().Quantity(1, source).unit_items()
        if name in ("calorie", "kilocalorie")
    )
    scale = (conventions.calorie / THERMOCHEMICAL_CALORIE) ** calories
    for power in (0, 1, -1, 2, -2):
        candidate = source * parse_unit("kg/mol") ** power if power else source
        if candidate.dimensionality != target.dimensionality:
            continue
        if power:
            if conventions.molar_mass is None:
                raise MissingPropertyError(
                    f"'{unit}' is by mass, which needs a molar mass. Name the fluid (--fluid), "
                    "or give --molar-mass (conventions.molar_mass in a study file)."
                )
            scale *= conventions.molar_mass**power
        return Conversion(scale * float(registry().Quantity(1.0, candidate).m_as(target)))
    raise InputError(
        f"'{unit}' is the wrong kind of unit: it must convert to '{si_unit or 'a pure number'}'."
    )


def split_value(text: str | float) -> tuple[float, str]:
    """'200 atm' → (200.0, 'atm')"""
    if match := _NUMBER.fullmatch(str(text).replace("−", "-")):
        return float(match[1]), match[2].strip()
    raise InputError(f"'{text}' does not start with a number. Write it like 300 K.")


def parse_value(
    text: str | float, si_unit: str, conventions: Conventions = MODERN, *, difference: bool = False
) -> float:
    """A number with its unit, in SI. Only zero and pure numbers may go without a unit."""
    number, unit = split_value(text)
    if not unit and si_unit not in ("", "amagat") and (number != 0 or si_unit == "K"):
        raise InputError(f"'{text}' has no unit. Write it like '{text} {si_unit}'.")
    if not unit:
        return number
    return float(conversion(unit, si_unit, conventions, difference=difference).to_si(number))


def pretty_unit(unit: str) -> str:
    """'cm^3/(mol*K)' → 'cm³/(mol·K)'"""
    raised = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
    text = re.sub(r"(?:\^|\*\*)(-?\d+)(?![.\d])", lambda power: power[1].translate(raised), unit)
    return text.replace("*", "·").replace("deg", "°").replace("_Hg", " Hg")
