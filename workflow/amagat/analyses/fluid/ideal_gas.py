"""Cp°(T) and the second acoustic virial coefficient: of a model, and of each isotherm of w."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModel
from amagat.analyses.display import Display
from amagat.analyses.result import CURVE_POINTS, Figure, Layer, Result
from amagat.core.options.declaration import Names
from amagat.core.quantities import header, quantity
from amagat.fitting.apparatus.acoustic import acoustic_isotherms
from amagat.fluids.mixture import is_fraction
from amagat.numerics.arrays import Array, Conditions
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict, reference_values

_TITLE = "The ideal gas and the acoustic virial coefficient"
_LIMITS = ("cp_ideal", "beta_a")
_NOTHING = "The ideal gas was not fitted, and no isotherm of w leads to zero pressure."
_METHOD = (
    "Each isotherm of {data} is fitted alone, as w² = w₀²·(1 + βa·p/RT + …), with as many "
    "coefficients as its points call for. Cp° follows from w₀ and the molar mass."
)


@dataclass(frozen=True, kw_only=True)
class IdealGas(OfModel):
    """Cp° and βa of the model, beside those of each isotherm of the speed of sound alone."""

    name = "ideal-gas"
    takes_fitted_data = True

    data: Names = ()

    def calculate(self, inputs: Inputs) -> Result:
        model = inputs.model(self.model)
        sets = [inputs.data_set(name).measurements for name in self.data]
        display = inputs.display.of(model)
        found = {one.name: acoustic_isotherms(model, one) for one in sets if one.quantity == "w"}
        points = [_isotherms(key, si, model, display) for key, si in found.items() if len(si)]
        if not (points or model.ideal_constants):
            return Result.not_applicable(_TITLE, _NOTHING)
        curves = [] if model.needs_composition else _curves(self.model, model, display)
        digest = pd.concat(points, ignore_index=True).drop(columns="basis") if points else None
        return Result(
            _TITLE,
            pd.concat([*points, *curves], ignore_index=True),
            [_METHOD.format(data=key) for key, si in found.items() if len(si)],
            figures=[_figure(limit, bool(points)) for limit in _LIMITS[: 1 + bool(points)]],
            digest=digest if digest is None or len(points) > 1 else digest.drop(columns="source"),
        )


def _isotherms(source: str, si: pd.DataFrame, model: Model, display: Display) -> pd.DataFrame:
    """Return the zero-pressure limits of each isotherm of w, beside the model's values."""
    conditions = {name: si[name].to_numpy() for name in si if name == "T" or is_fraction(name)}
    columns = {"source": source, "basis": "isotherm"} | display.conditions(conditions)
    for label in ("w0", "u(w0)"):
        columns[header(label, display.unit("w"))] = display.convert("w", si[label], True)
    for name in _LIMITS:
        columns |= display.columns(name, si[name], si[f"u({name})"])
        own = _calculated(model, name, conditions, display).items()
        columns |= {text.replace(name, f"calc {name}"): values for text, values in own}
    return pd.DataFrame(columns).join(si[["points", "coefficients"]])


def _curves(source: str, model: Model, display: Display) -> list[pd.DataFrame]:
    """Return the model's curves across its range and, if asked for, the reference equation's."""
    at = {"T": np.unique(np.linspace(*model.data_range["T"], CURVE_POINTS))}
    own, other = (
        {"source": s, "basis": "model"} | display.conditions(at) for s in (source, "reference")
    )
    for name in _LIMITS[: 1 + (not model.isothermal)]:
        own |= _calculated(model, name, at, display)
        if display.reference:
            other |= display.columns(name, reference_values(model.fluid, name, at))
    return [pd.DataFrame(columns) for columns in (own, other)[: 1 + display.reference]]


def _calculated(model: Model, name: str, at: Conditions, display: Display) -> dict[str, Array]:
    return display.predicted(name, model, partial(predict, name=name, conditions=at))


def _figure(name: str, has_points: bool) -> Figure:
    layers = [Layer("T", name, by="source", where={"basis": "model"})]
    layers += [Layer("T", name, "points", by="source", where={"basis": "isotherm"})] * has_points
    points = ", and of each isotherm alone (points)" * has_points
    return Figure(f"The {quantity(name).description} of the model (line){points}.", layers)
