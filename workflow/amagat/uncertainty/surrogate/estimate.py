"""Fit the surrogate: the fit's own problem again, with an equation that can take any form."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from amagat.core.errors import FitError
from amagat.fitting.data.weights import has_uncertainty, outlier_weights
from amagat.fitting.problem import Point, Problem
from amagat.fitting.result import Fit
from amagat.fitting.sources.layout import without_copies
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array, Indices, Mask
from amagat.numerics.least_squares import rms
from amagat.numerics.regression import (
    Posterior,
    Regression,
    Variance,
    solve_regression,
)
from amagat.thermo.surrogate.mixture import MixtureSurrogate
from amagat.uncertainty.surrogate.shared_errors import SharedError, shared_errors
from amagat.uncertainty.surrogate.sources import by_source
from amagat.uncertainty.surrogate.start import about_model, first_surrogate

UNREACHED = "no equation of free form was found that reaches the data"

_MOST_PASSES = 10
_LINEAR_ENOUGH = 0.2  # what a step leaves unforeseen, over the scatter
_FINEST = 3e-6  # no scatter is taken to be under this fraction of the values
_IDLE_MODE = 0.05  # of the ideal gas's terms together: the prior size of one that it lacks
_MOST_LOST = 0.2  # of the rows
_SIZE_OF_TERMS = Variance(1.0, 4.0, least=0.5)
# The errors of weighed sources are estimated from their agreement, which flatters those that err
# alike. With this factor, independent halves of the tuning fluids' literature agree as they should.
_AMONG_SOURCES = 1.6
_SHARED_WIDENING = 1.4  # on a variance that a handful of isotherms or sources tell, as Student's


@dataclass(frozen=True, eq=False)
class SurrogateFit:
    """The regression's unknowns are those of the problem, then the shared errors."""

    problem: Problem
    unknowns: Array
    untaken: Array  # the step from them to the posterior's mean, if that was not taken
    regression: Regression
    posterior: Posterior
    shared: list[SharedError]
    weights: Array  # of each row in the regression; zero where the surrogate has no state

    @property
    def equation(self) -> Helmholtz | MixtureSurrogate:
        equation = self.problem.model_at(self.unknowns).formula
        assert isinstance(equation, Helmholtz | MixtureSurrogate)
        return equation.replace(guide=None)

    @property
    def others(self) -> dict[str, float]:
        """The model's constants that are not its equation's."""
        values = zip(self.problem.free, self.unknowns.tolist(), strict=False)
        return dict(list(values)[len(self.problem.model.formula.units) :])


def fit_surrogate(fit: Fit) -> SurrogateFit:
    setting = _Setting.of(fit)
    problem, unknowns = setting.problem, setting.start
    posterior, weights = None, np.ones(len(problem.sigma))
    point = problem.evaluate(unknowns)
    for _ in range(_MOST_PASSES):
        point = point if point.unknowns is unknowns else problem.evaluate(unknowns)
        reached = np.isfinite(point.residuals)
        if reached.mean() < 1 - _MOST_LOST:
            raise FitError(UNREACHED)
        regression = setting.regression(point, weights * reached, posterior)
        posterior = solve_regression(regression, posterior)
        scatter = np.sqrt(posterior.noise)[setting.row_group]
        step = setting.centre + posterior.mean[: len(unknowns)] - unknowns
        if setting.is_still:
            unforeseen = 0 * weights
        else:
            unknowns, unforeseen = _stepped(problem, point, step, scatter, reached)
        residuals = (regression.design @ posterior.mean - regression.target) / (weights * scatter)
        before, weights = weights, outlier_weights(residuals)
        is_linear = rms(unforeseen * weights / scatter) < _LINEAR_ENOUGH
        is_stuck = not setting.is_still and np.all(unknowns == point.unknowns)
        if (is_linear and np.all(weights > before / 2)) or is_stuck:
            break
    assert posterior is not None
    regression = setting.with_widened_variances(regression, posterior, unforeseen * weights)
    posterior = solve_regression(regression, posterior)
    untaken = (setting.centre + posterior.mean[: len(unknowns)] - unknowns) * setting.is_still
    return SurrogateFit(
        problem, unknowns, untaken, regression, posterior, setting.shared, before * reached
    )


def _stepped(
    problem: Problem, point: Point, step: Array, scatter: Array, reached: Mask
) -> tuple[Array, Array]:
    """Shorten the step until the residuals do not grow much.

    Return the new unknowns, and how far their residuals lie from those of the linearisation.
    """
    foreseen = point.residuals + point.jacobian @ step
    allowed = 2 * max(rms((r / scatter)[reached]) for r in (point.residuals, foreseen))
    for share in (1, 0.5, 0.25, 0.1, 0):
        residuals = problem.residuals(point.unknowns + share * step)
        if rms((residuals / scatter)[reached]) <= allowed:
            break
    return point.unknowns + share * step, np.where(reached, residuals - foreseen, 0.0)


