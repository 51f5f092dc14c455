"""Sobol indices, for constants that vary independently."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import InputError
from amagat.sensitivity.steps import Stepwise, generator
from amagat.sensitivity.targets import Target, sampled_values
from amagat.thermo.model import Model

_SAMPLES_A_STEP = 256
_FEWEST_SAMPLES = 16
_INDICES = {"S1": "first order", "ST": "total"}


@dataclass(frozen=True, eq=False)
class Sobol(Stepwise):
    """Each constant is uniform over its range. A row for each target and constant."""

    model: Model
    ranges: Mapping[str, tuple[float, float]]
    targets: Sequence[Target]
    samples: int = 4096
    level: float = 0.95
    seed: int = 0

    def __post_init__(self) -> None:
        self.model.with_constants(self.ranges)  # refuses a misspelt name
        if self.samples < _FEWEST_SAMPLES or self.samples.bit_count() != 1:
            raise InputError(f"Sobol's samples are {self.samples}. Use a power of 2, such as 4096.")
        for name, (low, high) in self.ranges.items():
            if not low < high:
                raise InputError(f"The range of {name} is empty. Give its low end, then its high.")

    @property
    def steps(self) -> int:
        return -(-self.samples // _SAMPLES_A_STEP)

    @property
    def _problem(self) -> dict[str, Any]:
        bounds = [list(limits) for limits in self.ranges.values()]
        return {"num_vars": len(bounds), "names": list(self.ranges), "bounds": bounds}

    @cached_property
    def _design(self) -> list[Any]:
        from SALib.sample.sobol import sample

        random = generator(self.seed, 0)
        design = sample(self._problem, self.samples, calc_second_order=False, seed=random)
        return np.split(design, self.steps)

    def step(self, number: int) -> list[list[float]]:
        names = list(self.ranges)
        return sampled_values(self.targets, self.model, names, self._design[number]).tolist()

    def combine(self, results: Sequence[Any]) -> pd.DataFrame:
        values = np.hstack(results).reshape(len(self.targets), self.samples, -1)
        return pd.concat(map(self._indices, self.targets, values), ignore_index=True)

    def _indices(self, target: Target, values: Any) -> pd.DataFrame:
        """`values` has a row a sample, which counts only if all its variants have a state."""
        from SALib.analyze.sobol import analyze
        from scipy.special import ndtri

        usable = values[np.isfinite(values).all(axis=1)]
        found = {}
        if len(usable) >= _FEWEST_SAMPLES and np.ptp(usable) > 0:
            options = {"conf_level": self.level, "seed": generator(self.seed, 1)}
            found = analyze(self._problem, usable.ravel(), calc_second_order=False, **options)
        columns: dict[str, Any] = {"property": target.name, "constant": list(self.ranges)}
        for key, name in _INDICES.items():
            index, reach = found.get(key, np.nan), found.get(f"{key}_conf", np.nan)
            columns |= {name: index, f"u({name})": reach / ndtri((1 + self.level) / 2)}
            columns |= {f"{name} low": index - reach, f"{name} high": index + reach}
        counts = {"samples used": len(usable), "no stable state": len(values) - len(usable)}
        return pd.DataFrame(columns | counts)
