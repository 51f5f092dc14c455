"""Fit a model's constants to measurements, or say plainly why that cannot be done."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from amagat.core.errors import FitError
from amagat.fitting.data.measurements import Measurements, sources
from amagat.fitting.dense_fluid import dense_solution, is_dense_fluid
from amagat.fitting.diagnostics.goodness import with_warnings
from amagat.fitting.diagnostics.identifiability import with_identifiability_cautions
from amagat.fitting.diagnostics.validity import with_own_phases, with_validity
from amagat.fitting.formulation import build_problem, fitted_rows, require_range_of_temperature
from amagat.fitting.problem import Problem
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.solving.solver import Solution, solve
from amagat.fitting.solving.starts import best_solution
from amagat.numerics.covariance import Covariance
from amagat.thermo.model import Model

Fitting: TypeAlias = Callable[[Model, Sequence[Measurements], FitSettings], Fit]

_PILOT_ROWS = 200  # a much larger fit starts from the fit of a sample this big


def fit_model(
    model: Model,
    data: Sequence[Measurements],
    settings: FitSettings = FitSettings(),  # noqa: B008 (frozen)
    start: Mapping[str, float] | None = None,
) -> Fit:
    """Fit the model's constants to the data.

    `start` has the constants of a similar fit, and spares the search for starting values.
    """
    problem = build_problem(model, fitted_rows(model, data), settings)
    return finished(_solution(problem, settings, start), settings)


def refit(fit: Fit, problem: Problem) -> Solution:
    """Return a variant of the fit's problem, solved from the fit's constants."""
    if problem.known <= len(problem.names):
        raise FitError("too few points are left", "Add points.").at(sources(fit.problem.data))
    return solve(problem, problem.vector(fit.values), fit.settings.loss, near=True)


def _solution(
    problem: Problem, settings: FitSettings, start: Mapping[str, float] | None
) -> Solution:
    if start is None and is_dense_fluid(problem):
        return dense_solution(problem, settings.given, settings.loss)
    # A start from elsewhere may fail where the search does not, as a sample may lack what the
    # whole has.
    with suppress(FitError):
        if start is None and max(map(len, problem.data)) > 3 * _PILOT_ROWS:
            pilot = problem.sample(_PILOT_ROWS)
            start = best_solution(pilot, settings.given, settings.loss, is_pilot=True).values
        if start is not None and start.keys() >= set(problem.free):
            require_range_of_temperature(problem, problem.vector(start))
            return solve(problem, problem.vector(start), settings.loss, near=True)
    return best_solution(problem, settings.given, settings.loss)


def finished(solution: Solution, settings: FitSettings) -> Fit:
    problem, scaled, count = solution.problem, settings.scale_covariance, len(solution.problem.free)
    covariance = solution.covariance * (solution.variance if scaled else 1.0)
    problem = replace(problem, data=[one.calibrated(solution.values) for one in problem.data])
    model = with_validity(solution.model, problem.data)
    model = with_own_phases(with_identifiability_cautions(model, problem.data), problem.data)
    model = model.with_statistics(
        covariance=Covariance(problem.free, covariance[:count, :count], scaled),
        surrogate=None,  # that of an earlier fit is of other data
    )
    fit = Fit(
        model,
        problem,
        settings,
        solution.unknowns,
        covariance,
        solution.jacobian * solution.sqrt_weights[:, None],
        solution.residuals * solution.sqrt_weights,
        problem.split(problem.observed + problem.differences(solution.residuals)),
    )
    return with_warnings(fit, solution.at_bound)
