"""Shares of a property's variance, for constants drawn from the fit's covariance."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from amagat.results.display import number_text
from amagat.results.result import Figure, Layer, Result
from amagat.sensitivity.shapley import Shapley
from amagat.study.sensitivity.shares import findings, percent
from amagat.study.sensitivity.subjects import (
    chosen,
    extrapolations,
    require_states,
    stated_properties,
)
from amagat.study.workspace import Workspace


def work(workspace: Workspace, settings: Mapping[str, Any]) -> Shapley:
    model = workspace.model(settings["model"])
    properties = stated_properties(settings["properties"], workspace.display(model))
    require_states(model, properties)
    return Shapley(model, properties, **chosen(settings, "samples", "level", "seed"))


def calculate(
    workspace: Workspace, settings: Mapping[str, Any], done: Sequence[Any] | None = None
) -> Result:
    method = work(workspace, settings)
    table = method.run(done)
    summary, warnings = findings(
        table, "effect", _finding, "has no effects: it does not vary, or no sample remains"
    )
    figure = Figure(
        "Each constant's share of the variance that the fit leaves, with the correlations counted. "
        "The shares add up to 1. Error bars are one standard error of the sampling.",
        [Layer("constant", "effect", "bars")],
        panels="property",
        y_label="Shapley effect",
    )
    return Result(
        f"Shapley effects of {settings['model']}",
        table,
        summary,
        warnings + extrapolations(method.model, method.targets),
        [figure],
        table[["property", "constant", "effect", "low", "high"]].round(3),
    )


def _finding(name: str, rows: pd.DataFrame) -> str:
    top = rows.loc[rows["effect"].idxmax()]
    return (
        f"The fit leaves {name} a standard deviation of "
        f"{number_text(top['standard deviation'], top['unit'], 2)}. The largest share of the "
        f"variance is that of {top['constant']}: {percent(top['effect'])} "
        f"({percent(top['low'])} to {percent(top['high'])})."
    )
