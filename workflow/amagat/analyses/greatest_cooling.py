"""The inlet pressure from which a throttle cools the gas most, at each inlet temperature."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from amagat.analyses.deviations import calc_columns
from amagat.results.grids import values
from amagat.results.result import Figure, Layer, Result
from amagat.study.workspace import Workspace
from amagat.thermo.curves import NO_TEMPERATURE, Absent
from amagat.thermo.expansion import greatest_cooling
from amagat.thermo.reference import Reference, find_reference
from amagat.units import STANDARD_ATMOSPHERE, parse_value


def calculate(workspace: Workspace, settings: Mapping[str, Any]) -> Result:
    first = workspace.model(settings["model"])
    display = workspace.display(first)
    T1 = values(settings["T1"], "K", display.conventions)
    p2 = parse_value(settings["p2"], "Pa") if "p2" in settings else STANDARD_ATMOSPHERE
    curves, summary, warnings = {}, [], []
    for column, (name, method) in calc_columns(settings).items():
        label, model = name if column == "calc" else column[5:], workspace.model(name)
        best = NO_TEMPERATURE if model.isothermal else greatest_cooling(model, T1, p2, method)
        if isinstance(best, Absent):
            summary.append(f"{label} has none: {best.reason}.")
            continue
        curves[label] = best.inlet_pressure, best.cooling
        warnings += [f"{name}: {text}" for text in model.range_warnings(T=T1, p=curves[label][0])]
    if today := workspace.study.settings.get("reference") and find_reference(first.fluid):
        curves["reference"] = _reference_curve(today, T1, p2)
    frames = []
    for label, (p1, cooling) in curves.items():
        columns = {"source": label} | display.conditions({"T1": T1, "p2": p2 + 0 * T1})
        columns |= display.columns("p1", p1) | display.columns("cooling", cooling)
        frames.append(pd.DataFrame(columns))
        if np.isfinite(cooling).any():
            row = np.nanargmax(cooling)
            source = "today's reference equation" if label == "reference" else label
            summary.append(
                f"With {source}, gas at {display.text('T1', T1[row])} cools most from "
                f"{display.text('p1', p1[row], 3)}: by {display.text('cooling', cooling[row], 3)}."
            )
    title = f"The greatest cooling on expansion to {display.text('p2', p2)}"
    if not frames:
        return Result(title, pd.DataFrame(columns=["source"]), summary)
    captions = {
        "p1": "The inlet pressure of greatest cooling, which lies on the inversion curve.",
        "cooling": "The cooling from that pressure.",
    }
    figures = [Figure(text, [Layer("T1", y, by="source")]) for y, text in captions.items()]
    frame = pd.concat(frames, ignore_index=True)
    return Result(title, frame, summary, list(dict.fromkeys(warnings)), figures * (len(T1) > 2))


def _reference_curve(reference: Reference, T1: Any, p2: float) -> tuple[Any, Any]:
    p1 = reference.inversion_pressure(T1)
    p1 = np.where(p1 > p2, p1, np.nan)
    return p1, T1 - reference.outlet_temperature(T1, p1, p2)
