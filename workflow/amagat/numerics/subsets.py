"""Which columns of a linear problem to keep.

`SubsetSearch` gives the sum of squares of any subset. A caller whose subsets have a structure ranks
them with `bic`, or walks among them with `descend`. Without a structure, `SubsetSearch.stepwise`
follows Setzmann and Wagner in outline: it adds, drops or exchanges one term until that no longer
helps, then drops a few at random and descends again.
"""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from amagat.numerics.arrays import Array, Indices
from amagat.numerics.least_squares import (
    Linear,
    within_bounds,
)

# The part of a column that the others cannot mimic. With less, rounding decides the coefficient.
_LEAST_NOVELTY = 1e-7
_TRIED_MOVES = 3  # of those that the forecast favours, at each step
_LEAST_GAIN = 0.05  # in the score, for a move to be made
_DROPPED = (2, 6)  # a restart drops at least the first number of terms, and fewer than the second
# A restart goes on from a set whose score is within this factor and this margin of the best.
_WANDERING = (1.02, 2.0)

Candidate = TypeVar("Candidate")


def bic(squares: float, points: int, cost: float) -> float:
    """n·ln χ² + the cost of the constants, for data whose scatter is not known"""
    return float(points * np.log(squares) + cost)


def constant_cost(points: int, constants: int) -> float:
    """Return what BIC charges for each constant, times the small-sample factor of AICc."""
    return float(max(np.log(points), 2) * points / max(points - constants - 1, 1))


def descend(
    start: Candidate,
    moves: Callable[[Candidate], Iterable[Candidate]],
    is_better: Callable[[Candidate, Candidate], bool],
) -> Candidate:
    """Make the first move that gives a better candidate, again and again, until none does."""
    while True:
        better = (one for one in moves(start) if is_better(one, start))
        if (found := next(better, None)) is None:
            return start
        start = found


class Subset(NamedTuple):
    score: float
    chosen: tuple[int, ...]
    coefficients: Array
    active: Indices  # the bounds that it presses on


@dataclass(frozen=True, eq=False)
class SubsetSearch:
    """The score of a subset is its χ², plus a penalty for each term. A broken bound adds to χ²."""

    rows: Linear
    bounds: Linear | None = None
    penalty: float = 0.0
    most: int = sys.maxsize  # terms

    def squares(self, chosen: Sequence[int], held: Mapping[int, float] = {}) -> float:
        """Return the least χ² of these columns, or infinity if they can hardly be told apart.

        The columns in `held` have the coefficients given there. The bounds are not looked at.
        """
        matrix, target = self.rows
        if len(chosen) >= len(target):
            return np.inf
        if held:
            target = target - matrix[:, list(held)] @ list(held.values())
        reflections, _ = np.linalg.qr(np.column_stack([matrix[:, chosen], target]), "raw")
        diagonal = np.abs(np.diagonal(reflections))
        is_separable = (diagonal[:-1] > _LEAST_NOVELTY * self._norms[list(chosen)]).all()
        return float(diagonal[-1] ** 2) if is_separable else np.inf

    def stepwise(self, start: Sequence[int] = (), restarts: int = 0) -> Subset:
        """Return the best subset that moves of one term find, from `start` and its restarts."""
        found = self.solve(start[: self.most]) or self.solve(())
        assert found is not None
        best = found = self._descended(found)
        random = np.random.default_rng(0)
        for _ in range(restarts):
            order = random.permutation(found.chosen).tolist()
            count = min(int(random.integers(*_DROPPED)), len(order))
            if (shaken := self.solve(order[count:])) is None:
                continue
            trial = self._descended(self._regrown(shaken, count + 1, order[:count]))
            # Accepting a slightly worse set lets the search wander out of a hollow.
            factor, margin = _WANDERING
            found = trial if trial.score < factor * best.score + margin else found
            best = trial if trial.score < best.score - _LEAST_GAIN else best
        return best

    def solve(self, chosen: Sequence[int]) -> Subset | None:
        """Fit these columns within the bounds. Return None if they can hardly be told apart."""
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
        active, broken = np.empty(0, np.intp), 0.0
        if self.bounds is not None:
            bounds = self.bounds.columns(chosen)
            coefficients, active, broken = within_bounds(bounds, coefficients, inverse)
        squares = np.sum((matrix @ coefficients - target) ** 2) + broken
        score = float(squares + self.penalty * len(chosen))
        return Subset(score, tuple(chosen), coefficients, active)

    @cached_property
    def _norms(self) -> Array:
        norms: Array = np.linalg.norm(self.rows.matrix, axis=0)
        return norms

    def _descended(self, subset: Subset) -> Subset:
        def is_better(trial: Subset, old: Subset) -> bool:
            return not old.chosen or trial.score < old.score * (1 - 1e-9) - _LEAST_GAIN

        return descend(
            subset, lambda one: filter(None, map(self.solve, self._moves(one))), is_better
        )

    def _regrown(self, subset: Subset, count: int, barred: list[int]) -> Subset:
        """Add the `count` most helpful terms that are not barred, even if they raise the score."""
        for _ in range(min(count, self.most - len(subset.chosen))):
            added = self._outcomes(subset)[-1, :-1]
            added[barred] = np.inf
            if np.isfinite(added.min()):
                subset = self.solve([*subset.chosen, int(added.argmin())]) or subset
        return subset

    def _moves(self, subset: Subset) -> Iterator[list[int]]:
        """Yield the most promising sets that differ from this one by one term."""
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
        """Forecast χ² for each term that may go (rows) and each that may come (columns).

        The last row is for dropping none, and the last column for adding none.
        """
        chosen, rows = list(subset.chosen), self.rows
        if self.bounds is not None and subset.active.size:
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
