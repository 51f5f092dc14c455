"""Conversions at the edges. Inside the package every number is in SI, by the mole."""

import re
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, cast

from amagat.core.errors import InputError, MissingPropertyError
from amagat.core.messages import Setting
from amagat.core.options.declaration import SI
from amagat.core.quantities import QUANTITIES

if TYPE_CHECKING:
    from amagat.numerics.arrays import Value

Pint = Any  # a registry or a unit. Pint is imported on first use, and builds its classes then

THERMOCHEMICAL_CALORIE = 4.184
STANDARD_ATMOSPHERE = 101325.0

_DIGITS = 12
_ROUNDING = 7e-16  # of a few multiplications
_EXACT_POWERS = 22  # 10²² is the last power of ten that a float holds exactly

# Pint's own list is long, and every job would pay to load it. °C and °F are steps here:
# `conversion` adds the ice point, which is a convention of the source.
_DEFINITIONS = """
pico- = 1e-12 = p-
nano- = 1e-9 = n-
micro- = 1e-6 = µ- = μ- = u-
milli- = 1e-3 = m-
centi- = 1e-2 = c-
deci- = 1e-1 = d-
hecto- = 1e2 = h-
kilo- = 1e3 = k-
mega- = 1e6 = M-
giga- = 1e9 = G-
meter = [length] = m = metre
gram = [mass] = g
second = [time] = s
kelvin = [temperature] = K = degK
mole = [substance] = mol
percent = 0.01
ppm = 1e-6
degC = kelvin = _ = celsius = degree_Celsius
degF = 5 / 9 * kelvin = _ = fahrenheit = degree_Fahrenheit
degR = 5 / 9 * kelvin = _ = rankine = degree_Rankine
angstrom = 1e-10 * meter = Å = \N{ANGSTROM SIGN}
inch = 0.0254 * meter = in
foot = 12 * inch = ft
liter = 1e-3 * meter ** 3 = L = l = litre
cc = 1e-6 * meter ** 3
pound = 453.59237 * gram = lb = lbm
lbmol = 453.59237 * mole
newton = 1000 * gram * meter / second ** 2 = N
dyne = 1e-5 * newton = dyn
kgf = 9.80665 * newton = kp
lbf = 0.45359237 * kgf
pascal = newton / meter ** 2 = Pa
bar = 1e5 * pascal = _ = bara
atmosphere = 101325 * pascal = atm
at = 1e4 * kgf / meter ** 2 = _ = ata
torr = atm / 760 = Torr = mmHg = mm_Hg
cmHg = 10 * torr = cm_Hg
m_Hg = 1000 * torr = mHg = meter_Hg
inHg = 25.4 * torr = in_Hg
psi = lbf / inch ** 2 = _ = psia
joule = newton * meter = J
erg = 1e-7 * joule
electron_volt = 1.602176634e-19 * joule = eV
calorie = 4.184 * joule = cal
cal_th = 4.184 * joule
cal_it = 4.1868 * joule
cal_15 = 4.1855 * joule
molar_gas_constant = 8.31446261815324 * joule / mole / kelvin = R
Btu = 1055.05585262 * joule = BTU
"""
# Units that are converted without loading Pint: their SI unit and their size in it.
_COMMON = {
    "K": ("K", 1.0),
    "degC": ("K", 1.0),
    "Pa": ("Pa", 1.0),
    "kPa": ("Pa", 1e3),
    "MPa": ("Pa", 1e6),
    "bar": ("Pa", 1e5),
    "atm": ("Pa", STANDARD_ATMOSPHERE),
    "mol/L": ("mol/m^3", 1e3),
    "cm^3/mol": ("m^3/mol", 1e-6),
    "mL": ("m^3", 1e-6),
    "%": ("", 0.01),
}
_SI_UNITS = tuple(dict.fromkeys(quantity.unit for quantity in QUANTITIES.values()))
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

    def to_si(self, values: "Value") -> "Value":
        if self.factor == 1 and self.offset == 0:
            return values * 1.0
        return _decimal(values * self.factor + self.offset, self.offset)

    def from_si(self, values: "Value") -> "Value":
        return (values - self.offset) / self.factor


def _decimal(values: "Value", offset: float) -> "Value":
    """Snap values to a short decimal number, where they differ from one by rounding alone."""
    import numpy as np

    with np.errstate(all="ignore"):
        size = np.abs(values) + abs(offset)
        places = _DIGITS - np.ceil(np.log10(size))
        up, down = 10.0 ** np.maximum(places, 0), 10.0 ** np.maximum(-places, 0)
        short = np.round(values * up / down) * down / up
        is_near = (np.abs(short - values) <= _ROUNDING * size) & (np.abs(places) <= _EXACT_POWERS)
    chosen = np.where(is_near, short, values)
    return cast("Value", chosen if chosen.ndim else float(chosen))


@cache
def registry() -> Pint:
    import pint

    units: Pint = pint.UnitRegistry(None)
    units.load_definitions(_DEFINITIONS.splitlines())
    return units


