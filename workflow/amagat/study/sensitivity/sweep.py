"""Step constants or settings, and follow the constants, the misfit and chosen properties."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import InputError
from amagat.quantities import header, split_header
from amagat.results.display import number_text, setting_name
from amagat.results.grids import MOST_STATES
from amagat.results.result import Figure, Layer, Result
from amagat.study.models import constant_units
from amagat.study.sensitivity.stepping import Axis, Sweep, setting_axis
from amagat.study.sensitivity.subjects import (
    constant_values,
    extrapolations,
    stated_properties,
    worded,
)
from amagat.study.variants import require_bearing
from amagat.study.workspace import Workspace

_MOST_PRINTED = 30  # rows
_FEWEST_IN_A_LINE = 5


def work(workspace: Workspace, settings: Mapping[str, Any]) -> Sweep:
    study, name = workspace.study, settings["model"]
    model, stepped = workspace.model(name), settings.get("settings", {})
    if not stepped and not settings.get("constants"):
        raise InputError("there is nothing to step. Give 'constants' or 'settings'.")
    refit = settings.get("refit", False)
    if "refit" in settings and not settings.get("constants"):
        raise InputError("'refit' goes with 'constants'; a setting is always refitted. Remove it.")
    if refit and name not in study.fitted:
        raise InputError(f"'refit' needs a fitted model, and '{name}' is not one. Remove it.")
    require_bearing(study, name, stepped)
    units, constants = constant_units(workspace, model), []
    for key, stated in settings.get("constants", {}).items():
        si = constant_values(model, key, stated)
        unit, size = units[key]
        cells = [float(f"{value:.12g}") for value in si / size]
        constants.append(Axis(key, si.tolist(), header(key, unit), cells))
    axes = [setting_axis(path, stated) for path, stated in stepped.items()]
    sweep = Sweep(workspace, name, model, axes, constants, settings.get("properties", []), refit)
    if sweep.steps > MOST_STATES:
        raise InputError(f"the sweep has more than {MOST_STATES:,} steps. Use fewer values.")
    sweep.check()
    return sweep


def calculate(
    workspace: Workspace, settings: Mapping[str, Any], done: Sequence[Any] | None = None
) -> Result:
    sweep = work(workspace, settings)
    table = sweep.run(done)
    properties = stated_properties(sweep.properties, workspace.display(sweep.base))
    misfits = [column for column in table if column.startswith("rms ")]
    named = [header(one.name, one.unit) for one in properties]
    followed = [column for column in misfits + named if column in table]
    fitted = table[~table["note"].str.startswith("failed")]
    stepped = [f"shift {axis.key}" for axis in sweep.constants]
    shifts = [
        column
        for column in table
        if column.startswith("shift ") and column not in stepped
        if (sweep.settings or sweep.refit) and fitted[column].notna().all()
    ]
    how = "" if not sweep.constants else ", the others " + ("refitted" if sweep.refit else "held")
    errors = [column for column in table if column.startswith("u(")]
    digest = table[[*(axis.column for axis in sweep.axes), *followed, *errors, "note"]]
    swept = " and ".join(setting_name(axis.key) for axis in sweep.axes)
    return Result(
        f"Sweep of {swept} in {sweep.name}{how}",
        table,
        _findings(table, sweep.axes, followed, shifts),
        [
            f"{len(rows):,} of the {len(table):,} steps: {note}."
            for note, rows in table[table["note"] != ""].groupby("note", sort=False)
        ]
        + extrapolations(sweep.base, properties),
        _figures(table, sweep.axes, followed, shifts),
        digest if len(table) <= _MOST_PRINTED else None,
    )


def _findings(
    table: pd.DataFrame, axes: Sequence[Axis], followed: list[str], shifts: list[str]
) -> list[str]:
    found = []
    for column in followed:
        (name, unit), cells = split_header(column), table[column].dropna()
        if cells.empty:
            continue
        low, high = cells.min(), cells.max()
        # Enough digits to show two of the difference.
        digits = 2 + np.log10(cells.abs().max() / (high - low)) if high > low else 3
        least, most = (number_text(x, unit, int(np.clip(digits + 1, 3, 9))) for x in (low, high))
        if least == most:
            found.append(f"{worded(name)} stays at {least}.")
        elif name.startswith("rms "):
            best = _step_text(axes, table.loc[cells.idxmin()])
            found.append(f"The rms of {name[4:]} runs from {least}, at {best}, to {most}.")
        else:
            found.append(f"{worded(name)} runs from {least} to {most}.")
    if shifts:
        sizes = table[shifts].abs().max()
        found.append(
            f"Of the fitted constants, {sizes.idxmax().removeprefix('shift ')} moves most: by up "
            f"to {number_text(sizes.max(), digits=2)} of its standard errors."
        )
    return found


def _step_text(axes: Sequence[Axis], cells: Any) -> str:
    def text(axis: Axis) -> str:
        cell = cells[axis.column]
        return cell if isinstance(cell, str) else number_text(cell, split_header(axis.column)[1], 6)

    return " and ".join(f"{setting_name(axis.key)} = {text(axis)}" for axis in axes)


def _figures(
    table: pd.DataFrame, axes: Sequence[Axis], followed: list[str], shifts: list[str]
) -> list[Figure]:
    """Along the longest axis of numbers, with a series for each value of the next."""
    x, *others = sorted(axes, key=lambda axis: (isinstance(axis.cells[0], str), -len(axis.cells)))
    numeric, ordered = not isinstance(x.cells[0], str), pd.Index(x.cells).is_monotonic_increasing
    mark: Any = "line" if numeric and ordered and len(x.cells) >= _FEWEST_IN_A_LINE else "points"
    scale: Any = "linear"
    if numeric and min(x.cells) > 0 and max(x.cells) >= 100 * min(x.cells):
        scale = "log"

    def figure(caption: str, layers: list[Layer], held: Sequence[Axis], **options: Any) -> Figure:
        if held:
            caption += f", at {_step_text(held, {axis.column: axis.cells[0] for axis in held})}"
        where = {axis.key: axis.cells[0] for axis in held}
        layers = [replace(layer, where=where) for layer in layers]
        return Figure(f"{caption}.", layers, x_scale=scale, **options)

    by = others[0].key if others else None
    figures = []
    for column in followed:
        name, unit = split_header(column)
        caption = f"The rms of {name[4:]}" if name.startswith("rms ") else worded(name)
        caption, limits = f"{caption} at each step", None
        errors = table.get(header(f"u({name})", unit))
        if errors is not None and errors.max() > 0:
            caption += ", with its standard uncertainty"
            low, high = (table[column] - errors).min(), (table[column] + errors).max()
            limits = [low - (high - low) / 20, high + (high - low) / 20]
        layers = [Layer(x.key, name, mark, by=by)]
        figures.append(figure(caption, layers, others[1:], y_range=limits))
    if shifts:
        layers = [Layer(x.key, name, mark, label=name.removeprefix("shift ")) for name in shifts]
        caption = "How far each constant moves from the study's own fit"
        figures.append(
            figure(caption, layers, others, y_label="shift in standard errors", zero_line=True)
        )
    return figures
