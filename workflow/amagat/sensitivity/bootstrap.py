"""Refits to data drawn again, with replacement, from the data."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import FitError, InputError, suggestion
from amagat.fitting.fit import refit
from amagat.fitting.measurements import group_temperatures
from amagat.fitting.result import Fit
from amagat.fitting.solver import InseparableError
from amagat.models.base import Equation
from amagat.sensitivity.intervals import linear_intervals
from amagat.sensitivity.steps import Stepwise, generator
from amagat.sensitivity.targets import Target, values_of

UNITS_OF_DRAWING = ("points", "isotherms")
_FEW_ISOTHERMS = 10
_TOO_FEW, _FAILED = "too few isotherms", "failed refits"


@dataclass(frozen=True, eq=False)
class Bootstrap(Stepwise):
    """Percentile intervals of the unknowns and targets. Each data set is drawn from itself."""

    fit: Fit
    targets: Sequence[Target] = ()
    draws: int = 1000
    by: str = "points"
    level: float = 0.95
    seed: int = 0

    def __post_init__(self) -> None:
        if self.by not in UNITS_OF_DRAWING:
            raise InputError(
                f"No bootstrap by '{self.by}'. {suggestion(self.by, UNITS_OF_DRAWING)}"
            )

    @property
    def steps(self) -> int:
        return self.draws

    @property
    def warnings(self) -> list[str]:
        counts = {one.name: len(one.isotherms()[0]) for one in self.fit.problem.data}
        return [
            f"{name} has only {count} isotherm{'s' * (count > 1)}; with fewer than "
            f"{_FEW_ISOTHERMS}, a bootstrap by isotherms gives only a rough interval."
            for name, count in counts.items()
            if self.by == "isotherms" and count < _FEW_ISOTHERMS
        ]

    def step(self, number: int) -> list[float] | str:
        """The unknowns and targets of one draw, or why it has none."""
        random, problem = generator(self.seed, number), self.fit.problem
        times = [random.multinomial(n, np.full(n, 1 / n))[unit] for unit, n in self._units]
        rows = np.repeat(np.arange(len(problem.sigma)), np.concatenate(times))
        if np.count_nonzero(np.bincount(self._isotherm_of_row[rows])) < self._isotherms_needed:
            return _TOO_FEW
        try:
            unknowns = refit(self.fit, problem.take(rows)).unknowns.tolist()
        except FitError as failure:
            lacking = self.by == "isotherms" and isinstance(failure, InseparableError)
            return _TOO_FEW if lacking else _FAILED
        model = self.fit.model.with_constants(dict(zip(problem.free, unknowns, strict=False)))
        return unknowns + values_of(self.targets, model)

    def combine(self, results: Sequence[Any]) -> pd.DataFrame:
        table = linear_intervals(self.fit, self.targets, self.level)
        fitted = [result for result in results if not isinstance(result, str)]
        draws = pd.DataFrame(np.reshape(fitted, (len(fitted), len(table))))
        return table.assign(
            **{
                "low": draws.quantile((1 - self.level) / 2),
                "high": draws.quantile((1 + self.level) / 2),
                "bootstrap error": draws.std(),
                "draws used": draws.count(),
                _TOO_FEW: results.count(_TOO_FEW),
                _FAILED: results.count(_FAILED),
                "no stable state": draws.isna().sum(),
            }
        )

    @cached_property
    def _units(self) -> list[tuple[Any, int]]:
        """For each set, the point or isotherm that each row belongs to, and how many there are."""
        data = self.fit.problem.data
        units = [np.arange(len(one)) if self.by == "points" else one.isotherms()[1] for one in data]
        return [(unit, unit.max() + 1) for unit in units]

    @cached_property
    def _isotherm_of_row(self) -> Any:
        return group_temperatures(np.concatenate([m.temperatures for m in self.fit.problem.data]))[
            1
        ]

    @cached_property
    def _isotherms_needed(self) -> int:
        """As many as B(T) has independent constants; with fewer, only the dense states fix them."""
        model = self.fit.model
        if not isinstance(model.formula, Equation):
            return 1
        T = model.data_range["T"][0] * np.geomspace(1, 10, 20)
        slopes = np.nan_to_num(model.gradient(Target("B", {"T": T}), self.fit.problem.free)[1])
        slopes /= np.maximum(np.linalg.norm(slopes, axis=1, keepdims=True), 1e-300)
        return min(int(np.linalg.matrix_rank(slopes, 1e-9)), self._isotherm_of_row.max() + 1)
