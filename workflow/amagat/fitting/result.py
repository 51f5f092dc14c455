"""A finished fit, and its figures of merit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from amagat.fitting.measurements import Measurements
from amagat.fitting.problem import Problem
from amagat.fitting.weights import weighting_notes
from amagat.quantities import QUANTITIES
from amagat.thermo.model import Model
from amagat.thermo.model_file import model_to_dict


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

    @property
    def given(self) -> dict[str, float]:
        """The values that the user gave, as starts or fixed."""
        return {name: r.value for name, r in self.constraints.items() if r.value is not None}


def deviations(data: Measurements, calculated: Any) -> dict[str, Any]:
    """Statistics of obs − calc in SI and, where the quantity does not cross zero, in per cent."""

    def statistics(differences: Any) -> dict[str, float] | None:
        if not differences.size:
            return None
        return {
            "bias": float(differences.mean()),
            "mean_absolute": float(np.abs(differences).mean()),
            "rms": float(np.sqrt(np.mean(differences**2))),
            "maximum": float(np.abs(differences).max()),
        }

    both = np.isfinite(data.values) & np.isfinite(calculated)
    observed, difference = data.values[both], (data.values - calculated)[both]
    in_percent = QUANTITIES[data.quantity].residual == "relative" and observed.all()
    return {
        "quantity": data.quantity,
        "unit": QUANTITIES[data.quantity].unit,
        "points": int(both.sum()),
        "absolute": statistics(difference),
        "percent": statistics(100 * difference / observed) if in_percent else None,
    }


@dataclass(frozen=True, eq=False)
class Fit:
    """A fit that converged; one that did not is a FitError."""

    model: Model
    problem: Problem
    settings: FitSettings
    unknowns: Any  # in the order of problem.names, as are the next two
    covariance: Any
    jacobian: Any  # of the residuals
    residuals: Any  # (calc − obs)/σ, times the root of the robust weight
    calculated: list[Any]  # by data set, with its fitted scale and offset
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    status: str = "converged"  # or "poorly determined"

    @property
    def values(self) -> dict[str, float]:
        return dict(zip(self.problem.names, map(float, self.unknowns), strict=True))

    @property
    def errors(self) -> Any:
        return np.sqrt(np.diag(self.covariance))

    @property
    def chi_square(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def is_exact(self) -> bool:
        """Whether the residuals are only the rounding of the arithmetic."""
        return bool(np.sqrt(self.chi_square) <= 1e-10 * self.problem.signal)

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.residuals) - len(self.unknowns)

    def to_dict(self) -> dict[str, Any]:
        """The content of fit.json."""
        problem, errors = self.problem, self.errors
        return model_to_dict(self.model) | {
            "fit": {
                "status": self.status,
                "points": len(self.residuals),
                "degrees_of_freedom": self.degrees_of_freedom,
                "chi_square": self.chi_square,
                "reduced_chi_square": self.chi_square / self.degrees_of_freedom,
                "loss": self.settings.loss,
                "systematic": {
                    name: {"value": value, "stderr": error, "unit": problem.units[name]}
                    for name, value, error in zip(problem.names, self.unknowns, errors, strict=True)
                    if name in problem.systematic
                },
                "data": {
                    one.name: deviations(one, calculated)
                    for one, calculated in zip(problem.data, self.calculated, strict=True)
                },
                "notes": [*self.notes, *weighting_notes(problem.data)],
                "warnings": self.warnings,
            }
        }
