"""From the virial series in density to the one in pressure, and back, by Lagrange's inversion.

    Z = 1 + B·ρ + C·ρ² + …        pv = RT + B′·p + C′·p² + …

Coefficients come in order from the second on, and may be numbers, arrays or jets.
"""

from collections.abc import Sequence
from typing import Any


def pressure_coefficients(in_density: Sequence[Any], RT: Any) -> list[Any]:
    """B′ = B, C′ = (C − B²)/RT, D′ = (D − 3BC + 2B³)/(RT)², …"""
    return [
        _power_coefficient(in_density, 1 - n, n) / ((1 - n) * RT ** (n - 1)) if n > 1 else value
        for n, value in enumerate(in_density, 1)
    ]


def density_coefficients(in_pressure: Sequence[Any], RT: Any) -> list[Any]:
    """B = B′, C = C′·RT + B′², …"""
    scaled = [value * RT**n for n, value in enumerate(in_pressure)]
    return [_power_coefficient(scaled, n + 1, n) / (n + 1) for n in range(1, len(scaled) + 1)]


def _power_coefficient(series: Sequence[Any], exponent: int, order: int) -> Any:
    """The coefficient of x^order in (1 + series[0]·x + series[1]·x² + …)^exponent."""
    power: list[Any] = [1.0]
    for n in range(1, order + 1):
        parts = (series[k - 1] * power[n - k] * (k * exponent + k - n) for k in range(1, n + 1))
        power.append(sum(parts) / n)
    return power[order]
