"""A finished fit, and its figures of merit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from amagat.core.messages import Message
from amagat.core.options.fitting import Weights
from amagat.exchange.model_file import model_to_dict
from amagat.fitting.data.weights import weighting_notes
from amagat.fitting.problem import Problem
from amagat.fitting.record import Estimate, FitRecord, Status, deviations, source_weights
from amagat.fitting.restraints import Restraints
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model
from amagat.thermo.observables.nuisance import Nuisance

_ROUNDING_SHARE = 0.01


@dataclass(frozen=True)
class Constraint:
    """What the user says of one constant, in SI."""

    value: float | None = None  # the start, or the value at which it is fixed
    fixed: bool = False
    minimum: float = -np.inf
    maximum: float = np.inf


@dataclass(frozen=True)
class FitSettings:
    constraints: Mapping[str, Constraint] = field(default_factory=dict)
    loss: str = "linear"
    scale_covariance: bool = True
    restraints: Restraints = Restraints()  # noqa: RUF009 (frozen)
    pure: Mapping[int, Model] = field(default_factory=dict)  # a mixture's held components
    weights: Weights = "equal"

    @property
    def is_plain(self) -> bool:
        """Whether the fit is one of least squares, with weights that it did not choose itself."""
        return self.loss == "linear" and self.weights == "equal"

    @property
    def fixed(self) -> dict[str, float]:
        """The values of the constants that the user has fixed."""
        return {name: x for name, x in self.given.items() if self.constraints[name].fixed}

    @property
    def given(self) -> dict[str, float]:
        """The values that the user gave, as starts or fixed."""
        return {name: r.value for name, r in self.constraints.items() if r.value is not None}


@dataclass(frozen=True, eq=False)
class Fit:
    """A fit that converged; one that did not is a FitError."""

    model: Model
    problem: Problem
    settings: FitSettings
    unknowns: Array  # in the order of problem.names, as are the next two
    covariance: Array
    jacobian: Array  # of the residuals
    residuals: Array  # (calc − obs)/σ, times the root of the robust weight
    calculated: list[Array]  # by data set, with its fitted scale and offset
    warnings: tuple[Message, ...] = ()
    notes: tuple[Message, ...] = ()
    status: Status = "converged"

    @property
    def values(self) -> dict[str, float]:
        return self.problem.values(self.unknowns)

    @property
    def errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    @property
    def chi_square(self) -> float:
        residuals = self.residuals[: self.problem.known]
        return float(residuals @ residuals)

    @property
    def is_exact(self) -> bool:
        """Whether the residuals are only the rounding of the arithmetic."""
        return bool(np.sqrt(self.chi_square) <= 1e-10 * self.problem.signal)

    @property
    def degrees_of_freedom(self) -> int:
        return self.problem.degrees_of_freedom

    @property
    def rounding(self) -> dict[str, float]:
        """Steps to which all the constants may be rounded, however they are correlated.

        Rounding moves the residuals by at most Σ|∂r/∂θ|·step/2. Each constant has an equal share
        of the 1 % of |r| that is allowed, in every data set.
        """
        problem = self.problem
        sizes = np.array([[np.linalg.norm(r)] for r in problem.split(self.residuals)])
        slopes = np.array([np.linalg.norm(J, axis=0) for J in problem.split(self.jacobian)])
        allowed = 2 * _ROUNDING_SHARE * sizes / len(problem.free or [0])
        steps = np.min(allowed / np.maximum(slopes, 1e-150), axis=0)
        return dict(zip(problem.free, steps.tolist(), strict=False))

    @property
    def record(self) -> FitRecord:
        problem, values = self.problem, self.values
        errors = dict(zip(problem.names, self.errors.tolist(), strict=True))

        def estimates(unknowns: Mapping[str, Nuisance]) -> dict[str, Estimate]:
            return {
                name: Estimate(values.get(name, one.value), errors.get(name), one.unit)
                for name, one in unknowns.items()
            }

        used = (one.apparatus.used.items() for one in problem.data if one.apparatus)
        return FitRecord(
            self.status,
            problem.points,
            self.degrees_of_freedom,
            self.chi_square,
            self.settings.loss,
            estimates({name: problem.nuisances[name] for name in problem.systematic}),
            {
                one.name: deviations(one, calculated)
                for one, calculated in zip(problem.data, self.calculated, strict=True)
            },
            (*self.notes, *weighting_notes(problem.data)),
            self.warnings,
            estimates(dict(chain(*used))),
            self.rounding,
            {one.name: source_weights(one) for one in problem.data if one.weighing},
        )

    def to_dict(self) -> dict[str, object]:
        """Return the content of fit.json."""
        return model_to_dict(self.model) | {"fit": self.record.to_dict()}
