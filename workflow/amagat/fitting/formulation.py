"""From a model, data and the user's constraints to a problem that can be solved."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from amagat.core.amounts import amount
from amagat.core.errors import FitError, InputError, suggestion
from amagat.fitting.data.measurements import Measurements, all_temperatures, sources
from amagat.fitting.data.weights import LOSSES, has_uncertainty, sigmas
from amagat.fitting.diagnostics.validity import without_limits
from amagat.fitting.problem import Problem
from amagat.fitting.result import Constraint, FitSettings
from amagat.fitting.solving.convergence import check_convergence
from amagat.fitting.solving.solver import cures
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model
from amagat.thermo.observables.nuisance import NEUTRAL
from amagat.thermo.observables.volumetric import AmagatUnits

_NUMBER_WORDS = "no one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905


def counted(number: int, noun: str) -> str:
    word = _NUMBER_WORDS[number] if number < len(_NUMBER_WORDS) else str(number)
    return f"{word} {noun}{'s' * (number != 1)}"


def fitted_rows(model: Model, data: Sequence[Measurements]) -> list[Measurements]:
    """Return the rows that have a value, with a scale for an Amagat unit beyond the fit's range."""
    data = [one.observed() for one in data]
    if not data or not all(map(len, data)):
        return data
    T = all_temperatures(data)

    def is_afloat(one: Measurements) -> bool:
        if not isinstance(one.observable, AmagatUnits) or one.observable.is_ideal:
            return False
        reference, _ = one.observable.reference_state(model.conventions)
        return bool(np.ptp(T) <= 1 < abs(T[0] - reference))

    return [
        replace(one, systematic=(*one.systematic, "scale"))
        if is_afloat(one) and "scale" not in one.systematic
        else one
        for one in data
    ]


def build_problem(model: Model, data: Sequence[Measurements], settings: FitSettings) -> Problem:
    formula, constraints = model.formula, settings.constraints
    check_data(data, settings)
    model.with_constants(dict.fromkeys(constraints, 0.0))  # refuses a misspelt name
    _check_constraints(constraints)
    held = {name for name in formula.fixed if name not in constraints}
    held |= {name for name, rule in constraints.items() if rule.fixed}
    free = tuple(name for name in model.units if name not in held)
    if not free:
        raise InputError("Every constant is fixed, so there is nothing to fit. Free one.")
    problem = Problem(
        without_limits(model.with_constants(settings.given)),
        data,
        free,
        np.concatenate([sigmas(one) for one in data]),
        {name: (rule.minimum, rule.maximum) for name, rule in constraints.items()},
        settings.scale_covariance,
        settings.restraints,
    )
    stated = [one.uncertainty for one in problem.priors.values()] + [1.0] * len(problem.restraints)
    problem = replace(problem, sigma=np.append(problem.sigma, stated))
    if problem.known <= len(problem.names):
        raise FitError(
            f"{counted(problem.known, 'point')} for {counted(len(problem.names), 'constant')}",
            "A fit with errors needs more points than constants. Add points, or fix some constants "
            "({fix}).{simpler}",
            **cures(problem.model, problem.data),
        ).at(sources(data))
    return problem


def check_data(data: Sequence[Measurements], settings: FitSettings) -> None:
    if not data:
        raise InputError("There are no data to fit. Name a data set.")
    if settings.loss not in LOSSES:
        raise InputError(f"There is no loss '{settings.loss}'. {suggestion(settings.loss, LOSSES)}")
    for one in data:
        if not len(one):
            raise FitError(f"no values of {one.quantity}", "Check the selection.").at(
                sources([one])
            )
        if not one.weight > 0:
            raise InputError(f"the weight is {one.weight}. Make it positive.").at(sources([one]))
        for kind in set(one.systematic) - NEUTRAL.keys():
            raise InputError(f"no systematic '{kind}'. {suggestion(kind, NEUTRAL)}").at(
                sources([one])
            )
    if not settings.scale_covariance and not all(map(has_uncertainty, data)):
        raise InputError(
            "an unscaled covariance needs a stated uncertainty for every data set. State them, or "
            "let the covariance be scaled."
        ).at(sources(data))


def _check_constraints(constraints: Mapping[str, Constraint]) -> None:
    for name, rule in constraints.items():
        if rule.fixed and rule.value is None:
            raise InputError(f"The constant {name} is fixed but has no value. Give it one.")
        if not rule.minimum < rule.maximum:
            raise InputError(f"The bounds of {name} leave no room. Widen them, or fix it.")
        if rule.value is not None and not rule.minimum <= rule.value <= rule.maximum:
            raise InputError(f"The value of {name} is outside its bounds. Move one or the other.")


def require_range_of_temperature(problem: Problem, unknowns: Array) -> None:
    """Refuse constants that only a thermostat's scatter would separate, on a single isotherm."""
    T = all_temperatures(problem.data)
    if np.ptp(T) > 1 or any("T" not in one.conditions for one in problem.data):
        return
    level = [one.at(T=np.full(len(one), T[0])) for one in problem.data]
    _, residuals, jacobian = replace(problem, data=level).evaluate(unknowns)
    usable = np.isfinite(residuals)
    if usable.sum() < len(unknowns):
        return
    if check_convergence(problem.names, residuals[usable], jacobian[usable]).inseparable:
        raise FitError(
            "one temperature ({T}) cannot separate the {constants} of {equation}",
            "Add isotherms, or fix some constants ({fix}).{simpler}",
            T=amount("T", float(T.mean())),
            constants=counted(len(problem.free), "constant"),
            equation=problem.model.formula.name,
            **cures(problem.model, problem.data),
        ).at(sources(problem.data))
