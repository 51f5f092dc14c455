"""The surrogate of a mixture: each of its terms multiplies a power of the mole fractions."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import prod
from typing import NamedTuple, cast

import numpy as np

from amagat.models.base import Equation, Isotherm
from amagat.models.multiparameter.basis import Basis
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Jet, Operand, Order, by_component, orders_up_to


class Monomials(NamedTuple):
    """Products of coordinates z = axes·(x − centre)."""

    components: Sequence[str]
    centre: Sequence[float]
    axes: Sequence[Sequence[float]]
    factors: Sequence[Sequence[int]]  # of each monomial, the axes that it multiplies
    counts: Sequence[int]  # how many terms each has, in their order

    def at(self, x: Sequence[Numbers]) -> list[Numbers]:
        """Return the value of each monomial at these mole fractions."""
        offsets = [share - middle for share, middle in zip(x, self.centre, strict=True)]
        z = [sum(a * dx for a, dx in zip(axis, offsets, strict=True)) for axis in self.axes]
        return [prod((z[axis] for axis in own), start=1.0) for own in self.factors]


class MixtureSurrogate(Equation):
    """αʳ = Σ P(x)·α(T, ρ), with a multiparameter α for each monomial P."""

    name, title, empirical = Helmholtz.name, Helmholtz.title, True

    basis: Basis

    def __init__(self, basis: Basis, monomials: Monomials, coefficients: Array) -> None:
        super().__init__()
        self._set_components(monomials.components)
        self.basis, self.monomials = basis, monomials
        self.units = {f"n{number}": "" for number in range(1, len(basis) + 1)}
        self.constants = dict(zip(self.units, map(float, coefficients), strict=True))
        ends = np.cumsum(monomials.counts)
        self._slices = list(map(slice, ends - monomials.counts, ends))
        reducing = basis.reducing._asdict()
        self._forms = [Helmholtz(list(basis.terms[own]), reducing) for own in self._slices]

    @property
    def coefficients(self) -> Array:
        return np.array([self[name] for name in self.units])

    @cached_property
    def _parts(self) -> list[Helmholtz]:
        values, parts = [self[name] for name in self.units], []
        for form, own in zip(self._forms, self._slices, strict=True):
            part = form.replace(constants=dict(zip(form.units, values[own], strict=True)))
            parts.append(part.replace(unperturbed=form) if part.shape else part)
        return parts

    def _weighted(self) -> Iterator[tuple[Numbers, Helmholtz]]:
        return zip(self.monomials.at(self.fractions), self._parts, strict=True)

    def natural_density_limit(self) -> Numbers:
        return self._forms[0].natural_density_limit()

    @property
    def temperature_limits(self) -> tuple[float, float]:
        return self._forms[0].temperature_limits

    def alphar(self, T: Operand, rho: Operand, x: Jet | Array) -> Operand:
        factors = self.monomials.at(by_component(cast(Operand, x)))
        pairs = zip(factors, self._parts, strict=True)
        return sum((part.helmholtz(T, rho) * P for P, part in pairs), 0 * rho)

    def derivatives(self, T: Numbers, rho: Numbers, limit: Order) -> dict[Order, Array]:
        return self.combined(self.monomials.at(self.fractions), T, rho, limit)

    def combined(
        self, factors: Sequence[Numbers], T: Numbers, rho: Numbers, limit: Order
    ) -> dict[Order, Array]:
        """Return the derivatives of Σ factor·α, with a factor for each monomial."""
        total = dict.fromkeys(orders_up_to(limit), np.zeros(()))
        for P, part in zip(factors, self._parts, strict=True):
            own = part.derivatives(T, rho, limit)
            total = {order: total[order] + P * own[order] for order in total}
        return total

    def isotherm(self, T: Array) -> Isotherm:
        parts = [(P, part.isotherm(T)) for P, part in self._weighted()]

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            pressure, stiffness = rho, np.ones(())
            for P, isotherm in parts:
                own = isotherm(rho)
                pressure, stiffness = pressure + P * (own[0] - rho), stiffness + P * (own[1] - 1)
            return pressure, stiffness

        return pressure_and_stiffness
