"""What U95 is made of, at the states of the data."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from amagat.core.quantities import QUANTITIES
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.restraints import Restraints
from amagat.fitting.result import Fit
from amagat.fluids.mixture import fractions_in
from amagat.numerics.arrays import Array, Conditions, Phase, Texts
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model
from amagat.thermo.surrogate.posterior import BudgetLine, Part, Surrogate, half_width
from amagat.thermo.tabulation import available, side_by_side
from amagat.uncertainty.surrogate.estimate import SurrogateFit

_PROPERTIES = ("rho", "cp", "w", "mu_JT", "B", "B12")
_STATES = 60
_COVERAGE_FACTOR = 1.96


def budget(fit: Fit, found: SurrogateFit, surrogate: Surrogate) -> dict[str, BudgetLine]:
    conditions, phase = _states(fit)
    names = [name for name in _PROPERTIES if name in available(fit.model, conditions)[0]]
    if fit.model.formula.flexible and np.all(phase == "liquid"):  # which says nothing of B
        names.remove("B")
    properties = partial(side_by_side, names, conditions, phase)
    bias, gradient = fit.model.error_of(properties, surrogate)
    widths = half_width(bias, surrogate.spread(gradient))
    squares: dict[Part, Array] = {
        part: np.sum((factor @ gradient) ** 2, axis=0)
        for part, factor in _factors(found, surrogate).items()
    }
    for part, shift in _followed(fit, found, properties).items():
        bias = bias - shift
        squares[part] += (shift / _COVERAGE_FACTOR) ** 2
    squares["equation"] += (bias / _COVERAGE_FACTOR) ** 2
    values, total, lines = properties(fit.model), np.sum(list(squares.values()), axis=0), {}
    for name, rows in zip(names, np.split(np.arange(len(bias)), len(names)), strict=True):
        if (rows := rows[total[rows] > 0]).size:
            is_relative = QUANTITIES[name].residual == "relative"
            typical = np.median(widths[rows] / (np.abs(values[rows]) if is_relative else 1.0))
            shares = {
                p: round(float(np.mean(s[rows] / total[rows])), 3) for p, s in squares.items()
            }
            lines[name] = BudgetLine(significant(typical, 3), is_relative, shares)
    return lines


def _followed(
    fit: Fit, found: SurrogateFit, properties: Callable[[Model], Array]
) -> dict[Part, Array]:
    """Return how far the model's properties were moved by the errors that many rows share."""
    if not (free := fit.problem.free):
        return {}
    count = len(found.problem.restraints)  # which are of the surrogate's constants, not the model's
    idle = Restraints((), np.empty((count, 0)), np.zeros(count))
    problem = replace(found.problem, model=fit.problem.model, free=free, restraints=idle)
    slopes = np.nan_to_num(problem.evaluate(problem.vector(fit.values)).jacobian)
    sizes = np.maximum(np.linalg.norm(slopes, axis=0), 1e-150)
    by_row = (np.linalg.pinv(slopes / sizes, 1e-10) / sizes[:, None])[: len(free)]
    _, gradient = fit.model.gradient(properties, free)
    own, kinds = len(found.problem.names), _kinds(found)
    errors = found.regression.design[:, own:] * found.posterior.mean[own:]
    parts: tuple[Part, ...] = ("series", "source")
    return {part: by_row @ errors[:, kinds == part].sum(axis=1) @ gradient for part in parts}


def _kinds(found: SurrogateFit) -> Texts:
    return np.array([error.kind for error in found.shared for _ in error.sets])


def _factors(found: SurrogateFit, surrogate: Surrogate) -> dict[Part, Array]:
    """Return the covariance C of the constants, as a sum of FᵀF by cause.

    An unknown of prior deviation d adds (C/d)² to it, and a row a of the design (a·C)².
    """
    posterior, regression = found.posterior, found.regression
    kept, own = posterior.factor[: len(surrogate.names)], len(found.problem.names)
    by_unknown = (posterior.factor / posterior.deviations[:, None]) @ kept.T
    design = regression.design / np.sqrt(posterior.noise)[regression.row_group, None]
    kinds, by_row = _kinds(found), design @ posterior.factor @ kept.T
    stated, untaken = np.split(surrogate.shifts, [len(surrogate.shifts) - found.untaken.any()])
    weighed, known = found.problem.shared_errors, found.problem.known
    of_sources = [weighed.through_shared(by_row)] if weighed else []
    return {
        "equation": untaken,
        "scatter": np.linalg.qr(found.problem.whitened(by_row)[:known]).R,
        "series": by_unknown[own:][kinds == "series"],
        "source": np.vstack([by_unknown[own:][kinds == "source"], *of_sources]),
        "stated": stated,
        "gaps": np.vstack([by_unknown[:own], by_row[known:]]),
    }


def _states(fit: Fit) -> tuple[Conditions, Phase]:
    """Return some measured states and their phases; temperatures alone if none has a pressure."""

    def pressures(data: Measurements) -> Array | None:
        return data.values if data.quantity == "p" else data.pressures

    data = [one for one in fit.problem.data if pressures(one) is not None] or fit.problem.data
    data = [one for one in data if one.observable.has_composition] or data
    total = sum(map(len, data))
    data = [one.take(one.sample_rows(1 + _STATES * len(one) // total)) for one in data]
    states = {"T": np.concatenate([one.temperatures for one in data])}
    for name in fractions_in(data[0].conditions):
        states[name] = np.concatenate([one.conditions[name] for one in data])
    if known := [p for p in map(pressures, data) if p is not None]:
        phases = np.concatenate([np.broadcast_to(one.phase, len(one)) for one in data])
        return states | {"p": np.concatenate(known)}, np.where(phases == "", "gas-first", phases)
    return states, "stable"
