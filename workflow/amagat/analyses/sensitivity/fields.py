"""A field, which is a grid of states: its axes, and how it is worded and drawn."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from amagat.analyses.display import Display, round_values
from amagat.analyses.result import Figure, Layer
from amagat.analyses.sensitivity.targets import CONDITIONS, require_own_conditions, state_text
from amagat.core.amounts import readable_text
from amagat.core.errors import InputError
from amagat.core.grids import axes
from amagat.core.messages import Setting
from amagat.core.options.declaration import Grid
from amagat.core.quantities import quantity, split_header
from amagat.fluids.mixture import fraction_name, is_fraction
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model

_MOST_ON_AN_AXIS = 12  # round values by default; a map has the square of this many cells


def field_axes(name: str, at: Grid | None, model: Model, display: Display) -> dict[str, Array]:
    """Return the stated axes for the quantity `name`, or round values across the data, in SI."""
    if at is not None:
        require_own_conditions(name, at)
        return axes(at, display.conventions)
    needed = quantity(name).conditions
    if not set(needed) <= model.data_range.keys():
        raise InputError(
            "the model has no range of data for {name}. Give the states under {at}.",
            name=name,
            at=Setting("at"),
        )
    grid = {}
    for key in needed:
        low, high = model.data_range[key]
        axis = round_values(display, key, low if key == "T" else 0.0, high, _MOST_ON_AN_AXIS)
        grid[key] = axis[axis > 0]
    if model.mixture and model.needs_composition and model.mixture.measured:
        most_mixed = min(model.mixture.measured, key=max)
        for component, x in list(zip(model.mixture.names, most_mixed, strict=True))[1:]:
            grid[fraction_name(component)] = np.array([x])
    return grid


def row_place(row: pd.Series) -> str:
    """Return the state in a row of a table as text, like '0 °C and 100 atm'."""
    cells = [(*split_header(str(text)), value) for text, value in row.dropna().items()]
    states = [cell for cell in cells if cell[0] in CONDITIONS or is_fraction(cell[0])]
    return state_text({name: readable_text(value, unit, 5) for name, unit, value in states})


def field_figure(
    caption: str,
    grid: Mapping[str, Array],
    display: Display,
    column: str,
    series: str,
    shown: list[str],
    mark: Literal["line", "points"] = "line",
) -> Figure:
    """Return a figure of `column`, for the `shown` values of the column `series`.

    It has maps if two conditions vary, lines or points if one does, and bars if none does.
    """
    varying = [name for name, axis in grid.items() if len(axis) > 1]
    where: dict[str, float | list[str]] = {series: shown}
    for name in varying[2:]:
        (where[name],) = map(float, display.conditions({name: grid[name][-1]}).values())
        caption += f" It is drawn for {quantity(name).symbol} = "
        caption += f"{display.text(name, grid[name][-1])}."
    if not varying:
        return Figure(caption, [Layer(series, column, "bars", where=where)])
    if len(varying) == 1:
        layer = Layer(varying[0], column, mark, by=series, where=where)
        return Figure(caption, [layer], zero_line=True)
    figure = Figure(caption, [Layer(varying[0], varying[1], "map", z=column, where=where)])
    return replace(figure, panels=series) if len(shown) > 1 else figure
