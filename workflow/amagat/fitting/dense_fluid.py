"""The fit of a short equation to p-v-T data in the liquid, or near the critical point.

There a density jumps to another root as the constants move, and each is dear to find. The pressure
at the measured density does neither. So the search among starts is made in pressure, weighted by
the stiffness of the generic multiparameter fluid, and the fit proper only has to finish it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from amagat.core.errors import FitError
from amagat.core.messages import Setting
from amagat.fitting.data.measurements import Measurements, sources
from amagat.fitting.formulation import require_range_of_temperature
from amagat.fitting.problem import Problem
from amagat.fitting.selection.multiparameter.initial_estimate import initial_estimate
from amagat.fitting.selection.multiparameter.rows import SOFT
from amagat.fitting.solving.linear import LinearProblem
from amagat.fitting.solving.solver import (
    FEWEST_TO_CHOOSE,
    InseparableError,
    Solution,
    mirror_image,
    misfit,
    solve,
)
from amagat.fitting.solving.starts import candidate_starts
from amagat.numerics.arrays import Array
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model

_DENSE = 0.4  # a lower Z is found only in the liquid, or within some 10 % of the critical point
_THIN = 0.6  # a Z above which any short equation can follow a gas
_STARTS, _FINISHED = 5, 2
_ROWS = 300  # of a data set


class BeyondEquationError(FitError):
    """The equation cannot follow the fluid where it is dense."""


def is_dense_fluid(problem: Problem) -> bool:
    model = problem.model
    if model.mixture or model.formula.flexible:
        return False
    return model.formula.is_equation and any(
        (one.compression_factors(model, ideal_reference=True) < _DENSE).sum() > 1
        for one in _volumetric(problem.data)
    )


def _volumetric(data: Sequence[Measurements]) -> list[Measurements]:
    return [one for one in data if one.observable.is_volumetric]


def dense_solution(problem: Problem, given: dict[str, float], loss: str) -> Solution:
    pressures = _Pressures.of(problem.sample(_ROWS))
    linear = LinearProblem(problem.model, problem.data)
    starts = list(islice(candidate_starts(problem, linear, given), _STARTS))
    require_range_of_temperature(problem, starts[0])
    ends = [pressures.minimum(start, loss) for start in starts]
    best = int(np.argmin([cost for cost, _ in ends]))
    ends.append(pressures.minimum(mirror_image(problem, starts[best], ends[best][1]), loss))
    distinct = {f"{cost:.3g}": end for cost, end in sorted(ends, key=lambda end: end[0])}
    found, failures = [], []
    for end in list(distinct.values())[:_FINISHED]:
        try:
            found.append(solve(problem, end, loss, is_patient=False))
        except FitError as failure:
            failures.append(failure)
    if found:
        return min(found, key=lambda one: misfit(one.residuals, loss))
    if isinstance(failures[0], InseparableError) or problem.points < FEWEST_TO_CHOOSE:
        raise failures[0]
    thin = _highest_thin_pressure(problem)
    raise BeyondEquationError(
        "{equation} cannot follow these data in the liquid or near the critical point: {why}",
        "Use {helmholtz}, which can" + (", or keep the thin gas with {select}." if thin else "."),
        equation=problem.model.formula.name,
        why=failures[0].reason,
        helmholtz=Setting("model", "helmholtz"),
        select=Setting("select", {"p": f"..{thin} MPa"}),
    ).at(*failures[0].places or [sources(problem.data)])


def _highest_thin_pressure(problem: Problem) -> float | None:
    """Return a pressure in MPa below which every row is a thin gas, if enough rows lie there."""
    sets = _volumetric(problem.data)
    p = np.concatenate([one.conditions["p"] for one in sets])
    Z = np.concatenate(
        [one.compression_factors(problem.model, ideal_reference=True) for one in sets]
    )
    limit = significant(0.94 * p[Z < _THIN].min() / 1e6, 2)  # which rounding keeps below that row
    return limit if np.sum(p <= 1e6 * limit) > 2 * len(problem.names) else None


@dataclass(frozen=True, eq=False)
class _Pressures:
    """p/RT at the measured densities, with weights that make its residuals errors in density."""

    problem: Problem
    T: Array
    rho: Array
    target: Array
    weights: Array

    @classmethod
    def of(cls, problem: Problem) -> "_Pressures":
        sets = zip(problem.data, problem.split(problem.sigma), strict=True)
        parts = [
            (*one.states(problem.model, ideal_reference=True), one.values / sigma)
            for one, sigma in sets
            if one.observable.is_volumetric
        ]
        columns = np.concatenate(parts, axis=1)
        T, rho, Z, precision = columns[:, columns[1] > 0]
        _, stiffness = initial_estimate(problem.model, _volumetric(problem.data), None).isotherm(T)(
            rho
        )
        return cls(problem, T, rho, rho * Z, precision / (rho * np.maximum(stiffness, SOFT * Z)))

    def minimum(self, start: Array, loss: str) -> tuple[float, Array]:
        """Minimise from `start`, and return the misfit and the unknowns at the minimum."""
        from scipy.optimize import least_squares

        problem, scales = self.problem, np.where(start == 0, 1.0, np.abs(start))

        def weighted(model: Model) -> Array:
            return self.weights * (model.equation.isotherm(self.T)(self.rho)[0] - self.target)

        def residuals(x: Array) -> Array:
            model = problem.model_at(x * scales)
            is_within = self.rho.max() < model.equation.density_limit
            return np.nan_to_num(weighted(model), nan=1e10) if is_within else 1e10 + 0 * self.T

        def jacobian(x: Array) -> Array:
            slopes = problem.model_at(x * scales).gradient(weighted, problem.free)[1]
            return np.pad(np.nan_to_num(slopes.T), ((0, 0), (0, len(x) - len(slopes)))) * scales

        with np.errstate(all="ignore"):
            bounds = tuple(problem.limits / scales)
            found = least_squares(
                residuals, start / scales, jacobian, bounds, x_scale="jac", ftol=1e-6, max_nfev=100
            )
        return misfit(found.fun, loss), found.x * scales
