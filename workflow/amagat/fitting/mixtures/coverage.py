"""Which polynomials in composition the data can fix. B11, B12 and B22 need three compositions."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import comb

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fluids.mixture import SAME_COMPOSITION, Fractions, fractions_in, onto_span
from amagat.models.empirical.virial_mixture import Members, every_group, weight
from amagat.numerics.arrays import Array, Numbers

Polynomial = Callable[[Fractions], Numbers]

_NEAR = 0.05
_MOST_GROUPS = 300  # of one size; no data would fix more


def in_rows(polynomial: Polynomial, data: Measurements) -> Array:
    """Evaluate the polynomial at each row's composition.

    For rows of B12, it is the same combination of its values that B12 is of B.
    """
    x = list(fractions_in(data.conditions).values())
    return (polynomial(x) if x else _cross(polynomial)) + np.zeros(len(data))


def _cross(polynomial: Polynomial) -> Numbers:
    return 2 * polynomial([0.5, 0.5]) - (polynomial([1.0, 0.0]) + polynomial([0.0, 1.0])) / 2


@dataclass(frozen=True, eq=False)
class Coverage:
    points: Array  # compositions × components
    has_B12: bool = False  # measured as such

    @classmethod
    def of(cls, data: Sequence[Measurements], components: int) -> "Coverage":
        parts = [fractions_in(one.observed().conditions) for one in data]
        rows = [np.column_stack(list(x.values())) for x in parts if x]
        return cls(_distinct(np.vstack([np.empty((0, components)), *rows])), not all(parts))

    def with_pure(self, indices: Iterable[int]) -> "Coverage":
        corners = np.eye(self.points.shape[1])[list(indices)]
        return replace(self, points=_distinct(np.vstack([corners, self.points])))

    @property
    def is_one_composition(self) -> bool:
        return len(self.points) == 1 and not self.has_B12

    @cached_property
    def _x(self) -> list[Array]:
        """The fractions by component. Close compositions count as one, as they differ by error."""
        apart = _distinct(self.points, _NEAR)
        return list(onto_span(apart, apart).T)

    def groups(self, size: int, is_second: bool = False) -> list[Members]:
        """Return the coefficients with so many indices that can be told apart, the largest first.

        `is_second` says that they are of B, on which measurements of B12 bear.
        """
        x, count = self._x, self.points.shape[1]

        def column(members: Members) -> Array:
            # A component's own coefficient is told from the others by what is linear in x.
            polynomial = partial(weight, members[:1] if is_pure(members) else members)
            cross = [float(_cross(polynomial))] if self.has_B12 and is_second else []
            return np.append(polynomial(x) + 0 * x[0], cross)

        def rank(members: Members) -> tuple[bool, bool, float]:
            is_measured = self.has_B12 and is_second and members == (0, 1)
            return not is_measured, not is_pure(members), -np.abs(columns[members]).max(initial=0)

        tried = every_group(count, size) if comb(count + size - 1, size) <= _MOST_GROUPS else []
        columns = {members: column(members) for members in tried}
        chosen: list[Members] = []
        for members in sorted(columns, key=rank):
            matrix = np.array([columns[one] for one in (*chosen, members)])
            norms = np.linalg.norm(matrix, axis=1, keepdims=True)
            if norms.min() > 1e-12 and np.linalg.matrix_rank(matrix / norms, 1e-9) > len(chosen):
                chosen.append(members)
        return sorted(chosen)

    @property
    def open_coefficients(self) -> list[Members]:
        """The Bij that can change without changing B at any of the compositions."""
        x, pairs = self._x, every_group(self.points.shape[1], 2)
        matrix = np.array([weight(pair, x) for pair in pairs]).T
        if self.has_B12:
            matrix = np.vstack([matrix, [0, 1, 0]])
        fixed = np.diag(np.linalg.pinv(matrix, 1e-9) @ matrix)
        return [pair for pair, share in zip(pairs, fixed, strict=True) if share < 1 - 1e-6]


def is_pure(members: Members) -> bool:
    return len(set(members)) == 1


def _distinct(rows: Array, near: float = 0.0) -> Array:
    """Keep only the first of rows that differ by rounding, or by the part `near` of a fraction."""
    rows = rows[np.sort(np.unique(rows, axis=0, return_index=True)[1])]
    kept = []
    while len(rows):
        kept.append(rows[0])
        least = np.maximum(near * np.minimum(rows[0], 1 - rows[0]), SAME_COMPOSITION)
        rows = rows[(np.abs(rows - rows[0]) > least).any(axis=1)]
    return np.reshape(kept, (len(kept), rows.shape[1]))
