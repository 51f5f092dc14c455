"""Absolute entropy along isotherms: a printed table at 1 atm, plus the changes from 1 atm."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from amagat.analyses.printed.standard_entropy import (
    DEPARTURE,
    IDEAL,
    read_entropies,
    stated_entropies,
)
from amagat.analyses.printed.table import PrintedOptions
from amagat.analyses.results.display import Display
from amagat.analyses.results.result import Figure, Layer, Result
from amagat.core.errors import InputError
from amagat.fitting.data.measurements import ISOTHERM_GAP, Measurements
from amagat.fitting.data_set import DataSet
from amagat.fluids.catalogue import same_fluid
from amagat.fluids.ideal_gas import ZERO_PRESSURE
from amagat.numerics.arrays import Array

_SIGNS = {"delta_s": 1, "entropy_drop": -1}


def absolute_entropy(sets: Sequence[DataSet], options: PrintedOptions, display: Display) -> Result:
    stated = stated_entropies(read_entropies(options, display)).dropna(subset=IDEAL.name)
    frames, summary, gases = [], [], []
    for one in sets:
        name, data, fluid = one.name, one.measurements.observed(), one.table.fluid
        own = stated[[same_fluid(gas, fluid) for gas in stated["gas"]]]
        if own["gas"].nunique() != 1:
            raise InputError(
                f"{name} must be of one gas that has {IDEAL.name} in {options.file}. Check "
                "its fluid."
            )
        gas, display = own["gas"].iloc[0], replace(display, conventions=data.conventions)
        si = _changes(data).sort_values(["T", "p"])
        si["s"] += _at_one_atmosphere(own, si["T"].to_numpy())
        if lost := [display.text("T", T) for T in si.loc[si["s"].isna(), "T"].unique()]:
            summary.append(f"{gas} is left out at {', '.join(lost)}, where s° is not printed.")
        si = si.dropna()
        columns = {"gas": gas} | display.conditions({key: si[key].to_numpy() for key in ("T", "p")})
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
    return Result("Absolute entropy", pd.concat(frames, ignore_index=True), summary, [], figures)


def _changes(data: Measurements) -> pd.DataFrame:
    """T, p and the change in s, with the start of each isotherm."""
    if data.quantity not in _SIGNS or not np.allclose(data.conditions["p1"], ZERO_PRESSURE):
        raise InputError(f"{data.name} is no {' or '.join(_SIGNS)} from 1 atm. Name data that are.")
    T, p = data.conditions["T"], data.conditions["p"]
    starts = pd.DataFrame({"T": np.unique(T), "p": ZERO_PRESSURE, "s": 0.0})
    changes = pd.DataFrame({"T": T, "p": p, "s": _SIGNS[data.quantity] * data.values})
    return pd.concat([starts, changes], ignore_index=True).drop_duplicates()


def _at_one_atmosphere(stated: pd.DataFrame, T: Array) -> Array:
    """The real gas's entropy, on the isotherms that the table has; a missing departure is zero."""
    distance = np.abs(T[:, None] - stated["T"].to_numpy())
    real = (stated[IDEAL.name] + stated[DEPARTURE].fillna(0)).to_numpy()
    return np.where(distance.min(axis=1) <= ISOTHERM_GAP, real[distance.argmin(axis=1)], np.nan)