@cache
def parse_unit(text: str) -> Pint:
    """Return the Pint unit that `text` spells."""
    spelt = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
    spelt = spelt.replace("·", "*").replace("−", "-").replace("**", "^").replace("m Hg", "m_Hg")
    spelt = spelt.replace("°", "deg").replace("℃", "degC")
    spelt = re.sub(r"(?<=[a-zA-Z])(?=-?\d(?![\d.]))", "^", re.sub("^(?=[CF]$)", "deg", spelt))
    # Pint does arithmetic on what it parses; a tower of powers would never finish.
    if len(spelt) < 100 and not re.search(r"\d[\s)]*\^", spelt):
        try:
            return registry().parse_units(spelt)
        except Exception:  # Pint's parser raises many unrelated types
            pass
    raise InputError(f"'{text}' is not a known unit. Write it like K, degC, atm or cm^3/mol.")


def conversion(
    unit: str, si_unit: str, conventions: Conventions = MODERN, *, difference: bool = False
) -> Conversion:
    """Return the conversion from `unit` to `si_unit`, between mass and moles where it must be.

    With `difference`, °C and °F are steps of temperature and not readings.
    """
    if unit == si_unit:
        return Conversion()
    if "amagat" in (unit, si_unit):
        raise InputError(f"'{unit}' cannot be turned into '{si_unit}' without a model.")
    if unit in _COMMON and _COMMON[unit][0] == si_unit:
        is_reading = unit == "degC" and not difference
        return Conversion(_COMMON[unit][1], conventions.ice_point if is_reading else 0.0)
    source, target = parse_unit(unit), parse_unit(si_unit)
    if target == registry().kelvin and str(source) in ("degC", "degF"):
        step, ice = (1.0, 0.0) if str(source) == "degC" else (5 / 9, 32.0)
        return Conversion(step, 0.0 if difference else conventions.ice_point - step * ice)
    power = _molar_mass_power(source, target)
    if power is None:
        raise InputError(
            f"'{unit}' is the wrong kind of unit: it must convert to "
            f"'{si_unit or 'a pure number'}'."
        )
    calories = sum(
        exponent
        for name, exponent in registry().Quantity(1, source).unit_items()
        if name in ("calorie", "kilocalorie")
    )
    scale = (conventions.calorie / THERMOCHEMICAL_CALORIE) ** calories
    if power:
        if conventions.molar_mass is None:
            raise MissingPropertyError(
                "'{unit}' is by mass, which needs a molar mass. Name the fluid ({fluid}), or give "
                "{mass}.",
                unit=unit,
                fluid=Setting("fluid"),
                mass=Setting("molar_mass"),
            )
        scale *= conventions.molar_mass**power
        source = source * parse_unit("kg/mol") ** power
    return Conversion(scale * float(registry().Quantity(1.0, source).m_as(target)))


def _molar_mass_power(source: Pint, target: Pint) -> int | None:
    """Return the n for which source · (kg/mol)ⁿ is of the target's kind."""
    powers = (0,) if source.dimensionless or target.dimensionless else (0, 1, -1, 2, -2)
    for power in powers:
        if (source * parse_unit("kg/mol") ** power).dimensionality == target.dimensionality:
            return power
    return None


@cache
def si_unit_of(unit: str) -> str | None:
    """Return the SI unit of the quantities that `unit` can measure, by mole or by mass."""
    if unit in _SI_UNITS:
        return unit
    if unit in _COMMON:
        return _COMMON[unit][0]
    source = parse_unit(unit)
    candidates = (si for si in _SI_UNITS if si != "amagat")
    return next(
        (si for si in candidates if _molar_mass_power(source, parse_unit(si)) is not None), None
    )


def mass_power(unit: str) -> int:
    """Return the power of the molar mass that it takes to bring `unit` to SI by the mole."""
    si_unit = None if unit in _SI_UNITS or unit in _COMMON else si_unit_of(unit)
    return 0 if si_unit is None else _molar_mass_power(parse_unit(unit), parse_unit(si_unit)) or 0


def is_by_mass(unit: str) -> bool:
    return mass_power(unit) != 0


def split_value(text: str | float) -> tuple[float, str]:
    """Split '200 atm' into 200.0 and 'atm'."""
    if match := _NUMBER.fullmatch(str(text).replace("−", "-")):
        return float(match[1]), match[2].strip()
    raise InputError(f"'{text}' does not start with a number. Write it like 300 K.")


def parse_value(
    text: str | float, si_unit: str, conventions: Conventions = MODERN, *, difference: bool = False
) -> float:
    """Parse a number with its unit into SI. Only zero and pure numbers may go without a unit."""
    if isinstance(text, SI):
        return float(text)
    number, unit = split_value(text)
    if not unit and si_unit not in ("", "amagat") and (number != 0 or si_unit == "K"):
        example = "g/mol" if si_unit == "kg/mol" else si_unit
        raise InputError(f"'{text}' has no unit. Add its own, like '{text} {example}'.")
    if not unit:
        return number
    return float(conversion(unit, si_unit, conventions, difference=difference).to_si(number))


def pretty_unit(unit: str) -> str:
    """'cm^3/(mol*K)' → 'cm³/(mol·K)'"""
    raised = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
    text = re.sub(r"(?:\^|\*\*)(-?\d+)(?![.\d])", lambda power: power[1].translate(raised), unit)
    return text.replace("*", "·").replace("deg", "°").replace("_Hg", " Hg")
