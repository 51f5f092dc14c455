"""Intervals of the constants from the profile of χ²."""

from collections.abc import Mapping
from typing import Any

from amagat.results.result import Result
from amagat.sensitivity.intervals import profile_intervals
from amagat.study.models import stored_fit
from amagat.study.sensitivity import limits
from amagat.study.workspace import Workspace


def calculate(workspace: Workspace, settings: Mapping[str, Any]) -> Result:
    fit, level = stored_fit(workspace, settings["model"]), settings.get("level", 0.95)
    table = limits.shown_limits(workspace, fit, profile_intervals(fit, level))
    noted = table[table["note"] != ""]
    warnings = [f"The profile of {row.quantity}: {row.note}." for row in noted.itertuples()]
    return Result(
        f"Profile intervals of {settings['model']}",
        table,
        limits.agreement(table, "profile"),
        warnings + limits.trend_caveat(fit),
        [limits.limits_figure("profile", level)],
        limits.limits_digest(table),
    )
