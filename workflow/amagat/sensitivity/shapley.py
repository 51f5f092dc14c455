"""Shapley effects: each constant's share of a property's variance, under the fit's covariance."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from amagat.sensitivity.steps import Stepwise, generator
from amagat.sensitivity.targets import Target, covariance_of, sampled_values
from amagat.thermo.model import Model

_SAMPLES_A_STEP = 128
_FEWEST_STEPS = 4  # their scatter gives the confidence interval
_ALL_ORDERS_UP_TO = 6  # constants
_RANDOM_ORDERS = 16  # a step, where there are more


@dataclass(frozen=True, eq=False)
class Shapley(Stepwise):
    """The constants are learnt one by one, and each is credited with the variance that then goes.

    Its effect is the mean over the orders of learning, so the effects add up to 1.
    """

    model: Model
    targets: Sequence[Target]
    samples: int = 4096
    level: float = 0.95
    seed: int = 0

    @property
    def names(self) -> tuple[str, ...]:
        return covariance_of(self.model, "Shapley effects").names

    @property
    def steps(self) -> int:
        return max(-(-self.samples // _SAMPLES_A_STEP), _FEWEST_STEPS)

    def step(self, number: int) -> dict[str, Any]:
        random, count = generator(self.seed, number), len(self.names)
        orders: list[Any] = [random.permutation(count) for _ in range(_RANDOM_ORDERS)]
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

    def _paired_values(self, subsets: Sequence[tuple[int, ...]], random: Any) -> Any:
        """Targets × subsets × samples: one draw, with all but the subset drawn anew."""
        covariance = covariance_of(self.model, "Shapley effects")
        factor = covariance.factor()
        centre = np.array([self.model.constants[name] for name in self.names])
        first, second = random.standard_normal((2, _SAMPLES_A_STEP, len(centre)))
        draws = []
        for known in subsets:
            basis = np.linalg.qr(factor[list(known)].T).Q  # the directions that set those known
            draws.append(centre + (second + (first - second) @ basis @ basis.T) @ factor.T)
        values = sampled_values(self.targets, self.model, self.names, np.concatenate(draws))
        return values.reshape(len(self.targets), len(subsets), -1)

    def combine(self, results: Sequence[Any]) -> pd.DataFrame:
        from scipy.special import stdtrit

        credit = np.array([result["credit"] for result in results])  # steps × targets × constants
        usable = np.sum([result["usable"] for result in results], axis=0)
        total, count = credit.sum(axis=2, keepdims=True), len(self.names)
        with np.errstate(all="ignore"):
            effect = credit.sum(axis=0) / total.sum(axis=0)
            scatter = np.std(credit - effect * total, axis=0, ddof=1) / total.mean(axis=0)
            deviation = np.sqrt(total.sum(axis=0)[:, 0] / usable)
        error = scatter / np.sqrt(self.steps)
        reach = stdtrit(self.steps - 1, (1 + self.level) / 2) * error
        return pd.DataFrame(
            {
                "property": np.repeat([target.name for target in self.targets], count),
                "standard deviation": np.repeat(deviation, count),
                "unit": np.repeat([target.unit for target in self.targets], count),
                "constant": self.names * len(self.targets),
                "effect": effect.ravel(),
                "u(effect)": error.ravel(),
                "low": (effect - reach).ravel(),
                "high": (effect + reach).ravel(),
                "samples used": np.repeat(usable, count),
                "no stable state": np.repeat(self.steps * _SAMPLES_A_STEP - usable, count),
            }
        )
