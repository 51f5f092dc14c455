"""Truncated Taylor series in temperature and density, so that a formula gives its own derivatives.

A jet takes part in ordinary arithmetic and in np.exp, np.expm1, np.log, np.log1p and np.sqrt.
Its coefficients are whole arrays, and may be complex.
"""

from collections.abc import Callable, Sequence
from math import factorial, prod
from typing import Any

import numpy as np

Order = tuple[int, int]  # in temperature, in density


def orders_up_to(limit: Order) -> list[Order]:
    """Mixed orders stop at the larger limit: (2, 2) holds the six derivatives up to the second."""
    return [(i, j) for i in range(limit[0] + 1) for j in range(limit[1] + 1) if i + j <= max(limit)]


def falling(x: float, n: int) -> float:
    """x·(x − 1)···(x − n + 1), the factor in the nth derivative of a power"""
    return prod(x - k for k in range(n))


class Jet:
    """Σ terms[i, j]·(δT/T)ⁱ·δρʲ. An absent term is zero."""

    __slots__ = ("limit", "terms")

    def __init__(self, terms: dict[Order, Any], limit: Order) -> None:
        self.terms = terms
        self.limit = limit

    @property
    def value(self) -> Any:
        return self.terms[0, 0]

    def derivative(self, i: int, j: int) -> Any:
        """Tⁱ·∂ⁱ⁺ʲ/∂Tⁱ∂ρʲ"""
        return self.terms.get((i, j), 0.0) * (factorial(i) * factorial(j))

    def map(self, linear: Callable[[Any], Any]) -> "Jet":
        """Apply a linear operation, such as a new axis or a weighted sum over one."""
        return Jet({order: linear(term) for order, term in self.terms.items()}, self.limit)

    def compose(self, derivatives: Sequence[Any]) -> "Jet":
        """f(self), from f, f′, f″, … at `self.value`, up to order `self.depth`."""
        step = Jet({order: term for order, term in self.terms.items() if any(order)}, self.limit)
        total, power = Jet({(0, 0): derivatives[0]}, self.limit), step
        for n in range(1, self.depth + 1):
            total = total + power * (derivatives[n] if n == 1 else derivatives[n] / factorial(n))
            power = power * step
        return total

    @property
    def depth(self) -> int:
        """How many derivatives of a function `compose` needs."""
        varies = [any(order[axis] for order in self.terms) for axis in (0, 1)]
        return max((n for n, used in zip(self.limit, varies, strict=True) if used), default=0)

    def __add__(self, other: Any) -> "Jet":
        terms = dict(self.terms)
        for order, term in (other.terms if isinstance(other, Jet) else {(0, 0): other}).items():
            terms[order] = terms[order] + term if order in terms else term
        return Jet(terms, self.limit)

    def __mul__(self, other: Any) -> "Jet":
        if not isinstance(other, Jet):
            return self.map(lambda term: term * other)
        terms: dict[Order, Any] = {}
        most_T, most_rho = self.limit
        for (i, j), left in self.terms.items():
            for (k, m), right in other.terms.items():
                order = (i + k, j + m)
                if order[0] <= most_T and order[1] <= most_rho and sum(order) <= max(self.limit):
                    terms[order] = terms[order] + left * right if order in terms else left * right
        return Jet(terms, self.limit)

    def __pow__(self, exponent: Any) -> "Jet":
        if isinstance(exponent, int) and exponent > 0:  # by products, which are right at zero
            return self if exponent == 1 else self * self ** (exponent - 1)
        derivatives = [self.value**exponent if np.any(exponent != -1) else 1 / self.value]
        for n in range(self.depth):
            derivatives.append(derivatives[-1] * (exponent - n) / self.value)
        return self.compose(derivatives)

    def __neg__(self) -> "Jet":
        return self.map(np.negative)

    def __sub__(self, other: Any) -> "Jet":
        return self + -other

    def __rsub__(self, other: Any) -> "Jet":
        return -self + other

    def __truediv__(self, other: Any) -> "Jet":
        return self * (other**-1 if isinstance(other, Jet) else 1 / other)

    def __rtruediv__(self, other: Any) -> "Jet":
        return self**-1 * other

    __radd__ = __add__
    __rmul__ = __mul__

    def _exponential(self, value: Any, slope: Any) -> "Jet":
        return self.compose([value] + [slope] * self.depth)

    def _logarithm(self, value: Any, argument: Any) -> "Jet":
        derivatives = [value, 1 / argument]
        for n in range(1, self.depth):
            derivatives.append(derivatives[-1] * derivatives[1] * -n)
        return self.compose(derivatives)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        x = self.value
        match ufunc.__name__:
            case "exp":
                exponential = np.exp(x)
                return self._exponential(exponential, exponential)
            case "expm1":
                return self._exponential(np.expm1(x), np.exp(x))
            case "log":
                return self._logarithm(np.log(x), x)
            case "log1p":
                return self._logarithm(np.log1p(x), 1 + x)
            case "sqrt":
                return self**0.5
            case "add" | "multiply" | "subtract" | "divide" as name if inputs[0] is not self:
                reflected = {"add": "add", "multiply": "mul", "subtract": "sub"}
                return getattr(self, f"__r{reflected.get(name, 'truediv')}__")(inputs[0])
        return NotImplemented


def variables(T: Any, rho: Any, limit: Order) -> tuple[Jet, Jet]:
    """Temperature and density as jets."""
    return (
        Jet({(0, 0): T} | ({(1, 0): T} if limit[0] else {}), limit),
        Jet({(0, 0): rho} | ({(0, 1): 1.0} if limit[1] else {}), limit),
    )


def value_of(x: Any) -> Any:
    """Of a jet or an array."""
    return x.value if isinstance(x, Jet) else x
