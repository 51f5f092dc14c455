"""Linear conditions on the constants, which a fit weighs beside its data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from amagat.numerics.arrays import Array, Numbers


@dataclass(frozen=True, eq=False)
class Restraints:
    """matrix · constants ≈ target, weighted like the data's (calc − obs)/σ. They are no data."""

    names: tuple[str, ...] = ()
    matrix: Array = field(default_factory=lambda: np.empty((0, 0)))
    target: Array = field(default_factory=lambda: np.empty(0))

    def __len__(self) -> int:
        return len(self.target)

    def residuals(self, constants: Mapping[str, Numbers]) -> Array:
        return self.matrix @ np.array([constants[name] for name in self.names]) - self.target

    def jacobian(self, unknowns: Sequence[str]) -> Array:
        return self.matrix @ np.equal.outer(np.array(self.names, str), np.array(unknowns, str))
