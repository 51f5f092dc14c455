"""Starting values, and the search among them for the best minimum."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from amagat.errors import FitError, InputError
from amagat.fitting.linear import LinearProblem, is_linear
from amagat.fitting.measurements import Measurements
from amagat.fitting.posing import require_range_of_temperature
from amagat.fitting.problem import Problem
from amagat.fitting.solver import Solution, solve
from amagat.models.base import Equation

_TRIAL_ROWS = 200  # enough to rank starting values
_MOST_TRIALS = 12

# Made-up gases, whose constants start a fit where the data's own linear problem misleads: the
# critical temperature over the lowest of the data, and the critical volume in m³/mol.
_TYPICAL_GASES = [(ratio, volume) for ratio in (0.05, 0.4, 0.8, 1.2) for volume in (8e-5, 2.5e-4)]


def best_solution(problem: Problem, given: dict[str, float], loss: str) -> Solution:
    """Starts are tried until two reach the lowest minimum, or one where it is sure to be that."""
    found: list[tuple[float, Solution]] = []
    failures = []
    sure = is_linear(problem.data) and loss == "linear" and not given
    for trial, start in enumerate(_starts(problem, given)):
        if trial == 0:
            require_range_of_temperature(problem, start)
        try:
            solution = solve(problem, start, loss)
        except FitError as failure:
            failures.append(failure)
        else:
            if sure and trial == 0:
                return solution
            found.append((_misfit(solution, loss), solution))
            found.sort(key=lambda pair: pair[0])
            if len(found) > 2 and found[1][0] <= 1.001 * found[0][0] + 1e-10 * problem.signal:
                break
        if trial + 1 == _MOST_TRIALS:
            break
    if not found:
        raise failures[0]
    return found[0][1]


def _misfit(solution: Solution, loss: str) -> float:
    return float(np.linalg.norm(solution.residuals, 2 if loss == "linear" else 1))


def _starts(problem: Problem, given: dict[str, float]) -> Iterator[Any]:
    """Vectors of unknowns: the best from the data, then in turn from typical gases and the data."""
    formula = problem.model.formula
    sample = problem.sample(_TRIAL_ROWS)
    known = formula.constants | given
    own = formula.starts(LinearProblem(problem.model, problem.data))
    ranked = _ranked(
        problem, sample, [formula.constants | start | given for start in own] + [known]
    )
    yield from ranked[:1]
    typical = []
    if isinstance(formula, Equation):
        for gas in _typical_gases(problem):
            typical += [formula.constants | start | given for start in formula.starts(gas)[:1]]
    typical = _ranked(problem, sample, typical)
    if not ranked and not typical:
        missing = ", ".join(name for name in problem.free if name not in known)
        raise InputError(f"{formula.name} has no starting value for {missing}. Give each one.")
    for index in range(max(len(typical), len(ranked))):
        yield from typical[index : index + 1] + ranked[index + 1 : index + 2]


def _typical_gases(problem: Problem) -> Iterator[LinearProblem]:
    T = np.concatenate([one.temperatures for one in problem.data])
    T = np.geomspace(T.min(), max(T.max(), 2 * T.min()), 12)
    for ratio, volume in _TYPICAL_GASES:
        # Roughly a simple fluid, in units of its critical volume.
        inverse = ratio * T[0] / T
        B = volume * (0.45 - 1.2 * inverse - 0.42 * inverse**3)
        C = volume**2 * (0.13 + 0.05 * inverse + 0.25 * inverse**3)
        data = [Measurements(name, name, {"T": T}, y) for name, y in (("B", B), ("C", C))]
        yield LinearProblem(problem.model, data)


def _ranked(problem: Problem, sample: Problem, candidates: list[dict[str, float]]) -> list[Any]:
    """By the rows that have no state, then by the misfit of the others."""
    complete = [values for values in candidates if values.keys() >= set(problem.free)]
    vectors = [problem.vector(values) for values in complete]

    def misfit(vector: Any) -> tuple[int, float]:
        model = sample.model_at(vector)
        with np.errstate(all="ignore"):
            calculated = np.concatenate([one.predict(model) for one in sample.data])
            sizes = np.abs(calculated - sample.observed) / sample.sigma
        return int((~np.isfinite(sizes)).sum()), float(np.nansum(sizes))

    return sorted((vector for vector in vectors if np.isfinite(vector).all()), key=misfit)
