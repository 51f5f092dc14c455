"""Weighted residuals and their exact Jacobian, and the optimiser that works on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from amagat.fitting.measurements import Measurements
from amagat.thermo.density import BLOCK
from amagat.thermo.model import Model

NEUTRAL = {"scale": 1.0, "offset": 0.0}


def systematic_name(kind: str, data: Measurements) -> str:
    return f"{kind}({data.name})"


@dataclass(frozen=True, eq=False)
class Problem:
    """The unknowns are the `free` constants, then each data set's scale and offset, if fitted."""

    model: Model
    data: Sequence[Measurements]
    free: tuple[str, ...]
    sigma: Any  # of all rows, set after set
    bounds: Mapping[str, tuple[float, float]]

    @property
    def systematic(self) -> dict[str, float]:
        """The fitted scales and offsets, each with the value at which it does nothing."""
        return {
            systematic_name(kind, one): NEUTRAL[kind]
            for one in self.data
            for kind in one.systematic
        }

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.free, *self.systematic)

    @property
    def observed(self) -> Any:
        return np.concatenate([one.values for one in self.data])

    @property
    def limits(self) -> Any:
        """The lower and the upper bounds of the unknowns."""
        return np.array([self.bounds.get(name, (-np.inf, np.inf)) for name in self.names]).T

    def split(self, rows: Any) -> list[Any]:
        """An array over all rows, set by set."""
        return np.split(rows, np.cumsum([len(one) for one in self.data])[:-1])

    def model_at(self, unknowns: Any) -> Model:
        return self.model.with_constants(dict(zip(self.free, map(float, unknowns), strict=False)))

    def evaluate(self, unknowns: Any) -> tuple[Any, Any]:
        """(calc − obs)/σ, and its derivatives by the unknowns (rows × unknowns)."""
        model, names = self.model_at(unknowns), self.names
        calculated, slopes = np.empty(len(self.sigma)), np.zeros((len(names), len(self.sigma)))
        first = 0
        for one in self.data:
            column = {kind: names.index(systematic_name(kind, one)) for kind in one.systematic}
            scale, offset = (unknowns[column[k]] if k in column else NEUTRAL[k] for k in NEUTRAL)
            for start in range(0, len(one), BLOCK):
                part = one if len(one) <= BLOCK else one.take(slice(start, start + BLOCK))
                rows = slice(first + start, first + start + len(part))
                values, gradient = model.gradient(part.predict, self.free)
                calculated[rows] = scale * values + offset
                slopes[: len(self.free), rows] = scale * gradient
                for kind, index in column.items():
                    slopes[index, rows] = values if kind == "scale" else 1.0
            first += len(one)
        slopes /= self.sigma
        return (calculated - self.observed) / self.sigma, slopes.T


class Optimiser:
    """lmfit's `least_squares` on unknowns divided by positive scales, so that all are near 1.

    lmfit sees them as x0, x1, …, in the order of `problem.names`.
    """

    def __init__(self, problem: Problem, start: Any) -> None:
        import lmfit

        self.problem = problem
        residuals, jacobian = problem.evaluate(start)
        # The change in each unknown that would matter, for those that start at or near zero.
        telling = np.linalg.norm(residuals) / np.maximum(np.linalg.norm(jacobian, axis=0), 1e-150)
        self.scales = np.where(np.abs(start) > 1e-6 * telling, np.abs(start), telling)
        self.scales[~((self.scales > 0) & (self.scales < 1e100))] = 1.0
        self._last = (start / self.scales, residuals, jacobian)
        parameters = lmfit.Parameters()
        for index, (x, low, high) in enumerate(
            zip(self._last[0], *problem.limits / self.scales, strict=True)
        ):
            parameters.add(f"x{index}", value=x, min=low, max=high)
        # NaN residuals make the trust region shrink, which is what a step off the gas needs.
        self.minimizer = lmfit.Minimizer(self._residuals, parameters, nan_policy="propagate")

    def unknowns(self, parameters: Any) -> Any:
        return np.array([parameter.value for parameter in parameters.values()]) * self.scales

    def evaluate(self, parameters: Any) -> tuple[Any, Any]:
        scaled = np.array([parameter.value for parameter in parameters.values()])
        if not np.array_equal(scaled, self._last[0]):
            self._last = (scaled, *self.problem.evaluate(scaled * self.scales))
        return self._last[1:]

    def _residuals(self, parameters: Any) -> Any:
        return self.evaluate(parameters)[0].copy()

    def _jacobian(self, parameters: Any) -> Any:
        varies = [parameter.vary for parameter in parameters.values()]
        return (self.evaluate(parameters)[1] * self.scales)[:, varies]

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
                max_nfev=1000,
            )
