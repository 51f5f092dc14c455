"""Long work in numbered steps, which can be shared out among jobs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Generic, TypeVar

from amagat.analyses.base import Inputs
from amagat.analyses.result import Result
from amagat.analyses.sensitivity.targets import Sensitivity
from amagat.core.options.declaration import Bounds
from amagat.core.progress import with_progress

Outcome = TypeVar("Outcome")  # of one step, in types that JSON holds exactly


class Stepwise(ABC, Generic[Outcome]):
    """Work in steps, each of which depends on its number alone.

    So the result is the same however the steps are shared out.
    """

    label: ClassVar[str]  # of the progress bar

    @property
    @abstractmethod
    def steps(self) -> int:
        """The number of steps."""

    @abstractmethod
    def step(self, number: int) -> Outcome: ...

    @abstractmethod
    def combine(self, outcomes: Sequence[Outcome]) -> Result:
        """Return the result, from the outcomes of all steps in order."""

    def shard(self, index: int, shards: int) -> list[Outcome]:
        """Run one of `shards` consecutive blocks of steps, and return their outcomes."""
        numbers = range(index * self.steps // shards, (index + 1) * self.steps // shards)
        label = self.label + f" {index + 1}/{shards}" * (shards > 1)
        return [self.step(number) for number in with_progress(numbers, label)]

    def run(self, done: Sequence[Outcome] | None = None) -> Result:
        """Return the result. `done` has the outcomes of all steps, if shards have made them."""
        return self.combine(self.shard(0, 1) if done is None else done)


@dataclass(frozen=True, kw_only=True)
class Sharded(Sensitivity):
    """An analysis whose steps can be shared out among several jobs, called shards."""

    shards: Annotated[int, Bounds(1, 1000)] = 0

    @abstractmethod
    def work(self, inputs: Inputs) -> Stepwise[Any]: ...

    def calculate(self, inputs: Inputs) -> Result:
        return self.work(inputs).run()
