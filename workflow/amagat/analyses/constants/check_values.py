"""A few values of an equation with its constants as printed, for whoever programs it."""

import numpy as np
import pandas as pd

from amagat.analyses.constants.rounding import as_printed, rounded_constants
from amagat.analyses.results.display import Display
from amagat.fitting.record import FitRecord
from amagat.numerics.arrays import Array
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model

CHECK_DIGITS = 7
# Each state's share of the data's range in T, and of their highest pressure
_STATES = np.array([(0.1, 0.1), (0.5, 0.5), (0.9, 0.9)])
_THIN = 1e5  # Pa, where the data are virial coefficients


def check_values(model: Model, record: FitRecord, display: Display) -> pd.DataFrame:
    """At round T and ρ, so that no root need be sought. Empty for what is no equation of state."""
    if not model.has_states or "T" not in model.data_range:
        return pd.DataFrame()
    model, x = as_printed(model, rounded_constants(model, record, display)), _fractions(model)
    model, (low, high) = model.under(x), model.data_range["T"]
    T = np.round(low + _STATES[:, 0] * (high - low), 0 if high - low > 10 else 2)
    p = _STATES[:, 1] * (model.data_range.get("p", (0, 0))[1] or _THIN)
    with np.errstate(all="ignore"):
        rho = np.array([significant(value, 3) for value in model.state(T, p).density])
        state = model.state(T, rho=rho)
        columns = {"T [K]": T, "rho [mol/L]": rho / 1e3, **x}
        columns |= {"p [MPa]": state.pressure / 1e6, "Z": state.compression_factor}
        if not model.isothermal:
            columns["h_departure [J/mol]"] = state.enthalpy_departure
        if model.ideal_constants:  # which are printed too
            columns["w [m/s]"] = state.speed_of_sound
    return pd.DataFrame(columns).dropna()


def _fractions(model: Model) -> dict[str, Array]:
    """Of a mixture: near the most even of the compositions that were measured."""
    if not model.mixture or not model.needs_composition:
        return {}
    even = np.round(min(model.mixture.examples(9), key=max), 2)
    even[even.argmax()] += 1 - even.sum()
    shares = zip(model.mixture.names, even.round(2), strict=True)
    return {f"x({name})": np.full(len(_STATES), share) for name, share in shares}
