"""Many refits to the same rows, each counting them differently, solved together.

A small fit spends its time in calls and not in arithmetic. Here the rows of all the refits pass
through the model at once, each with the constants of its own refit. The steps and the test of
convergence are those of the solver's Gauss-Newton loop.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from amagat.fitting.data.measurements import Measurements, systematic_name
from amagat.fitting.data.weights import (
    robust_threshold,
    robust_weights,
    sigmas,
    uncertain_conditions,
)
from amagat.fitting.problem import Problem
from amagat.fitting.result import Fit
from amagat.numerics.arrays import Array, Indices, Mask
from amagat.numerics.least_squares import triangular_factor
from amagat.thermo.model import Model
from amagat.thermo.observables.nuisance import NEUTRAL

_MOST_ROWS = 400  # with more, one refit at a time is as quick
_MOST_STEPS = 16
_MOST_ROBUST_STEPS = 60
_WELL_SEPARATED = 1e-8  # the least ratio of singular values; the solver judges the others


def refit_together(fit: Fit, counts: Indices) -> Array:
    """Return the unknowns of each refit, which has each row as often as `counts` says.

    A refit that does not plainly settle is NaN, and is left to the solver. So are all where the
    problem is large, has rows beside the data, has rows that are not all predicted alike, or has an
    apparatus, whose unknowns come and go.
    """
    problem, loss = fit.problem, fit.settings.loss
    found = np.full((len(counts), len(fit.unknowns)), np.nan)
    is_plain = not any(one.observable.has_row_data or one.weighing for one in problem.data)
    if not (is_plain and len(problem.sigma) == problem.points <= _MOST_ROWS):
        return found
    unknowns, sigma = (np.tile(x, (len(counts), 1)) for x in (fit.unknowns, problem.sigma))
    active, first_misfit = np.flatnonzero(counts.sum(axis=1) > len(fit.unknowns)), None
    for _ in range(_MOST_STEPS if loss == "linear" else _MOST_ROBUST_STEPS):
        if not active.size:
            break
        batch = _Batch(problem, counts[active], unknowns[active], sigma[active])
        with np.errstate(all="ignore"):
            residuals, jacobian = batch.evaluate()
            steps, settled = batch.gauss_newton(residuals, jacobian, loss)
        misfit = np.sum(batch.counts * np.abs(residuals) ** (2 if loss == "linear" else 1), axis=1)
        first_misfit = misfit if first_misfit is None else first_misfit
        unknowns[active[~settled]] -= steps[~settled]
        # Weights that depend on the constants must have settled too.
        sigma[active[settled]] = batch.take(settled).effective_sigma()
        settled &= np.isclose(sigma[active], batch.sigma, 1e-6, 0).all(axis=1)
        done = active[settled & (misfit <= 1.05 * first_misfit)]
        found[done] = unknowns[done]
        lowest, highest = problem.limits
        going = ~settled & ((lowest <= unknowns[active]) & (unknowns[active] <= highest)).all(
            axis=1
        )
        active, first_misfit = active[going], first_misfit[going]
    return found


@dataclass(frozen=True, eq=False)
class _Batch:
    """Several refits of one problem. Each array has the refits on its first axis."""

    problem: Problem
    counts: Indices
    unknowns: Array
    sigma: Array

    def take(self, refits: Mask) -> "_Batch":
        return _Batch(self.problem, self.counts[refits], self.unknowns[refits], self.sigma[refits])

    def _sets(self) -> Iterator[tuple[Measurements, Model, Indices, Indices]]:
        """Yield each set's rows that count, their model, and the refit and number of each."""
        problem, first = self.problem, 0
        for one in problem.data:
            refits, rows = np.nonzero(self.counts[:, first : first + len(one)])
            constants = dict(zip(problem.free, self.unknowns.T[:, refits], strict=False))
            if refits.size:
                yield one.take(rows), problem.model.with_constants(constants), refits, first + rows
            first += len(one)

    def evaluate(self) -> tuple[Array, Array]:
        """Return (calc − obs)/σ and its derivatives, which are zero in rows that do not count."""
        names, free = self.problem.names, self.problem.free
        residuals, jacobian = (
            np.zeros(self.counts.shape),
            np.zeros((*self.counts.shape, len(names))),
        )
        for one, model, refits, rows in self._sets():
            values = dict(zip(names, self.unknowns.T[:, refits], strict=True))
            scale, offset = (values.get(systematic_name(k, one), x) for k, x in NEUTRAL.items())
            true, gradient = model.gradient(one.predict, free)
            residuals[refits, rows] = scale * true + offset - one.values
            jacobian[refits, rows, : len(free)] = (scale * gradient).T
            for name, slope in one.nuisance_slopes(true).items():
                jacobian[refits, rows, names.index(name)] = slope
        return residuals / self.sigma, jacobian / self.sigma[..., None]

    def gauss_newton(self, residuals: Array, jacobian: Array, loss: str) -> tuple[Array, Mask]:
        """Return each refit's step, or NaN if it has none, and whether it is negligible."""
        points, size = self.counts.sum(axis=1), self.unknowns.shape[1]
        signal = np.sqrt(np.sum(self.counts * (self.problem.observed / self.sigma) ** 2, axis=1))
        weights = self.counts.astype(float)
        if loss != "linear":
            for index, least in enumerate(1e-10 * signal / np.sqrt(points)):
                own = residuals[index]
                threshold = robust_threshold(loss, np.repeat(own, self.counts[index]), least)
                weights[index] *= robust_weights(loss, own / threshold)
        system = np.dstack([jacobian, residuals]) * np.sqrt(weights)[..., None]
        norms = np.linalg.norm(system, axis=1)
        usable = np.isfinite(norms).all(axis=1) & (norms[:, :size] > 0).all(axis=1)
        system = np.where(usable[:, None, None], system, 0.0)
        triangle = triangular_factor(system)[:, :size]
        matrix = np.nan_to_num(triangle[..., :size] / norms[:, None, :size])
        singular = np.linalg.svd(matrix, compute_uv=False)
        usable &= singular[:, -1] > _WELL_SEPARATED * singular[:, 0]
        steps, target = np.full(self.unknowns.shape, np.nan), triangle[..., size:]
        steps[usable] = np.linalg.solve(matrix[usable], target[usable])[..., 0]
        scatter = norms[:, size] / np.sqrt(points)
        is_small = np.linalg.norm(target[..., 0], axis=1) <= 1e-4 * scatter + 1e-14 * signal
        return steps / norms[:, :size], usable & is_small

    def effective_sigma(self) -> Array:
        sigma = self.sigma.copy()
        if any(map(uncertain_conditions, self.problem.data)):
            for one, model, refits, rows in self._sets():
                if uncertain_conditions(one):
                    sigma[refits, rows] = sigmas(one, model)
        return sigma
