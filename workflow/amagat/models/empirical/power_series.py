"""The kernel of every equation of the form αʳ = Σ k·ρᵈ·T⁻ᵗ."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

from amagat.models.base import Equation, Isotherm
from amagat.numerics.jet import Order, falling, orders_up_to

Term = tuple[Any, int, float]  # k, d, t


class PowerSeries(Equation):
    empirical = True

    @abstractmethod
    def terms(self) -> list[Term]:
        """(k, d, t) of each term"""

    @cached_property
    def _terms(self) -> list[Term]:
        return self.terms()

    def helmholtz(self, T: Any, rho: Any) -> Any:
        return sum(k * rho**d * T**-t for k, d, t in self._terms)

    def derivatives(self, T: Any, rho: Any, limit: Order) -> dict[Order, Any]:
        terms = _at_temperature(self._terms, T)
        in_T = [_by_degree(terms, lambda t, i=i: falling(-t, i)) for i in range(limit[0] + 1)]  # type: ignore[misc]
        return {
            (i, j): horner(
                {d - j: _times(falling(d, j), c) for d, c in in_T[i].items() if d >= j}, rho
            )
            for i, j in orders_up_to(limit)
        }

    def isotherm(self, T: Any) -> Isotherm:
        # p/RT = ρ + Σ d·k·ρᵈ⁺¹·T⁻ᵗ
        terms = _at_temperature([(d * k, d + 1, t) for k, d, t in self._terms], T)
        pressure = {1: 1.0} | _by_degree(terms, lambda t: 1)
        stiffness = {d - 1: d * c for d, c in pressure.items()}
        return lambda rho: (horner(pressure, rho), horner(stiffness, rho))


def _at_temperature(terms: list[Term], T: Any) -> list[Term]:
    """(k·T⁻ᵗ, d, t) of each term"""
    powers: dict[float, Any] = {0: 1.0, 1: 1 / T}
    if not any(t for _, _, t in terms):
        powers[0] = 1 + 0 * T  # the results still take the shape of T

    def power(t: float) -> Any:
        if t not in powers:
            powers[t] = power(t - 1) * powers[1] if t > 1 and t == int(t) else T**-t
        return powers[t]

    return [(k * power(t), d, t) for k, d, t in terms]


def _times(factor: float, values: Any) -> Any:
    return values if factor == 1 else factor * values


def _by_degree(terms: list[Term], factor: Callable[[float], float]) -> dict[int, Any]:
    sums: dict[int, Any] = {}
    for value, d, t in terms:
        if weight := factor(t):
            sums[d] = sums[d] + _times(weight, value) if d in sums else _times(weight, value)
    return sums


def horner(coefficients: dict[int, Any], x: Any) -> Any:
    degree = max(coefficients, default=0)
    # The product with zero gives a constant the shape of x, and its NaNs.
    total = coefficients[degree] if degree else coefficients.get(0, 0.0) + 0 * x
    for d in reversed(range(degree)):
        total = total * x + coefficients[d] if d in coefficients else total * x
    return total
