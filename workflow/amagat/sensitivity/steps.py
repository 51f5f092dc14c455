"""Long work in numbered steps, which can be shared out among jobs."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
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
        label = type(self).__name__ + f" {index + 1}/{shards}" * (shards > 1)
        return [self.step(number) for number in with_progress(numbers, label)]

    def run(self, done: Sequence[Any] | None = None) -> pd.DataFrame:
        """`done` has the results of all steps, if shards have made them."""
        return self.combine(self.shard(0, 1) if done is None else done)


def with_progress(items: Sequence[Any], label: str) -> Iterable[Any]:
    """On a terminal, a bar shows once the work has lasted a second."""
    if not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    return tqdm(items, label, leave=False, delay=1)


def generator(seed: int, step: int) -> np.random.Generator:
    return np.random.default_rng([seed, step])
