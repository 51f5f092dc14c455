"""A fit with some of its constants set to chosen values."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from amagat.fitting.fit import fit_model
from amagat.fitting.problem import Problem
from amagat.fitting.result import Constraint, Fit
from amagat.thermo.model import Model


def with_constants_set(
    fit: Fit, chosen: Mapping[str, float], refit: bool = False
) -> tuple[Model, dict[str, float]]:
    """The model, and its rms on each data set. The other constants are held, or fitted again."""
    problem = fit.problem
    if refit and chosen and set(problem.free) - chosen.keys():
        held = {name: Constraint(value, fixed=True) for name, value in chosen.items()}
        settings = replace(fit.settings, constraints={**fit.settings.constraints, **held})
        fit = fit_model(problem.model, problem.data, settings, fit.values)
        return fit.model, _rms(fit.problem, fit.unknowns)
    problem = replace(problem, model=problem.model.with_constants(chosen))
    unknowns = np.array([{**fit.values, **chosen}[name] for name in problem.names])
    return fit.model.with_constants(chosen), _rms(problem, unknowns)


def _rms(problem: Problem, unknowns: Any) -> dict[str, float]:
    errors = problem.split(problem.evaluate(unknowns).residuals * problem.sigma)
    return {
        one.name: float(np.mean(own**2) ** 0.5)
        for one, own in zip(problem.data, errors, strict=True)
    }
