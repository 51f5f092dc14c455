"""Where a finite expansion stops cooling, and where it cools the most."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from amagat.core.errors import InputError, suggestion
from amagat.numerics.arrays import Array
from amagat.thermo.arguments import taking_units
from amagat.thermo.curves import Absent, across_temperatures, inversion_pressure, or_absent
from amagat.thermo.model import Model
from amagat.thermo.pressure_series import SERIES_TERMS, series_cooling, series_enthalpy_slope
from amagat.thermo.roots import density_grid, rising_root, rising_temperature
from amagat.thermo.throttling import isenthalp

METHODS = ("exact", "pressure-series")


@dataclass(frozen=True, eq=False)
class GreatestCooling:
    inlet_pressure: Array
    cooling: Array


def is_series(method: str) -> bool:
    if method not in METHODS:
        raise InputError(f"There is no method '{method}'. {suggestion(method, METHODS)}")
    return method == "pressure-series"


@across_temperatures
@taking_units
def expansion_inversion_temperature(
    model: Model, p1: ArrayLike, p2: ArrayLike, method: str = "exact", terms: int = SERIES_TERMS
) -> Array | Absent:
    """Find the inlet temperature above which throttling from p1 to p2 warms the gas.

    Parameters
    ----------
    model : Model
    p1, p2 : array_like
        The pressures at the inlet and at the outlet, in Pa.
    method : {"exact", "pressure-series"}, optional
    terms : int, optional
        The number of terms in the pressure series.

    Returns
    -------
    ndarray
        The temperature in K. It is `Absent`, with the reason, if the model has none.

    Examples
    --------
    >>> import amagat
    >>> gas = amagat.model("van-der-waals", "argon", a=0.1355, b=3.2e-5)
    >>> print(expansion_inversion_temperature(gas, 1e3, 0).round())  # 2a/Rb
    1019.0
    """
    slope = partial(series_enthalpy_slope, terms=terms) if is_series(method) else _enthalpy_slope
    root = rising_temperature(model, slope, 1.0 * np.asarray(p1), 1.0 * np.asarray(p2))
    return or_absent(root, "this expansion does not turn from cooling to warming")


@across_temperatures
@taking_units
def greatest_cooling(
    model: Model, T1: ArrayLike, p2: ArrayLike, method: str = "exact", terms: int = SERIES_TERMS
) -> GreatestCooling | Absent:
    """Find the inlet pressure from which a throttle cools most: the inversion pressure at T1.

    Parameters
    ----------
    model : Model
    T1, p2 : array_like
        The temperature at the inlet in K, and the pressure at the outlet in Pa.
    method : {"exact", "pressure-series"}, optional
    terms : int, optional
        The number of terms in the pressure series.

    Returns
    -------
    GreatestCooling
        That pressure, and the cooling. It is `Absent`, with the reason, if the model has none.

    Examples
    --------
    >>> import amagat
    >>> gas = amagat.model("van-der-waals", "argon", a=0.1355, b=3.2e-5)
    >>> print((greatest_cooling(gas, 452.7, 1e5).inlet_pressure / 1e6).round(1))  # 9·pc
    44.1
    """
    T1, p2 = np.broadcast_arrays(np.asarray(T1, float), np.asarray(p2, float))
    absent = Absent("at this temperature the cooling has no maximum above the outlet pressure")
    series = is_series(method)
    p1 = _series_inversion_pressure(model, T1, terms) if series else inversion_pressure(model, T1)
    if isinstance(p1, Absent) or not (p1 > p2).any():
        return absent
    p1 = np.where(p1 > p2, p1, np.nan)[()]
    if series:
        return GreatestCooling(p1, series_cooling(model, T1, p1, p2, terms))
    outlet = isenthalp(model, T1, p1, p2)
    return GreatestCooling(p1, np.nan * p1 if isinstance(outlet, Absent) else outlet.cooling)


def _enthalpy_slope(model: Model, T: Array, p1: Array, p2: Array) -> Array:
    inlet, outlet = model.state(T, p1), model.state(T, p2)
    finite = (inlet.enthalpy_departure - outlet.enthalpy_departure) / (p1 - p2)
    return np.where(np.real(p1) == np.real(p2), -inlet.joule_thomson_cp, finite)


def _series_inversion_pressure(model: Model, T: Array, terms: int) -> Array:
    R, grid = model.equation.gas_constant, density_grid(model)

    def slope(model: Model, ideal_density: Array, T: Array) -> Array:
        p = ideal_density * R * T
        return series_enthalpy_slope(model, T, p, p, terms)

    return rising_root(model, slope, grid, grid[1], T) * R * T
