"""Long work in numbered steps, which can be shared out among jobs."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd


class Stepwise(ABC):
    """A step depends on its number alone, so the result is the same however they are shared out."""

    @property
    @abstractmethod
    def steps(self) -> int:
        """How many there are."""

    @abstractmethod
    def step(self, number: int) -> Any:
        """The result of one step, in types that JSON holds exactly."""

    @abstractmethod
    def combine(self, results: Sequence[Any]) -> pd.DataFrame:
        """The table, from the results of all steps in order."""

    def shard(self, index: int, shards: int) -> list[Any]:
        """The results of one of `shards` consecutive runs of steps."""
        numbers = range(index * self.steps // shards, (index + 1) * self.steps // shards)
        if sys.stderr.isatty():
            from tqdm import tqdm

            numbers = tqdm(numbers, type(self).__name__, leave=False, delay=1)
        return [self.step(number) for number in numbers]

    def run(self) -> pd.DataFrame:
        return self.combine(self.shard(0, 1))


def generator(seed: int, step: int) -> np.random.Generator:
    return np.random.default_rng([seed, step])
