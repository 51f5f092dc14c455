"""Which terms of a mixture's virial series the data support.

Each term ρᵈ·T⁻ᵗ multiplies a polynomial in composition, whose degree d + 1 is exact. The search
raises and lowers these degrees one at a time, by BIC.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.mixtures.coverage import Coverage, in_rows, is_pure
from amagat.fitting.mixtures.linear import drift_columns
from amagat.fitting.selection.virial_terms import EVERY_TERM, screened
from amagat.fitting.solving.linear import LinearProblem
from amagat.fluids.mixture import Fractions
from amagat.models.empirical.virial_mixture import CrossTerm, Members, weights
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.least_squares import Linear, triangular_factor
from amagat.numerics.subsets import SubsetSearch, bic, constant_cost, descend
from amagat.numerics.threads import one_thread
from amagat.thermo.mixing import held_virial_terms
from amagat.thermo.model import Model

Power = tuple[int, float]  # d and t
Levels = tuple[int, ...]  # for each power, which of its blocks the series has

_MOST_CORRELATION = 0.6


class Block(NamedTuple):
    """One power with one polynomial in composition."""

    terms: list[CrossTerm]
    free: list[int]  # columns of the matrix, as is the next
    held: dict[int, float]  # with the value of each


def supported_cross_terms(
    model: Model,
    data: Sequence[Measurements],
    coverage: Coverage,
    pure: Mapping[int, Model],
    about: Mapping[str, float] = {},
) -> list[list[CrossTerm]]:
    """Return choices of terms, best first, each with those of the held components."""
    linear = LinearProblem(model, list(map(_by_series, data)), about)
    search = _Search(linear, coverage, held_virial_terms(pure))
    with one_thread():
        best = search.run()
        for _ in range(2):
            best = search.run() if best and search.learn_from(best) else best
        if best is None:
            return []
        others = sorted(filter(search.is_possible, search.scores), key=search.score)
        return list(map(search.terms, [search.with_exact_B_and_C(best), *others[:40:4]]))


def _by_series(data: Measurements) -> Measurements:
    """Sort the rows by composition, then by isotherm, then along it."""
    along = data.values if data.pressures is None else data.pressures
    return data.take(np.lexsort([along, data.isotherms()[1], data.compositions()]))


class _Search:
    def __init__(
        self, linear: LinearProblem, coverage: Coverage, held: Mapping[int, Mapping[Power, float]]
    ) -> None:
        own = sorted({power for terms in held.values() for power in terms} - set(EVERY_TERM))
        self.powers: list[Power] = [*EVERY_TERM, *own]
        self.screen = screened(linear)
        degrees = {d: _degrees(coverage, d, bool(held)) for d in {d for d, _ in self.powers}}
        every = list(dict.fromkeys(groups for own in degrees.values() for groups in own))
        every += [((index,),) for index in held]
        shapes = [(groups, members) for groups in every for members in groups]
        further = [[in_rows(partial(_weight, *shape), x) for x in linear.data] for shape in shapes]
        matrix, target, scales = linear.rows(
            self.powers, further + linear.nuisances() + drift_columns(linear)
        )
        alike, shares, errors = np.hsplit(matrix, np.cumsum([len(self.powers), len(shapes)]))
        columns = list(errors.T)
        self.errors, self.rows = list(range(len(columns))), len(target)

        def block(index: int, groups: tuple[Members, ...]) -> Block:
            (d, t), found = self.powers[index], Block([], [], {})
            # Where the others have no such term, a held component still has its own.
            parts = [(groups, one) for one in groups] or [(((i,),), (i,)) for i in held]
            for shape in parts:
                members = shape[1]
                is_held = is_pure(members) and members[0] in held
                if is_held and (d, t) not in held[members[0]]:
                    continue
                if is_held:
                    found.held[len(columns)] = held[members[0]][d, t] / d / scales[index]
                else:
                    found.free.append(len(columns))
                found.terms.append(CrossTerm(d, t, members))
                columns.append(alike[:, index] * shares[:, shapes.index(shape)])
            return found

        usable = self.screen.usable & [t < self.screen.most_powers for _, t in EVERY_TERM]
        usable = np.pad(usable, (0, len(own)))
        self.blocks = [
            [block(index, groups) for groups in [(), *degrees[d] * bool(usable[index])]]
            for index, (d, _) in enumerate(self.powers)
        ]
        both = self.every_row = np.column_stack([*columns, target])
        self.matrix = triangular_factor(both)
        nuisances = {name: x for one in linear.data for name, x in one.nuisances.items()}
        tightness = np.array([1 / one.uncertainty for one in nuisances.values()])
        self.priors = np.diag(np.pad(tightness, (0, len(self.errors) - len(tightness))))
        self.priors = self.priors[self.priors.any(axis=1)]
        self.scores: dict[Levels, float] = {}
        self.scatter = 1.0  # of the rows over their σ, against which a prior weighs
        self.redundancy = 1.0  # how many rows count as one

    def run(self) -> Levels | None:
        """Return the best levels that a descent finds, or None if the data allow no series.

        B keeps the highest degree that the data allow, so that B12 is a constant of its own.
        """
        self.scores, self.subsets = {}, SubsetSearch(self._with_priors(self.matrix))
        first = next((i for i, own in enumerate(self.blocks) if len(own) > 1), 0)
        starts = (self._moved((0,) * len(self.blocks), first, n) for n in range(9, 0, -1))
        levels = next((one for one in starts if any(one) and self.is_possible(one)), None)

        def best_move(levels: Levels) -> list[Levels]:
            moves = (one for one in self._moves(levels) if one[first] == levels[first])
            return [min(moves, key=self.score, default=levels)]

        return levels and descend(levels, best_move, lambda a, b: self.score(a) < self.score(b))

    def learn_from(self, levels: Levels) -> bool:
        """Update the scatter and the redundancy from a fit, and return whether to search again.

        Where neighbours correlate by r, as measured series do, (1 + r)/(1 − r) count as one.
        """
        (matrix, target), (free, held) = self._with_priors(self.every_row), self._columns(levels)
        own = Linear(matrix[:, free], target - matrix[:, list(held)] @ list(held.values()))
        left = own.residuals(own.solved())[: self.rows]
        squares, before = left @ left + self.screen.floor, self.redundancy
        r = np.clip(left[1:] @ left[:-1] / squares, 0, _MOST_CORRELATION)
        self.redundancy = float((1 + r) / (1 - r)) if r > 2 / np.sqrt(self.rows) else 1.0
        self.scatter = float(np.sqrt(squares / self.rows))
        return bool(self.priors.size or self.redundancy > 1.2 * before)

    def with_exact_B_and_C(self, levels: Levels) -> Levels:
        """Give each term of B and C every Bij or Cijk, where the data can tell them apart."""
        for index, (d, _) in enumerate(self.powers):
            exact = self._moved(levels, index, len(self.blocks[index]))
            is_exact = any(len(term.members) > d for term in self.blocks[index][-1].terms)
            if d <= 2 and levels[index] and is_exact and self.is_possible(exact):
                levels = exact
        return levels

    def is_possible(self, levels: Levels) -> bool:
        return self.score(levels) < np.inf

    def terms(self, levels: Levels) -> list[CrossTerm]:
        return [term for own, n in zip(self.blocks, levels, strict=True) for term in own[n].terms]

    def _moves(self, levels: Levels) -> Iterator[Levels]:
        known = dict(zip(self.powers, levels, strict=True))
        for index, (d, t) in enumerate(self.powers):
            is_next = t < 1 or known.get((d, t - 1), 1) or len(self.blocks[index - 1]) == 1
            for step in (-1, 1, 2) if is_next else ():
                yield self._moved(levels, index, levels[index] + step)

    def _moved(self, levels: Levels, index: int, level: int) -> Levels:
        """Set one power's level, and change the others so that the series stays regular.

        No power has a higher degree than the one before it, nor a term that a lower d lacks.
        """
        (d, t), level, moved = self.powers[index], max(level, 0), []
        for (e, s), own, blocks in zip(self.powers, levels, self.blocks, strict=True):
            if e <= d and s <= t and level > levels[index]:
                own = max(own, level if e == d else 1)
            elif s >= t and (e == d or (e > d and not level)) and level < levels[index]:
                own = min(own, level)
            moved.append(min(own, len(blocks) - 1))
        return tuple(moved)

    def score(self, levels: Levels) -> float:
        if levels not in self.scores:
            squares, sizes = self._squares(levels)
            cost = self.redundancy * constant_cost(self.rows, sum(sizes) + len(self.errors))
            least = [*self.screen.least_costs, *[0.0] * len(sizes)]
            costs = sum(max(n * cost, least[index]) for index, n in enumerate(sizes) if n)
            self.scores[levels] = bic(squares + self.screen.floor, self.rows, costs)
        return self.scores[levels]

    def _squares(self, levels: Levels) -> tuple[float, list[int]]:
        """Return the least sum of squares, and the number of constants in each block."""
        free, held = self._columns(levels)
        sizes = [len(own[n].free) for own, n in zip(self.blocks, levels, strict=True)]
        most = max(self.rows // 2, min(3, self.rows - 1))
        if sum(sizes) > most or len(free) >= self.rows + len(self.priors):
            return np.inf, sizes
        return self.subsets.squares(free, held), sizes

    def _columns(self, levels: Levels) -> tuple[list[int], dict[int, float]]:
        """Return the columns that are fitted, and those that are held, with their values."""
        blocks = [own[n] for own, n in zip(self.blocks, levels, strict=True)]
        free = [*self.errors, *(column for block in blocks for column in block.free)]
        return free, {column: value for block in blocks for column, value in block.held.items()}

    def _with_priors(self, matrix: Array) -> Linear:
        """Add a row for each nuisance that has a prior. The last column is the target."""
        priors = np.zeros((len(self.priors), matrix.shape[1]))
        priors[:, : len(self.errors)] = self.scatter * self.priors
        whole = np.vstack([matrix, priors])
        return Linear(whole[:, :-1], whole[:, -1])


def _degrees(coverage: Coverage, d: int, has_held: bool) -> list[tuple[Members, ...]]:
    """Return the coefficients of each degree that tells more compositions apart than the last."""
    found: list[tuple[Members, ...]] = []
    for size in range(has_held, d + 2):
        groups = tuple(coverage.groups(size, d == 1))
        is_cross = coverage.has_B12 and d == 1
        if size == 2 if is_cross else len(groups) > len(found[-1] if found else ()):
            found.append(groups)
    return found


def _weight(groups: tuple[Members, ...], members: Members, x: Fractions) -> Numbers:
    return weights(groups, x)[members]
