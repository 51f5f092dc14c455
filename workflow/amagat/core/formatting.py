"""Numbers as they are printed: rounded to their uncertainty, with true minus signs."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from amagat.core.units import pretty_unit
from amagat.numerics.rounding import significant

_PLAIN_POWERS = range(-5, 6)  # of ten, within which a number goes without an exponent
_MOST_DIGITS = 10  # an uncertainty beyond them is the rounding of the arithmetic


def magnitude(value: float) -> int:
    """Return the power of ten of the leading digit."""
    return math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0


def power_of_ten(power: int) -> str:
    return pretty_unit(f"10^{power}")


def fixed(value: float, decimals: int, signed: bool = False) -> str:
    """Write a number with so many decimals. Negative ones round to tens, hundreds and so on.

    What rounds to zero has no sign.
    """
    if not math.isfinite(value):
        return "" if math.isnan(value) else "∞" if value > 0 else "−∞"
    text = f"{abs(round(value, decimals)):.{max(decimals, 0)}f}"
    sign = "" if not float(text) else "−" if value < 0 else "+" * signed
    return sign + text


def exact_decimals(numbers: ArrayLike, digits: int) -> int:
    """Return the decimals that show the largest value to `digits`, less any always zero."""
    values = np.asarray(numbers, float)
    values = values[np.isfinite(values)]
    most = max(digits - 1 - magnitude(np.abs(values).max(initial=0)), 0)
    exact = (n for n in range(most) if np.allclose(np.round(values, n), values, 1e-9, 0))
    return next(exact, most)


def error_decimals(error: float) -> int:
    """Return the number of decimals that show an uncertainty to two digits."""
    return 1 - magnitude(significant(error, 2))


def outer_power(value: float) -> int:
    """Return the power of ten to write apart from a number, or zero."""
    return 0 if magnitude(value) in _PLAIN_POWERS else magnitude(value)


def rounded(value: float, error: float = math.nan, digits: int = 4) -> tuple[str, str]:
    """Return the value and its uncertainty, to the second digit of that; else the value to
    `digits`.
    """
    if error > abs(value) * 10.0**-_MOST_DIGITS and math.isfinite(error):
        decimals = error_decimals(error)
        return fixed(value, decimals), fixed(error, decimals)
    return fixed(value, exact_decimals([value], digits)), "∞" * math.isinf(error)


def scientific(value: float, error: float = math.nan, digits: int = 4) -> tuple[str, str]:
    """Write a value and its uncertainty as `rounded` does, with a power of ten if needed."""
    power = outer_power(np.fmax(abs(value), error))
    number, spread = rounded(value / 10.0**power, error / 10.0**power, digits)
    times = f" × {power_of_ten(power)}" if power else ""
    return number + times, spread and spread + times


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(items: Iterable[str]) -> str:
    """Join words as in 'a, b and c'."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
