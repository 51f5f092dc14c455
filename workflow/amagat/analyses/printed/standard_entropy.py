"""A printed table of the ideal gas's absolute entropy at 1 atm, and of the real gas's departure."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from amagat.analyses.printed.gases import models_by_gas, require_keys
from amagat.analyses.printed.table import Printed, PrintedOptions, read_printed
from amagat.analyses.results.display import Display
from amagat.analyses.results.result import Figure, Layer, Mark, Result
from amagat.core.errors import InputError
from amagat.core.quantities import QUANTITIES, Quantity
from amagat.core.units import conversion
from amagat.fluids.ideal_gas import ZERO_PRESSURE
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict
from amagat.thermo.reference import reference_values

IDEAL = Quantity("s_ideal", QUANTITIES["s"].unit, "s°", "absolute entropy of the ideal gas")
DEPARTURE = "s_departure"


def standard_entropy(
    models: Mapping[str, Model], options: PrintedOptions, display: Display
) -> Result:
    printed = read_entropies(options, display)
    stated, ours, referred = stated_entropies(printed), [], []
    for gas, model in models_by_gas(models, printed).items():
        if model.ideal_gas is None:
            raise InputError(f"the model of {gas} has no ideal-gas heat capacity. Add 'ideal_gas'.")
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


def read_entropies(options: PrintedOptions, display: Display) -> Printed:
    printed = read_printed(options, display.conventions, ("gas", "T"), [IDEAL])
    require_keys(printed, {"gas": "gas", "T": "T [K]"})
    for name in set(printed.quantities) - {IDEAL.name, DEPARTURE}:
        raise InputError(f"{printed.path}: '{name}' is not {IDEAL.name} or {DEPARTURE}. Remove it.")
    return printed


def stated_entropies(printed: Printed) -> pd.DataFrame:
    """gas, T, s_ideal and s_departure, in SI; NaN where the table has none."""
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
