"""Shares of a property's variance, for constants that vary independently over stated ranges."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from amagat.results.result import Figure, Layer, Result
from amagat.sensitivity.sobol import Sobol
from amagat.study.sensitivity.shares import findings, percent
from amagat.study.sensitivity.subjects import (
    chosen,
    constant_values,
    extrapolations,
    stated_properties,
)
from amagat.study.workspace import Workspace

_INDICES = ("first order", "total")


def work(workspace: Workspace, settings: Mapping[str, Any]) -> Sobol:
    model = workspace.model(settings["model"])
    ranges = {
        name: tuple(constant_values(model, name, ends)) for name, ends in settings["ranges"].items()
    }
    properties = stated_properties(settings["properties"], workspace.display(model))
    return Sobol(model, ranges, properties, **chosen(settings, "samples", "level", "seed"))


def calculate(
    workspace: Workspace, settings: Mapping[str, Any], done: Sequence[Any] | None = None
) -> Result:
    method = work(workspace, settings)
    table = method.run(done)
    summary, warnings = findings(
        table, "total", _finding, "has no indices: it does not vary, or too few samples remain"
    )
    figure = Figure(
        "Each constant's share of the variance: alone (first order), and with its interactions "
        "(total). Error bars are one standard error of the sampling.",
        [Layer("constant", index, "bars", label=index) for index in _INDICES],
        panels="property",
        y_label="Sobol index",
    )
    limits = [f"{index}{end}" for index in _INDICES for end in ("", " low", " high")]
    return Result(
        f"Sobol indices of {settings['model']}",
        table,
        summary,
        warnings + extrapolations(method.model, method.targets),
        [figure],
        table[["property", "constant", *limits]].round(3),
    )


def _finding(name: str, rows: pd.DataFrame) -> str:
    top = rows.loc[rows["total"].idxmax()]
    return (
        f"Over these ranges, {top['constant']} bears most on {name}: {percent(top['total'])} of "
        f"its variance ({percent(top['total low'])} to {percent(top['total high'])}), and "
        f"{percent(top['first order'])} without interactions."
    )
