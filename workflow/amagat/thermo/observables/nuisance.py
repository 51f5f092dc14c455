"""Unknowns that belong to a data set and not to the fluid: a scale, a cell constant, an amount."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from amagat.numerics.arrays import Array

NEUTRAL = {"scale": 1.0, "offset": 0.0}  # observed = scale · true + offset


@dataclass(frozen=True)
class Nuisance:
    """An unknown of a data set. Sets that name the same one share it."""

    value: float  # the best so far, from which a fit starts
    unit: str = ""
    stated: float = math.nan  # by the user, as from a calibration
    uncertainty: float = math.inf  # of the stated value

    @property
    def is_held(self) -> bool:
        return self.uncertainty == 0

    @property
    def has_prior(self) -> bool:
        """Whether it has a stated value and uncertainty, which count as one more measurement."""
        return 0 < self.uncertainty < math.inf


class Offset(NamedTuple):
    """A small unknown that adds to the readings in proportion."""

    unknown: Nuisance
    slopes: Array  # of each reading
