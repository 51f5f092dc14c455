"""B(T) and C(T) of models, beside those measured or fitted isotherm by isotherm."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfFluids, fluids_named, measurements_named
from amagat.analyses.display import Display
from amagat.analyses.result import CURVE_POINTS, Figure, Layer, Result
from amagat.core.errors import InputError
from amagat.core.formatting import listed
from amagat.core.grids import values
from amagat.core.messages import Setting
from amagat.core.options.declaration import (
    Bounds,
    Names,
    Values,
)
from amagat.core.quantities import quantity
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.isotherms import MOST_ISOTHERMS, fit_isotherms
from amagat.fluids.mixture import Mixture, fractions_in
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict, reference_values

_COEFFICIENTS = ("B", "C")
_MOST_COMPOSITIONS = 7  # each is a curve, and more would crowd the figure
_GIVEN_ORDER = "a series of {} coefficients. Terms beyond those bias them, the last one most."
_CHOSEN_ORDER = (
    "as many coefficients as its points call for. The uncertainties of B and C include the effect "
    "of the terms left out."
)


@dataclass(frozen=True, kw_only=True)
class VirialCoefficients(OfFluids):
    """B and C of each model, beside the measured ones and those of each isotherm alone."""

    name = "virial-coefficients"
    takes_fitted_data = True

    data: Names = ()
    T: Values | None = None
    coefficients: Annotated[int, Bounds(1, 6)] | None = None  # for each isotherm; else chosen

    def calculate(self, inputs: Inputs) -> Result:
        main = inputs.model(self.models[0])
        sets = measurements_named(inputs, self.data, main)
        if main.mixture and main.needs_composition:
            sets = _by_composition(sets, main.mixture)
        models = fluids_named(inputs, self.models, _MOST_COMPOSITIONS)
        first = next(iter(models.values()))
        display = inputs.display.of(first)
        T = temperatures(first, self.T, display)
        curves = [_curve(name, model, T, display) for name, model in models.items()]
        if display.reference:
            referred = {
                name: reference_values(first.fluid, name, {"T": T}) for name in _COEFFICIENTS
            }
            curves.append(_rows("reference", "model", pd.DataFrame({"T": T} | referred), display))
        points, alone, count = [], [], self.coefficients
        for data in sets:
            if data.quantity in _COEFFICIENTS:
                points.append(_rows(data.name, "measured", _measured(data), display))
            elif (data.observable.is_volumetric or data.apparatus) and len(
                data.isotherms()[0]
            ) <= MOST_ISOTHERMS:
                isotherms = fit_isotherms(first, data, count)
                if isotherms["B"].notna().any():
                    points.append(_rows(data.name, "isotherm", isotherms, display))
                    alone.append(data.name)
        how = _GIVEN_ORDER.format(count) if count else _CHOSEN_ORDER
        summary = (
            [f"Each isotherm of {listed(alone)} is also fitted alone, with {how}"] if alone else []
        )
        frame = pd.concat([*points, *curves], ignore_index=True)
        fitted = frame[frame["basis"] == "isotherm"].drop(columns="basis")
        return Result(
            "Virial coefficients",
            frame,
            summary,
            figures=[
                _figure(name)
                for name in _COEFFICIENTS
                if frame[display.header(name)].fillna(0).any()
            ],
            digest=fitted if len(fitted) else None,
        )


def temperatures(model: Model, stated: Values | None, display: Display) -> Array:
    """Return the stated temperatures, or else a curve's across the range of the data, in K."""
    if stated is not None:
        return values(stated, "K", display.conventions)
    if "T" not in model.data_range:
        raise InputError(
            "the first model has no range of data. Give the temperatures under {T}.", T=Setting("T")
        )
    return np.unique(np.linspace(*model.data_range["T"], CURVE_POINTS))


def _curve(name: str, model: Model, T: Array, display: Display) -> pd.DataFrame:
    columns = {"source": name, "basis": "model"} | display.conditions({"T": T})
    for coefficient in _COEFFICIENTS:
        evaluate = partial(predict, name=coefficient, conditions={"T": T})
        columns |= display.predicted(coefficient, model, evaluate)
    return pd.DataFrame(columns)


def _measured(data: Measurements) -> pd.DataFrame:
    errors = {f"u({name})": u for name, u in data.uncertainties.items() if name == data.quantity}
    return pd.DataFrame({"T": data.temperatures, data.quantity: data.values} | errors)


def _rows(source: str, basis: str, si: pd.DataFrame, display: Display) -> pd.DataFrame:
    """Return a table of T, B and C in SI as rows of the result, in the display's units."""
    columns = {"source": source, "basis": basis} | display.conditions({"T": si["T"].to_numpy()})
    for name in _COEFFICIENTS:
        if name in si:
            columns |= display.columns(name, si[name], si.get(f"u({name})"), si.get(f"U95({name})"))
    return pd.DataFrame(
        columns | {name: si[name] for name in ("points", "coefficients", "note") if name in si}
    )


def _figure(name: str) -> Figure:
    return Figure(
        f"The {quantity(name).description}: of the models (lines) and from the data (points).",
        [
            Layer("T", name, by="source", where={"basis": "model"}),
            Layer("T", name, "points", by="source", where={"basis": ["isotherm", "measured"]}),
        ],
    )


def _by_composition(sets: Sequence[Measurements], mixture: Mixture) -> list[Measurements]:
    """Split each data set by composition, and name each piece after its own."""
    return [
        replace(own, name=f"{one.name}, " * (len(sets) > 1) + mixture.text(x[0] for x in fractions))
        for one in sets
        for own in one.by_composition()
        if (fractions := fractions_in(own.conditions).values())
    ]
