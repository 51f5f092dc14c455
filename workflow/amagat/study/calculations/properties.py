"""Any quantities on a grid of states, with the uncertainty that the fit gives them."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import InputError
from amagat.ideal_gas import NO_HEAT_CAPACITY
from amagat.quantities import quantity
from amagat.study.display import Display
from amagat.study.grids import axes, combinations, require_conditions, round_values
from amagat.study.results import Figure, Layer, Result
from amagat.study.workspace import Workspace
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict
from amagat.thermo.reference import reference_values


def calculate(workspace: Workspace, settings: Mapping[str, Any]) -> Result:
    models = {name: workspace.model(name) for name in settings["models"]}
    first = next(iter(models.values()))
    display = workspace.display(first)
    thermal = all(model.ideal_gas for model in models.values())
    names = settings.get("quantities", ["Z", "mu_JT", "cp"] if thermal else ["Z", "mu_cp"])
    grid = (
        axes(settings["at"], display.conventions)
        if "at" in settings
        else _isotherms(first, display)
    )
    conditions = combinations(grid)
    phase = settings.get("phase", "stable")
    options: dict[str, Any] = {"method": settings["method"]} if "method" in settings else {}
    frames, warnings = [], []
    for label, model in models.items():
        own = workspace.display(model)
        columns = {"model": label} | own.conditions(conditions)
        for name in names:
            require_conditions(name, conditions)
            evaluate = partial(predict, name=name, conditions=conditions, phase=phase, **options)
            with np.errstate(all="ignore"):
                values = evaluate(model)
            columns |= own.columns(name, values, model.uncertainty(evaluate))
            if workspace.study.settings.get("reference") and "quantities" in settings:
                today = reference_values(model.fluid, name, conditions, phase)
                columns[f"reference {own.header(name)}"] = own.convert(name, today)
            if lost := np.isnan(values).sum():
                warnings.append(f"{label} has no {name} at {lost} of the {len(values)} states.")
        if "at" in settings:
            warnings += [f"{label}: {text}" for text in model.range_warnings(**conditions)]
        frames.append(pd.DataFrame(columns))
    return Result(
        f"Properties from {' and '.join(models)}",
        pd.concat(frames, ignore_index=True),
        [] if thermal or "quantities" in settings else [NO_HEAT_CAPACITY],
        warnings,
        [_figure(name, grid, models) for name in names if max(map(len, grid.values())) > 2],
    )


def _isotherms(model: Model, display: Display) -> dict[str, Any]:
    """Round values across the fitted range."""
    if "T" not in model.data_range:
        raise InputError("the first model has no range of data. Give the states under 'at'.")
    highest = model.data_range["p"][1]
    return {
        "T": round_values(display, "T", *model.data_range["T"], 6),
        "p": round_values(display, "p", 0.0, highest, 50),
    }


def _figure(name: str, grid: Mapping[str, Any], models: Mapping[str, Model]) -> Figure:
    x, *others = sorted(list(grid)[::-1], key=lambda axis: -len(grid[axis]))
    by = others[0] if others and len(grid[others[0]]) > 1 else None
    shown = quantity(name)
    caption = f"The {shown.description} against {quantity(x).description}."
    if any(model.covariance for model in models.values()):
        caption += " Bands are one standard uncertainty of the fit, where wider than the line."
    if by is None:
        return Figure(caption, [Layer(x, name, by="model")])
    return Figure(caption, [Layer(x, name, by=by)], panels="model" if len(models) > 1 else None)
