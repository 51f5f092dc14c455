"""Virial coefficients isotherm by isotherm."""

from dataclasses import replace
from string import ascii_uppercase

import numpy as np
import pandas as pd

from amagat.core.errors import FitError, InputError
from amagat.fitting.apparatus.reduction import reduced_isotherms
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import sigmas
from amagat.fitting.fit import fit_model
from amagat.models.empirical.virial import Virial
from amagat.numerics.power_series import leading_terms
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable
from amagat.thermo.observables.volumetric import AmagatUnits

MOST_ISOTHERMS = 300
_FEWEST_POINTS = 3
_HIGHEST_ORDER = 9


def fit_isotherms(
    model: Model, data: Measurements, coefficients: int | None = None
) -> pd.DataFrame:
    """Return B, C, … with their errors at each temperature, in SI; `note` says why a row has none.

    `model` gives the conventions and, for data in Amagat units, the reference state. Without
    `coefficients`, each isotherm gets the order that it calls for, and u counts the truncation.
    """
    if data.apparatus:
        return reduced_isotherms(data, coefficients)
    data = replace(data.observed(), systematic=())
    if not data.observable.is_volumetric:
        raise InputError(f"isotherms need p-v-T data, not {data.quantity}.").at(data.source)
    if isinstance(data.observable, AmagatUnits):
        Z = data.compression_factors(model)
        stated = {
            "Z" if name == data.quantity else name: u
            * (Z / data.values if name == data.quantity else 1)
            for name, u in data.uncertainties.items()
        }
        data = replace(data, observable=observable("Z"), values=Z, uncertainties=stated)
    temperatures, index = data.isotherms()
    if len(temperatures) > MOST_ISOTHERMS:
        raise InputError(
            f"the points lie on more than {MOST_ISOTHERMS} isotherms. Fit the whole surface, or "
            "select a range of temperature."
        ).at(data.source)
    rows = []
    for number, T in enumerate(temperatures):
        isotherm = data.take(index == number)
        if not coefficients:  # the series is of the gas
            isotherm = isotherm.take(np.broadcast_to(isotherm.phase != "liquid", len(isotherm)))
        row: dict[str, object] = {"T": T, "points": len(isotherm), "note": ""}
        try:
            row |= (
                _given(model, isotherm, coefficients) if coefficients else _chosen(model, isotherm)
            )
        except FitError as failure:
            row["note"] = failure.reason
        rows.append(row)
    letters = ascii_uppercase[1 : (coefficients or 2) + 1]
    results = [name for letter in letters for name in (letter, f"u({letter})")]
    order = [] if coefficients else ["coefficients"]
    return pd.DataFrame(rows, columns=["T", "points", *order, *results, "note"])


def _given(model: Model, isotherm: Measurements, count: int) -> dict[str, float]:
    letters = ascii_uppercase[1 : count + 1]
    series = Model(Virial({letter: [0] for letter in letters}), model.conventions)
    fit = fit_model(series, [isotherm])
    errors = {f"u({letter})": error for letter, error in zip(letters, fit.errors, strict=True)}
    return dict(zip(letters, fit.unknowns, strict=True)) | errors


def _chosen(model: Model, isotherm: Measurements) -> dict[str, float]:
    """Fit Z − 1 = B·ρ + C·ρ² + … to one isotherm, with as many terms as it calls for."""
    if len(isotherm) < _FEWEST_POINTS:
        raise FitError("too few points of gas to tell how many terms they need")
    _, rho, Z = isotherm.states(model)
    usable = rho > 0
    rho, Z = rho[usable], Z[usable]
    relative = (sigmas(isotherm) / np.abs(isotherm.values))[usable]
    highest = min(_HIGHEST_ORDER + 1, len(rho) - 1, len(np.unique(rho.round(3))))
    if highest < 2:
        raise FitError("too few densities to separate B and C")
    powers = np.arange(1, highest)
    columns = (rho / rho.max())[:, None] ** powers
    # At a given pressure, an error in density moves the residual by (∂p/∂ρ)/RT.
    stiffness = 1 + columns @ (np.linalg.lstsq(columns, Z - 1)[0] * (powers + 1))
    found = leading_terms(rho, Z - 1, 1 / (relative * np.maximum(stiffness, 0.1 * Z)), 1, highest)
    (B, C), (u_B, u_C) = found.values, found.errors
    return {"coefficients": found.terms, "B": B, "u(B)": u_B, "C": C, "u(C)": u_C}
