"""lmfit, set up so that constants of any size can be fitted."""

from typing import Any

import numpy as np

from amagat.fitting.problem import Point, Problem

_MOST_EVALUATIONS = 400


class Optimiser:
    """lmfit's `least_squares` on unknowns divided by positive scales, so that all are near 1.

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
        self._scaled, self._point = unknowns / self.scales, start
        parameters = lmfit.Parameters()
        lowest, highest = problem.limits / self.scales
        for index, value in enumerate(self._scaled):
            parameters.add(f"x{index}", value=value, min=lowest[index], max=highest[index])
        # NaN residuals make the trust region shrink, which is what a step off the gas needs.
        self.minimizer = lmfit.Minimizer(self._residuals, parameters, nan_policy="propagate")

    def evaluate(self, parameters: Any) -> Point:
        scaled = np.array([parameter.value for parameter in parameters.values()])
        if not np.array_equal(scaled, self._scaled):
            self._scaled, self._point = scaled, self.problem.evaluate(scaled * self.scales)
        return self._point

    def _residuals(self, parameters: Any) -> Any:
        return self.evaluate(parameters).residuals.copy()

    def _jacobian(self, parameters: Any) -> Any:
        return self.evaluate(parameters).jacobian * self.scales

    def run(self, loss: str = "linear", threshold: float = 1.0) -> Any:
        """lmfit's result. Its own verdict and covariance are not to be trusted."""
        with np.errstate(all="ignore"):
            return self.minimizer.least_squares(
                jac=self._jacobian,
                x_scale="jac",
                ftol=1e-11,
                xtol=1e-11,
                gtol=None,
                loss=loss,
                f_scale=threshold,
                max_nfev=_MOST_EVALUATIONS,
            )
