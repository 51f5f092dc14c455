"""A model's Boyle, inversion and critical points, with their standard uncertainties."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from amagat.thermo.critical import critical_point
from amagat.thermo.curves import NO_TEMPERATURE, Absent, boyle_temperature, inversion_temperature
from amagat.thermo.model import Model

_CRITICAL = ("temperature", "pressure", "density", "compression_factor")


@dataclass(frozen=True)
class Estimate:
    value: float
    uncertainty: float | None  # None where the model has no covariance


def landmarks(model: Model) -> dict[str, Estimate | Absent]:
    """boyle_temperature, inversion_temperature, critical_temperature, critical_pressure, …"""
    return (
        _estimates(model, boyle_temperature, ["boyle_temperature"])
        | _estimates(model, inversion_temperature, ["inversion_temperature"])
        | _estimates(model, _critical_values, [f"critical_{name}" for name in _CRITICAL])
    )


def _critical_values(model: Model) -> Any:
    point = critical_point(model)
    if isinstance(point, Absent):
        return point
    return np.hstack([getattr(point, name) for name in _CRITICAL])


def _estimates(
    model: Model, function: Callable[[Model], Any], names: list[str]
) -> dict[str, Estimate | Absent]:
    values = NO_TEMPERATURE if model.isothermal else function(model)
    if isinstance(values, Absent):
        return dict.fromkeys(names, values)
    spread = model.uncertainty(function)
    return {
        name: Estimate(float(np.ravel(values)[i]), None if spread is None else float(spread[i]))
        for i, name in enumerate(names)
    }
