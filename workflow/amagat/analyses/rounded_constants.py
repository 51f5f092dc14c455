"""Constants as they are printed, with digits enough to be typed back in; and values to check by."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from amagat.fitting.record import FitRecord
from amagat.results.display import Display
from amagat.thermo.model import Model
from amagat.typesetting.numbers import error_decimals, exact_decimals, magnitude

_GIVEN_DIGITS = 7
_FIXED_DIGITS = 10  # of a constant that a fit held, at most
_MOST_DIGITS = 15  # that a double keeps
CHECK_DIGITS = 8


@dataclass(frozen=True)
class RoundedConstant:
    value: float  # in the unit, unrounded, as is the next
    error: float | None  # its standard error, if it was fitted
    decimals: int
    unit: str
    size: float  # of the unit, in SI

    @property
    def printed(self) -> float:
        return round(self.value, self.decimals)

    @property
    def digits(self) -> int:
        return max(self.decimals + magnitude(self.printed) + 1, 1)


def rounded_constants(
    model: Model, record: FitRecord | None, display: Display
) -> dict[str, RoundedConstant]:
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


def _decimals(value: float, step: float, error: float | None) -> int:
    most = _MOST_DIGITS - 1 - magnitude(value)
    needed = math.ceil(-math.log10(step)) if step > 0 else most
    if error and math.isfinite(error):
        needed = max(needed, error_decimals(error))
    return min(needed, most)


def as_printed(model: Model, constants: Mapping[str, RoundedConstant]) -> Model:
    return model.with_constants({name: one.printed * one.size for name, one in constants.items()})
