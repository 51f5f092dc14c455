"""From the virial series in density to the one in pressure, and back, by Lagrange's inversion.

    Z = 1 + B·ρ + C·ρ² + …        pv = RT + B′·p + C′·p² + …

Coefficients come in order from the second on, and may be numbers, arrays or jets.
"""

from collections.abc import Sequence
from typing import TypeVar

from amagat.numerics.arrays import Array
from amagat.numerics.jet import Jet

Coefficient = TypeVar("Coefficient", float, Array, Jet)


def pressure_coefficients(in_density: Sequence[Coefficient], RT: Coefficient) -> list[Coefficient]:
    """Convert a series in density to one in pressure: B′ = B, C′ = (C − B²)/RT, and so on.

    Parameters
    ----------
    in_density : sequence
        B, C, D, …
    RT : float or ndarray

    Returns
    -------
    list
        B′, C′, D′, …

    Examples
    --------
    >>> pressure_coefficients([2.0, 10.0], RT=3.0)
    [2.0, 2.0]
    """
    return [
        _power_coefficient(in_density, 1 - n, n) / ((1 - n) * RT ** (n - 1)) if n > 1 else value
        for n, value in enumerate(in_density, 1)
    ]


def density_coefficients(in_pressure: Sequence[Coefficient], RT: Coefficient) -> list[Coefficient]:
    """Convert a series in pressure to one in density: B = B′, C = C′·RT + B′², and so on.

    Parameters
    ----------
    in_pressure : sequence
        B′, C′, D′, …
    RT : float or ndarray

    Returns
    -------
    list
        B, C, D, …

    Examples
    --------
    >>> density_coefficients([2.0, 2.0], RT=3.0)
    [2.0, 10.0]
    """
    scaled = [value * RT**n for n, value in enumerate(in_pressure)]
    return [_power_coefficient(scaled, n + 1, n) / (n + 1) for n in range(1, len(scaled) + 1)]


def _power_coefficient(series: Sequence[Coefficient], exponent: int, order: int) -> Coefficient:
    """Return the coefficient of x^order in (1 + series[0]·x + series[1]·x² + …)^exponent."""
    power: dict[int, Coefficient] = {}
    for n in range(1, order + 1):
        parts = (series[k - 1] * power[n - k] * (k * exponent + k - n) for k in range(1, n))
        power[n] = sum(parts, series[n - 1] * (n * exponent)) / n
    return power[order]
