"""Lists, ranges and grids of values, from the way that a user states them."""

import math
from collections.abc import Mapping

import numpy as np

from amagat.amounts import tidy
from amagat.errors import InputError
from amagat.numerics.arrays import Array
from amagat.options.declaration import Grid, Range, Values
from amagat.quantities import quantity
from amagat.results.display import Display
from amagat.units import Conventions, conversion, parse_value

MOST_STATES = 2_000_000


def values(stated: Values, si_unit: str, conventions: Conventions) -> Array:
    """In SI."""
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
    """Every combination of the axes' values; the last axis runs fastest."""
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


def round_values(display: Display, name: str, low: float, high: float, most: int) -> Array:
    """Up to `most` values between low and high that are round in the display's unit; in SI."""
    to = conversion(display.unit(name), quantity(name).unit, display.conventions)
    start, end = tidy(to.from_si(low)), tidy(to.from_si(high))
    if not end - start > 1e-3 * abs(end):
        return np.array([(low + high) / 2])
    least = (end - start) / (most - 1)
    steps = 10 ** np.floor(np.log10(least)) * np.array([1, 2, 2.5, 5, 10])
    step = steps[steps >= least][0]
    return to.to_si(step * np.arange(np.ceil(tidy(start / step)), np.floor(tidy(end / step)) + 1))
