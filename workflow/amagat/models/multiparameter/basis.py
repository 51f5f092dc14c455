"""The terms of a multiparameter equation, and the exact derivatives of each.

A term is a function of δ = ρ/ρr times one of τ = Tr/T. Every derivative of either is a polynomial
times an exponential, so one matrix product gives it for all terms at all states.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Order, orders_up_to
from amagat.numerics.threads import matrix_product


class Term(NamedTuple):
    """δᵈ·τᵗ·exp(−δˡ − η·(δ − ε)² − β·(τ − γ)²), where l = 0 stands for no δˡ."""

    d: int
    t: float
    l: int = 0  # noqa: E741 (the letter of every paper)
    eta: float = 0.0
    epsilon: float = 0.0
    beta: float = 0.0
    gamma: float = 0.0

    @property
    def is_gaussian(self) -> bool:
        return bool(self.eta or self.beta)


class Reducing(NamedTuple):
    """The state by which T and ρ are reduced; usually near the critical point."""

    T: float
    rho: float


class Basis:
    """The terms of a multiparameter equation, without their coefficients.

    Each result has the terms along its first axis, and then the shape of the states, which are
    real.
    """

    def __init__(self, terms: Sequence[Term], reducing: Reducing) -> None:
        self.terms, self.reducing = tuple(terms), reducing
        self._shapes = _shapes(self.terms)

    def __len__(self) -> int:
        return len(self.terms)

    def derivatives(self, T: Numbers, rho: Numbers, limit: Order) -> dict[Order, Array]:
        """Return Tⁱ·∂ⁱ⁺ʲφ/∂Tⁱ∂ρʲ of each term φ, by (i, j), as `Equation.derivatives` has them."""
        T, rho = np.broadcast_arrays(T, rho)
        in_T, in_rho = self.in_temperature(T, limit[0]), self.in_density(rho, limit[1])
        return {(i, j): in_T[i] * in_rho[j] for i, j in orders_up_to(limit)}

    def in_temperature(self, T: Numbers, order: int) -> list[Array]:
        """Tⁱ·dⁱ/dTⁱ of τᵗ·exp(−β·(τ − γ)²), for i up to `order`"""
        tau, shapes = self.reducing.T / np.ravel(T), self._shapes
        if shapes.has_gaussians:
            powers = _powers(tau, max(2 * order + 1, 3))
            value = np.exp(_polynomials(shapes.thermal_exponent, np.vstack([np.log(tau), powers])))
            factors = [_polynomials(shapes.thermal(i), powers) for i in range(1, order + 1)]
        else:
            value = np.exp(shapes.thermal_exponent[:, :1] * np.log(tau))
            factors = [shapes.thermal(i)[:, :1] for i in range(1, order + 1)]
        found = [value, *(factor * value for factor in factors)]
        return [rows.reshape(len(self), *np.shape(T)) for rows in found]

    def in_density(self, rho: Numbers, order: int) -> list[Array]:
        """dʲ/dρʲ of δᵈ·exp(−δˡ − η·(δ − ε)²), for j up to `order`"""
        scales = self.reducing.rho ** np.arange(order + 1.0)[:, None, None]
        return self._damped(rho, self._shapes.volumetric_up_to(order) / scales)

    def in_isotherm(self, rho: Numbers) -> list[Array]:
        """Return the factors in density of each term's part in Z and in (∂p/∂ρ)/RT."""
        return self._damped(rho, self._shapes.isotherm)

    @cached_property
    def factored(self) -> "Factored":
        in_T = [Term(1, term.t, beta=term.beta, gamma=term.gamma) for term in self.terms]
        in_rho = [term._replace(t=0.0, beta=0.0, gamma=0.0) for term in self.terms]
        thermal, volumetric = sorted(set(in_T)), sorted(set(in_rho), key=lambda x: (x[2:], x.d))
        places = list(map(volumetric.index, in_rho)), list(map(thermal.index, in_T))
        return Factored(Basis(thermal, self.reducing), Basis(volumetric, self.reducing), places)

    def _damped(self, rho: Numbers, polynomials: Array) -> list[Array]:
        """Evaluate each of a stack of polynomials in δ, times each term's exponential."""
        exponents, runs = self._shapes.envelopes
        depth, _, count = polynomials.shape
        powers = _powers(np.ravel(rho) / self.reducing.rho, max(count, exponents.shape[1]))
        envelopes = _polynomials(exponents, powers)
        # Far below this, exp is slow, and its result is as good as zero.
        np.exp(np.maximum(envelopes, -200.0, out=envelopes), out=envelopes)
        found = _polynomials(polynomials.reshape(-1, count), powers).reshape(depth, len(self), -1)
        for rows, envelope in zip(runs, envelopes, strict=True):
            found[:, rows] *= envelope
        return list(found.reshape(depth, len(self), *np.shape(rho)))


class Factored(NamedTuple):
    """The distinct factors in temperature and in density, of which many terms share each."""

    thermal: Basis
    volumetric: Basis
    places: tuple[list[int], list[int]]  # of each term, in the second and in the first


