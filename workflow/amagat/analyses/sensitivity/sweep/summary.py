"""What the table of a sweep shows, in sentences and figures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from amagat.analyses.results.display import setting_name
from amagat.analyses.results.result import Figure, Layer
from amagat.analyses.sensitivity.sweep.axes import Axis
from amagat.core.amounts import number_text
from amagat.core.quantities import header, split_header

_FEWEST_IN_A_LINE = 5


def findings(
    table: pd.DataFrame,
    axes: Sequence[Axis[object]],
    followed: Mapping[str, str],
    misfits: list[str],
    shifts: list[str],
) -> list[str]:
    found = []
    for column, wording in followed.items():
        unit, cells = split_header(column)[1], table[column].dropna()
        if cells.empty:
            continue
        low, high = cells.min(), cells.max()
        # Enough digits to show two of the difference.
        digits = 2 + np.log10(cells.abs().max() / (high - low)) if high > low else 3
        least, most = (number_text(x, unit, int(np.clip(digits + 1, 3, 9))) for x in (low, high))
        if least == most:
            found.append(f"{wording} stays at {least}.")
        elif column in misfits:
            best = _step_text(axes, table.loc[cells.idxmin()])
            found.append(f"{wording} runs from {least}, at {best}, to {most}.")
        else:
            found.append(f"{wording} runs from {least} to {most}.")
    if shifts:
        sizes = table[shifts].abs().max()
        found.append(
            f"Of the fitted constants, {sizes.idxmax().removeprefix('shift ')} moves most: by up "
            f"to {number_text(sizes.max(), digits=2)} of its standard errors."
        )
    return found


def _step_text(axes: Sequence[Axis[object]], cells: Mapping[str, float | str]) -> str:
    def text(axis: Axis[object]) -> str:
        cell = cells[axis.column]
        return cell if isinstance(cell, str) else number_text(cell, split_header(axis.column)[1], 6)

    return " and ".join(f"{setting_name(axis.key)} = {text(axis)}" for axis in axes)


def figures(
    table: pd.DataFrame,
    axes: Sequence[Axis[object]],
    followed: Mapping[str, str],
    shifts: list[str],
) -> list[Figure]:
    """Along the longest axis of numbers, with a series for each value of the next."""
    x, *others = sorted(axes, key=lambda axis: (isinstance(axis.cells[0], str), -len(axis.cells)))
    numbers = [cell for cell in x.cells if not isinstance(cell, str)]
    is_line = len(numbers) >= _FEWEST_IN_A_LINE and numbers == sorted(numbers)
    is_wide = numbers and 0 < 100 * min(numbers) <= max(numbers)
    mark: Literal["line", "points"] = "line" if is_line else "points"

    def figure(caption: str, layers: list[Layer], held: Sequence[Axis[object]]) -> Figure:
        if held:
            caption += f", at {_step_text(held, {axis.column: axis.cells[0] for axis in held})}"
        where = {axis.key: axis.cells[0] for axis in held}
        layers = [replace(layer, where=where) for layer in layers]
        return Figure(f"{caption}.", layers, x_scale="log" if is_wide else "linear")

    by = others[0].key if others else None
    figures = []
    for column, wording in followed.items():
        name, unit = split_header(column)
        caption, limits = f"{wording} at each step", None
        errors = table.get(header(f"u({name})", unit))
        if errors is not None and errors.max() > 0:
            caption += ", with its standard uncertainty"
            low, high = (table[column] - errors).min(), (table[column] + errors).max()
            limits = [low - (high - low) / 20, high + (high - low) / 20]
        drawn = figure(caption, [Layer(x.key, name, mark, by=by)], others[1:])
        figures.append(replace(drawn, y_range=limits))
    if shifts:
        layers = [Layer(x.key, name, mark, label=name.removeprefix("shift ")) for name in shifts]
        drawn = figure("How far each constant moves from the study's own fit", layers, others)
        figures.append(replace(drawn, y_label="shift in standard errors", zero_line=True))
    return figures
