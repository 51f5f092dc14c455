"""How Z, and the deviations of the data, run with composition."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from amagat.analyses.deviations.table import Calculator
from amagat.analyses.results.display import Display, round_values
from amagat.analyses.results.result import Figure, Layer, Result
from amagat.core.amounts import number_text
from amagat.core.errors import InputError
from amagat.core.grids import values
from amagat.core.messages import Setting
from amagat.core.options.declaration import Value, Values
from amagat.core.quantities import VOLUMETRIC, quantity
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data_set import DataSet
from amagat.fitting.record import deviations
from amagat.fluids.mixture import Mixture, fraction_name, fractions_in
from amagat.models.mixing.rule import MixtureEquation
from amagat.numerics.arrays import Array
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict

_NEAR = {"T": 0.02, "p": 0.15}  # a point this near, relatively, is moved onto a curve


@dataclass(frozen=True, kw_only=True)
class CompositionOptions:
    T: Value | None = None
    p: Values | None = None
    component: str | None = None  # whose fraction runs from 0 to 1


def labelled_by_composition(sets: Sequence[Measurements], mixture: Mixture) -> list[Measurements]:
    """A set for each composition of each."""
    return [
        replace(own, name=f"{one.name}, " * (len(sets) > 1) + mixture.text(x[0] for x in fractions))
        for one in sets
        for own in one.by_composition()
        if (fractions := fractions_in(own.conditions).values())
    ]


def z_against_composition(
    model: Model, sets: Sequence[Measurements], options: CompositionOptions, display: Display
) -> Result:
    """The other components keep their mean proportions."""
    title, mixture, formula = "Z against composition", model.mixture, model.formula
    if not (mixture and isinstance(formula, MixtureEquation)) or formula.is_cross_only:
        return Result.not_applicable(title, "The model gives no Z at other compositions.")
    if options.p is None and model.data_range.get("p") == (0, 0):
        return Result.not_applicable(title, "The model rests on virial coefficients alone.")
    T, pressures = _states(model, sets, options, display)
    index = mixture.index(options.component) if options.component else mixture.most_varied
    name, x = fraction_name(mixture.names[index]), np.linspace(0, 1, 41)
    others = np.mean(mixture.measured or [np.ones(len(mixture.names))], axis=0) + 1e-12
    others[index] = 0
    grid = {"T": np.full(x.size * pressures.size, T), "p": np.repeat(pressures, x.size)}
    for own, share in zip(map(fraction_name, mixture.names), others / others.sum(), strict=True):
        grid[own] = np.tile(x if own == name else share * (1 - x), pressures.size)
    Z = partial(predict, name="Z", conditions=grid, phase="stable")
    # The model knows one phase only, so a curve ends where the mixture may condense.
    wet = mixture.may_condense(model.under(grid).fractions, grid["T"], grid["p"])
    found = Z(model), model.uncertainty(Z), model.expanded_uncertainty(Z)
    curves = display.columns("Z", *(v if v is None else np.where(wet, np.nan, v) for v in found))
    points = [one for data in sets for p in pressures for one in _moved(model, data, T, p)]
    frames = [pd.DataFrame({"basis": "model"} | display.conditions(grid) | curves)] + [
        pd.DataFrame({"basis": "measured"} | display.conditions(one.conditions) | {"Z": one.values})
        for one in points
    ]
    layers = [Layer(name, "Z", by="p", where={"basis": "model"})]
    caption = f"The compression factor against composition, at {display.text('T', T)}."
    if points:
        layers.append(Layer(name, "Z", "points", by="p", where={"basis": "measured"}))
        caption += " Points are the nearest measurements, moved to these states along the model."
    summary = ["States at which the mixture may condense are left out."] * bool(wet.any())
    figures = [] if wet.all() else [Figure(caption, layers)]
    return Result(title, pd.concat(frames, ignore_index=True), summary, figures=figures)


def _states(
    model: Model, sets: Sequence[Measurements], options: CompositionOptions, display: Display
) -> tuple[float, Array]:
    """By default, the isotherm that has most compositions, and round pressures of its range."""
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
    return T, round_values(display, "p", 0.0, model.data_range["p"][1], 6)[1:]


def _moved(model: Model, data: Measurements, T: float, p: float) -> Iterator[Measurements]:
    """Of each composition, Z of the nearest row times the model's change from there."""
    if data.quantity not in VOLUMETRIC:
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


def deviations_by_composition(
    calculator: Calculator, sets: Sequence[DataSet], display: Display
) -> Result:
    """A row for each source and composition."""
    title, mixture = "Deviations by composition and source", calculator.model.mixture
    rows = [row for data in sets for row in _rows(calculator, data, display)] if mixture else []
    if mixture is None or len(rows) < 2:
        return Result.not_applicable(title, "The data have no two compositions or sources.")
    frame, x = pd.DataFrame(rows), fraction_name(mixture.names[mixture.most_varied])
    frame = frame.sort_values(["quantity", x, "source"], ignore_index=True)
    summary = []
    for name, own in frame.groupby("quantity", sort=False):
        worst = own.loc[own["rms"].idxmax()]
        size = number_text(worst["rms"], worst["unit"], 2)
        summary.append(
            f"{quantity(str(name)).symbol} deviates most at {x} = {worst[x]:.4g} "
            f"({worst['source']}), by {size} rms."
        )
    return Result(title, frame, summary, digest=frame)


def _rows(calculator: Calculator, data: DataSet, display: Display) -> Iterator[dict[str, object]]:
    data = data.of_fluid(calculator.model.fluid)
    measured, frame = data.measurements, data.table.frame
    if measured.apparatus:
        frame = frame[measured.apparatus.is_gas]
        measured = calculator.calibrated(measured.take(measured.apparatus.is_gas))
    if not (x := fractions_in(measured.conditions)):
        return
    calculated = calculator.predict(measured, "exact")
    sources = (
        frame["observer"].replace("", data.name).to_numpy() if "observer" in frame else data.name
    )
    keys = pd.DataFrame({"source": sources} | {name: v.round(4) for name, v in x.items()})
    for key, rows in keys.groupby(list(keys), sort=False).indices.items():
        found = deviations(measured.take(rows), calculated[rows])
        if (sizes := found.percent or found.absolute) is None:
            continue
        unit = "%" if found.percent else display.by_mole().unit(found.quantity)
        factor = 1.0 if found.percent else display.by_mole().convert(found.quantity, 1.0, True)
        numbers = {"bias": sizes.bias, "rms": sizes.rms, "maximum": sizes.maximum}
        yield (
            dict(zip(keys, key, strict=True))
            | {"quantity": found.quantity, "points": found.points}
            | {name: factor * value for name, value in numbers.items()}
            | {"unit": unit}
        )
