"""Truncated Taylor series in two variables, so that a formula gives its own derivatives.

The variables are temperature and density, or else the amounts of two components. A jet takes part
in ordinary arithmetic and in NumPy's exp, expm1, log, log1p and sqrt. Its coefficients are whole
arrays, which may be complex.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import factorial, prod
from operator import itemgetter
from typing import Protocol, TypeVar, cast, overload

import numpy as np

from amagat.numerics.arrays import Array, Numbers

Order = tuple[int, int]  # in temperature, in density


def orders_up_to(limit: Order) -> list[Order]:
    """Return the orders (i, j) within the limit. (2, 2) gives the six up to the second order."""
    return [(i, j) for i in range(limit[0] + 1) for j in range(limit[1] + 1) if i + j <= max(limit)]


@lru_cache(4096)
def falling(x: float, n: int) -> float:
    """x·(x − 1)···(x − n + 1), the factor in the nth derivative of a power"""
    return prod(x - k for k in range(n))


class Jet:
    """Σ terms[i, j]·uⁱ·vʲ, usually with u = δT/T and v = δρ. An absent term is zero."""

    __slots__ = ("limit", "terms")

    def __init__(self, terms: dict[Order, Numbers], limit: Order) -> None:
        self.terms = terms
        self.limit = limit

    @property
    def value(self) -> Numbers:
        return self.terms[0, 0]

    def derivative(self, i: int, j: int) -> Numbers:
        """Tⁱ·∂ⁱ⁺ʲ/∂Tⁱ∂ρʲ"""
        return self.terms.get((i, j), 0.0) * (factorial(i) * factorial(j))

    def map(self, linear: Callable[[Numbers], Numbers]) -> "Jet":
        """Apply a linear operation, such as a new axis or a weighted sum over one."""
        return Jet({order: linear(term) for order, term in self.terms.items()}, self.limit)

    def compose(self, derivatives: Sequence[Numbers]) -> "Jet":
        """Return f(self), from f, f′, f″, … at `self.value`, up to order `self.depth`."""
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

    def __add__(self, other: "Jet | Numbers") -> "Jet":
        terms = dict(self.terms)
        for order, term in (other.terms if isinstance(other, Jet) else {(0, 0): other}).items():
            terms[order] = terms[order] + term if order in terms else term
        return Jet(terms, self.limit)

    def __mul__(self, other: "Jet | Numbers") -> "Jet":
        if not isinstance(other, Jet):
            return self.map(lambda term: term * other)
        terms: dict[Order, Numbers] = {}
        most_T, most_rho = self.limit
        for (i, j), left in self.terms.items():
            for (k, m), right in other.terms.items():
                order = (i + k, j + m)
                if order[0] <= most_T and order[1] <= most_rho and sum(order) <= max(self.limit):
                    terms[order] = terms[order] + left * right if order in terms else left * right
        return Jet(terms, self.limit)

    def __pow__(self, exponent: Numbers) -> "Jet":
        if isinstance(exponent, int) and exponent > 0:  # by products, which are right at zero
            return self if exponent == 1 else self * self ** (exponent - 1)
        derivatives = [self.value**exponent if np.any(exponent != -1) else 1 / self.value]
        for n in range(self.depth):
            derivatives.append(derivatives[-1] * (exponent - n) / self.value)
        return self.compose(derivatives)

    def __neg__(self) -> "Jet":
        return self.map(lambda term: -term)

    def __sub__(self, other: "Jet | Numbers") -> "Jet":
        return self + -other

    def __rsub__(self, other: "Jet | Numbers") -> "Jet":
        return -self + other

    def __truediv__(self, other: "Jet | Numbers") -> "Jet":
        return self * (other**-1 if isinstance(other, Jet) else 1 / other)

    def __rtruediv__(self, other: "Jet | Numbers") -> "Jet":
        return self**-1 * other

    __radd__ = __add__
    __rmul__ = __mul__

    def _exponential(self, value: Numbers, slope: Numbers) -> "Jet":
        return self.compose([value] + [slope] * self.depth)

    def _logarithm(self, value: Numbers, argument: Numbers) -> "Jet":
        derivatives = [value, 1 / argument]
        for n in range(1, self.depth):
            derivatives.append(derivatives[-1] * derivatives[1] * -n)
        return self.compose(derivatives)

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: Numbers, **options: object
    ) -> "Jet":
        if method != "__call__" or options:
            raise TypeError(f"A jet takes part in plain calls of {ufunc.__name__} only.")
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
            case name if name in _REFLECTED and not isinstance(inputs[0], Jet):
                return _REFLECTED[name](self, inputs[0])
        raise TypeError(f"A jet has no {ufunc.__name__}.")


_REFLECTED: dict[str, Callable[[Jet, Numbers], Jet]] = {
    "add": Jet.__radd__,
    "multiply": Jet.__rmul__,
    "subtract": Jet.__rsub__,
    "divide": Jet.__rtruediv__,
}

# What a formula takes and gives: arrays for its value, or jets for its derivatives too.
Operand = TypeVar("Operand", Array, Jet)


class _Elementary(Protocol):
    @overload
    def __call__(self, x: Jet, /) -> Jet: ...
    @overload
    def __call__(self, x: Array, /) -> Array: ...
    @overload
    def __call__(self, x: float, /) -> float: ...


# NumPy's own functions, whose stubs do not know that a jet gives a jet.
exp = cast(_Elementary, np.exp)
expm1 = cast(_Elementary, np.expm1)
log = cast(_Elementary, np.log)
log1p = cast(_Elementary, np.log1p)
sqrt = cast(_Elementary, np.sqrt)


def variables(T: Numbers, rho: Numbers, limit: Order) -> tuple[Jet, Jet]:
    """Return temperature and density as jets, for the derivatives up to `limit`."""
    return (
        Jet({(0, 0): T} | ({(1, 0): T} if limit[0] else {}), limit),
        Jet({(0, 0): rho} | ({(0, 1): 1.0} if limit[1] else {}), limit),
    )


def added_amounts(rho: Numbers, x: Array, axes: int, order: int) -> tuple[Jet, Jet]:
    """Return density and mole fractions as jets in the amounts that are added to one mole.

    An amount of component i moves ρ by ρ and x by eᵢ − x. All components are followed at once, on
    new axes in front of the `axes` of the states: the first for i and, with `order` 2, the second
    for a component j that is added too. The mole fractions have the components on their last axis.
    """
    count = x.shape[-1]
    limit, steps = ((1, 0), [(1, 0)]) if order == 1 else ((2, 2), [(1, 0), (0, 1)])
    density, fractions = Jet({(0, 0): rho}, limit), Jet({(0, 0): x}, limit)
    for axis, step in enumerate(steps):
        corners = np.eye(count).reshape(count, *[1] * (order - 1 - axis + axes), count)
        density.terms[step], fractions.terms[step] = rho, corners - x
    return density, fractions


def from_derivatives(
    derivatives: Callable[[Numbers, Numbers, Order], dict[Order, Array]], T: Operand, rho: Operand
) -> Operand:
    """Evaluate a function on jets or arrays, given its Tⁱ·∂ⁱ⁺ʲ/∂Tⁱ∂ρʲ in closed form."""
    if not isinstance(T, Jet):
        return derivatives(T, rho, (0, 0))[0, 0]
    by_T, by_rho = (
        Jet({order: term for order, term in one.terms.items() if any(order)}, one.limit)
        for one in (T / T.value, rho)
    )
    series = Jet({}, rho.limit)
    for (i, j), value in derivatives(T.value, rho.value, (T.depth, rho.depth)).items():
        first = Jet({(0, 0): value / (factorial(i) * factorial(j))}, rho.limit)
        series = series + prod([by_T] * i + [by_rho] * j, start=first)
    return series


def map_linear(operation: Callable[[Array], Array], values: Operand) -> Operand:
    """Apply a linear operation, such as a sum over an axis, to an array or to a jet."""
    if isinstance(values, Jet):
        return values.map(lambda term: operation(np.asarray(term)))
    return operation(np.asarray(values))


def by_component(x: Operand) -> list[Numbers]:
    """Split mole fractions along their last axis. A jet gives jets, which act as numbers do."""
    places = (itemgetter((..., index)) for index in range(value_of(x).shape[-1]))
    return cast(list[Numbers], [map_linear(place, x) for place in places])


def value_of(x: Jet | Numbers) -> Array:
    """Return the value of a jet without its derivatives, or an array as it is."""
    return np.asarray(x.value if isinstance(x, Jet) else x)
