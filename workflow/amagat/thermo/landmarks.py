"""A model's Boyle, inversion and critical points, with their uncertainties."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from amagat.numerics.arrays import Array, Numbers
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent, boyle_temperature, inversion_temperature
from amagat.thermo.model import Model

_CRITICAL = ("temperature", "pressure", "density", "compression_factor")


@dataclass(frozen=True)
class Estimate:
    value: float
    uncertainty: float | None  # None where the model has no covariance
    expanded: float | None = None  # U95; NaN where the real fluid may have no such point


def landmarks(model: Model) -> dict[str, Estimate | Absent]:
    """Find the Boyle temperature, the inversion temperature and the critical point.

    Parameters
    ----------
    model : Model

    Returns
    -------
    dict
        An `Estimate` or an `Absent` for boyle_temperature, inversion_temperature,
        critical_temperature, critical_pressure, critical_density and critical_compression_factor.

    Examples
    --------
    >>> import amagat
    >>> gas = amagat.model("van-der-waals", "argon", a=0.1355, b=3.2e-5)
    >>> round(landmarks(gas)["boyle_temperature"].value, 1)  # a/Rb
    509.3
    """
    return (
        _estimates(model, boyle_temperature, ["boyle_temperature"])
        | _estimates(model, inversion_temperature, ["inversion_temperature"])
        | _estimates(model, _critical_values, [f"critical_{name}" for name in _CRITICAL])
    )


def _critical_values(model: Model) -> Array | Absent:
    point = critical_point(model)
    if isinstance(point, Absent):
        return point
    return np.hstack([getattr(point, name) for name in _CRITICAL])


def _or_nan(values: Array | Absent) -> Numbers:
    return np.nan if isinstance(values, Absent) else values


def _estimates(
    model: Model, function: Callable[[Model], Array | Absent], names: list[str]
) -> dict[str, Estimate | Absent]:
    values = function(model)
    if isinstance(values, Absent):
        return dict.fromkeys(names, values)
    spread = model.uncertainty(lambda model: _or_nan(function(model)))
    expanded = model.expanded_uncertainty(lambda model: _or_nan(function(model)))
    columns = [
        [None] * len(names) if column is None else np.ravel(column).tolist()
        for column in (values, spread, expanded)
    ]
    return {name: Estimate(*row) for name, *row in zip(names, *columns, strict=True)}
