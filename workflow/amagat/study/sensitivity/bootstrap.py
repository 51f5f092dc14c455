"""Intervals from refits to data drawn again from the data."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from amagat.results.result import Result
from amagat.sensitivity.bootstrap import Bootstrap
from amagat.study.models import stored_fit
from amagat.study.sensitivity import limits
from amagat.study.sensitivity.subjects import (
    chosen,
    extrapolations,
    require_states,
    stated_properties,
    worded,
)
from amagat.study.workspace import Workspace

_FEWEST_IN_A_TAIL = 5  # draws


def work(workspace: Workspace, settings: Mapping[str, Any]) -> Bootstrap:
    fit = stored_fit(workspace, settings["model"])
    properties = stated_properties(settings.get("properties", []), workspace.display(fit.model))
    require_states(fit.model, properties)
    return Bootstrap(fit, properties, **chosen(settings, "draws", "by", "level", "seed"))


def calculate(
    workspace: Workspace, settings: Mapping[str, Any], done: Sequence[Any] | None = None
) -> Result:
    method = work(workspace, settings)
    table = limits.shown_limits(workspace, method.fit, method.run(done))
    used = table["draws used"].iloc[0]
    summary = [f"{used:,} of {method.draws:,} draws of the {method.by} were refitted."]
    warnings = [*_losses(method, table), *method.warnings]
    warnings += limits.trend_caveat(method.fit) * (method.by == "points")
    return Result(
        f"Bootstrap of {settings['model']}, by {method.by}",
        table,
        summary + limits.agreement(table, "bootstrap"),
        warnings + extrapolations(method.fit.model, method.targets),
        [limits.limits_figure("bootstrap", method.level)],
        limits.limits_digest(table),
    )


def _losses(method: Bootstrap, table: pd.DataFrame) -> list[str]:
    first, draws = table.iloc[0], f"of the {method.draws:,} draws"
    counted = [
        (first["too few isotherms"], "held too few isotherms to fix the constants"),
        (first["failed refits"], "could not be refitted"),
    ]
    for name, count in table[["quantity", "no stable state"]].to_numpy():
        counted.append((count, f"had no stable state for {worded(name)}"))
    found = [f"{n:,} {draws} {why}. The intervals rest on the others." for n, why in counted if n]
    if first["draws used"] * (1 - method.level) / 2 < _FEWEST_IN_A_TAIL:
        found.append(
            f"Fewer than {_FEWEST_IN_A_TAIL} draws lie beyond each limit, so the limits are rough. "
            "Raise 'draws'."
        )
    return found
