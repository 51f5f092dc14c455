"""Fit a model's constants to measurements, or say plainly why that cannot be done."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from amagat.errors import FitError
from amagat.fitting.blindness import with_blind_spots
from amagat.fitting.diagnostics import with_warnings
from amagat.fitting.linear import is_linear
from amagat.fitting.measurements import Measurements, sources
from amagat.fitting.posing import pose, require_range_of_temperature
from amagat.fitting.problem import Problem
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.solver import Solution, solve
from amagat.fitting.starts import best_solution
from amagat.fitting.terms import supported_terms
from amagat.fitting.validity import with_validity
from amagat.models.virial import Virial
from amagat.thermo.model import Covariance, Model

_PILOT_ROWS = 200  # a much larger fit starts from the fit of a sample this big
_MOST_SERIES = 12  # choices of virial terms that are tried


def fit_model(
    model: Model,
    data: Sequence[Measurements],
    settings: FitSettings = FitSettings(),  # noqa: B008 (frozen)
    start: Mapping[str, float] | None = None,
) -> Fit:
    """`start` is the result of a like fit, and spares the search for starting values."""
    problem = pose(model, [one.observed() for one in data], settings)
    return _finished(_solution(problem, settings, start), settings)


def refit(fit: Fit, problem: Problem) -> Solution:
    """A variant of the fit's problem, solved from the fit's constants."""
    if len(problem.sigma) <= len(problem.names):
        raise FitError(f"{sources(fit.problem.data)}: too few points are left. Add points.")
    return solve(problem, problem.vector(fit.values), fit.settings.loss, near=True)


def fit_virial(
    model: Model,
    data: Sequence[Measurements],
    settings: FitSettings = FitSettings(),  # noqa: B008 (frozen)
) -> Fit:
    """A virial series with the terms that the data support. `model` gives all but the formula."""
    data = [one.observed() for one in data]
    fit = _first_series(model, data, settings, {})
    if not is_linear(data):  # the choice is better made about this fit than about the ideal gas
        with suppress(FitError):
            fit = _first_series(model, data, settings, fit.model.constants)
    powers = fit.model.formula.options["terms"]
    chosen = "; ".join(f"{letter} with {', '.join(map(str, t))}" for letter, t in powers.items())
    return replace(fit, notes=(f"Virial terms that the data support, as powers of 1/T: {chosen}.",))


def _first_series(
    model: Model, data: Sequence[Measurements], settings: FitSettings, about: Mapping[str, float]
) -> Fit:
    failures = []
    enough = data and all(map(len, data))
    choices = [Virial(terms) for terms in supported_terms(model, data, about)] if enough else []
    allowed = [series for series in choices if settings.constraints.keys() <= series.units.keys()]
    for series in (allowed or choices)[:_MOST_SERIES]:
        try:
            return fit_model(replace(model, formula=series), data, settings)
        except FitError as failure:
            failures.append(failure)
    if failures:
        raise failures[0]
    raise FitError(f"{sources(data)}: too few points or temperatures for a virial fit. Add some.")


def _solution(
    problem: Problem, settings: FitSettings, start: Mapping[str, float] | None
) -> Solution:
    # A start from elsewhere may fail where the search does not, as a sample may lack what the
    # whole has.
    with suppress(FitError):
        if start is None and max(map(len, problem.data)) > 3 * _PILOT_ROWS:
            start = best_solution(problem.sample(_PILOT_ROWS), settings.given, settings.loss).values
        if start is not None and start.keys() >= set(problem.free):
            require_range_of_temperature(problem, problem.vector(start))
            return solve(problem, problem.vector(start), settings.loss, near=True)
    return best_solution(problem, settings.given, settings.loss)


def _finished(solution: Solution, settings: FitSettings) -> Fit:
    problem, scaled, count = solution.problem, settings.scale_covariance, len(solution.problem.free)
    covariance = solution.covariance * (solution.variance if scaled else 1.0)
    model = replace(
        with_blind_spots(with_validity(solution.model, problem.data), problem.data),
        covariance=Covariance(problem.free, covariance[:count, :count], scaled),
    )
    fit = Fit(
        model,
        problem,
        settings,
        solution.unknowns,
        covariance,
        solution.jacobian * solution.roots[:, None],
        solution.residuals * solution.roots,
        problem.split(problem.observed + solution.residuals * problem.sigma),
    )
    return with_warnings(fit, solution.at_bound)
