"""From a start to the nearest minimum, with its covariance; or a FitError that says why not."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from amagat.errors import FitError
from amagat.fitting.measurements import sources
from amagat.fitting.optimiser import Optimiser
from amagat.fitting.problem import Point, Problem
from amagat.fitting.verdict import Verdict, judge
from amagat.fitting.weights import (
    robust_threshold,
    robust_variance,
    robust_weights,
    sigmas,
    uncertain_conditions,
)
from amagat.thermo.model import Model

_MOST_REWEIGHTINGS = 30
_MOST_QUICK_STEPS = 10


class InseparableError(FitError):
    """The data leave a combination of constants free."""


@dataclass(frozen=True, eq=False)
class Solution:
    problem: Problem  # with the final weights
    unknowns: Any
    residuals: Any  # (calc − obs)/σ
    jacobian: Any
    roots: Any  # of each row's robust weight; 1 for least squares
    covariance: Any  # unscaled
    variance: float  # what scales it: the reduced χ², or its robust counterpart
    at_bound: Any

    @property
    def model(self) -> Model:
        return self.problem.model_at(self.unknowns)

    @property
    def values(self) -> dict[str, float]:
        return dict(zip(self.problem.names, map(float, self.unknowns), strict=True))


def solve(problem: Problem, start: Any, loss: str = "linear", near: bool = False) -> Solution:
    """`near` says that the start is the minimum of a like problem."""
    point = problem.evaluate(start) if near else _reaching_every_row(problem, start)
    _require_states(problem, point.residuals)
    threshold = _threshold(problem, point, loss)
    for rounds_left in reversed(range(_MOST_REWEIGHTINGS)):
        quick = _gauss_newton(problem, point) if near and loss == "linear" else None
        point, near = quick or _minimise(problem, point, loss, threshold), True
        sigma, scatter = _effective_sigma(problem, point), _threshold(problem, point, loss)
        same_weights = sigma is problem.sigma or np.allclose(sigma, problem.sigma, 1e-6, 0)
        if (same_weights and abs(scatter / threshold - 1) < 0.02) or not rounds_left:
            break
        ratio = problem.sigma / sigma
        point = Point(point.unknowns, point.residuals * ratio, point.jacobian * ratio[:, None])
        problem, threshold = replace(problem, sigma=sigma), scatter
    return _judged(problem, point, loss, threshold)


def _reaching_every_row(problem: Problem, start: Any) -> Point:
    """Where a start has no state for some rows, fitting the others often brings them in."""
    point, reached = problem.evaluate(start), len(start)
    for _ in range(6):
        rows = np.flatnonzero(np.isfinite(point.residuals))
        if not reached < len(rows) < len(problem.sigma):
            break
        part, reached = problem.take(rows), len(rows)
        if part.names != problem.names:
            break
        point = problem.evaluate(_minimise(part, part.evaluate(point.unknowns)).unknowns)
    return point


def _minimise(
    problem: Problem, start: Point, loss: str = "linear", threshold: float = 1.0
) -> Point:
    optimiser = Optimiser(problem, start)
    point = optimiser.evaluate(optimiser.run(loss, threshold).params)
    # A run that is cut short ends on its last trial, which may be a step off the gas.
    return point if np.isfinite(point.residuals).all() else start


def _gauss_newton(problem: Problem, start: Point) -> Point | None:
    """Undamped steps, which finish a refit in a third of lmfit's time; None if they do not."""
    point, (lowest, highest) = start, problem.limits
    rounding = 1e-14 * problem.signal
    for _ in range(_MOST_QUICK_STEPS):
        norms = np.linalg.norm(point.jacobian, axis=0)
        if not (norms > 0).all():
            break
        step = np.linalg.lstsq(point.jacobian / norms, point.residuals)[0] / norms
        size = np.linalg.norm(point.residuals)
        if (
            np.linalg.norm(point.jacobian @ step)
            <= 1e-5 * size / len(problem.sigma) ** 0.5 + rounding
        ):
            return point if size <= np.linalg.norm(start.residuals) else None
        unknowns = point.unknowns - step
        if not ((lowest <= unknowns) & (unknowns <= highest)).all():
            break
        point = problem.evaluate(unknowns)
    return None


def _threshold(problem: Problem, point: Point, loss: str) -> float:
    if loss == "linear":
        return 1.0
    return robust_threshold(
        loss, point.residuals, 1e-10 * problem.signal / len(problem.sigma) ** 0.5
    )


def _effective_sigma(problem: Problem, point: Point) -> Any:
    if not any(map(uncertain_conditions, problem.data)):
        return problem.sigma
    model = problem.model_at(point.unknowns)
    sets = zip(problem.data, problem.split(problem.sigma), strict=True)
    return np.concatenate(
        [sigmas(one, model) if uncertain_conditions(one) else s for one, s in sets]
    )


def _judged(problem: Problem, point: Point, loss: str, threshold: float) -> Solution:
    unknowns, residuals, jacobian = point
    roots = np.sqrt(robust_weights(loss, residuals / threshold))
    weighted = jacobian if loss == "linear" else jacobian * roots[:, None]
    # On a bound, reaching it would move the fit by a sliver of the scatter.
    shift = np.abs(unknowns - problem.limits).min(axis=0) if problem.bounds else np.inf
    with np.errstate(invalid="ignore"):
        at_bound = shift * np.linalg.norm(weighted, axis=0) <= 1e-4 * np.linalg.norm(
            residuals * roots
        )
    verdict = judge(problem.names, residuals * roots, weighted, problem.signal, at_bound)
    _require_success(problem, verdict)
    variance = threshold**2 * robust_variance(loss, residuals / threshold, len(unknowns))
    return Solution(problem, *point, roots, verdict.covariance, variance, at_bound)


def _require_states(problem: Problem, residuals: Any) -> None:
    if np.isfinite(residuals).all():
        return
    for one, part in zip(problem.data, problem.split(residuals), strict=True):
        if not (finite := np.isfinite(part)).all():
            raise FitError(
                f"{one.place(int(finite.argmin()))}: {problem.model.formula.name} finds no "
                f"{one.quantity} here ({(~finite).sum()} rows in all). Leave out liquid or very "
                "dense rows (--select), give starting values, or choose another equation."
            )


def _require_success(problem: Problem, verdict: Verdict) -> None:
    equation = problem.model.formula.name
    if verdict.inseparable:
        raise InseparableError(
            f"{sources(problem.data)}: these data cannot separate the constants "
            f"{', '.join(verdict.inseparable)} of {equation}. Fix one or more of them (--fix), "
            "add data of another kind or at other temperatures, or use --model virial."
        )
    if not verdict.converged:
        raise FitError(
            f"{sources(problem.data)}: the fit of {equation} did not converge. The data may not "
            "fix all its constants: fix or bound some, give starting values, or use --model virial."
        )
