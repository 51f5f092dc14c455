"""B(T) and C(T) of models, beside those measured or fitted isotherm by isotherm."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import InputError
from amagat.fitting.isotherms import MOST_ISOTHERMS, fit_isotherms
from amagat.fitting.measurements import Measurements
from amagat.quantities import VOLUMETRIC, quantity
from amagat.results.display import Display
from amagat.results.grids import values
from amagat.results.result import Figure, Layer, Result
from amagat.study.workspace import Workspace
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict
from amagat.thermo.reference import reference_values

_COEFFICIENTS = ("B", "C")


def calculate(workspace: Workspace, settings: Mapping[str, Any]) -> Result:
    models = {name: workspace.model(name) for name in settings["models"]}
    first = next(iter(models.values()))
    display = workspace.display(first)
    T = _temperatures(first, settings, display)
    curves = [_curve(name, model, T, display) for name, model in models.items()]
    if workspace.study.settings.get("reference"):
        today = {name: reference_values(first.fluid, name, {"T": T}) for name in _COEFFICIENTS}
        curves.append(_rows("reference", "model", pd.DataFrame({"T": T} | today), display))
    points, summary, count = [], [], settings.get("coefficients", 2)
    for data in map(workspace.measurements, settings.get("data", [])):
        if data.quantity in _COEFFICIENTS:
            points.append(_rows(data.name, "measured", _measured(data), display))
        elif data.quantity in VOLUMETRIC and len(data.isotherms()[0]) <= MOST_ISOTHERMS:
            isotherms = fit_isotherms(first, data, count)
            if isotherms["B"].notna().any():
                points.append(_rows(data.name, "isotherm", isotherms, display))
                summary.append(
                    f"Each isotherm of {data.name} is also fitted alone, with a series of {count} "
                    "coefficients. Terms beyond those bias them, the last one most."
                )
    frame = pd.concat([*points, *curves], ignore_index=True)
    fitted = frame[frame["basis"] == "isotherm"].drop(columns="basis")
    return Result(
        "Virial coefficients",
        frame,
        summary,
        figures=[
            _figure(name) for name in _COEFFICIENTS if frame[display.header(name)].fillna(0).any()
        ],
        digest=fitted if len(fitted) else None,
    )


def _temperatures(model: Model, settings: Mapping[str, Any], display: Display) -> Any:
    if "T" in settings:
        return values(settings["T"], "K", display.conventions)
    if "T" not in model.data_range:
        raise InputError("the first model has no range of data. Give the temperatures under 'T'.")
    return np.unique(np.linspace(*model.data_range["T"], 41))


def _curve(name: str, model: Model, T: Any, display: Display) -> pd.DataFrame:
    columns = {"T": T}
    for coefficient in _COEFFICIENTS:
        evaluate = partial(predict, name=coefficient, conditions={"T": T})
        columns[coefficient] = evaluate(model)
        if model.covariance:
            columns[f"u({coefficient})"] = model.uncertainty(evaluate)
    return _rows(name, "model", pd.DataFrame(columns), display)


def _measured(data: Measurements) -> pd.DataFrame:
    errors = {f"u({name})": u for name, u in data.uncertainties.items() if name == data.quantity}
    return pd.DataFrame({"T": data.temperatures, data.quantity: data.values} | errors)


def _rows(source: str, basis: str, si: pd.DataFrame, display: Display) -> pd.DataFrame:
    columns = {"source": source, "basis": basis} | display.conditions({"T": si["T"].to_numpy()})
    for name in _COEFFICIENTS:
        if name in si:
            columns |= display.columns(name, si[name], si.get(f"u({name})"))
    return pd.DataFrame(columns | {name: si[name] for name in ("points", "note") if name in si})


def _figure(name: str) -> Figure:
    return Figure(
        f"The {quantity(name).description}: of the models (lines) and from the data (points).",
        [
            Layer("T", name, by="source", where={"basis": "model"}),
            Layer("T", name, "points", by="source", where={"basis": ["isotherm", "measured"]}),
        ],
    )
