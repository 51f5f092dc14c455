"""The measurements that would most shrink the uncertainty of a property."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from amagat.errors import InputError
from amagat.quantities import header, quantity
from amagat.results.display import Display, number_text
from amagat.results.grids import combinations
from amagat.results.result import Result
from amagat.sensitivity.design import Candidates, next_measurements
from amagat.sensitivity.targets import Target
from amagat.study.sensitivity.fields import field_figure, row_place, with_shown_states
from amagat.study.sensitivity.subjects import (
    Property,
    chosen,
    extrapolations,
    require_states,
    stated_grid,
    stated_properties,
    worded,
)
from amagat.study.workspace import Workspace
from amagat.units import parse_value, split_value


def calculate(workspace: Workspace, settings: Mapping[str, Any]) -> Result:
    model = workspace.model(settings["model"])
    display = workspace.display(model)
    (wanted,) = stated_properties([settings["property"]], display)
    require_states(model, [wanted])
    grids = [stated_grid(entry, model, display) for entry in settings["candidates"]]
    kinds: list[Candidates] = []
    for entry, grid in zip(settings["candidates"], grids, strict=True):
        kinds.append(_candidates(entry, grid, display, [kind.field.name for kind in kinds]))
    table = next_measurements(model, wanted, kinds, **chosen(settings, "picks"))
    table = with_shown_states(table, display)
    picked = table.dropna(subset="pick").sort_values("pick").astype({"pick": int})
    if picked.empty:
        raise InputError("the model has a state for no candidate. Choose others.")
    warnings = extrapolations(model, [wanted])
    if lost := table["reduction [%]"].isna().sum():
        warnings.append(f"The model has no value for {lost:,} of the {len(table):,} candidates.")
    if beyond := (picked["note"] != "").sum():
        warnings.append(
            f"{beyond} of the picks lie beyond the fitted data. Their gain holds only if the "
            "equation is right there."
        )
    figures = [
        field_figure(
            f"By how much one more measurement of {quantity(kind.field.quantity).symbol} would "
            f"shrink the uncertainty of {worded(wanted.name)}.",
            grid,
            display,
            "reduction",
            "measurement",
            [kind.field.name],
            "points",  # the rows are in order of merit
        )
        for kind, grid in zip(kinds, grids, strict=True)
    ]
    states = table.columns[1 : table.columns.get_loc(header("u now", wanted.unit))]
    return Result(
        f"Where to measure next, for {worded(wanted.name)}",
        table,
        _findings(picked, wanted),
        warnings,
        figures,
        picked[["pick", "measurement", *states, header("u after picks", wanted.unit), "note"]],
    )


def _candidates(
    entry: Mapping[str, Any], grid: Mapping[str, Any], display: Display, taken: list[str]
) -> Candidates:
    name, (number, unit) = entry["quantity"], split_value(entry["uncertainty"])
    label = f"{name} ± {number_text(number, unit)}"
    label += f" ({len(taken) + 1})" * (label in taken)
    field = Target(name, combinations(grid), label, entry.get("phase", "stable"))
    if unit == "%":
        return Candidates(field, number / 100, relative=True)
    size = parse_value(entry["uncertainty"], field.unit, display.conventions, difference=True)
    return Candidates(field, size)


def _findings(picked: pd.DataFrame, wanted: Property) -> list[str]:
    def size(row: pd.Series, column: str) -> str:
        return number_text(row[header(column, wanted.unit)], wanted.unit, 2)

    best, last = picked.iloc[0], picked.iloc[-1]
    name, _, error = best["measurement"].partition(" ")
    found = [
        f"The best next measurement is {quantity(name).symbol} {error} at {row_place(best)}. It "
        f"would bring the standard uncertainty of {worded(wanted.name)} from "
        f"{size(best, 'u now')} to {size(best, 'u after')}."
    ]
    if len(picked) > 1:
        found.append(f"All {len(picked)} picks would bring it to {size(last, 'u after picks')}.")
    return found
