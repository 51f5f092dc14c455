"""Step something over a grid, and follow the constants, the misfit and chosen properties."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import FitError
from amagat.fitting.fit import fit_model
from amagat.fitting.problem import Problem
from amagat.fitting.result import Constraint, Fit
from amagat.fitting.verdict import failure_reason
from amagat.quantities import QUANTITIES, header
from amagat.sensitivity.steps import Stepwise
from amagat.sensitivity.targets import Target, values_of
from amagat.thermo.model import Model


class Sweep(Stepwise):
    """A row for each combination of the values. `note` says why a row has empty cells."""

    values: Mapping[str, Sequence[Any]]

    @abstractmethod
    def outcome(self, chosen: dict[str, Any]) -> dict[str, Any]:
        """The cells of one row; or a FitError."""

    def label(self, name: str, value: Any) -> tuple[str, Any]:
        """The column and the cell that show a stepped value."""
        return name, value

    @property
    def steps(self) -> int:
        return prod(map(len, self.values.values()))

    def step(self, number: int) -> dict[str, Any]:
        places: Any = np.unravel_index(number, [len(values) for values in self.values.values()])
        chosen = {name: self.values[name][i] for name, i in zip(self.values, places, strict=True)}
        row = dict(self.label(name, value) for name, value in chosen.items())
        try:
            return row | self.outcome(chosen)
        except FitError as failure:
            return row | {"note": f"failed: {failure_reason(failure)}"}

    def combine(self, results: Sequence[Any]) -> pd.DataFrame:
        table = pd.DataFrame(results)
        return table[[*table.columns.drop("note"), "note"]]


def outcome_cells(
    model: Model, targets: Sequence[Target], misfit: Mapping[str, float] = {}
) -> dict[str, Any]:
    cells = {header(n, model.formula.units[n]): float(x) for n, x in model.constants.items()}
    cells |= misfit
    for target, value in zip(targets, values_of(targets, model), strict=True):
        cells[header(target.name, target.unit)] = value
    lacking = [name for name, value in cells.items() if np.isnan(value)]
    return cells | {"note": f"no stable state for {', '.join(lacking)}" if lacking else ""}


def misfit_cells(problem: Problem, unknowns: Any) -> dict[str, float]:
    residuals = problem.evaluate(unknowns).residuals
    return {
        header(f"rms {one.name}", QUANTITIES[one.quantity].unit): float(np.mean(errors**2) ** 0.5)
        for one, errors in zip(problem.data, problem.split(residuals * problem.sigma), strict=True)
    }


@dataclass(frozen=True, eq=False)
class ConstantSweep(Sweep):
    """The other constants are held at their fitted values, or fitted again at each step."""

    fit: Fit
    values: Mapping[str, Sequence[float]]
    targets: Sequence[Target] = ()
    refit: bool = False

    def __post_init__(self) -> None:
        self.fit.model.with_constants(self.values)  # refuses a misspelt name

    def label(self, name: str, value: Any) -> tuple[str, Any]:
        return header(name, self.fit.model.formula.units[name]), float(value)

    def outcome(self, chosen: dict[str, Any]) -> dict[str, Any]:
        fit, problem = self.fit, self.fit.problem
        if self.refit and set(problem.free) - chosen.keys():
            held = {name: Constraint(value, fixed=True) for name, value in chosen.items()}
            settings = replace(fit.settings, constraints={**fit.settings.constraints, **held})
            fit = fit_model(problem.model, problem.data, settings, fit.values)
            return outcome_cells(fit.model, self.targets, misfit_cells(fit.problem, fit.unknowns))
        problem = replace(problem, model=problem.model.with_constants(chosen))
        unknowns = np.array([(fit.values | chosen)[name] for name in problem.names])
        misfit = misfit_cells(problem, unknowns)
        return outcome_cells(fit.model.with_constants(chosen), self.targets, misfit)
