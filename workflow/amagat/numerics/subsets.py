"""Which columns of a linear problem to keep: a stepwise search that exchanges terms.

The method is Setzmann and Wagner's in outline. Add, drop or exchange the one term that lowers the
score most, until none does; then drop a few at random, and descend again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from amagat.numerics.arrays import Array, Indices, Mask
from amagat.numerics.least_squares import column_norms, least_squares, triangular_factor

# The part of a column that the others cannot mimic. With less, rounding decides the coefficient.
_LEAST_NOVELTY = 1e-7
_TRIED_MOVES = 3
_LEAST_GAIN = 0.05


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
        """As few rows as give the same χ², once the first `eliminated` unknowns are fitted."""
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
    """What the rows leave wholly free is made zero."""
    norms = column_norms(rows.matrix)
    rows = Linear.stacked([rows, Linear(np.diag(1e-14 * norms), 0 * norms)])
    orthogonal, triangle = np.linalg.qr(rows.matrix)
    inverse = np.linalg.inv(triangle)
    free = np.linalg.solve(triangle, orthogonal.T @ rows.target)
    coefficients, active, _ = within_bounds(bounds, free, inverse)
    return Solved(coefficients, inverse, active)


class Subset(NamedTuple):
    score: float
    chosen: tuple[int, ...]
    active: Indices  # the bounds that it presses on


@dataclass(frozen=True, eq=False)
class SubsetSearch:
    """The score is χ², and a penalty for each term. A broken bound adds to χ²."""

    rows: Linear
    bounds: Linear
    penalty: float
    most: int

    def best(self, start: Sequence[int] = (), restarts: int = 0) -> Subset:
        found = self.solve(start[: self.most]) or self.solve(())
        assert found is not None
        best = found = self._descended(found)
        random = np.random.default_rng(0)
        for _ in range(restarts):
            order = random.permutation(found.chosen).tolist()
            count = min(int(random.integers(2, 6)), len(order))
            if (shaken := self.solve(order[count:])) is None:
                continue
            trial = self._descended(self._regrown(shaken, count + 1, order[:count]))
            # Accepting a slightly worse set lets the search wander out of a hollow.
            found = trial if trial.score < 1.02 * best.score + 2 else found
            best = trial if trial.score < best.score - _LEAST_GAIN else best
        return best

    def solve(self, chosen: Sequence[int]) -> Subset | None:
        """None if the columns can hardly be told apart."""
        chosen, least = sorted(chosen), _LEAST_NOVELTY
        matrix, target = self.rows.columns(chosen)
        if len(chosen) > len(target):
            return None
        orthogonal, triangle = np.linalg.qr(matrix)
        if not (np.abs(np.diag(triangle)) > least * self._norms[chosen]).all():
            return None
        inverse = np.linalg.inv(triangle)
        if (np.linalg.norm(inverse, axis=1) * self._norms[chosen] > 1 / least).any():
            return None
        coefficients = inverse @ (orthogonal.T @ target)
        coefficients, active, broken = within_bounds(
            self.bounds.columns(chosen), coefficients, inverse
        )
        squares = np.sum((matrix @ coefficients - target) ** 2) + broken
        return Subset(float(squares + self.penalty * len(chosen)), tuple(chosen), active)

    @cached_property
    def _norms(self) -> Array:
        norms: Array = np.linalg.norm(self.rows.matrix, axis=0)
        return norms

    def _descended(self, subset: Subset) -> Subset:
        while True:
            trials = (self.solve(move) for move in self._moves(subset))
            least = subset.score * (1 - 1e-9) - _LEAST_GAIN if subset.chosen else np.inf
            better = (one for one in trials if one and one.score < least)
            if (found := next(better, None)) is None:
                return subset
            subset = found

    def _regrown(self, subset: Subset, count: int, barred: list[int]) -> Subset:
        """With more terms, whether or not they pay as yet."""
        for _ in range(min(count, self.most - len(subset.chosen))):
            added = self._outcomes(subset)[-1, :-1]
            added[barred] = np.inf
            if np.isfinite(added.min()):
                subset = self.solve([*subset.chosen, int(added.argmin())]) or subset
        return subset

    def _moves(self, subset: Subset) -> Iterator[list[int]]:
        """The most promising sets that differ by one term."""
        count, scores = len(subset.chosen), self._outcomes(subset)
        scores += self.penalty * count
        scores[:, -1] -= self.penalty if count > 1 else -np.inf
        scores[-1] += self.penalty if count < self.most else np.inf
        # Where bounds press, the forecast is only a guide; a new term is then the surest way out.
        places = [*np.argsort(scores, axis=None, kind="stable")[:_TRIED_MOVES]]
        places += [scores.shape[1] * count + scores[-1].argmin()]
        for out, new in (divmod(int(place), scores.shape[1]) for place in dict.fromkeys(places)):
            if scores[out, new] < subset.score or (count == 0 and scores[out, new] < np.inf):
                kept = [column for row, column in enumerate(subset.chosen) if row != out]
                yield kept + [new] * (new < scores.shape[1] - 1)

    def _outcomes(self, subset: Subset) -> Array:
        """χ² by the term that goes and the one that comes; the last row and column are for none."""
        chosen, rows = list(subset.chosen), self.rows
        if subset.active.size:
            rows = Linear.stacked([rows, self.bounds.take(subset.active)])
        orthogonal, triangle = np.linalg.qr(rows.matrix[:, chosen])
        inside, explained = orthogonal.T @ rows.matrix, orthogonal.T @ rows.target
        novel, left = rows.matrix - orthogonal @ inside, rows.target - orthogonal @ explained
        # Each chosen column's own direction, which the others lack; then a row of zeros.
        own = np.linalg.inv(triangle)
        own = np.vstack([own / np.linalg.norm(own, axis=1)[:, None], np.zeros(len(chosen))])
        freed, lost = own @ inside, own @ explained
        sizes = np.einsum("ij,ij->j", novel, novel) + freed**2
        usable = sizes > (3 * _LEAST_NOVELTY * self._norms) ** 2
        usable[:, chosen] = False
        gains = (left @ novel + freed * lost[:, None]) ** 2 / np.where(usable, sizes, 1.0)
        without = left @ left + lost**2
        squares = np.column_stack([np.where(usable, without[:, None] - gains, np.inf), without])
        squares[-1, -1] = np.inf
        return squares


def within_bounds(bounds: Linear, free: Array, inverse: Array) -> tuple[Array, Indices, float]:
    """The coefficients that pay least for broken bounds; those bounds; and what they add to χ².

    `free` is the solution without bounds, and `inverse` is R⁻¹, a factor of its covariance.
    The dual problem is non-negative
    least squares, in which only the bounds that have been broken so far take part.
    """
    from scipy.optimize import nnls

    shortfall = -bounds.residuals(free)
    coefficients, broken = free, shortfall
    watched, pulls = np.empty(0, np.intp), np.empty(0)
    for _ in range(12):
        others = broken.copy()
        others[watched] = 0.0
        if not (others > 1e-3).any():
            break
        worst = np.argsort(-others, kind="stable")[:12]
        watched = np.append(watched[pulls > 0], worst[others[worst] > 0])
        levers = (bounds.matrix[watched] @ inverse).T
        target = np.append(np.zeros(len(free)), shortfall[watched])
        pulls = nnls(np.vstack([levers, np.eye(len(watched))]), target, maxiter=2000)[0]
        coefficients = free + inverse @ (levers @ pulls)
        broken = -bounds.residuals(coefficients)
    return coefficients, watched[pulls > 0], float(np.sum(np.maximum(broken, 0) ** 2))
