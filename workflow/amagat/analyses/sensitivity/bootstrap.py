"""Intervals from refits to data drawn again, with replacement, from the data."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal, TypeAlias

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs
from amagat.analyses.display import Display
from amagat.analyses.result import Result
from amagat.analyses.sensitivity import confidence
from amagat.analyses.sensitivity.sampling import generator, sampled_values
from amagat.analyses.sensitivity.stepwise import Sharded, Stepwise
from amagat.analyses.sensitivity.targets import (
    Properties,
    Target,
    extrapolations,
    require_states,
    stated_targets,
)
from amagat.core.errors import FitError
from amagat.core.messages import Message, Setting
from amagat.core.options.declaration import Bounds, Level, Seed
from amagat.fitting.data.measurements import all_temperatures, group_temperatures
from amagat.fitting.fit import refit
from amagat.fitting.result import Fit
from amagat.fitting.solving.batch import refit_together
from amagat.fitting.solving.solver import InseparableError
from amagat.numerics.arrays import Indices

_DRAWS_A_STEP = 100  # they are solved together: more would be quicker, but take more memory
# Below these counts, a warning says that the intervals are rough.
_FEW_ISOTHERMS = 10
_FEWEST_IN_A_TAIL = 5  # draws
_TOO_FEW, _FAILED = "too few isotherms", "failed refits"

Draw: TypeAlias = list[float] | str  # the unknowns and targets, or the column that counts its loss


@dataclass(frozen=True, kw_only=True)
class Bootstrap(Sharded):
    """Percentile intervals of the unknowns and of any properties, from refits to resampled data."""

    name = "bootstrap"

    properties: Properties = ()
    by: Literal["points", "isotherms"] = "points"
    draws: Annotated[int, Bounds(2, 10_000_000)] = 1000
    level: Level = 0.95
    seed: Seed = 0

    def work(self, inputs: Inputs) -> "BootstrapSteps":
        fit, display = inputs.fit(self.model), inputs.display
        targets = stated_targets(self.properties, display.of(fit.model))
        require_states(fit.model, targets)
        return BootstrapSteps(fit, targets, self, display)


@dataclass(frozen=True, eq=False)
class BootstrapSteps(Stepwise[list[Draw]]):
    """Each step refits a batch of draws. Each data set is resampled from its own rows."""

    label = "Bootstrap"

    fit: Fit
    targets: Sequence[Target]
    options: Bootstrap
    display: Display

    @property
    def steps(self) -> int:
        return -(-self.options.draws // _DRAWS_A_STEP)

    def step(self, number: int) -> list[Draw]:
        first = number * _DRAWS_A_STEP
        numbers = range(first, min(first + _DRAWS_A_STEP, self.options.draws))
        counts = np.array([self._counts(draw) for draw in numbers])
        isotherms = [len(np.unique(self._isotherm_of_row[times > 0])) for times in counts]
        enough = np.flatnonzero(np.array(isotherms) >= self._isotherms_needed)
        lost = dict.fromkeys(set(range(len(counts))) - set(enough), _TOO_FEW)
        unknowns = np.full((len(counts), len(self.fit.unknowns)), np.nan)
        unknowns[enough] = refit_together(self.fit, counts[enough])
        for index in enough[np.isnan(unknowns[enough, 0])]:
            try:
                unknowns[index] = self._refitted_alone(counts[index])
            except FitError as failure:
                lacking = self.options.by == "isotherms" and isinstance(failure, InseparableError)
                lost[index] = _TOO_FEW if lacking else _FAILED
        fitted, free = np.isfinite(unknowns[:, 0]), self.fit.problem.free
        values = np.full((len(counts), len(self.targets)), np.nan)
        if fitted.any():
            constants = unknowns[fitted, : len(free)]
            values[fitted] = sampled_values(self.targets, self.fit.model, free, constants).T
        rows = np.hstack([unknowns, values]).tolist()
        return [lost.get(index, row) for index, row in enumerate(rows)]

    def _counts(self, draw: int) -> Indices:
        """Return how often each row of the data appears in this draw."""
        random = generator(self.options.seed, draw)
        times = [random.multinomial(n, np.full(n, 1 / n))[unit] for unit, n in self._units]
        return np.concatenate(times)

    def _refitted_alone(self, counts: Indices) -> list[float]:
        """Refit one draw by the full solver. The unknown of a run that was not drawn is NaN."""
        problem = self.fit.problem
        found = refit(self.fit, problem.take(np.repeat(np.arange(len(counts)), counts))).values
        return [found.get(name, np.nan) for name in problem.names]

    def combine(self, outcomes: Sequence[list[Draw]]) -> Result:
        drawn = [draw for step in outcomes for draw in step]
        fit, level, by = self.fit, self.options.level, self.options.by
        table = confidence.linear_intervals(fit, self.targets, level)
        fitted = [draw for draw in drawn if not isinstance(draw, str)]
        draws = pd.DataFrame(np.reshape(fitted, (len(fitted), len(table))))
        found = {
            "low": draws.quantile((1 - level) / 2),
            "high": draws.quantile((1 + level) / 2),
            "bootstrap error": draws.std(),
            "draws used": draws.count(),
            _TOO_FEW: drawn.count(_TOO_FEW),
            _FAILED: drawn.count(_FAILED),
            # An unknown is missing only where its run was not drawn.
            "no stable state": draws.isna().sum() * (table.index >= len(fit.unknowns)),
        }
        table = confidence.in_display_units(table.assign(**found), fit, self.display)
        return Result(
            f"Bootstrap of {self.options.model}, by {by}",
            table,
            [
                f"{len(fitted):,} of {len(drawn):,} draws of the {by} were refitted.",
                *confidence.agreement(table, "bootstrap", self.targets),
            ],
            [
                *self._losses(table),
                *(confidence.trend_caveat(fit) if by == "points" else self._few_isotherms()),
                *confidence.held_caveat(fit),
                *extrapolations(fit.model, self.targets),
            ],
            [confidence.limits_figure("bootstrap", level)],
            confidence.digest(table),
        )

    def _losses(self, table: pd.DataFrame) -> list[Message]:
        """Return warnings on the draws that were lost, and on too few that are left."""
        first, stateless = table.iloc[0], table.set_index("quantity")["no stable state"]
        counted = [
            (first[_TOO_FEW], "held too few isotherms to fix the constants"),
            (first[_FAILED], "could not be refitted"),
            *((stateless[t.name], f"had no stable state for {t.wording}") for t in self.targets),
        ]
        template = "{count:,} of the {draws:,} draws {why}. The intervals rest on the others."
        found = [
            Message("draws-lost", template, count=int(count), draws=self.options.draws, why=why)
            for count, why in counted
            if count
        ]
        if first["draws used"] * (1 - self.options.level) / 2 < _FEWEST_IN_A_TAIL:
            template = (
                "Fewer than {fewest} draws lie beyond each limit, so the limits are rough. "
                "Raise {draws}."
            )
            found.append(
                Message("few-draws", template, fewest=_FEWEST_IN_A_TAIL, draws=Setting("draws"))
            )
        return found

    def _few_isotherms(self) -> list[Message]:
        counts = {one.name: len(one.isotherms()[0]) for one in self.fit.problem.data}
        template = (
            "{data} has only {count} isotherm{s}; with fewer than {few}, a bootstrap by isotherms "
            "gives only a rough interval."
        )
        return [
            Message(
                "few-isotherms", template, data=data, count=n, s="s" * (n > 1), few=_FEW_ISOTHERMS
            )
            for data, n in counts.items()
            if n < _FEW_ISOTHERMS
        ]

    @cached_property
    def _units(self) -> list[tuple[Indices, int]]:
        """The point or isotherm to which each row belongs, and their number, by data set."""
        data, by_points = self.fit.problem.data, self.options.by == "points"
        units = [np.arange(len(one)) if by_points else one.isotherms()[1] for one in data]
        return [(unit, int(unit.max()) + 1) for unit in units]

    @cached_property
    def _isotherm_of_row(self) -> Indices:
        return group_temperatures(all_temperatures(self.fit.problem.data))[1]

    @cached_property
    def _isotherms_needed(self) -> int:
        """The fewest isotherms in a usable draw: as many as B(T) has independent constants.

        With fewer, only the dense states would determine those constants.
        """
        model = self.fit.model
        if not model.formula.is_equation or model.needs_composition:
            return 1
        # The rank of ∂B/∂θ over a wide range of T, with each constant's row scaled to length 1.
        T = model.data_range["T"][0] * np.geomspace(1, 10, 20)
        slopes = np.nan_to_num(model.gradient(Target("B", {"T": T}), self.fit.problem.free)[1])
        slopes /= np.maximum(np.linalg.norm(slopes, axis=1, keepdims=True), 1e-300)
        return min(int(np.linalg.matrix_rank(slopes, 1e-9)), int(self._isotherm_of_row.max()) + 1)
