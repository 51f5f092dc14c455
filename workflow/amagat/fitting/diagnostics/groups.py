"""The rows of a problem by isotherm, for leaving them out one at a time."""

from dataclasses import dataclass

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.problem import Problem
from amagat.numerics.arrays import Indices

_MOST_ISOTHERMS = 30
_BANDS = 10


@dataclass(frozen=True, eq=False)
class Group:
    data: Measurements
    rows: Indices  # of the problem, as are the next
    other_rows: Indices

    @property
    def description(self) -> dict[str, object]:
        T = self.data.temperatures
        span = {"T [K]": T.mean(), "lowest T [K]": T.min(), "highest T [K]": T.max()}
        return {"data": self.data.name, **span, "points": len(self.rows)}


def isotherm_groups(problem: Problem) -> list[Group]:
    """Return the isotherms of each set; where it has many, bands of neighbouring ones."""
    groups, every = [], np.arange(len(problem.sigma))
    for one, rows in zip(problem.data, problem.split(every), strict=True):
        temperatures, index = one.isotherms()
        if len(temperatures) > _MOST_ISOTHERMS:
            index = index * _BANDS // len(temperatures)
        for number in range(index.max() + 1):
            inside = index == number
            groups.append(Group(one.take(inside), rows[inside], np.delete(every, rows[inside])))
    return groups
