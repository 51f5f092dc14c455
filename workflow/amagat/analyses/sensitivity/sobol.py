"""Sobol indices: shares of a property's variance, for constants that vary independently."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs
from amagat.analyses.result import Figure, Layer, Result
from amagat.analyses.sensitivity.sampling import (
    constant_values,
    generator,
    percent,
    sampled_values,
    share_findings,
)
from amagat.analyses.sensitivity.stepwise import Sharded, Stepwise
from amagat.analyses.sensitivity.targets import Properties, Target, extrapolations, stated_targets
from amagat.core.errors import InputError
from amagat.core.options.declaration import Bounds, Level, Seed, Value
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model

_SAMPLES_A_STEP = 256  # evaluated together: more would be quicker, but take more memory
_FEWEST_SAMPLES = 16  # from fewer, the indices would be noise
_INDICES = {"S1": "first order", "ST": "total"}


@dataclass(frozen=True, kw_only=True)
class Sobol(Sharded):
    """A row for each property and constant. Each constant is uniform over its range."""

    name = "sobol"

    ranges: Annotated[Mapping[str, Annotated[Sequence[Value], Bounds(2, 2)]], Bounds(1)]
    properties: Properties
    samples: Annotated[int, Bounds(_FEWEST_SAMPLES, 2**22)] = 4096
    level: Level = 0.95
    seed: Seed = 0

    def __post_init__(self) -> None:
        if self.samples.bit_count() != 1:
            raise InputError(f"Sobol's samples are {self.samples}. Use a power of 2, such as 4096.")

    def work(self, inputs: Inputs) -> "SobolSteps":
        model, display = inputs.model(self.model), inputs.display
        ranges = {key: constant_values(model, key, ends) for key, ends in self.ranges.items()}
        for key, (low, high) in ranges.items():
            if not low < high:
                raise InputError(f"The range of {key} is empty. Give its low end, then its high.")
        targets = stated_targets(self.properties, display.of(model))
        return SobolSteps(model, ranges, targets, self)


@dataclass(frozen=True, eq=False)
class SobolSteps(Stepwise[list[list[float]]]):
    """Each step evaluates one block of SALib's design."""

    label = "Sobol"

    model: Model
    ranges: Mapping[str, Array]
    targets: Sequence[Target]
    options: Sobol

    @property
    def steps(self) -> int:
        return -(-self.options.samples // _SAMPLES_A_STEP)

    @property
    def _problem(self) -> dict[str, object]:
        bounds = [list(limits) for limits in self.ranges.values()]
        return {"num_vars": len(bounds), "names": list(self.ranges), "bounds": bounds}

    @cached_property
    def _design(self) -> list[Array]:
        from SALib.sample.sobol import sample

        random = generator(self.options.seed, 0)
        design = sample(self._problem, self.options.samples, calc_second_order=False, seed=random)
        return np.split(design, self.steps)

    def step(self, number: int) -> list[list[float]]:
        names = list(self.ranges)
        return sampled_values(self.targets, self.model, names, self._design[number]).tolist()

    def combine(self, outcomes: Sequence[list[list[float]]]) -> Result:
        values = np.hstack(outcomes).reshape(len(self.targets), self.options.samples, -1)
        table = pd.concat(map(self._indices, self.targets, values), ignore_index=True)
        summary, warnings = share_findings(
            table,
            self.targets,
            "total",
            _finding,
            "has no indices: it does not vary, or too few samples remain",
        )
        figure = Figure(
            "Each constant's share of the variance: alone (first order), and with its interactions "
            "(total). Error bars are one standard error of the sampling.",
            [Layer("constant", index, "bars", label=index) for index in _INDICES.values()],
            panels="property",
            y_label="Sobol index",
        )
        limits = [f"{index}{end}" for index in _INDICES.values() for end in ("", " low", " high")]
        return Result(
            f"Sobol indices of {self.options.model}",
            table,
            summary,
            warnings + extrapolations(self.model, self.targets),
            [figure],
            table[["property", "constant", *limits]].round(3),
        )

    def _indices(self, target: Target, values: Array) -> pd.DataFrame:
        """Return one target's indices. A sample, a row of `values`, counts only if it is whole."""
        from SALib.analyze.sobol import analyze
        from scipy.special import ndtri

        usable = values[np.isfinite(values).all(axis=1)]
        found = {}
        if len(usable) >= _FEWEST_SAMPLES and np.ptp(usable) > 0:
            options = {"conf_level": self.options.level, "seed": generator(self.options.seed, 1)}
            found = analyze(self._problem, usable.ravel(), calc_second_order=False, **options)
        columns: dict[str, object] = {"property": target.name, "constant": list(self.ranges)}
        for key, name in _INDICES.items():
            index, reach = found.get(key, np.nan), found.get(f"{key}_conf", np.nan)
            columns |= {name: index, f"u({name})": reach / ndtri((1 + self.options.level) / 2)}
            columns |= {f"{name} low": index - reach, f"{name} high": index + reach}
        counts = {"samples used": len(usable), "no stable state": len(values) - len(usable)}
        return pd.DataFrame(columns | counts)


def _finding(name: str, rows: pd.DataFrame) -> str:
    top = rows.loc[rows["total"].idxmax()]
    return (
        f"Over these ranges, {top['constant']} bears most on {name}: {percent(top['total'])} of "
        f"its variance ({percent(top['total low'])} to {percent(top['total high'])}), and "
        f"{percent(top['first order'])} without interactions."
    )
