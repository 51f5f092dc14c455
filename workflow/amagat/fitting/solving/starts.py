"""Starting values, and the search among them for the best minimum."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from amagat.core.errors import FitError, InputError
from amagat.fitting.data.measurements import Measurements, all_temperatures
from amagat.fitting.formulation import require_range_of_temperature
from amagat.fitting.problem import Problem
from amagat.fitting.solving.linear import LinearProblem, is_linear
from amagat.fitting.solving.solver import Solution, misfit, solve
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable

_TRIAL_ROWS = 200  # enough to rank starting values
_USUAL_TRIALS = 6
_MOST_TRIALS = 10
# Enough terms to leave only the noise of most gas data
_RICH_SERIES = [(d, t) for d, powers in enumerate((4, 4, 2), 1) for t in range(powers)] + [(3, 3)]

# Made-up gases, whose constants start a fit where the data's own linear problem misleads: the
# critical temperature over the lowest of the data, and the critical volume in m³/mol.
_TYPICAL_GASES = [(ratio, volume) for ratio in (0.05, 0.4, 0.8, 1.2) for volume in (8e-5, 2.5e-4)]


def best_solution(
    problem: Problem, given: dict[str, float], loss: str, is_pilot: bool = False
) -> Solution:
    """Return the lowest minimum from several starts, or the first that leaves only noise.

    A pilot only starts a larger fit, and takes its first start to be near the minimum.
    """
    found: list[Solution] = []
    failures = []
    linear = LinearProblem(problem.model, problem.data)
    for trial, start in enumerate(
        islice(candidate_starts(problem, linear, given), _MOST_TRIALS), 1
    ):
        if trial == 1:
            require_range_of_temperature(problem, start)
        try:
            found.append(_solved(problem, start, loss, is_pilot and trial == 1))
        except FitError as failure:
            failures.append(failure)
        else:
            if _only_noise(found[-1], linear):
                break
        if len(found) > 1 and trial >= _USUAL_TRIALS:
            break
    if not found:
        raise failures[0]
    # Of minima that only rounding tells apart, the first has the likeliest start.
    least = min(misfit(solution.residuals, loss) for solution in found)
    return next(one for one in found if misfit(one.residuals, loss) <= least * (1 + 1e-7))


def _solved(problem: Problem, start: Array, loss: str, maybe_near: bool) -> Solution:
    if maybe_near:
        with suppress(FitError):
            return solve(problem, start, loss, near=True)
    return solve(problem, start, loss)


def _only_noise(solution: Solution, linear: LinearProblem) -> bool:
    """Return whether a far richer equation would do no better."""
    problem = solution.problem
    if np.linalg.norm(solution.residuals) <= 1e-10 * problem.signal:
        return True
    if not is_linear(problem.data) or len(problem.sigma) < 10 * len(_RICH_SERIES):
        return False
    matrix, target, _ = linear.rows(_RICH_SERIES)
    left = matrix @ np.linalg.lstsq(matrix, target)[0] - target
    return bool(np.mean(solution.residuals**2) < 1.2 * np.mean(left**2))


def candidate_starts(
    problem: Problem, linear: LinearProblem, given: dict[str, float]
) -> Iterator[Array]:
    """Yield starts, in turn from the data and from typical gases, the best of each first."""
    formula, sample = problem.model.formula, problem.sample(_TRIAL_ROWS)
    constants = formula.constants | problem.model.ideal_constants
    known = {name: float(value) for name, value in constants.items()} | given
    own = _ranked(sample, [known, *(known | start | given for start in formula.starts(linear))])
    yield from own[:1]
    gases = _typical_gases(problem) if formula.is_equation else ()
    starts = [start for gas in gases for start in formula.starts(gas)[:1]]
    typical = _ranked(sample, [known | start | given for start in starts])
    if not own and not typical:
        missing = ", ".join(name for name in problem.free if name not in known)
        raise InputError(f"{formula.name} has no starting value for {missing}. Give each one.")
    for index in range(max(len(typical), len(own))):
        yield from own[index + 1 : index + 2] + typical[index : index + 1]


def _typical_gases(problem: Problem) -> Iterator[LinearProblem]:
    T = all_temperatures(problem.data)
    for ratio, volume in _TYPICAL_GASES:
        yield typical_gas(problem.model, T, ratio * T.min(), volume)


def typical_gas(model: Model, T: Array, Tc: float, volume: float) -> LinearProblem:
    """Return B and C of a simple fluid with this critical point, roughly, over the range of T."""
    T = np.geomspace(T.min(), max(T.max(), 2 * T.min()), 12)
    B = volume * (0.45 - 1.2 * Tc / T - 0.42 * (Tc / T) ** 3)
    C = volume**2 * (0.13 + 0.05 * Tc / T + 0.25 * (Tc / T) ** 3)
    return LinearProblem(
        model, [Measurements(n, observable(n), {"T": T}, y) for n, y in (("B", B), ("C", C))]
    )


def _ranked(problem: Problem, candidates: list[dict[str, float]]) -> list[Array]:
    """Return the distinct, complete candidates, by fewest rows without a state, then by misfit."""
    complete = [values for values in candidates if values.keys() >= set(problem.free)]
    vectors = dict.fromkeys(tuple(problem.vector(values)) for values in complete)

    def rank(vector: Array) -> tuple[int, float]:
        model, rows = problem.model_at(vector), slice(problem.points)
        with np.errstate(all="ignore"):
            calculated = np.concatenate(
                [
                    one.observable.estimate(model, one.conditions, one.values, one.phase)
                    for one in problem.data
                ]
            )
            sizes = np.abs(calculated - problem.observed[rows]) / problem.sigma[rows]
        return int((~np.isfinite(sizes)).sum()), float(np.nansum(sizes))

    return sorted((np.array(x) for x in vectors if np.isfinite(x).all()), key=rank)
