"""Speeds of sound isotherm by isotherm: w²M/RT = γ°·(1 + βa·p/RT + …), with γ° = Cp°/Cv°."""

import numpy as np
import pandas as pd

from amagat.fitting.apparatus.series import MOST_SERIES, composition, series_rows
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import sigmas
from amagat.numerics.arrays import Array, Mask
from amagat.numerics.power_series import leading_terms
from amagat.thermo.model import Model

_FEWEST_POINTS = 4
_MOST_TERMS = 7
_DENSE = 2.5  # w²M/RT, which is 5/3 at most in a thin gas
_FARTHEST = 0.6  # the lowest pressure over the highest, from which zero can be reached


def apparent_ratio(model: Model, data: Measurements) -> Array:
    """w²M/RT"""
    own = model.under(data.conditions).conventions
    mass = np.nan if own.molar_mass is None else own.molar_mass
    return data.values**2 * mass / (own.gas_constant * data.temperatures)


def is_thin_gas(model: Model, data: Measurements) -> Mask:
    return (apparent_ratio(model, data) < _DENSE) & (data.phase != "liquid")


def acoustic_isotherms(model: Model, data: Measurements) -> pd.DataFrame:
    """Return a row for each isotherm with the limits at zero pressure: w0, Cp° and βa, in SI.

    `model` gives only the molar mass and R. An isotherm that cannot reach the limit has no row.
    """
    data = data.observed()
    data = data.take(is_thin_gas(model, data))
    if not len(data) or len(series := series_rows([data])) > MOST_SERIES:
        return pd.DataFrame()
    return pd.DataFrame(filter(None, (_limit(model, data.take(rows)) for rows in series)))


def _limit(model: Model, data: Measurements) -> dict[str, float]:
    R, T, ratio = model.conventions.gas_constant, data.temperatures, apparent_ratio(model, data)
    x = data.conditions["p"] / (R * T) if "p" in data.conditions else data.conditions["rho"]
    levels = len(np.unique(np.round(x / x.max(), 3)))
    if levels < _FEWEST_POINTS or x.min() > _FARTHEST * x.max():
        return {}
    weights = data.values / (sigmas(data) * ratio)
    found = leading_terms(x, ratio, weights, 0, min(_MOST_TERMS, len(x) - 1, levels))
    (gamma, slope), (u_gamma, u_slope) = found.values, found.errors
    w0 = np.mean(data.values * np.sqrt(gamma / ratio))
    return {
        "T": T.mean(),
        **{name: values[0] for name, values in composition(data).items()},
        "points": len(data),
        "coefficients": found.terms,
        "w0": w0,
        "u(w0)": w0 * u_gamma / (2 * gamma),
        "cp_ideal": R * gamma / (gamma - 1),
        "u(cp_ideal)": R * u_gamma / (gamma - 1) ** 2,
        "beta_a": slope / gamma,
        "u(beta_a)": u_slope / gamma,
    }
