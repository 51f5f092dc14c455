"""Constants for publication: with digits enough to be typed back in, and with check values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.display import Display
from amagat.core.amounts import number_text, readable_unit
from amagat.core.formatting import error_decimals, exact_decimals, magnitude, outer_power
from amagat.fitting.record import FitRecord
from amagat.numerics.arrays import Array
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model

CHECK_DIGITS = 7  # of a check value
_GIVEN_DIGITS = 7  # of a constant that was given, at most
_FIXED_DIGITS = 10  # of a constant that a fit held, at most
_MOST_DIGITS = 15  # that a double keeps
# The states of the check values, as shares of the data's range in T and of their highest pressure
_STATES = np.array([(0.1, 0.1), (0.5, 0.5), (0.9, 0.9)])
_DILUTE_PRESSURE = 1e5  # Pa; the highest pressure, where the data are virial coefficients


@dataclass(frozen=True)
class RoundedConstant:
    """A constant in the unit and with the decimals in which it is printed."""

    value: float  # unrounded, in `unit`
    error: float | None  # its standard error, if it was fitted
    decimals: int
    unit: str
    size: float  # of the unit, in SI

    @property
    def printed(self) -> float:
        return round(self.value, self.decimals)

    @property
    def text(self) -> str:
        """The rounded value, written so that a program can read it."""
        if outer_power(self.printed) or (self.decimals < 0 and self.error is not None):
            return f"{self.printed:.{max(self.decimals + magnitude(self.printed), 0)}e}"
        return f"{self.printed:.{max(self.decimals, 0)}f}"


def rounded_constants(
    model: Model, record: FitRecord | None, display: Display
) -> dict[str, RoundedConstant]:
    """Return each constant with as many decimals as keep the fit, or as it was given with."""
    rounded, errors = {}, model.errors
    steps = record.rounding if record else {}
    for name, (unit, size) in display.constant_units(model).items():
        value = float(model.constants[name]) / size
        error = float(errors[name]) / size if name in errors else None
        if name in steps:
            decimals = _decimals(value, steps[name] / size, error)
        else:
            # Fitted elsewhere, a constant may need any number of digits.
            digits = _MOST_DIGITS if error else _FIXED_DIGITS if record else _GIVEN_DIGITS
            decimals = exact_decimals([value / 10.0 ** magnitude(value)], digits) - magnitude(value)
        rounded[name] = RoundedConstant(value, error, decimals, unit, size)
    return rounded


def in_readable_unit(alike: Sequence[RoundedConstant]) -> list[RoundedConstant]:
    """Put one constant of several models in a unit that suits its size, like MPa for Pa."""
    unit, size = readable_unit(alike[0].unit, [(x.value, 100 * (x.error or 0)) for x in alike])
    shift = round(math.log10(size))
    return [
        RoundedConstant(
            one.value / size,
            one.error and one.error / size,
            one.decimals + shift,
            unit,
            one.size * size,
        )
        for one in alike
    ]


def _decimals(value: float, step: float, error: float | None) -> int:
    """Return the decimals that resolve the rounding `step` and show the standard error."""
    most = _MOST_DIGITS - 1 - magnitude(value)
    needed = math.ceil(-math.log10(step)) if step > 0 else most
    if error and math.isfinite(error):
        needed = max(needed, error_decimals(error))
    return min(needed, most)


def as_printed(model: Model, constants: Mapping[str, RoundedConstant]) -> Model:
    """Return the model with its constants rounded as they are printed."""
    return model.with_constants({name: one.printed * one.size for name, one in constants.items()})


def exponents(model: Model) -> pd.DataFrame:
    """Return the exponents of each term of a multiparameter equation; empty for any other."""
    if model.formula.basis is None:
        return pd.DataFrame()
    terms = pd.DataFrame(list(model.formula.basis.terms), list(model.formula.units), dtype=float)
    used = [name for name in terms.columns if name in ("d", "t") or terms[name].any()]
    is_gaussian = (terms["eta"] != 0) | (terms["beta"] != 0)
    terms.loc[~is_gaussian, "eta":] = terms.loc[terms["l"] == 0, "l"] = math.nan
    return terms[used]


def other_constants(model: Model) -> list[str]:
    """Return the constants that no fit finds, with every digit, like 'R = 8.314462618 …'."""
    found = {"R": (model.conventions.gas_constant, "J/(mol*K)")}
    if model.formula.basis is not None:
        T, rho = model.formula.basis.reducing
        found |= {"Tr": (T, "K"), "ρr": (rho / 1e3, "mol/L")}
    return [f"{name} = {number_text(*one, _FIXED_DIGITS)}" for name, one in found.items()]


def check_values(model: Model, record: FitRecord, display: Display) -> pd.DataFrame:
    """Return a few properties from the printed constants, for whoever programs the equation.

    The states are round values of T and ρ, so that no root need be sought. The table is empty for a
    model that is no equation of state.
    """
    if not model.has_states or "T" not in model.data_range:
        return pd.DataFrame()
    model, x = as_printed(model, rounded_constants(model, record, display)), _fractions(model)
    model, (low, high) = model.under(x), model.data_range["T"]
    T = np.round(low + _STATES[:, 0] * (high - low), 0 if high - low > 10 else 2)
    p = _STATES[:, 1] * (model.data_range.get("p", (0, 0))[1] or _DILUTE_PRESSURE)
    with np.errstate(all="ignore"):
        rho = np.array([significant(value, 3) for value in model.state(T, p).density])
        state = model.state(T, rho=rho)
        columns = {"T [K]": T, "rho [mol/L]": rho / 1e3, **x}
        columns |= {"p [MPa]": state.pressure / 1e6, "Z": state.compression_factor}
        if not model.isothermal:
            columns["h_departure [J/mol]"] = state.enthalpy_departure
        if model.ideal_constants:  # which are printed too
            columns["w [m/s]"] = state.speed_of_sound
    return pd.DataFrame(columns).dropna()


def _fractions(model: Model) -> dict[str, Array]:
    """Return round mole fractions near the most even measured ones; none for a pure fluid."""
    if not model.mixture or not model.needs_composition:
        return {}
    even = np.round(min(model.mixture.examples(9), key=max), 2)
    even[even.argmax()] += 1 - even.sum()
    shares = zip(model.mixture.names, even.round(2), strict=True)
    return {f"x({name})": np.full(len(_STATES), share) for name, share in shares}
