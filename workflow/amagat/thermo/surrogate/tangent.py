"""Slopes by the surrogate's many coefficients, from complex steps in a few directions.

A state's properties take only a few derivatives of αʳ, each linear in the coefficients. So those
derivatives are stepped, and the chain rule ends with one matrix product.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from amagat.models.base import Equation, Isotherm
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import COMPLEX_STEP, Array, Numbers, imaginary
from amagat.numerics.jet import Order, orders_up_to
from amagat.numerics.threads import one_thread
from amagat.thermo.model import Model
from amagat.thermo.surrogate.mixture import MixtureSurrogate
from amagat.thermo.surrogate.posterior import Surrogate

_OF_A_PURE_FLUID = 9  # directions: six derivatives at the state, and three at zero density


def by_surrogate(
    model: Model, surrogate: Surrogate, function: Callable[[Model], Sequence[Array]]
) -> tuple[Array, Array]:
    """Return the surrogate's mean and standard deviation of some properties (× states).

    Each value that the function returns must depend on its own state alone.
    """
    other = model.guiding(surrogate.equation).with_constants(surrogate.others)
    ideal, count = list(surrogate.others), _OF_A_PURE_FLUID
    with one_thread():
        while True:
            tape = _Tape(surrogate.equation, count + len(ideal))
            stack = other.perturbed([""] * count + ideal)
            found = function(replace(stack, formula=tape.attached(other.equation)))
            if len(tape.slopes) <= count:
                break
            count = len(tape.slopes)
        steps = np.array([one + np.zeros((tape.size, 1)) for one in found])
        gradient = np.transpose(steps.imag / COMPLEX_STEP, (2, 0, 1))  # states first
        used = [n for n in range(len(tape.slopes)) if (np.abs(gradient[..., n]) > 0).any()]
        of_terms, of_ideal = np.split(surrogate.factor.T, [len(tape.coefficients)])
        by_direction = np.empty((len(used), len(gradient), of_terms.shape[1]))
        for rows, n in zip(by_direction, used, strict=True):
            np.matmul(tape.slopes[n].T, of_terms, out=rows)
        by_direction[np.isnan(by_direction)] = 0  # B and C stand where the state is lost
        errors = np.ascontiguousarray(gradient[..., used]) @ by_direction.swapaxes(0, 1)
        if ideal:
            errors += gradient[..., count:] @ of_ideal
    return steps[:, 0].real, np.sqrt(np.einsum("spk,spk->ps", errors, errors))


class _Tape:
    """A record that gives each derivative of αʳ a direction to step in, and keeps its slopes."""

    def __init__(self, equation: Helmholtz | MixtureSurrogate, size: int) -> None:
        self.basis, self.coefficients = equation.basis, equation.coefficients
        self.size = size  # of the stack of steps, in which a later direction has no place
        self.slopes: list[Array] = []  # terms × states, for each direction
        self._stepped: dict[tuple[bytes, bytes, bytes, Order], Array] = {}
        self._in_T: dict[bytes, list[Array]] = {}
        self._in_rho: dict[bytes, list[Array]] = {}

    def attached(self, equation: Equation) -> Equation:
        """Return the equation as a stack of copies, each with a step in one derivative of αʳ."""
        kind = _TapedMixture if equation.is_mixture else _Taped
        stack: Equation = object.__new__(kind)
        vars(stack).update(vars(equation), tape=self, unperturbed=equation)
        return stack

    def derivatives(
        self, T: Numbers, rho: Numbers, limit: Order, weights: Array | None = None
    ) -> dict[Order, Array]:
        """Return the derivatives of Σ weight·n·φ up to the second. Only ρ may carry steps."""
        T, real = (np.atleast_2d(x)[0] for x in np.broadcast_arrays(T, np.asarray(rho).real))
        place = T.tobytes(), real.tobytes(), b"" if weights is None else weights.tobytes()
        if place[0] not in self._in_T:
            self._in_T[place[0]] = self.basis.in_temperature(T, 2)
        if place[1] not in self._in_rho:
            self._in_rho[place[1]] = self.basis.in_density(real, 3)
        in_T, in_rho, found = self._in_T[place[0]], self._in_rho[place[1]], {}
        in_T = in_T if weights is None else [weights * rows for rows in in_T[: limit[0] + 1]]
        for i, j in orders_up_to(limit):
            if (key := (*place, (i, j))) not in self._stepped:
                step = COMPLEX_STEP * (np.arange(self.size) == len(self.slopes))[:, None]
                self.slopes.append(in_T[i] * in_rho[j])
                self._stepped[key] = self.coefficients @ self.slopes[-1] + imaginary(step)
            found[i, j] = self._stepped[key]
            if np.iscomplexobj(rho):
                by_density = self.coefficients @ (in_T[i] * in_rho[j + 1])
                found[i, j] = found[i, j] + imaginary(by_density * np.asarray(rho).imag)
        return found


class _Taped(Helmholtz):
    tape: _Tape

    def derivatives(self, T: Numbers, rho: Numbers, limit: Order) -> dict[Order, Array]:
        return self.tape.derivatives(T, rho, limit)

    def isotherm(self, T: Array) -> Isotherm:
        return Equation.isotherm(self, T)


class _TapedMixture(MixtureSurrogate):
    tape: _Tape

    def combined(
        self, factors: Sequence[Numbers], T: Numbers, rho: Numbers, limit: Order
    ) -> dict[Order, Array]:
        rows = np.reshape(np.broadcast_arrays(*factors), (len(factors), -1))
        return self.tape.derivatives(T, rho, limit, np.repeat(rows, self.monomials.counts, axis=0))

    def isotherm(self, T: Array) -> Isotherm:
        return Equation.isotherm(self, T)

    def amount_derivatives(self, T: Numbers, rho: Numbers, order: int = 1) -> list[Array]:
        """αʳ + ρ·∂αʳ/∂ρ + Σ α·∂P/∂nᵢ, which takes only one direction for each component."""
        assert order == 1
        alpha, potentials = self.derivatives(T, rho, (0, 1)), []
        for corner in np.eye(len(self.components)):
            pairs = zip(self.fractions, corner, strict=True)
            stepped = [x + imaginary(COMPLEX_STEP * (end - x)) for x, end in pairs]
            slopes = [np.asarray(P).imag / COMPLEX_STEP for P in self.monomials.at(stepped)]
            potentials.append(self.combined(slopes, T, rho, (0, 0))[0, 0])
        return [alpha[0, 0] + rho * alpha[0, 1] + np.array(potentials)]