@dataclass(frozen=True, eq=False)
class _Setting:
    """What stays the same from pass to pass."""

    problem: Problem
    start: Array
    centre: Array  # of the prior, as is the next
    deviations: Array
    family: Indices  # of each of the equation's constants
    is_still: bool  # the surrogate stays at its start

    @classmethod
    def of(cls, fit: Fit) -> "_Setting":
        model = fit.model
        # In a liquid, an equation far from the data is too far from linear to find its way to them.
        # One that already follows them needs no steps: the regression is made linear about it.
        is_near = model.formula.flexible and model.has_liquid
        data = [one.calibrated(fit.values) for one in fit.problem.data]
        data = without_copies(data) if fit.settings.weights == "sources" else data
        start = (about_model if is_near else first_surrogate)(model, data)
        equation, guide = start.equation, fit.problem.model_at(fit.unknowns)
        surrogate = guide.guiding(equation)
        problem = replace(
            by_source(fit.problem), model=surrogate, free=tuple(surrogate.units), bounds={}
        )
        sigma = np.append(problem.sigma, np.ones(len(start.restraints)))
        problem = replace(problem, sigma=sigma, restraints=start.restraints)
        # Scales, an apparatus and an ideal gas's own terms are left as good as free.
        further = problem.names[len(equation.units) :]
        wide = np.maximum(300 * fit.errors, 1e3 / np.linalg.norm(fit.jacobian, axis=0))
        spreads = dict(zip(fit.problem.names, wide, strict=True))
        values = np.array([(surrogate.constants | fit.values)[name] for name in further])
        idle = _IDLE_MODE * np.sum(np.abs(np.array(list(model.ideal_constants.values()))))
        return cls(
            problem,
            np.append(np.array(list(equation.constants.values())), values),
            np.append(start.centre, values),
            np.append(start.deviations, [spreads.get(name, idle) for name in further]),
            start.family,
            start.is_still,
        )

    @cached_property
    def shared(self) -> list[SharedError]:
        return shared_errors(self.problem)

    @cached_property
    def row_group(self) -> Indices:
        """The data sets, then one group of all the rows whose σ is known."""
        counts = [*map(len, self.problem.data), len(self.problem.sigma) - self.problem.points]
        return np.repeat(np.arange(len(counts)), counts)

    @cached_property
    def counts(self) -> Array:
        """The number of states in each group of rows."""
        states = [x.weighing.share.sum() if x.weighing else len(x) for x in self.problem.data]
        return np.array([*states, len(self.problem.sigma) - self.problem.points], float)

    def regression(self, point: Point, weights: Array, last: Posterior | None) -> Regression:
        """Return the problem, made linear about the point."""
        slopes = np.nan_to_num(point.jacobian)
        design = np.hstack([slopes, *(error.columns for error in self.shared)])
        target = slopes @ (point.unknowns - self.centre) - np.nan_to_num(point.residuals)
        families, further = self.family.max() + 1, len(self.centre) - len(self.family)
        sizes = [further, *(len(error.sets) for error in self.shared)]
        scales = np.append(self.deviations, np.ones(sum(sizes[1:])))
        return Regression(
            design * weights[:, None],
            target * weights,
            self.row_group,
            self._noise(point, last),
            np.append(self.family, families + np.repeat(np.arange(len(sizes)), sizes)),
            [*[_SIZE_OF_TERMS] * families, Variance(), *(error.spread for error in self.shared)],
            np.concatenate([np.full(len(self.centre), -1), *(e.sets for e in self.shared)]),
            scales,
            self.counts,
        )

    def _noise(self, point: Point, last: Posterior | None) -> list[Variance]:
        """Return the prior of each set's variance: that of similar sets, or what it states."""
        problem, spreads = self.problem, []
        sets = zip(problem.data, *map(problem.split, (problem.sigma, point.residuals)), strict=True)
        for one, sigma, residuals in sets:
            least = max(rms(_FINEST * one.values / sigma) ** 2, has_uncertainty(one) * one.weight)
            if one.weighing and one.is_compared:
                spreads.append(Variance((_AMONG_SOURCES * one.weighing.unit) ** 2))
            elif last is None:
                size = max(rms(np.nan_to_num(residuals)) ** 2, least, 1e-20)
                spreads.append(Variance(size, 0.1, least))
            else:
                alike = [
                    n for n, other in enumerate(problem.data) if other.quantity == one.quantity
                ]
                usual = np.average(np.log(last.noise[alike]), weights=last.freedom[alike])
                spreads.append(Variance(np.exp(usual), 2.0 if len(alike) > 1 else 0.1, least))
        return [*spreads, Variance()]

    def with_widened_variances(
        self, regression: Regression, posterior: Posterior, unforeseen: Array
    ) -> Regression:
        """Fix the variances, widened by Student's factor and by the error of the linearisation."""
        from scipy.special import stdtrit

        noise = []
        for number, one in enumerate(self.problem.data):
            freedom = max(posterior.freedom[number] + regression.noise[number].weight, 1.5)
            factor = (
                1.0 if has_uncertainty(one) or one.is_compared else stdtrit(freedom, 0.975) / 1.96
            )
            left = rms(unforeseen[self.row_group == number])
            noise.append(Variance(posterior.noise[number] * factor**2 + left**2))
        noise += regression.noise[len(noise) :]
        variances = posterior.variances.copy()
        variances[len(variances) - len(self.shared) :] *= _SHARED_WIDENING
        return replace(regression, noise=noise, priors=list(map(Variance, variances)))
