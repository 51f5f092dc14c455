"""The kernel of every equation of the form αʳ = Σ k·ρᵈ·T⁻ᵗ."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from amagat.models.base import DENSITY_CEILING, Equation, Isotherm
from amagat.models.library_terms import Block, power_block
from amagat.models.multiparameter.basis import Reducing
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Operand, Order, falling, orders_up_to

Term = tuple[Numbers, int, float]  # k, d, t


class PowerSeries(Equation):
    empirical = True

    @abstractmethod
    def terms(self) -> list[Term]:
        """Return (k, d, t) for each term k·ρᵈ·T⁻ᵗ of αʳ."""

    @cached_property
    def _terms(self) -> list[Term]:
        return self.terms()

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        return sum((rho**d * T**-t * k for k, d, t in self._terms), 0 * rho)

    def derivatives(self, T: Numbers, rho: Numbers, limit: Order) -> dict[Order, Array]:
        terms, rho = _at_temperature(self._terms, T), np.asarray(rho)
        in_T = [_by_degree(terms, i) for i in range(limit[0] + 1)]
        return {
            (i, j): horner(
                {d - j: _times(falling(d, j), c) for d, c in in_T[i].items() if d >= j}, rho
            )
            for i, j in orders_up_to(limit)
        }

    def isotherm(self, T: Array) -> Isotherm:
        # p/RT = ρ + Σ d·k·ρᵈ⁺¹·T⁻ᵗ
        terms = _at_temperature([(d * k, d + 1, t) for k, d, t in self._terms], T)
        pressure = {1: 1.0} | _by_degree(terms, 0)
        stiffness = {d - 1: d * c for d, c in pressure.items()}
        return lambda rho: (horner(pressure, rho), horner(stiffness, rho))

    def library_terms(self, reducing: Reducing) -> list[Block]:
        return [power_block(self._terms, reducing)]


class Series(PowerSeries):
    """A power series of any given terms, such as the one fluid of a mixture."""

    def __init__(self, terms: Sequence[Term], like: Equation | None = None) -> None:
        """The series has the density limit of the equation `like`, if one is given."""
        super().__init__()
        self._given, self._like = list(terms), like

    def terms(self) -> list[Term]:
        return self._given

    def natural_density_limit(self) -> Numbers:
        return self._like.natural_density_limit() if self._like else DENSITY_CEILING


def _at_temperature(terms: list[Term], T: Numbers) -> list[Term]:
    """(k·T⁻ᵗ, d, t) of each term"""
    powers: dict[float, Numbers] = {0: 1.0, 1: 1 / T}
    if not any(t for _, _, t in terms):
        powers[0] = 1 + 0 * T  # the results still take the shape of T
    for _, _, t in terms:
        for whole in range(2, int(t) + 1 if t == int(t) else 0):  # a product is quicker
            if whole not in powers:
                powers[whole] = powers[whole - 1] * powers[1]
        if t not in powers:
            powers[t] = T**-t
    return [(k * powers[t], d, t) for k, d, t in terms]


def _times(factor: float, values: Numbers) -> Numbers:
    return values if factor == 1 else factor * values


def _by_degree(terms: list[Term], order: int) -> dict[int, Numbers]:
    """Return the coefficient of each power of ρ in Tⁿ·∂ⁿ/∂Tⁿ of the sum, for n = `order`."""
    sums: dict[int, Numbers] = {}
    for value, d, t in terms:
        if weight := falling(-t, order):
            sums[d] = sums[d] + _times(weight, value) if d in sums else _times(weight, value)
    return sums


def horner(coefficients: Mapping[int, Operand | Numbers], x: Operand) -> Operand:
    if not (degree := max(coefficients, default=0)):
        return coefficients.get(0, 0.0) + 0 * x  # with the shape of x, and its NaNs
    total = coefficients[degree] * x
    for d in range(degree - 1, 0, -1):
        if d in coefficients:
            total = total + coefficients[d]
        total *= x  # in place, which is quicker
    return total + coefficients[0] if 0 in coefficients else total
