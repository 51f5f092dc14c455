"""From a start to the nearest minimum, with its covariance; or a FitError that says why not."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from amagat.core.errors import FitError
from amagat.core.messages import Message, Setting
from amagat.fitting.data.measurements import Measurements, has_liquid, sources
from amagat.fitting.data.weights import (
    has_uncertainty,
    robust_threshold,
    robust_variance,
    robust_weights,
    sigmas,
    uncertain_conditions,
)
from amagat.fitting.problem import Point, Problem
from amagat.fitting.solving.convergence import Convergence, check_convergence
from amagat.fitting.solving.minimizer import ScaledMinimizer
from amagat.numerics.arrays import Array, Mask
from amagat.numerics.least_squares import rms
from amagat.thermo.model import Model

_MOST_REWEIGHTINGS = 12
_MOST_QUICK_STEPS = 12
_MOST_REWEIGHTED_STEPS = 60  # under a robust loss, where convergence is only linear
_USUAL_EVALUATIONS = 60
_MOST_EVALUATIONS = 300
FEWEST_TO_CHOOSE = 8  # points, from which helmholtz can choose its terms


class InseparableError(FitError):
    """The data leave a combination of constants free."""


@dataclass(frozen=True, eq=False)
class Solution:
    problem: Problem  # with the final weights
    unknowns: Array
    residuals: Array  # (calc − obs)/σ
    jacobian: Array
    sqrt_weights: Array  # of the robust loss, for each row; 1 for least squares
    covariance: Array  # unscaled
    variance: float  # what scales it: the reduced χ², or its robust counterpart
    at_bound: Mask

    @property
    def model(self) -> Model:
        return self.problem.model_at(self.unknowns)

    @property
    def values(self) -> dict[str, float]:
        return self.problem.values(self.unknowns)


def cures(model: Model, data: Sequence[Measurements]) -> dict[str, object]:
    """Return what the cure of a failed fit may name. `simpler` is a sentence, or is empty.

    It offers an equation that has fewer constants than the one that failed, and than there are
    points. That is never one for the gas alone, if the data have a liquid.
    """
    ladder = {"peng-robinson": 3, "van-der-waals": 2} if has_liquid(data) else {"virial": 1}
    most = min(ladder.get(model.formula.name, np.inf), sum(map(len, data)))
    names = [name for name, constants in ladder.items() if constants < most]
    simpler = names and Message(
        "cure", " Or use {model} instead.", model=Setting("model", names[0])
    )
    return {"fix": Setting("fix"), "select": Setting("select"), "simpler": simpler or ""}


def solve(
    problem: Problem,
    start: Array,
    loss: str = "linear",
    near: bool = False,
    is_patient: bool = True,
) -> Solution:
    """Minimise from `start`, renewing the weights until they settle, or raise a FitError.

    `near` says that the start is the minimum of a like problem.

    Unless it `is_patient`, it gives up where many rows have no state, or the descent crawls.
    """
    point = problem.evaluate(start) if near else _reaching_every_row(problem, start, is_patient)
    _require_states(problem, point.residuals)
    threshold = _threshold(problem, point, loss)
    for rounds_left in reversed(range(_MOST_REWEIGHTINGS)):
        if near and (quick := _gauss_newton(problem, point, loss)):
            point, threshold = quick, _threshold(problem, quick, loss)
        else:
            point, near = _minimise(problem, point, loss, threshold, is_patient), True
        sigma, scatter = _effective_sigma(problem, point), _threshold(problem, point, loss)
        same_weights = sigma is problem.sigma or np.allclose(sigma, problem.sigma, 1e-6, 0)
        if (same_weights and abs(scatter / threshold - 1) < 0.02) or not rounds_left:
            break
        ratio = problem.sigma / sigma
        point = Point(point.unknowns, point.residuals * ratio, point.jacobian * ratio[:, None])
        problem, threshold = replace(problem, sigma=sigma), scatter
    return _checked(problem, point, loss, threshold)


def _reaching_every_row(problem: Problem, start: Array, is_patient: bool) -> Point:
    """Evaluate the start. If it has no state for some rows, fit the others to bring them in."""
    point = problem.evaluate(start)
    reached = len(start) if is_patient else int(0.97 * len(problem.sigma)) - 1
    for _ in range(6 if is_patient else 2):
        rows = np.flatnonzero(np.isfinite(point.residuals))
        if not reached < len(rows) < len(problem.sigma):
            break
        part, reached = problem.take(rows), len(rows)
        if part.names != problem.names:
            break
        end = _minimise(part, part.evaluate(point.unknowns), is_patient=is_patient)
        point = problem.evaluate(end.unknowns)
    return point


def _minimise(
    problem: Problem,
    start: Point,
    loss: str = "linear",
    threshold: float = 1.0,
    is_patient: bool = True,
) -> Point:
    point, crawling = ScaledMinimizer(problem, start).run(loss, threshold, _USUAL_EVALUATIONS)
    if not (crawling and is_patient):
        return point
    if quick := _gauss_newton(problem, point, loss):
        return quick
    mirrored = problem.evaluate(mirror_image(problem, start.unknowns, point.unknowns))
    if np.isfinite(mirrored.residuals).all():
        other, _ = ScaledMinimizer(problem, mirrored).run(loss, threshold, _USUAL_EVALUATIONS)
        point = min(point, other, key=lambda end: misfit(end.residuals, loss))
    return ScaledMinimizer(problem, point).run(loss, threshold, _MOST_EVALUATIONS)[0]


def misfit(residuals: Array, loss: str) -> float:
    """Return a size by which two minima of one problem can be compared."""
    return float(np.linalg.norm(residuals, 2 if loss == "linear" else 1))


def mirror_image(problem: Problem, start: Array, end: Array) -> Array:
    """Return `end` with the signs changed of the constants that sank and soared most.

    Where a product of two constants is what counts, one may sink to zero as the other soars.

    The minimum then lies where both have the other sign, which no descent can reach.
    """
    growth = np.abs(end) / np.where(start == 0, np.nan, np.abs(start))
    growth = np.nan_to_num(growth, nan=1.0)
    signs = np.where((growth == growth.min()) | (growth == growth.max()), -1, 1)
    return np.clip(signs * end, *problem.limits)


def _gauss_newton(problem: Problem, start: Point, loss: str) -> Point | None:
    """Finish a refit by undamped steps, or return None if they do not settle.

    Near the minimum they are quicker than lmfit; docs/benchmarks.md has the figure.
    """
    point, (lowest, highest) = start, problem.limits
    for _ in range(_MOST_QUICK_STEPS if loss == "linear" else _MOST_REWEIGHTED_STEPS):
        residuals, jacobian, _ = _weighted(point, loss, _threshold(problem, point, loss))
        norms = np.linalg.norm(jacobian, axis=0)
        if not np.isfinite(residuals).all() or not ((norms > 0) & (norms < np.inf)).all():
            break
        step = np.linalg.lstsq(jacobian / norms, residuals)[0] / norms
        if np.linalg.norm(jacobian @ step) <= 1e-4 * rms(residuals) + 1e-14 * problem.signal:
            astray = misfit(point.residuals, loss) > 1.05 * misfit(start.residuals, loss)
            return None if astray else point
        unknowns = point.unknowns - step
        if not ((lowest <= unknowns) & (unknowns <= highest)).all():
            break
        point = problem.evaluate(unknowns)
    return None


def _weighted(point: Point, loss: str, threshold: float) -> tuple[Array, Array, Array]:
    """Return the residuals and Jacobian times √weight of the robust loss, and that √weight."""
    sqrt_weights = np.sqrt(robust_weights(loss, point.residuals / threshold))
    jacobian = point.jacobian if loss == "linear" else point.jacobian * sqrt_weights[:, None]
    return point.residuals * sqrt_weights, jacobian, sqrt_weights


def _threshold(problem: Problem, point: Point, loss: str) -> float:
    if loss == "linear":
        return 1.0
    return robust_threshold(
        loss, point.residuals[: problem.known], 1e-10 * problem.signal / len(problem.sigma) ** 0.5
    )


def _effective_sigma(problem: Problem, point: Point) -> Array:
    if not any(map(uncertain_conditions, problem.data)) and not problem.priors:
        return problem.sigma
    model, values = problem.model_at(point.unknowns), problem.values(point.unknowns)
    parts = [
        sigmas(one.calibrated(values), model) if uncertain_conditions(one) else sigma
        for one, sigma in zip(problem.data, problem.split(problem.sigma), strict=True)
    ]
    # A covariance that is scaled by the scatter must still leave a prior its stated uncertainty.
    residuals, freedom = point.residuals[: problem.points], problem.points - len(problem.names)
    scatter = np.sqrt(residuals @ residuals / max(freedom, 1)) if problem.scaled else 1.0
    stated = [one.uncertainty / max(scatter, 1e-12) for one in problem.priors.values()]
    return np.concatenate([*parts, stated, problem.sigma[problem.known :]])


def _checked(problem: Problem, point: Point, loss: str, threshold: float) -> Solution:
    residuals, jacobian, sqrt_weights = _weighted(point, loss, threshold)
    # On a bound, reaching it would move the fit by a sliver of the residuals.
    gap = np.abs(point.unknowns - problem.limits).min(axis=0)
    with np.errstate(invalid="ignore"):
        at_bound = gap * np.linalg.norm(jacobian, axis=0) <= 1e-6 * np.linalg.norm(residuals)
    convergence = check_convergence(problem.names, residuals, jacobian, problem.signal, at_bound)
    _require_success(problem, convergence, point.unknowns)
    variance = threshold**2 * robust_variance(
        loss, point.residuals[: problem.known] / threshold, problem.degrees_of_freedom
    )
    return Solution(problem, *point, sqrt_weights, convergence.covariance, variance, at_bound)


def _require_states(problem: Problem, residuals: Array) -> None:
    if np.isfinite(residuals).all():
        return
    formula = problem.model.formula
    can_turn = not (formula.flexible or formula.is_mixture) and problem.points >= FEWEST_TO_CHOOSE
    for one, part in zip(problem.data, problem.split(residuals), strict=True):
        if not (finite := np.isfinite(part)).all():
            raise FitError(
                f"{problem.model.formula.name} finds no {one.quantity} here "
                f"({(~finite).sum()} rows in all)",
                "Check those rows, leave them out with {select}, or give starting values"
                + (", or fit with {model}." if can_turn else "."),
                model=Setting("model", "helmholtz"),
                **cures(problem.model, problem.data),
            ).at(one.place(int(finite.argmin())))


def _require_success(problem: Problem, convergence: Convergence, unknowns: Array) -> None:
    equation = problem.model.formula.name
    if convergence.inseparable:
        for one, sigma in zip(problem.data, problem.split(problem.sigma), strict=True):
            if has_uncertainty(one) and sigma.min() < 1e-4 * np.median(sigma):
                raise FitError(
                    "its uncertainty is so much smaller than the others that they count for "
                    "nothing",
                    "Correct it.",
                ).at(one.place(int(sigma.argmin())))
        raise InseparableError(
            f"these data cannot separate the constants {', '.join(convergence.inseparable)} of "
            f"{equation}",
            "Fix one or more of them ({fix}), or add data of another kind or at other "
            "temperatures.{simpler}",
            **cures(problem.model, problem.data),
        ).at(sources(problem.data))
    if not convergence.converged:
        drift = np.abs(convergence.step) / (np.abs(unknowns) + 1e-150)
        raise FitError(
            f"the fit of {equation} did not converge; {problem.names[drift.argmax()]} drifts most",
            "The data may not fix every constant: fix or bound some ({fix}), give starting values, "
            "or leave out the densest rows ({select}).{simpler}",
            **cures(problem.model, problem.data),
        ).at(sources(problem.data))
