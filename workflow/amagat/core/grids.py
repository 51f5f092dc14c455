"""Lists, ranges and grids of values, from the way that a user states them."""

import math
from collections.abc import Mapping

import numpy as np

from amagat.core.errors import InputError
from amagat.core.options.declaration import Grid, Range, Values
from amagat.core.quantities import quantity
from amagat.core.units import Conventions, parse_value
from amagat.numerics.arrays import Array

MOST_STATES = 2_000_000


def values(stated: Values, si_unit: str, conventions: Conventions) -> Array:
    """Return a stated value, list or range as an array in SI."""
    if not isinstance(stated, Range):
        listed = [stated] if isinstance(stated, str | int | float) else stated
        return np.array([parse_value(item, si_unit, conventions) for item in listed])
    start, end = values([stated.from_, stated.to], si_unit, conventions)
    if stated.spacing == "linear":
        return np.linspace(start, end, stated.points)
    if not start * end > 0:
        raise InputError("A range with log spacing cannot reach zero. Move its end.")
    return np.geomspace(start, end, stated.points)


def axes(stated: Grid, conventions: Conventions) -> dict[str, Array]:
    return {name: values(axis, quantity(name).unit, conventions) for name, axis in stated.items()}


def combinations(axes: Mapping[str, Array]) -> dict[str, Array]:
    """Return every combination of the axes' values; the last axis runs fastest."""
    if math.prod(map(len, axes.values())) > MOST_STATES:
        raise InputError(f"The grid has more than {MOST_STATES:,} states. Use fewer points.")
    mesh = np.meshgrid(*axes.values(), indexing="ij")
    return {name: column.ravel() for name, column in zip(axes, mesh, strict=True)}


def require_conditions(name: str, conditions: Mapping[str, object]) -> None:
    needed = quantity(name).conditions
    if needed == ("T", "p") and "rho" in conditions and "p" not in conditions:
        needed = ("T", "rho")
    if missing := [condition for condition in needed if condition not in conditions]:
        raise InputError(f"{name} needs values of {' and '.join(missing)}. Add them.")
