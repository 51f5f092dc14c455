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
    """A step depends on its number alone, so the result is the same however they are shared out."""

    label: ClassVar[str]  # of the progress bar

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
        label = self.label + f" {index + 1}/{shards}" * (shards > 1)
        return [self.step(number) for number in with_progress(numbers, label)]

    def run(self, done: Sequence[Outcome] | None = None) -> Result:
        """`done` has the outcomes of all steps, if shards have made them."""
        return self.combine(self.shard(0, 1) if done is None else done)


@dataclass(frozen=True, kw_only=True)
class Sharded(Sensitivity):
    """Its steps can be shared out among jobs."""

    shards: Annotated[int, Bounds(1, 1000)] = 0

    @abstractmethod
    def work(self, inputs: Inputs) -> Stepwise[Any]: ...

    def calculate(self, inputs: Inputs) -> Result:
        return self.work(inputs).run()
