"""Virial coefficients isotherm by isotherm."""

from dataclasses import replace
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
import pandas as pd

from amagat.errors import FitError, InputError
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import sigmas
from amagat.fitting.fit import fit_model
from amagat.models.empirical.virial import Virial
from amagat.numerics.arrays import Array
from amagat.quantities import VOLUMETRIC
from amagat.thermo.model import Model

MOST_ISOTHERMS = 300
_FEWEST_POINTS = 3
_HIGHEST_ORDER = 8
_FINEST = 1e-8  # no term is added to explain less than this of Z


def fit_isotherms(
    model: Model, data: Measurements, coefficients: int | None = None
) -> pd.DataFrame:
    """B, C, … with their errors at each temperature, in SI; `note` says why a row has none.

    `model` gives the conventions and, for data in Amagat units, the reference state. Without
    `coefficients`, each isotherm gets the order that it calls for, and u counts the truncation.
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
    """By BIC. The uncertainty is that of the next longer series, with the change that it brings."""
    if len(isotherm) < _FEWEST_POINTS:
        raise FitError("too few points of gas to tell how many terms they need")
    series = _series(model, isotherm)
    order = min(range(2, max(series)), key=lambda order: series[order].score, default=2)
    own, longer = series[order], series.get(order + 1, series[order - 1])
    errors = np.hypot(np.maximum(own.errors, longer.errors), own.values - longer.values)
    (B, C), (u_B, u_C) = own.values, errors
    return {"coefficients": order, "B": B, "u(B)": u_B, "C": C, "u(C)": u_C}


class _Series(NamedTuple):
    values: Array  # B and C, as are the next
    errors: Array
    score: float


def _series(model: Model, isotherm: Measurements) -> dict[int, _Series]:
    """By order: Z − 1 = B·ρ + C·ρ² + …, each residual weighted as one of the measured quantity."""
    T, Z = isotherm.temperatures, isotherm.compression_factors(model)
    rho = isotherm.conditions["p"] / (Z * model.conventions.gas_constant * T)
    usable = rho > 0
    rho, Z, count = rho[usable], Z[usable], int(usable.sum())
    relative = (sigmas(isotherm) / np.abs(isotherm.values))[usable]
    highest = min(_HIGHEST_ORDER + 1, count - 1, len(np.unique(rho.round(3))))
    if highest < 2:
        raise FitError("too few densities to separate B and C")
    powers = np.arange(1, highest + 1)
    columns = (rho / rho.max())[:, None] ** powers
    # At a given pressure, an error in density moves the residual by (∂p/∂ρ)/RT.
    rough = np.linalg.lstsq(columns[:, : highest - 1], Z - 1)[0]
    stiffness = 1 + columns[:, : highest - 1] @ (rough * (powers[:-1] + 1))
    weights = 1 / (relative * np.maximum(stiffness, 0.1 * Z))
    q, r = np.linalg.qr(columns * weights[:, None])
    target, found = weights * (Z - 1), {}
    for order in powers.tolist():
        part = q[:, :order].T @ target
        squares = np.sum((target - q[:, :order] @ part) ** 2) + np.sum((_FINEST * weights) ** 2)
        inverse = np.vstack([np.linalg.pinv(r[:order, :order], 0), np.zeros(order)])[:2]
        inverse /= rho.max() ** np.array([[1], [2]])
        freedom = count - order
        # Student's distribution, as a variance; it has none below three degrees of freedom.
        variance = squares / max(freedom - 2, freedom / 3)
        score = count * np.log(squares) + order * max(np.log(count), 2) * count / (freedom + 1)
        found[order] = _Series(
            inverse @ part, np.linalg.norm(inverse, axis=1) * variance**0.5, score
        )
    return found
