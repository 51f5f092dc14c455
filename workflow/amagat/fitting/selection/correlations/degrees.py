"""What the fits of the correlations share: the search among degrees, and their cautions."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from amagat.core.errors import FitError
from amagat.core.messages import Message
from amagat.fitting.data import extent
from amagat.fitting.data.measurements import (
    Measurements,
)
from amagat.fitting.data.weights import (
    robust_deviation,
)
from amagat.fitting.result import Fit
from amagat.fitting.solving.solver import Solution
from amagat.models.correlations.properties import FORMS_OF_DENSITY, SLOPES_OF_DENSITY
from amagat.numerics.arrays import Array
from amagat.numerics.rounding import significant
from amagat.numerics.subsets import bic, constant_cost, descend
from amagat.thermo.model import Model

Degrees: TypeAlias = tuple[int, ...]

_HIGHEST_DEGREE = 7
HELD = -1  # in place of the degree of a polynomial that is absent or held
ROUNDING = 1e-9  # of the values; a fit that is closer than this is no better for it
_OUTLYING = 4.0  # robust standard deviations
_ALONG_A_CURVE = (
    "The pressure of the values of {quantity} changes only together with their temperature, so "
    "their polynomial holds along those states alone, and not at other pressures."
)
_PARTLY_COMPRESSED = (
    "The higher pressures of {quantity} were measured over less than half its range of "
    "temperature. At other temperatures its dependence on pressure may be far off, whatever the "
    "uncertainties say."
)


def best_degrees(
    first: Degrees,
    moves: Callable[[Degrees], Iterable[Degrees]],
    solved: Callable[[Degrees, Solution | None], Solution],
    loss: str,
) -> Solution:
    """Descend from the first degrees to those of the least BIC. Each fit starts from the last."""
    solutions: dict[Degrees, Solution] = {first: solved(first, None)}
    visited = set()

    def score(degrees: Degrees, near: Degrees) -> float:
        problem, residuals = solutions[degrees].problem, solutions[degrees].residuals
        if loss != "linear":  # an outlier must not pay for a term
            most = _OUTLYING * robust_deviation(solutions[near].residuals)
            residuals = np.clip(residuals, -most, most)
        squares = max(float(residuals @ residuals), (ROUNDING * problem.signal) ** 2)
        constants = len(problem.names)
        points = problem.degrees_of_freedom + constants
        return bic(squares, points, constants * constant_cost(points, constants))

    def best_first(near: Degrees) -> list[Degrees]:
        visited.add(near)
        steps = [degrees for degrees in moves(near) if degrees not in visited]
        for degrees in (degrees for degrees in steps if degrees not in solutions):
            with suppress(FitError):
                solutions[degrees] = solved(degrees, solutions[near])
        return sorted(filter(solutions.__contains__, steps), key=lambda step: score(step, near))

    return solutions[descend(first, best_first, lambda a, near: score(a, near) < score(near, near))]


def degree_steps(
    degrees: Degrees, lowest: Sequence[int], highest: Sequence[int]
) -> Iterator[Degrees]:
    """Yield the degrees that differ in one place, or are one higher in the first few.

    The longer steps pass a term that is near zero, or that helps only together with another.
    """
    places = np.eye(len(degrees), dtype=int)
    for step in (*places, *2 * places, *-places, *np.cumsum(places, axis=0)[1:]):
        yield tuple(np.clip(degrees + step, lowest, highest).tolist())


def most_degree(levels: int) -> int:
    """Return the highest degree that so many distinct values fix without swings between them."""
    return min(levels - 1, max(2, levels // 2), _HIGHEST_DEGREE)


def middle(limits: Sequence[float]) -> float:
    return significant(sum(limits) / 2, 3)


def measured_values(data: Measurements, model: Model) -> Array:
    """Return the measured values, as densities if they are in another form of that."""
    return data.states(model)[1] if data.quantity in FORMS_OF_DENSITY[1:] else data.values


def pressure_cautions(name: str, data: Sequence[Measurements], is_liquid: bool) -> list[Message]:
    T, p = extent.states(data)
    if extent.is_one_isobar(p, is_liquid):
        return []
    if not extent.spans_pressures(data, is_liquid):
        is_known = name == "rho" and any(one.quantity in SLOPES_OF_DENSITY for one in data)
        return [] if is_known else [Message("one-curve", _ALONG_A_CURVE, quantity=name)]
    is_partial = np.ptp(T[p > p.min() + np.ptp(p) / 10]) < np.ptp(T) / 2 and np.ptp(T) > 1
    return [Message("partly-compressed", _PARTLY_COMPRESSED, quantity=name)] * bool(is_partial)


def with_cautions(fit: Fit, cautions: Sequence[Message]) -> Fit:
    return replace(
        fit, model=fit.model.with_cautions(*cautions), warnings=(*cautions, *fit.warnings)
    )
