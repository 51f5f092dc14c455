"""The outlet of one throttle, by an equation of state or a correlation."""

from typing import Self

import numpy as np

from amagat.errors import InputError
from amagat.messages import Message
from amagat.models.base import Correlation
from amagat.thermo import throttling
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict


class OutletTemperature(float):
    """In K, with what else is known of it."""

    vapour_fraction: float | None = None  # by the mole, where there are two phases
    uncertainty: float | None = None  # standard, from the fit's covariance
    warnings: tuple[Message, ...] = ()

    @property
    def temperature(self) -> float:
        return float(self)

    def told(self, *warnings: Message) -> Self:
        self.warnings += warnings
        return self


def outlet(
    model: Model, T1: float, p1: float, p2: float, phase: str | None = None
) -> OutletTemperature:
    """`phase` is that of the inlet."""
    T, p, to = np.array([[T1], [p1], [p2]], float)
    if isinstance(model.formula, Correlation):
        throttling.require_fall(p, to)
        T2 = OutletTemperature(predict(model, "T2", {"T1": T, "p1": p, "p2": to}, phase or "")[0])
        if np.isnan(T2):
            raise InputError("The model gives no outlet there. Try another state or model.")
        return T2.told(*model.cautions, *model.range_warnings(T=[T1, T2], p=p))
    inlet = phase or "stable"
    found = throttling.throttle(model, T, p, to, inlet)
    if isinstance(found, Absent):
        raise InputError(f"The model gives no outlet: {found.reason}. Try another state or model.")
    T2 = OutletTemperature(found.temperature[0])
    if not np.isnan(found.vapour_fraction[0]):
        T2.vapour_fraction = float(found.vapour_fraction[0])
    else:
        spread = model.uncertainty(lambda one: throttling.outlet_temperature(one, T, p, to, inlet))
        T2.uncertainty = float(spread[0]) if spread is not None and np.isfinite(spread[0]) else None
    beyond = model.range_warnings(T=[T1, T2], p=p)
    return T2.told(*model.cautions, *beyond, *filter(None, found.warning))
