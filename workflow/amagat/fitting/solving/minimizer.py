"""lmfit, set up so that constants of any size can be fitted."""

from typing import TYPE_CHECKING

import numpy as np

from amagat.fitting.problem import Point, Problem
from amagat.numerics.arrays import Array

if TYPE_CHECKING:
    import lmfit


class ScaledMinimizer:
    """lmfit's `least_squares` on unknowns that all start at 1, and move on positive scales.

    lmfit sees them as x0, x1, …, in the order of `problem.names`.
    """

    def __init__(self, problem: Problem, start: Point) -> None:
        import lmfit

        self.problem = problem
        unknowns, residuals, jacobian = start
        # The change in each unknown that would matter, for those that start at or near zero.
        with np.errstate(all="ignore"):
            telling = np.linalg.norm(residuals) / np.linalg.norm(jacobian, axis=0)
        small = np.isfinite(telling) & (np.abs(unknowns) <= 1e-6 * telling)
        self.scales = np.where(small, telling, np.abs(unknowns))
        self.scales[self.scales == 0] = 1.0
        self._start = self._point = self._best = start
        self._scaled = np.ones(len(unknowns))
        parameters = lmfit.Parameters()
        lowest, highest = 1 + (problem.limits - unknowns) / self.scales
        for index, value in enumerate(self._scaled):
            parameters.add(f"x{index}", value=value, min=lowest[index], max=highest[index])
        # NaN residuals make the trust region shrink, which is what a step off the gas needs.
        self.minimizer = lmfit.Minimizer(self._residuals, parameters, nan_policy="propagate")

    def _evaluate(self, parameters: "lmfit.Parameters") -> Point:
        scaled = np.array([parameter.value for parameter in parameters.values()])
        if not np.array_equal(scaled, self._scaled):
            unknowns = self._start.unknowns + (scaled - 1) * self.scales
            self._scaled = scaled
            self._point = self.problem.evaluate(np.clip(unknowns, *self.problem.limits))
        return self._point

    def _residuals(self, parameters: "lmfit.Parameters") -> Array:
        return self._evaluate(parameters).residuals.copy()

    def _jacobian(self, parameters: "lmfit.Parameters") -> Array:
        self._best = self._evaluate(parameters)  # it is asked for only where a step is accepted
        return self._best.jacobian * self.scales

    def run(self, loss: str, threshold: float, evaluations: int) -> tuple[Point, bool]:
        """Minimise, and return the last point and whether the evaluations ran out.

        lmfit's own covariance is not used, since it is not accurate enough here.
        """
        with np.errstate(all="ignore"):
            result = self.minimizer.least_squares(
                jac=self._jacobian,
                x_scale="jac",
                ftol=1e-11,
                xtol=1e-11,
                gtol=None,
                loss=loss,
                f_scale=threshold,
                max_nfev=evaluations,
            )
        return (self._best, True) if result.aborted else (self._evaluate(result.params), False)
