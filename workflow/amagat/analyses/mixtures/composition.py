"""The compression factor of a mixture against its composition."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModel, is_dilute, measurements_named
from amagat.analyses.display import Display, round_values
from amagat.analyses.result import CURVE_POINTS, Figure, Layer, Result
from amagat.core.errors import InputError
from amagat.core.grids import values
from amagat.core.messages import Setting
from amagat.core.options.declaration import Names, Value, Values
from amagat.fitting.data.measurements import Measurements
from amagat.fluids.mixture import fraction_name
from amagat.numerics.arrays import Array
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict

# A point this near to a curve's state, relatively, is moved onto it. Wider limits would show more
# points, but each would owe more to the model.
_NEAR = {"T": 0.02, "p": 0.15}
_MOST_PRESSURES = 6  # round values by default, of which zero is left out


@dataclass(frozen=True, kw_only=True)
class Composition(OfModel):
    """Z against the fraction of one component. The others keep their mean proportions."""

    name = "composition"
    takes_fitted_data = True

    data: Names = ()
    T: Value | None = None
    p: Values | None = None
    component: str | None = None  # whose fraction runs from 0 to 1

    def calculate(self, inputs: Inputs) -> Result:
        model, display = inputs.model(self.model), inputs.display
        sets = measurements_named(inputs, self.data, model)
        title, mixture, formula = "Z against composition", model.mixture, model.formula
        if not (mixture and formula.is_mixture) or not model.has_states:
            return Result.not_applicable(title, "The model gives no Z at other compositions.")
        if self.p is None and is_dilute(model):
            return Result.not_applicable(title, "The model rests on virial coefficients alone.")
        T, pressures = _states(model, sets, self, display)
        index = mixture.index(self.component) if self.component else mixture.most_varied
        name, x = fraction_name(mixture.names[index]), np.linspace(0, 1, CURVE_POINTS)
        others = np.mean(mixture.measured or [np.ones(len(mixture.names))], axis=0) + 1e-12
        others[index] = 0
        grid = {"T": np.full(x.size * pressures.size, T), "p": np.repeat(pressures, x.size)}
        for own, share in zip(
            map(fraction_name, mixture.names), others / others.sum(), strict=True
        ):
            grid[own] = np.tile(x if own == name else share * (1 - x), pressures.size)
        Z = partial(predict, name="Z", conditions=grid, phase="stable")
        # The model knows one phase only, so a curve ends where the mixture may condense.
        wet = mixture.may_condense(model.under(grid).fractions, grid["T"], grid["p"])
        found = Z(model), model.uncertainty(Z), model.expanded_uncertainty(Z)
        curves = display.columns(
            "Z", *(v if v is None else np.where(wet, np.nan, v) for v in found)
        )
        points = [one for data in sets for p in pressures for one in _moved(model, data, T, p)]
        frames = [pd.DataFrame({"basis": "model"} | display.conditions(grid) | curves)] + [
            pd.DataFrame(
                {"basis": "measured"} | display.conditions(one.conditions) | {"Z": one.values}
            )
            for one in points
        ]
        layers = [Layer(name, "Z", by="p", where={"basis": "model"})]
        caption = f"The compression factor against composition, at {display.text('T', T)}."
        if points:
            layers.append(Layer(name, "Z", "points", by="p", where={"basis": "measured"}))
            caption += (
                " Points are the nearest measurements, moved to these states along the model."
            )
        summary = ["States at which the mixture may condense are left out."] * bool(wet.any())
        figures = [] if wet.all() else [Figure(caption, layers)]
        return Result(title, pd.concat(frames, ignore_index=True), summary, figures=figures)


def _states(
    model: Model, sets: Sequence[Measurements], options: Composition, display: Display
) -> tuple[float, Array]:
    """Return the temperature and the pressures of the curves, in SI.

    The defaults are the isotherm with the most compositions, and round pressures within the data.
    """
    if not model.data_range and (options.T is None or options.p is None):
        raise InputError(
            "the model has no range of data. Give the state under {T} and {p}.",
            T=Setting("T"),
            p=Setting("p"),
        )
    if options.T is not None:
        T = values(options.T, "K", display.conventions)[0]
    elif found := [
        (len(one.take(index == n).by_composition()), T)
        for one in sets
        for temperatures, index in [one.isotherms()]
        for n, T in enumerate(temperatures)
    ]:
        best = sorted(T for count, T in found if count == max(found)[0])
        T = significant(best[len(best) // 2], 5)
    else:
        T = round(np.mean(model.data_range["T"]))
    if options.p is not None:
        return T, values(options.p, "Pa", display.conventions)
    return T, round_values(display, "p", 0.0, model.data_range["p"][1], _MOST_PRESSURES)[1:]


def _moved(model: Model, data: Measurements, T: float, p: float) -> Iterator[Measurements]:
    """Yield, for each composition, the nearest measured Z, moved to T and p along the model."""
    if not data.observable.is_volumetric:
        return
    for own in data.observed().by_composition():
        gaps = np.maximum(
            *(np.abs(own.conditions[key] / at - 1) / _NEAR[key] for key, at in (("T", T), ("p", p)))
        )
        if gaps.min() < 1:
            row = own.take(np.argsort(gaps, kind="stable")[:1])
            there = row.at(T=np.array([T]), p=np.array([p]))
            before, after = (predict(model, "Z", one.conditions) for one in (row, there))
            yield replace(there, values=row.compression_factors(model) * after / before)
