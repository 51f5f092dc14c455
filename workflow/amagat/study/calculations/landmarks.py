"""The Boyle and inversion temperatures and the critical point, or why a model has none."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from amagat.study.display import Display
from amagat.study.results import Result
from amagat.study.workspace import Workspace
from amagat.thermo.curves import Absent
from amagat.thermo.landmarks import Estimate, landmarks
from amagat.thermo.reference import find_reference

# Each landmark's name in the table, and its kind of quantity
LANDMARKS = {
    "boyle_temperature": ("Boyle temperature", "T"),
    "inversion_temperature": ("inversion temperature at zero pressure", "T"),
    "critical_temperature": ("critical temperature", "T"),
    "critical_pressure": ("critical pressure", "p"),
    "critical_density": ("critical density", "rho"),
    "critical_compression_factor": ("critical Z", "Z"),
}


def calculate(workspace: Workspace, settings: Mapping[str, Any]) -> Result:
    rows, summary = [], []
    for name in settings["models"]:
        model = workspace.model(name)
        # These points are quoted in kelvins, whatever scale the tables use.
        display = workspace.display(model)
        display = Display({**display.stated, "T": "K"}, display.conventions)
        found = landmarks(model)
        today = workspace.study.settings.get("reference") and find_reference(model.fluid)
        known = today.landmarks() if today else {}
        low, high = model.data_range.get("T", (0, np.inf))
        for key, point in found.items():
            label, kind = LANDMARKS[key]
            row: dict[str, Any] = {"model": name, "point": label, "unit": display.unit(kind)}
            if key in known:
                row["reference"] = display.convert(kind, known[key])
            if isinstance(point, Absent):
                row["note"] = f"none: {point.reason}"
            else:
                row["value"] = display.convert(kind, point.value)
                if point.uncertainty is not None:
                    row["u(value)"] = display.convert(kind, point.uncertainty, difference=True)
                T = found[key if kind == "T" else "critical_temperature"]
                inside = isinstance(T, Estimate) and low <= T.value <= high
                row["note"] = "" if inside else "extrapolated"
            rows.append(row)
        if name == settings["models"][0]:
            summary = [_sentence(name, found, display)]
    frame = pd.DataFrame(rows)
    order = ("model", "point", "value", "u(value)", "reference", "unit", "note")
    frame = frame[[column for column in order if column in frame]]
    title = "Boyle, inversion and critical points"
    # One line says that there is no critical point.
    repeats = frame["note"].str.startswith("none") & frame.duplicated(["model", "note"])
    return Result(title, frame, summary, digest=frame[~repeats])


def _sentence(name: str, found: Mapping[str, Estimate | Absent], display: Display) -> str:
    def phrase(key: str, what: str) -> str:
        point = found[key]
        if isinstance(point, Absent):
            return f"no {what}"
        return f"its {what} at {display.text('T', point.value)}"

    return (
        f"The model {name} has {phrase('boyle_temperature', 'Boyle point')}, "
        f"{phrase('inversion_temperature', 'zero-pressure inversion')}, and "
        f"{phrase('critical_temperature', 'critical point')}."
    )