class Joined(Basis):
    """The terms of one basis, then those of another, which may be reduced by another state."""

    def __init__(self, first: Basis, second: Basis) -> None:
        self.terms, self.reducing = first.terms + second.terms, second.reducing
        self._parts = first, second

    def in_temperature(self, T: Numbers, order: int) -> list[Array]:
        return _joined(*(part.in_temperature(T, order) for part in self._parts))

    def in_density(self, rho: Numbers, order: int) -> list[Array]:
        return _joined(*(part.in_density(rho, order) for part in self._parts))

    def in_isotherm(self, rho: Numbers) -> list[Array]:
        return _joined(*(part.in_isotherm(rho) for part in self._parts))


def _joined(first: list[Array], second: list[Array]) -> list[Array]:
    return list(map(np.concatenate, zip(first, second, strict=True)))


class _Shapes:
    """The polynomials of some terms: a row for each term, a column for each power from 0."""

    def __init__(self, terms: tuple[Term, ...]) -> None:
        d, t, l, eta, epsilon, beta, gamma = np.array(terms, float).reshape(-1, 7).T  # noqa: E741
        rows = np.arange(len(terms))
        self.has_gaussians = bool(beta.any())
        # By ln τ, 1, τ and τ²
        self.thermal_exponent = np.column_stack([t, -beta * gamma**2, 2 * beta * gamma, -beta])
        self._thermal_slope = np.column_stack([-t, -2 * beta * gamma, 2 * beta])  # T·d/dT of it
        self._exponent = np.zeros((len(terms), int(l.max(initial=2)) + 1))
        self._exponent[:, :3] = np.column_stack([-eta * epsilon**2, 2 * eta * epsilon, -eta])
        self._exponent[rows, l.astype(int)] -= l > 0
        power = np.zeros((len(terms), int(d.max(initial=0)) + 1))
        power[rows, d.astype(int)] = 1.0
        self._volumetric, self._thermal = {0: power}, {0: np.ones((len(terms), 1))}
        self._stacks: dict[int, Array] = {}

    @cached_property
    def envelopes(self) -> tuple[Array, list[slice]]:
        """The exponent in δ of each run of terms that share one, and those runs."""
        changes = np.flatnonzero(np.diff(self._exponent, axis=0).any(axis=1)) + 1
        ends = [0, *changes.tolist(), len(self._exponent)]
        runs = [slice(*pair) for pair in pairwise(ends) if self._exponent[slice(*pair)].any()]
        return self._exponent[[run.start for run in runs]], runs

    def volumetric_up_to(self, order: int) -> Array:
        if order not in self._stacks:
            self._stacks[order] = _stack([self.volumetric(j) for j in range(order + 1)])
        return self._stacks[order]

    def volumetric(self, order: int) -> Array:
        """(P·eᵘ)′ = (P′ + u′·P)·eᵘ"""
        if order not in self._volumetric:
            last = self.volumetric(order - 1)
            self._volumetric[order] = _sum(_slope(last), _product(last, _slope(self._exponent)))
        return self._volumetric[order]

    def thermal(self, order: int) -> Array:
        """Tⁱ⁺¹·dⁱ⁺¹/dTⁱ⁺¹ = (T·d/dT − i)·Tⁱ·dⁱ/dTⁱ, and T·d/dT = −τ·d/dτ"""
        if order not in self._thermal:
            last = self.thermal(order - 1)
            own = -last * (np.arange(last.shape[1]) + order - 1)
            self._thermal[order] = _sum(own, _product(last, self._thermal_slope))
        return self._thermal[order]

    @cached_property
    def isotherm(self) -> Array:
        """δ·f′ and 2δ·f′ + δ²·f″"""
        first, second = _raised(self.volumetric(1), 1), _raised(self.volumetric(2), 2)
        return _stack([_sum(first), _sum(2 * first, second)])


_shapes = lru_cache(maxsize=64)(_Shapes)


def _powers(x: Array, count: int) -> Array:
    powers = np.empty((count, len(x)))
    powers[0] = 1 + 0 * x  # which keeps a NaN
    for n in range(1, count):
        np.multiply(powers[n - 1], x, out=powers[n])
    return powers


def _polynomials(matrix: Array, powers: Array) -> Array:
    return matrix_product(matrix, powers[: matrix.shape[1]])


def _stack(matrices: Sequence[Array]) -> Array:
    count = max(matrix.shape[1] for matrix in matrices)
    return np.array([np.pad(matrix, ((0, 0), (0, count - matrix.shape[1]))) for matrix in matrices])


def _raised(matrix: Array, power: int) -> Array:
    return np.hstack([np.zeros((len(matrix), power)), matrix])


def _slope(matrix: Array) -> Array:
    return matrix[:, 1:] * np.arange(1, matrix.shape[1])


def _product(left: Array, right: Array) -> Array:
    return _sum(*(_raised(left, n) * right[:, n, None] for n in range(right.shape[1])))


def _sum(*matrices: Array) -> Array:
    """Add matrices of polynomial coefficients, and drop the highest powers that no term has."""
    total = np.zeros((len(matrices[0]), max(matrix.shape[1] for matrix in matrices)))
    for matrix in matrices:
        total[:, : matrix.shape[1]] += matrix
    return total[:, : np.flatnonzero(total.any(axis=0)).max(initial=0) + 1]
