"""The Boyle and inversion temperatures and the critical point, or why a model has none."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, fluids_named
from amagat.analyses.display import Display
from amagat.analyses.papers.printed import MaybePrinted, PrintedOptions, models_by_gas, read_printed
from amagat.analyses.result import Result
from amagat.core.messages import Message
from amagat.core.quantities import QUANTITIES, Quantity
from amagat.thermo.curves import Absent
from amagat.thermo.landmarks import Estimate, landmarks
from amagat.thermo.model import Model
from amagat.thermo.reference import find_reference

# Each landmark's description, its kind of quantity, and its name and symbol in a printed table
LANDMARKS = {
    "boyle_temperature": ("Boyle temperature", "T", "T_Boyle", "TB"),
    "inversion_temperature": ("inversion temperature at zero pressure", "T", "T_inversion", "Tᵢ"),
    "critical_temperature": ("critical temperature", "T", "Tc", "Tc"),
    "critical_pressure": ("critical pressure", "p", "pc", "pc"),
    "critical_density": ("critical density", "rho", "rhoc", "ρc"),
    "critical_volume": ("critical volume", "v", "vc", "vc"),
    "critical_compression_factor": ("critical Z", "Z", "Zc", "Zc"),
}
_TITLE = "Boyle, inversion and critical points"


@dataclass(frozen=True, kw_only=True)
class Landmarks(MaybePrinted):
    """The Boyle, inversion and critical points of each model; with `file`, beside printed ones."""

    name = "landmarks"

    def calculate(self, inputs: Inputs) -> Result:
        models = fluids_named(inputs, self.models)
        if self.has_table:
            return _beside_printed(models, self.located(inputs), inputs.display)
        return _table(models, inputs.display)


def _table(models: Mapping[str, Model], display: Display) -> Result:
    """Return a row for each model and point, with its uncertainty or the reason for its absence."""
    rows, summary, repeats = [], list[str](), []
    # These points are quoted in kelvins, whatever scale the tables use.
    common = display.with_units({"T": "K"})
    for name, model in models.items():
        display = common.of(model)
        found, known = _points(model), _reference_points(model, display)
        reasons = set()
        low, high = model.data_range.get("T", (0, np.inf))
        for key, (label, kind, *_) in LANDMARKS.items():
            point = found[key]
            row: dict[str, object] = {"model": name, "point": label, "unit": display.unit(kind)}
            if key in known:
                row["reference"] = display.convert(kind, known[key])
            # In the digest, one line says that there is no critical point.
            repeats.append(point in reasons)
            if isinstance(point, Absent):
                row["note"] = f"none: {point.reason}"
                reasons.add(point)
            else:
                row["value"] = display.convert(kind, point.value)
                if point.uncertainty is not None:
                    row["u(value)"] = display.convert(kind, point.uncertainty, difference=True)
                if point.expanded is not None:
                    row["U95(value)"] = display.convert(kind, point.expanded, difference=True)
                T = found[key if kind == "T" else "critical_temperature"]
                inside = isinstance(T, Estimate) and low <= T.value <= high
                row["note"] = "" if inside else "extrapolated"
                if np.isnan(point.expanded or 0):
                    row["note"] = "no U95: the data do not fix this point"
            rows.append(row)
        summary = summary or [_sentence(name, found, display)]
    frame = pd.DataFrame(rows)
    order = ("model", "point", "value", "U95(value)", "u(value)", "reference", "unit", "note")
    frame = frame[[column for column in order if column in frame]]
    return Result(_TITLE, frame, summary, digest=frame[~np.array(repeats)])


def _points(model: Model) -> dict[str, Estimate | Absent]:
    """Return the model's landmarks, with the critical volume added."""
    found = landmarks(model)
    rho = found["critical_density"]
    if isinstance(rho, Absent):
        return found | {"critical_volume": rho}
    spreads = (size and size / rho.value**2 for size in (rho.uncertainty, rho.expanded))
    volume = Estimate(1 / rho.value, *spreads)
    return found | {"critical_volume": volume}


def _reference_points(model: Model, display: Display) -> dict[str, float]:
    """Return the reference equation's landmarks in SI, if it exists and is asked for."""
    if not (referred := display.reference and find_reference(model.fluid)):
        return {}
    known = referred.landmarks()
    return known | {"critical_volume": 1 / known["critical_density"]}


def _beside_printed(
    models: Mapping[str, Model], options: PrintedOptions, display: Display
) -> Result:
    """Set the landmarks beside a printed table. Each of its gases must have one model."""
    quantities = {
        key: Quantity(name, QUANTITIES[kind].unit, symbol, label)
        for key, (label, kind, name, symbol) in LANDMARKS.items()
    }
    printed = read_printed(options, display.conventions, ["gas"], list(quantities.values()))
    ours, referred, warnings = [], [], []
    for gas, model in models_by_gas(models, printed).items():
        row: dict[str, object] = {"gas": gas}
        for key, point in _points(model.with_statistics(covariance=None, surrogate=None)).items():
            if isinstance(point, Estimate):
                row[quantities[key].name] = point.value
            elif quantities[key].name in printed.quantities:
                text = f"{gas} has no {quantities[key].description}: {point.reason}."
                warnings.append(Message("absent", text))
        ours.append(row)
        if known := _reference_points(model, display):
            referred.append({"gas": gas} | {quantities[key].name: x for key, x in known.items()})
    others = {"reference": pd.DataFrame(referred)} if referred else {}
    return replace(printed.beside(_TITLE, pd.DataFrame(ours), others), warnings=warnings)


def _sentence(name: str, found: Mapping[str, Estimate | Absent], display: Display) -> str:
    def phrase(key: str, what: str) -> str:
        point = found[key]
        if isinstance(point, Absent):
            return f"no {what}"
        width = point.expanded or np.nan
        within = f" ± {display.text('T', width, 2, True)}" if np.isfinite(width) else ""
        return f"its {what} at {display.text('T', point.value)}{within}"

    has_width = any(isinstance(one, Estimate) and one.expanded for one in found.values())
    return (
        f"The model {name} has {phrase('boyle_temperature', 'Boyle point')}, "
        f"{phrase('inversion_temperature', 'zero-pressure inversion')}, and "
        f"{phrase('critical_temperature', 'critical point')}." + " Each ± is U95." * has_width
    )
