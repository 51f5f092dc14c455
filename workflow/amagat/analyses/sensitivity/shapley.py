"""Shapley effects: each constant's share of a property's variance, under the fit's covariance."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Annotated, TypedDict

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs
from amagat.analyses.result import Figure, Layer, Result
from amagat.analyses.sensitivity.sampling import generator, percent, sampled_values, share_findings
from amagat.analyses.sensitivity.stepwise import Sharded, Stepwise
from amagat.analyses.sensitivity.targets import (
    Properties,
    Target,
    covariance_of,
    extrapolations,
    require_states,
    stated_targets,
)
from amagat.core.amounts import number_text
from amagat.core.options.declaration import Bounds, Level, Seed
from amagat.numerics.arrays import Array
from amagat.numerics.covariance import Covariance
from amagat.thermo.model import Model

_SAMPLES_A_STEP = 128  # evaluated together: more would be quicker, but take more memory
_FEWEST_STEPS = 4  # their scatter gives the confidence interval
# n constants have n! orders and 2ⁿ subsets. Beyond this n, each step samples some orders.
_ALL_ORDERS_UP_TO = 6
_RANDOM_ORDERS = 16


@dataclass(frozen=True, kw_only=True)
class Shapley(Sharded):
    """A row for each property and constant, with that constant's share of the variance."""

    name = "shapley"

    properties: Properties
    samples: Annotated[int, Bounds(_FEWEST_STEPS * _SAMPLES_A_STEP, 100_000_000)] = 4096
    level: Level = 0.95
    seed: Seed = 0

    def work(self, inputs: Inputs) -> "ShapleySteps":
        model, display = inputs.model(self.model), inputs.display
        covariance = covariance_of(model, "Shapley effects")
        targets = stated_targets(self.properties, display.of(model))
        require_states(model, targets)
        return ShapleySteps(model, covariance, targets, self)


class _Credit(TypedDict):
    """The variance that one step credits to each constant, summed over its samples."""

    credit: list[list[float]]  # targets × constants
    usable: list[int]  # samples, for each target


@dataclass(frozen=True, eq=False)
class ShapleySteps(Stepwise[_Credit]):
    """The constants are learnt one by one, and each is credited with the variance that then goes.

    Its effect is the mean over the orders of learning, so the effects add up to 1.
    """

    label = "Shapley"

    model: Model
    covariance: Covariance
    targets: Sequence[Target]
    options: Shapley

    @property
    def steps(self) -> int:
        return -(-self.options.samples // _SAMPLES_A_STEP)

    def step(self, number: int) -> _Credit:
        random, count = generator(self.options.seed, number), len(self.covariance.names)
        orders = [tuple(random.permutation(count)) for _ in range(_RANDOM_ORDERS)]
        if count <= _ALL_ORDERS_UP_TO:
            orders = list(permutations(range(count)))
        chains = [[tuple(sorted(order[:n])) for n in range(count + 1)] for order in orders]
        subsets = sorted({known for chain in chains for known in chain})
        values = self._paired_values(subsets, random)
        usable = np.isfinite(values).all(axis=1, keepdims=True)
        # The variance left is half the squared difference of a pair that shares those known.
        whole = values[:, [subsets.index(tuple(range(count)))]]
        squares = np.where(usable, (values - whole) ** 2 / 2, 0).sum(axis=2)
        left = dict(zip(subsets, squares.T, strict=True))
        credit = np.zeros((count, len(self.targets)))
        for order, chain in zip(orders, chains, strict=True):
            credit[list(order)] -= np.diff([left[known] for known in chain], axis=0) / len(orders)
        return {"credit": credit.T.tolist(), "usable": usable.sum(axis=(1, 2)).tolist()}

    def _paired_values(
        self, subsets: Sequence[tuple[int, ...]], random: np.random.Generator
    ) -> Array:
        """Return targets × subsets × samples, with the constants outside a subset drawn again."""
        names, factor = self.covariance.names, self.covariance.factor()
        centre = np.array([self.model.constants[name] for name in names])
        first, second = random.standard_normal((2, _SAMPLES_A_STEP, len(centre)))
        draws = []
        for known in subsets:
            basis = np.linalg.qr(factor[list(known)].T).Q  # the directions that set those known
            draws.append(centre + (second + (first - second) @ basis @ basis.T) @ factor.T)
        values = sampled_values(self.targets, self.model, names, np.concatenate(draws))
        return values.reshape(len(self.targets), len(subsets), -1)

    def combine(self, outcomes: Sequence[_Credit]) -> Result:
        table = self._effects(outcomes)
        summary, warnings = share_findings(
            table,
            self.targets,
            "effect",
            _finding,
            "has no effects: it does not vary, or no sample remains",
        )
        figure = Figure(
            "Each constant's share of the variance that the fit leaves, with the correlations "
            "counted. The shares add up to 1. Error bars are one standard error of the sampling.",
            [Layer("constant", "effect", "bars")],
            panels="property",
            y_label="Shapley effect",
        )
        return Result(
            f"Shapley effects of {self.options.model}",
            table,
            summary,
            warnings + extrapolations(self.model, self.targets),
            [figure],
            table[["property", "constant", "effect", "low", "high"]].round(3),
        )

    def _effects(self, outcomes: Sequence[_Credit]) -> pd.DataFrame:
        from scipy.special import stdtrit

        credit = np.array([one["credit"] for one in outcomes])  # steps × targets × constants
        usable = np.sum([one["usable"] for one in outcomes], axis=0)
        total, count = credit.sum(axis=2, keepdims=True), len(self.covariance.names)
        with np.errstate(all="ignore"):
            effect = credit.sum(axis=0) / total.sum(axis=0)
            scatter = np.std(credit - effect * total, axis=0, ddof=1) / total.mean(axis=0)
            deviation = np.sqrt(total.sum(axis=0)[:, 0] / usable)
        error = scatter / np.sqrt(self.steps)
        reach = stdtrit(self.steps - 1, (1 + self.options.level) / 2) * error
        return pd.DataFrame(
            {
                "property": np.repeat([target.name for target in self.targets], count),
                "standard deviation": np.repeat(deviation, count),
                "unit": np.repeat([target.unit for target in self.targets], count),
                "constant": self.covariance.names * len(self.targets),
                "effect": effect.ravel(),
                "u(effect)": error.ravel(),
                "low": (effect - reach).ravel(),
                "high": (effect + reach).ravel(),
                "samples used": np.repeat(usable, count),
                "no stable state": np.repeat(self.steps * _SAMPLES_A_STEP - usable, count),
            }
        )


def _finding(name: str, rows: pd.DataFrame) -> str:
    top = rows.loc[rows["effect"].idxmax()]
    return (
        f"The fit leaves {name} a standard deviation of "
        f"{number_text(top['standard deviation'], top['unit'], 2)}. The largest share of the "
        f"variance is that of {top['constant']}: {percent(top['effect'])} "
        f"({percent(top['low'])} to {percent(top['high'])})."
    )
