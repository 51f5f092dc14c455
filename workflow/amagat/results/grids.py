"""Lists, ranges and grids of values, as a study file writes them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from amagat.errors import InputError
from amagat.quantities import quantity
from amagat.results.display import Display, tidy
from amagat.units import Conventions, conversion, parse_value

MOST_STATES = 2_000_000


def values(stated: Any, si_unit: str, conventions: Conventions) -> Any:
    """One value, a list, or {from, to, points, spacing}: as an array in SI."""
    if not isinstance(stated, Mapping):
        listed = stated if isinstance(stated, list) else [stated]
        return np.array([parse_value(item, si_unit, conventions) for item in listed])
    ends = values([stated["from"], stated["to"]], si_unit, conventions)
    if stated.get("spacing") != "log":
        return np.linspace(ends[0], ends[1], stated.get("points", 25))
    if not ends.prod() > 0:
        raise InputError("A range with log spacing cannot reach zero. Move its end.")
    return np.geomspace(ends[0], ends[1], stated.get("points", 25))


def axes(stated: Mapping[str, Any], conventions: Conventions) -> dict[str, Any]:
    return {name: values(axis, quantity(name).unit, conventions) for name, axis in stated.items()}


def combinations(axes: Mapping[str, Any]) -> dict[str, Any]:
    """Every combination of the axes' values; the last axis runs fastest."""
    if math.prod(map(len, axes.values())) > MOST_STATES:
        raise InputError(f"The grid has more than {MOST_STATES:,} states. Use fewer points.")
    mesh = np.meshgrid(*axes.values(), indexing="ij")
    return {name: column.ravel() for name, column in zip(axes, mesh, strict=True)}


def require_conditions(name: str, conditions: Mapping[str, Any]) -> None:
    needed = quantity(name).conditions
    if needed == ("T", "p") and "rho" in conditions and "p" not in conditions:
        needed = ("T", "rho")
    if missing := [condition for condition in needed if condition not in conditions]:
        raise InputError(f"{name} needs values of {' and '.join(missing)}. Add them.")


def round_values(display: Display, name: str, low: float, high: float, most: int) -> Any:
    """Up to `most` values between low and high that are round in the display's unit; in SI."""
    to = conversion(display.unit(name), quantity(name).unit, display.conventions)
    start, end = tidy(to.from_si(low)), tidy(to.from_si(high))
    if not end - start > 1e-3 * abs(end):
        return np.array([(low + high) / 2])
    least = (end - start) / (most - 1)
    steps = 10 ** np.floor(np.log10(least)) * np.array([1, 2, 2.5, 5, 10])
    step = steps[steps >= least][0]
    return to.to_si(step * np.arange(np.ceil(tidy(start / step)), np.floor(tidy(end / step)) + 1))
