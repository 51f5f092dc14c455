"""Which terms of a virial series the data support."""

from collections.abc import Mapping, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from amagat.fitting.data.measurements import Measurements, count_isotherms
from amagat.fitting.solving.linear import LinearProblem, by_letter
from amagat.numerics.arrays import Array, Mask
from amagat.numerics.least_squares import Linear, column_norms, triangular_factor
from amagat.numerics.subsets import SubsetSearch, bic, constant_cost
from amagat.thermo.model import Model

_MOST_POWERS = (6, 5, 4, 4, 3, 3, 2)  # of 1/T, in B, C, D, …
_USUAL_POWERS = (4, 3)  # what nearly every gas needs, given data good enough to show it
# BIC trusts the errors to be independent, and those of one isotherm seldom are. So a term beyond
# the usual ones must stand out by this many standard errors.
_UNUSUAL_SIGNIFICANCE = 4.5
# With nearly as many powers as isotherms, a coefficient can follow each isotherm's own error.
_CROWDED_SIGNIFICANCE = 6.0
_FINEST = 1e-6  # no term is added to explain less than this fraction of the values
# The part of a coefficient that those before it cannot mimic falls about fourfold from one to the
# next. A fall to this fraction means that only the noise is left.
_LEAST_NOVELTY = 0.01
EVERY_TERM = [(d, t) for d, most in enumerate(_MOST_POWERS, 1) for t in range(most)]


class Screen(NamedTuple):
    """What the data allow of EVERY_TERM."""

    usable: Mask
    least_costs: Array
    floor: float  # a sum of squares below which nothing is explained
    most_powers: int  # of 1/T in a coefficient
    rows: int
    triangle: Array  # R of the terms, any further columns and the target


class Choices(NamedTuple):
    terms: list[dict[str, list[float]]]  # best first, by BIC
    best_score: float


def supported_terms(
    model: Model,
    data: Sequence[Measurements],
    about: Mapping[str, float] = {},
    free_scale: bool = False,
) -> Choices:
    """Return the possible sets of virial terms, best first by BIC.

    `about` is as in LinearProblem. With `free_scale`, all the data may be off by one factor.

    Each coefficient has the powers 0, 1, … of 1/T: no more than the isotherms can fix, nor than the
    coefficient before it has. Terms that the data cannot see or tell apart are left out.
    """
    problem, every = LinearProblem(model, data, about), EVERY_TERM
    errors = problem.nuisances() + [problem.common_scale()] * free_scale
    visible, least_costs, floor, most_powers, count, triangle = screened(problem, errors)
    scores: dict[tuple[int, ...], float] = {}
    sizes = range(min(most_powers, max(_MOST_POWERS)), -1, -1)
    choices = {
        tuple(i for i, (d, t) in enumerate(every) if t < counts[d - 1] and visible[i])
        for counts in combinations_with_replacement(sizes, len(_MOST_POWERS))
    }
    search = SubsetSearch(Linear(triangle[:, :-1], triangle[:, -1]))
    always = range(len(every), len(every) + len(errors))
    for chosen in sorted(choices):
        size = len(chosen) + len(errors)
        if not 0 < len(chosen) <= max(count // 2, min(2, count - 1)) or size >= count:
            continue
        if np.isfinite(squares := search.squares([*chosen, *always])):
            costs = np.maximum(constant_cost(count, size), least_costs[list(chosen)])
            scores[chosen] = bic(squares + floor, count, costs.sum())
    best_first = sorted(scores, key=scores.__getitem__)
    terms = [by_letter([every[i] for i in chosen]) for chosen in best_first]
    return Choices(terms, min(scores.values(), default=np.inf))


def screened(problem: LinearProblem, further: Sequence[Sequence[Array]] = ()) -> Screen:
    data, isotherms, every = problem.data, count_isotherms(problem.data), EVERY_TERM
    matrix, target, _ = problem.rows(every, further)
    ideal = LinearProblem(problem.model, data).rows(every)[0] if problem.about else matrix
    visible = _visible(every, ideal[:, : len(every)])
    # Where Z is measured with its slope or curvature in T, an isotherm fixes a power for each.
    orders = len({one.observable.temperature_order for one in data})
    sets = zip(data, problem.sigmas, strict=True)
    floor = _FINEST**2 * sum(np.sum((one.values / sigma) ** 2) for one, sigma in sets)
    # One factorisation serves every choice of columns.
    triangle = triangular_factor(np.column_stack([matrix / column_norms(matrix), target]))
    visible &= _separable(every, triangle[:, : len(every)], visible, isotherms)
    most = isotherms * orders
    costs = _least_costs(every, most, any(one.apparatus for one in data))
    count = min(len(target), round(sum(one.independent for one in data)))
    return Screen(visible, costs, floor, most, count, triangle)


def imitates_a_scale(model: Model, data: Sequence[Measurements], chosen: Choices) -> bool:
    """Return whether one factor on all the p-v-T data would replace two chosen coefficients."""
    if not chosen.terms or not all(one.observable.is_volumetric for one in data):
        return False
    scaled = supported_terms(model, data, free_scale=True)
    is_better = scaled.best_score + _UNUSUAL_SIGNIFICANCE**2 < chosen.best_score
    return is_better and len(scaled.terms[0]) + 2 <= len(chosen.terms[0])


def _visible(terms: Sequence[tuple[int, int]], matrix: Array) -> Mask:
    norms, degrees = np.linalg.norm(matrix, axis=0), np.array([d for d, _ in terms])
    return norms > 1e-10 * np.array([norms[degrees == d].max() for d in degrees])


def _separable(
    terms: Sequence[tuple[int, int]], matrix: Array, visible: Mask, isotherms: int
) -> Mask:
    """Return which terms the data can tell from those of lower density.

    On one isobar or isochore, B(T) can mimic C; on two, B and C can mimic D; and so on.
    """
    degrees, powers = np.array(terms).T
    before = 1.0
    for d in np.unique(degrees[visible])[1:]:
        lower = matrix[:, visible & (degrees < d) & (powers < isotherms)]
        column = matrix[:, np.argmax(visible & (degrees == d))]
        left = np.linalg.norm(column - lower @ np.linalg.lstsq(lower, column, rcond=1e-8)[0])
        if left < _LEAST_NOVELTY * before:
            return degrees < d
        before = float(left)
    return visible


def _least_costs(terms: Sequence[tuple[int, int]], isotherms: int, has_apparatus: bool) -> Array:
    """Return the least fall in BIC for which each term is admitted.

    An apparatus would take up what too short a series leaves, so no term is unusual with one.
    """
    crowded = [t >= max(3, isotherms - 2) for _, t in terms]
    unusual = [d > len(_USUAL_POWERS) or t >= _USUAL_POWERS[d - 1] for d, t in terms]
    least = [_CROWDED_SIGNIFICANCE, 0.0 if has_apparatus else _UNUSUAL_SIGNIFICANCE]
    return np.select([crowded, unusual], least) ** 2
