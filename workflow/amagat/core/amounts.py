"""A value of a quantity as a reader sees it: in which unit, and with how many digits."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from amagat.core.messages import Amount
from amagat.core.quantities import PRESSURES, quantity
from amagat.core.units import MODERN, Conventions, conversion, pretty_unit
from amagat.numerics.arrays import Array

if TYPE_CHECKING:
    import pandas as pd

# Where no unit is stated for a quantity, it takes that of this other one.
_LIKE = {
    "beta_a": "B",
    **dict.fromkeys(("T1", "T2", "T_inversion"), "T"),
    **dict.fromkeys({*PRESSURES, "fugacity"} - {"p"}, "p"),
    **dict.fromkeys(("cv", "s", "cp_ideal"), "cp"),
    **dict.fromkeys(("s_departure", "delta_s", "entropy_drop"), "s"),
    **dict.fromkeys(("h_departure", "delta_h", "h_excess"), "h"),
    **dict.fromkeys(("mu_cp", "B12", "v_excess"), "B"),
}
_USUAL = {"p": "MPa", "rho": "mol/L", "v": "L/mol", "B": "cm^3/mol", "C": "cm^6/mol^2"}
_PASCALS = {"Pa": 1.0, "N/m^2": 1.0, "hPa": 1e2, "mbar": 1e2, "kPa": 1e3}
_TOO_LONG = 1e4  # five figures before the point
_TOO_SMALL = 0.1

Cells = TypeVar("Cells", float, Array, "pd.Series")


def amount(name: str, value: float, digits: int = 6, difference: bool = False) -> Amount:
    """Return a value in SI as an amount, which a message words in the user's units."""
    unit = unit_of(name, {})
    usual = readable_text(tidy(from_si(name, value, unit, MODERN, difference)), unit, digits)
    return Amount(name, value, digits, difference, usual)


def unit_of(name: str, stated: Mapping[str, str]) -> str:
    """Return the unit stated for the quantity or for a similar one, or else the usual unit."""
    if name in stated:
        return stated[name]
    if name in _LIKE:
        return unit_of(_LIKE[name], stated)
    per_pressure = {"mu_JT": "K", "compressibility": "1"}
    if name in per_pressure:
        return f"{per_pressure[name]}/{bracketed(unit_of('p', stated))}"
    return _USUAL.get(name, quantity(name).unit)


def from_si(
    name: str, values: Cells, unit: str, conventions: Conventions, difference: bool
) -> Cells:
    step = difference or quantity(name).difference
    return conversion(unit, quantity(name).unit, conventions, difference=step).from_si(values)


def readable_unit(unit: str, values: ArrayLike) -> tuple[str, float]:
    """Return a unit that suits the values, and its size in theirs."""
    above, slash, below = unit.partition("/")
    if unit not in _PASCALS and below not in _PASCALS:
        return unit, 1.0
    sizes = np.abs(np.asarray(values, float))
    largest = sizes.max(where=np.isfinite(sizes), initial=0)
    if unit not in _PASCALS:  # like K/Pa
        small = 0 < largest < _TOO_SMALL
        return (f"{above}{slash}MPa", _PASCALS[below] / 1e6) if small else (unit, 1.0)
    if largest < _TOO_LONG:
        return unit, 1.0
    pascals = _PASCALS[unit]
    return ("MPa", 1e6 / pascals) if largest * pascals >= 1e6 else ("kPa", 1e3 / pascals)


def number_text(value: float, unit: str = "", digits: int = 4) -> str:
    """Write a number for a sentence, like '−0.00024 K/atm' or '1.2 × 10⁻⁷ m³'."""
    mantissa, _, power = f"{float(f'{value:.{digits}g}'):.{max(digits, 6)}g}".partition("e")
    number = mantissa.replace("-", "−") + (pretty_unit(f" × 10^{int(power)}") if power else "")
    return f"{number} {'' if unit == 'amagat' else pretty_unit(unit)}".strip()


def readable_text(value: float, unit: str, digits: int = 4) -> str:
    """Write a number with its unit. A pressure gets the unit that suits its size."""
    suited, size = readable_unit(unit, value)
    return number_text(value / size, suited, digits)


def tidy(values: Cells) -> Cells:
    """Round to twelve digits, so that 25 °C comes back from kelvins as 25."""
    with np.errstate(all="ignore"):
        size = np.floor(np.log10(np.abs(values)))
        scale = 10.0 ** np.clip(11 - np.where(np.isfinite(size), size, 0), 0, 22)
        rounded = np.where(np.abs(values) < 1e-12, 0.0, np.round(values * scale) / scale)
    return cast(Cells, rounded[()])


def bracketed(unit: str) -> str:
    return f"({unit})" if re.search("[/*^]", unit) else unit
