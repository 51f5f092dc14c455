"""Linear least squares, with and without bounds on linear combinations of the unknowns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from amagat.numerics.arrays import Array, Indices, Mask

_RIDGE = 1e-14  # of a column's norm; it only settles what the rows leave wholly free
_BROKEN = 1e-3  # a bound that is broken by less than this is met
_MOST_ROUNDS, _NEW_BOUNDS = 12, 12  # each round takes in so many of the worst broken bounds


def rms(values: Array) -> float:
    """Return the root mean square. That of a table's column leaves out its empty cells."""
    return float(np.sqrt((values**2).mean()))


def column_norms(matrix: Array) -> Array:
    """Return the norm of each column, kept above zero so that one can divide by it."""
    return np.maximum(np.linalg.norm(matrix, axis=0), 1e-300)


def least_squares(matrix: Array, target: Array, rcond: float | None = None) -> Array:
    """Return the least-squares solution, which is accurate whatever the sizes of the columns."""
    norms = column_norms(matrix)
    return np.linalg.lstsq(matrix / norms, target, rcond)[0] / norms


def triangular_factor(matrix: Array) -> Array:
    """Return R of matrix = Q·R. It has the same sums of squares in no more rows than columns."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


class Linear(NamedTuple):
    """Weighted rows: matrix · x ≈ target, or ≥ target where they are bounds."""

    matrix: Array
    target: Array

    @classmethod
    def stacked(cls, parts: Sequence["Linear"]) -> "Linear":
        matrices, targets = zip(*parts, strict=True)
        return cls(np.concatenate(matrices), np.concatenate(targets))

    def take(self, rows: Indices | Mask) -> "Linear":
        return Linear(self.matrix[rows], self.target[rows])

    def times(self, weights: Array | float) -> "Linear":
        return Linear(self.matrix * np.reshape(weights, (-1, 1)), self.target * weights)

    def columns(self, chosen: Sequence[int]) -> "Linear":
        return Linear(self.matrix[:, list(chosen)], self.target)

    def residuals(self, x: Array) -> Array:
        return self.matrix @ x - self.target

    def compressed(self, eliminated: int = 0) -> "Linear":
        """Return fewer rows with the same χ², once `eliminated` first unknowns are fitted."""
        if not eliminated and len(self.target) <= self.matrix.shape[1]:
            return self
        triangle = triangular_factor(np.column_stack(self))[eliminated:, eliminated:]
        return Linear(triangle[:, :-1], triangle[:, -1])

    def solved(self) -> Array:
        return least_squares(self.matrix, self.target)


class Solved(NamedTuple):
    coefficients: Array
    factor: Array  # F with F·Fᵀ their covariance, but for the bounds
    active: Indices  # the bounds that they press on


def bounded_solution(rows: Linear, bounds: Linear) -> Solved:
    """Solve the rows under the bounds. Whatever the rows leave wholly free is made zero."""
    # A term that the rows cannot see at all, as cv cannot one linear in 1/T, has no norm.
    norms = np.where(rows.matrix.any(axis=0), column_norms(rows.matrix), 1.0)
    rows = Linear.stacked([rows, Linear(np.diag(_RIDGE * norms), 0 * norms)])
    orthogonal, triangle = np.linalg.qr(rows.matrix)
    inverse = np.linalg.inv(triangle)
    free = np.linalg.solve(triangle, orthogonal.T @ rows.target)
    coefficients, active, _ = within_bounds(bounds, free, inverse)
    return Solved(coefficients, inverse, active)


def within_bounds(bounds: Linear, free: Array, inverse: Array) -> tuple[Array, Indices, float]:
    """Move a solution so that it breaks the bounds as little as its χ² allows.

    `free` is the solution without bounds, and `inverse` is a factor of its covariance. The results
    are the new solution, the bounds that it presses on, and what the broken ones add to χ². The
    dual problem is non-negative least squares, in which only the bounds broken so far take part.
    """
    from scipy.optimize import nnls

    shortfall = -bounds.residuals(free)
    coefficients, broken = free, shortfall
    watched, pulls = np.empty(0, np.intp), np.empty(0)
    for _ in range(_MOST_ROUNDS):
        others = broken.copy()
        others[watched] = 0.0
        if not (others > _BROKEN).any():
            break
        worst = np.argsort(-others, kind="stable")[:_NEW_BOUNDS]
        watched = np.append(watched[pulls > 0], worst[others[worst] > 0])
        levers = (bounds.matrix[watched] @ inverse).T
        target = np.append(np.zeros(len(free)), shortfall[watched])
        pulls = nnls(np.vstack([levers, np.eye(len(watched))]), target, maxiter=2000)[0]
        coefficients = free + inverse @ (levers @ pulls)
        broken = -bounds.residuals(coefficients)
    return coefficients, watched[pulls > 0], float(np.sum(np.maximum(broken, 0) ** 2))
