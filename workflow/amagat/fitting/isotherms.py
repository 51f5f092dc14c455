"""Virial coefficients isotherm by isotherm."""

from dataclasses import replace
from string import ascii_uppercase

import pandas as pd

from amagat.errors import FitError, InputError
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.fit import fit_model
from amagat.models.empirical.virial import Virial
from amagat.quantities import VOLUMETRIC
from amagat.thermo.model import Model

MOST_ISOTHERMS = 300


def fit_isotherms(model: Model, data: Measurements, coefficients: int = 2) -> pd.DataFrame:
    """B, C, … with their errors at each temperature, in SI; `note` says why a row has none.

    `model` gives the conventions and, for data in Amagat units, the reference state.
    """
    data = replace(data.observed(), systematic=())
    if data.quantity not in VOLUMETRIC:
        raise InputError(f"isotherms need p-v-T data, not {data.quantity}.").at(data.source)
    if data.quantity.endswith("_amagat"):
        Z = data.compression_factors(model)
        stated = {
            "Z" if name == data.quantity else name: u
            * (Z / data.values if name == data.quantity else 1)
            for name, u in data.uncertainties.items()
        }
        data = replace(data, quantity="Z", values=Z, uncertainties=stated)
    letters = ascii_uppercase[1 : coefficients + 1]
    series = Model(Virial({letter: [0] for letter in letters}), model.conventions)
    temperatures, index = data.isotherms()
    if len(temperatures) > MOST_ISOTHERMS:
        raise InputError(
            f"the points lie on more than {MOST_ISOTHERMS} isotherms. Fit the whole surface, or "
            "select a range of temperature."
        ).at(data.source)
    rows = []
    for number, T in enumerate(temperatures):
        isotherm = data.take(index == number)
        row = {"T": T, "points": len(isotherm), "note": ""}
        try:
            fit = fit_model(series, [isotherm])
        except FitError as failure:
            row["note"] = failure.reason
        else:
            for letter, value, error in zip(letters, fit.unknowns, fit.errors, strict=True):
                row |= {letter: value, f"u({letter})": error}
        rows.append(row)
    results = [name for letter in letters for name in (letter, f"u({letter})")]
    return pd.DataFrame(rows, columns=["T", "points", *results, "note"])
