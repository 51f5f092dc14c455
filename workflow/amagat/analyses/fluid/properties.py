"""Any quantities on a grid of states, with the uncertainty that the fit gives them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfFluids, fluids_named, is_dilute, models_named
from amagat.analyses.display import Display, round_values
from amagat.analyses.result import Figure, Layer, Result
from amagat.core.amounts import number_text
from amagat.core.errors import InputError
from amagat.core.grids import axes, combinations, require_conditions
from amagat.core.messages import Message, Setting
from amagat.core.options.declaration import (
    Bounds,
    Distinct,
    Grid,
    Method,
    PhaseChoice,
)
from amagat.core.quantities import quantity
from amagat.fluids.ideal_gas import NO_HEAT_CAPACITY
from amagat.fluids.mixture import is_fraction
from amagat.numerics.arrays import Array, Texts
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict, reference_values
from amagat.thermo.saturation import saturation

# The default grid has at most so many isotherms, and so many points along each curve.
_MOST_ISOTHERMS, _MOST_POINTS = 6, 50


@dataclass(frozen=True, kw_only=True)
class Properties(OfFluids):
    """Any quantities on a grid of states; by default, a few across the range of the data."""

    name = "properties"

    quantities: Annotated[Sequence[str], Bounds(1), Distinct()] = ()
    at: Grid | None = None
    phase: PhaseChoice = "stable"
    method: Method = "exact"

    def calculate(self, inputs: Inputs) -> Result:
        has_composition = any(map(is_fraction, self.at or ()))
        models = (models_named if has_composition else fluids_named)(inputs, self.models)
        first = next(iter(models.values()))
        display = inputs.display.of(first)
        thermal = all(model.has_ideal_gas for model in models.values())
        isothermal = any(model.isothermal for model in models.values())
        if isothermal:
            usual = ["Z"]
        elif self.at is None and is_dilute(first):  # Z and Cp are there the ideal gas's
            usual = ["mu_JT"] if thermal else ["mu_cp"]
        else:
            usual = ["Z", "mu_JT", "cp"] if thermal else ["Z", "mu_cp"]
        names, phase, method = self.quantities or usual, self.phase, self.method
        grid = axes(self.at, display.conventions) if self.at else _isotherms(first, display)
        conditions = combinations(grid)
        referred = display.reference and bool(self.quantities)
        frames, warnings = [], []
        summary: list[str] = [] if thermal or isothermal or self.quantities else [NO_HEAT_CAPACITY]
        for label, model in models.items():
            own = display.of(model)
            columns = {"model": label} | own.conditions(conditions)
            for name in names:
                require_conditions(name, conditions)
                evaluate = partial(
                    predict, name=name, conditions=conditions, phase=phase, method=method
                )
                with np.errstate(all="ignore"):
                    values = evaluate(model)
                columns |= own.columns(
                    name, values, model.uncertainty(evaluate), model.expanded_uncertainty(evaluate)
                )
                if referred:
                    expected = reference_values(model.fluid, name, conditions, phase)
                    columns[f"reference {own.header(name)}"] = own.convert(name, expected)
                    summary += _largest_gap(label, name, values, expected, conditions, own)
                if lost := np.isnan(values).sum():
                    text = f"{label} has no {name} at {lost} of the {len(values)} states."
                    warnings.append(Message("no-state", text))
            if self.at is None and (phases := _phases(model, conditions)) is not None:
                columns["phase"] = phases
            if self.at:
                warnings += [text.at(label) for text in model.range_warnings(**conditions)]
            frames.append(pd.DataFrame(columns))
        frame, drawn = pd.concat(frames, ignore_index=True), max(map(len, grid.values())) > 2
        figures = [
            _figure(
                name, grid, models, referred and frame[f"reference {display.header(name)}"].any()
            )
            for name in names
            if drawn
        ]
        return Result(
            f"Properties from {' and '.join(self.models)}", frame, summary, warnings, figures
        )


def _largest_gap(
    model: str,
    name: str,
    ours: Array,
    expected: Array,
    conditions: Mapping[str, Array],
    display: Display,
) -> list[str]:
    """Return a sentence on the largest deviation from the reference equation, if it has a value."""
    relative = quantity(name).residual == "relative"
    with np.errstate(all="ignore"):
        gaps = np.abs(ours / expected - 1 if relative else ours - expected)
    if np.isnan(gaps).all():
        return []
    row = np.nanargmax(gaps)
    largest, median = (
        number_text(100 * gap, "%", 2) if relative else display.text(name, gap, 2, True)
        for gap in (gaps[row], np.nanmedian(gaps))
    )
    place = " and ".join(display.text(key, values[row]) for key, values in conditions.items())
    return [
        f"{quantity(name).symbol} from {model} differs from the reference equation by up to "
        f"{largest}, at {place}." + f" The median is {median}." * (len(gaps) > 2)
    ]


def _phases(model: Model, conditions: Mapping[str, Array]) -> Texts | None:
    """Return "gas" or "liquid" for each state, or None if the model has no vapour pressure.

    A figure breaks its lines where the phase changes.
    """
    T, rows = np.unique(conditions["T"], return_inverse=True)
    if isinstance(both := saturation(model, T), Absent):
        return None
    return np.where(conditions["p"] > both.pressure[rows], "liquid", "gas")


def _isotherms(model: Model, display: Display) -> dict[str, Array]:
    """Return the default grid: round values of T and p across the range of the data."""
    if "T" not in model.data_range:
        raise InputError(
            "the first model has no range of data. Give the states under {at}.", at=Setting("at")
        )
    highest = model.data_range["p"][1]
    return {
        "T": round_values(
            display,
            "T",
            *model.data_range["T"],
            _MOST_POINTS if is_dilute(model) else _MOST_ISOTHERMS,
        ),
        "p": round_values(display, "p", 0.0, highest, _MOST_POINTS),
    }


def _figure(
    name: str, grid: Mapping[str, Array], models: Mapping[str, Model], referred: bool
) -> Figure:
    *others, x = sorted(grid, key=lambda axis: len(grid[axis]))
    by = others[-1] if others and len(grid[others[-1]]) > 1 else None
    shown = quantity(name)
    caption = f"The {shown.description} against {quantity(x).description}."
    layers = [Layer(x, name, by=by or "model")]
    if referred:
        caption += " Dashed lines are the reference equation."
        layers.append(Layer(x, f"reference {name}", "dashed", by=by or "model"))
    return Figure(caption, layers, panels="model" if by and len(models) > 1 else None)
