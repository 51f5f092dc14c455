"""Absolute entropies from a printed table at 1 atm, as in Deming and Deming (1934)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from amagat.analyses.base import Analysis, Inputs, OfModels, data_named, models_named
from amagat.analyses.display import Display
from amagat.analyses.papers.printed import (
    Printed,
    PrintedOptions,
    models_by_gas,
    read_printed,
    require_keys,
)
from amagat.analyses.result import Figure, Layer, Mark, Result
from amagat.core.errors import InputError
from amagat.core.options.declaration import Names
from amagat.core.quantities import QUANTITIES, Quantity
from amagat.core.units import conversion
from amagat.fitting.data.measurements import ISOTHERM_GAP, Measurements
from amagat.fluids.catalogue import same_fluid
from amagat.fluids.ideal_gas import ZERO_PRESSURE
from amagat.numerics.arrays import Array
from amagat.thermo.prediction import predict, reference_values

IDEAL = Quantity("s_ideal", QUANTITIES["s"].unit, "s°", "absolute entropy of the ideal gas")
DEPARTURE = "s_departure"
_SIGNS = {"delta_s": 1, "entropy_drop": -1}


@dataclass(frozen=True, kw_only=True)
class StandardEntropy(OfModels, PrintedOptions):
    """The ideal gas's entropy at 1 atm and the real gas's departure, beside printed values."""

    name = "standard-entropy"

    def calculate(self, inputs: Inputs) -> Result:
        models, display = models_named(inputs, self.models), inputs.display
        printed = _read_entropies(self.located(inputs), display)
        stated, ours, referred = _stated_entropies(printed), [], []
        for gas, model in models_by_gas(models, printed).items():
            if model.ideal_gas is None:
                raise InputError(
                    f"the model of {gas} has no ideal-gas heat capacity. Add 'ideal_gas'."
                )
            rows = stated[stated["gas"] == gas]
            states = {"T": rows["T"].to_numpy(), "p": ZERO_PRESSURE}
            # A heat capacity gives the entropy but for one constant, which is fitted to the table.
            relative = model.ideal_gas.entropy(states["T"])
            ideal = relative + (rows[IDEAL.name] - relative).mean()
            keys = rows[["gas", "T"]]
            ours.append(
                keys.assign(**{IDEAL.name: ideal, DEPARTURE: predict(model, DEPARTURE, states)})
            )
            if display.reference:
                referred.append(
                    keys.assign(**{DEPARTURE: reference_values(model.fluid, DEPARTURE, states)})
                )
        others = {"reference": pd.concat(referred)} if referred else {}
        result = printed.beside("Entropy at 1 atm", pd.concat(ours), others)
        return replace(result, figures=[_figure(result.frame)] * (DEPARTURE in printed.quantities))


def _read_entropies(options: PrintedOptions, display: Display) -> Printed:
    printed = read_printed(options, display.conventions, ("gas", "T"), [IDEAL])
    require_keys(printed, {"gas": "gas", "T": "T [K]"})
    for name in set(printed.quantities) - {IDEAL.name, DEPARTURE}:
        raise InputError(f"{printed.path}: '{name}' is not {IDEAL.name} or {DEPARTURE}. Remove it.")
    return printed


def _stated_entropies(printed: Printed) -> pd.DataFrame:
    """Return the columns gas, T, s_ideal and s_departure in SI, with NaN where none is printed."""
    cells, conventions = printed.cells, printed.conventions
    factors = {
        unit: conversion(unit, IDEAL.unit, conventions).factor for unit in cells["unit"].unique()
    }
    si = cells["obs"].fillna(cells["printed calc"]) * cells["unit"].map(factors)
    states = printed.states()
    # The states are in the order in which the cells first have them.
    state = cells.groupby(list(printed.keys), sort=False, dropna=False).ngroup()
    for name in (IDEAL.name, DEPARTURE):
        states[name] = si[cells["quantity"] == name].groupby(state).mean()
    return states


def _figure(frame: pd.DataFrame) -> Figure:
    where = {"quantity": DEPARTURE} if "quantity" in frame else {}
    stated = "obs" if frame["obs"].notna().any() else "printed calc"
    marks: dict[str, Mark] = {stated: "points", "calc": "line", "reference": "dashed"}
    return Figure(
        "The entropy of the real gas less that of the ideal gas, at 1 atm: printed (points), "
        "calculated (lines)"
        + " and the reference equation's (dashed)" * ("reference" in frame)
        + ".",
        [Layer("T", y, mark, by="gas", where=where) for y, mark in marks.items() if y in frame],
        y_label=QUANTITIES[DEPARTURE].symbol,
        zero_line=True,
    )


@dataclass(frozen=True, kw_only=True)
class AbsoluteEntropy(Analysis, PrintedOptions):
    """The entropy along isotherms: a printed value at 1 atm, plus the change from 1 atm."""

    name = "absolute-entropy"

    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        sets, display, table = data_named(inputs, self.data), inputs.display, self.located(inputs)
        stated = _stated_entropies(_read_entropies(table, display)).dropna(subset=IDEAL.name)
        frames, summary, gases = [], [], []
        for one in sets:
            name, data, fluid = one.name, one.measurements.observed(), one.table.fluid
            own = stated[[same_fluid(gas, fluid) for gas in stated["gas"]]]
            if own["gas"].nunique() != 1:
                raise InputError(
                    f"{name} must be of one gas that has {IDEAL.name} in {table.file}. Check "
                    "its fluid."
                )
            gas, display = own["gas"].iloc[0], replace(display, conventions=data.conventions)
            si = _changes(data).sort_values(["T", "p"])
            si["s"] += _at_one_atmosphere(own, si["T"].to_numpy())
            if lost := [display.text("T", T) for T in si.loc[si["s"].isna(), "T"].unique()]:
                summary.append(f"{gas} is left out at {', '.join(lost)}, where s° is not printed.")
            si = si.dropna()
            columns = {"gas": gas} | display.conditions(
                {key: si[key].to_numpy() for key in ("T", "p")}
            )
            frames.append(pd.DataFrame(columns | display.columns("s", si["s"].to_numpy())))
            gases += [gas] * (len(si) > 0)
        figures = [
            Figure(
                f"The absolute entropy of {gas} along isotherms.",
                [Layer("p", "s", by="T", where={"gas": gas})],
                x_scale="log",
            )
            for gas in dict.fromkeys(gases)
        ]
        return Result(
            "Absolute entropy", pd.concat(frames, ignore_index=True), summary, [], figures
        )


def _changes(data: Measurements) -> pd.DataFrame:
    """Return T, p and the change in s from 1 atm, with a row at 1 atm for each isotherm."""
    if data.quantity not in _SIGNS or not np.allclose(data.conditions["p1"], ZERO_PRESSURE):
        raise InputError(f"{data.name} is no {' or '.join(_SIGNS)} from 1 atm. Name data that are.")
    T, p = data.conditions["T"], data.conditions["p"]
    starts = pd.DataFrame({"T": np.unique(T), "p": ZERO_PRESSURE, "s": 0.0})
    changes = pd.DataFrame({"T": T, "p": p, "s": _SIGNS[data.quantity] * data.values})
    return pd.concat([starts, changes], ignore_index=True).drop_duplicates()


def _at_one_atmosphere(stated: pd.DataFrame, T: Array) -> Array:
    """Return the real gas's entropy at 1 atm, or NaN where the table lacks the isotherm.

    A departure that is not printed counts as zero.
    """
    distance = np.abs(T[:, None] - stated["T"].to_numpy())
    real = (stated[IDEAL.name] + stated[DEPARTURE].fillna(0)).to_numpy()
    return np.where(distance.min(axis=1) <= ISOTHERM_GAP, real[distance.argmin(axis=1)], np.nan)
