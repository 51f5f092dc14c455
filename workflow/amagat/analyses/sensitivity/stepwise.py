"""Long work in numbered steps, which can be shared out among jobs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, TypeVar

import numpy as np

from amagat.analyses.results.result import Result
from amagat.core.progress import with_progress

Outcome = TypeVar("Outcome")  # of one step, in types that JSON holds exactly


class Stepwise(ABC, Generic[Outcome]):
    """A step depends on its number alone, so the result is the same however they are shared out."""

    @property
    @abstractmethod
    def steps(self) -> int:
        """How many there are."""

    @abstractmethod
    def step(self, number: int) -> Outcome: ...

    @abstractmethod
    def combine(self, outcomes: Sequence[Outcome]) -> Result:
        """From the outcomes of all steps, in order."""

    def shard(self, index: int, shards: int) -> list[Outcome]:
        """The outcomes of one of `shards` consecutive runs of steps."""
        numbers = range(index * self.steps // shards, (index + 1) * self.steps // shards)
        label = type(self).__name__ + f" {index + 1}/{shards}" * (shards > 1)
        return [self.step(number) for number in with_progress(numbers, label)]

    def run(self, done: Sequence[Outcome] | None = None) -> Result:
        """`done` has the outcomes of all steps, if shards have made them."""
        return self.combine(self.shard(0, 1) if done is None else done)


def generator(seed: int, step: int) -> np.random.Generator:
    return np.random.default_rng([seed, step])
