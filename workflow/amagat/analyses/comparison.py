"""An o−c table: observed minus calculated, beside what the source printed."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from amagat.analyses.deviations import DEVIATION, PRESSURE_DROP, Comparison, compare
from amagat.errors import InputError
from amagat.quantities import QUANTITIES, VOLUMETRIC
from amagat.results.result import Figure, Layer, Result
from amagat.study.workspace import Workspace

_ABSCISSAE = (PRESSURE_DROP, "p", "p2", "p1", "rho", "T", "T1")
# A plot of these would show little but the ideal gas, so only their deviations are drawn.
_MOSTLY_IDEAL = (*VOLUMETRIC, "delta_s", "entropy_drop")


def calculate(workspace: Workspace, settings: Mapping[str, Any]) -> Result:
    shared = {key: value for key, value in settings.items() if key != "title"}
    entries = [shared | part for part in settings.get("parts", [{}])]
    comparisons, parts, start = [], [], 0
    for key in ("data", "model"):
        if not all(key in entry for entry in entries):
            raise InputError(f"the key '{key}' is missing. Add it.")
    units = _shared_units(workspace, [entry["data"] for entry in entries])
    for entry in entries:
        one = compare(workspace, entry, units)
        comparisons.append(one)
        parts.append(one.part(start, entry.get("rows"), entry.get("columns")))
        start += len(one.frame)
    several = len(entries) > 1
    return Result(
        f"{' and '.join(one.title for one in comparisons)} against {entries[0]['model']}",
        _joined(comparisons),
        [
            f"{one.title}: " * several + " ".join(sentences)
            for one in comparisons
            if (sentences := one.summary())
        ],
        [
            f"{entry['model']} gives no value for {lost} of the points of {one.title}: it has no "
            "such state there."
            for entry, one in zip(entries, comparisons, strict=True)
            if (lost := one.frame["calc"].isna().sum())
        ],
        [figure for one in comparisons for figure in _figures(workspace, one, comparisons)],
        parts=parts,
    )


def residual_settings(workspace: Workspace, model: str) -> dict[str, Any]:
    """The o−c table of a fit's own data."""
    parts = [{"data": name} for name in workspace.study.models[model]["fit"]]
    title = f"Residuals of {model}"
    return {"kind": "comparison", "title": title, "model": model, "printed": False, "parts": parts}


def _shared_units(workspace: Workspace, data: list[str]) -> dict[str, str]:
    """The study's own unit for each condition on whose unit the sources differ."""
    displays = [workspace.data_display(name) for name in data]
    return {
        name: workspace.display().unit(name)
        for name in ("T", "p", "T1", "p1", "p2")
        if len({display.unit(name) for display in displays}) > 1
    }


def _joined(comparisons: list[Comparison]) -> pd.DataFrame:
    """The labels that vary, the state, then the numbers."""
    labels = {
        "gas": [one.table.fluid or "" for one in comparisons],
        "quantity": [one.data.quantity for one in comparisons],
        "part": [one.title for one in comparisons],
    }
    varying = {key: values for key, values in labels.items() if len(set(values)) > 1}
    frame = pd.concat(
        [
            one.frame.assign(**{key: values[index] for key, values in varying.items()})
            for index, one in enumerate(comparisons)
        ],
        ignore_index=True,
    )
    state = [one.display.header(name) for one in comparisons for name in one.data.conditions]
    first = [name for name in ("gas", "observer", "series", "quantity", *state) if name in frame]
    return frame[list(dict.fromkeys([*first, *frame]))]


def _figures(workspace: Workspace, one: Comparison, parts: list[Comparison]) -> list[Figure]:
    several = len(parts) > 1
    namesakes = sum(other.data.quantity == one.data.quantity for other in parts) > 1
    varying = list(one.keys)
    x = next((name for name in _ABSCISSAE if name in varying), None)
    if x is None or len(one.frame) < 5:
        return []
    by = next((name for name in ("series", "observer", "T", "T1") if name in varying), None)
    by = None if by == x else by
    where = {"part": one.title} if several else {}
    measured = QUANTITIES[one.data.quantity]
    subject = measured.symbol + f" ({one.title})" * namesakes
    against = f"against {QUANTITIES[x].description if x in QUANTITIES else 'the fall in pressure'}"
    figures = []
    observed = one.frame["obs"].notna().any()
    if measured.name not in _MOSTLY_IDEAL:
        points = "obs" if observed else "printed calc"
        # Scattered points have no curves to join them.
        curves = one.frame[one.keys[by]].nunique() if by else 1
        joined = curves <= min(20, len(one.frame) / 2)
        layers = [Layer(x, points, "points", by=by, where=where)]
        layers += [Layer(x, "calc", by=by, where=where)] * joined
        origin = "observed" if "file" in workspace.study.data[one.data.name] else "today's values"
        caption = f"{subject} {against}: {origin if observed else 'printed'} (points)"
        figures.append(
            Figure(
                caption + " and calculated (lines)" * joined + ".", layers, y_label=measured.symbol
            )
        )
    if observed:
        relative = DEVIATION in one.frame
        layer = Layer(x, "deviation" if relative else "o-c", "points", by=by, where=where)
        label = "(obs − calc)/obs" if relative else "obs − calc"
        caption = f"Deviations of {subject} {against}."
        figures.append(Figure(caption, [layer], y_label=label, zero_line=True))
    return figures
