"""The outlet of one throttle, by an equation of state or a correlation."""

from functools import partial
from typing import Self

import numpy as np

from amagat.core.amounts import amount
from amagat.core.errors import InputError
from amagat.core.messages import Message
from amagat.fluids.catalogue import find_fluid
from amagat.numerics.arrays import Array
from amagat.thermo import throttling
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict
from amagat.thermo.saturation import coexistence

_T_STEP = 0.001  # relative; of the difference that gives the slope of the vapour pressure
_LEFT_OPEN = Message("no-U95", "There is no U95: the outlet lies too far from the data.")


class OutletTemperature(float):
    """The temperature after a throttle, in K, with its uncertainties and warnings."""

    vapour_fraction: float | None = None  # by the mole, where there are two phases
    uncertainty: float | None = None  # standard, from the fit's covariance
    expanded_uncertainty: float | None = None  # U95
    warnings: tuple[Message, ...] = ()

    @property
    def temperature(self) -> float:
        return float(self)

    def with_warnings(self, *warnings: Message) -> Self:
        self.warnings += warnings
        return self


def outlet(
    model: Model, T1: float, p1: float, p2: float, phase: str | None = None
) -> OutletTemperature:
    """Return the outlet temperature of a throttle from T1 and p1 to p2. `phase` is the inlet's."""
    T, p, to = np.array([[T1], [p1], [p2]], float)
    if not model.formula.is_equation:
        throttling.require_fall(p, to)
        T2 = OutletTemperature(predict(model, "T2", {"T1": T, "p1": p, "p2": to}, phase or "")[0])
        if np.isnan(T2):
            raise InputError("The model gives no outlet there. Try another state or model.")
        return T2.with_warnings(*model.cautions, *model.range_warnings(T=[T1, T2], p=p))
    inlet = phase or "stable"
    found = throttling.throttle(model, T, p, to, inlet)
    if isinstance(found, Absent):
        raise InputError(f"The model gives no outlet: {found.reason}. Try another state or model.")
    T2 = OutletTemperature(found.temperature[0])
    T2.with_warnings(*_frozen(model, T2))
    if not np.isnan(found.vapour_fraction[0]):
        T2.vapour_fraction = float(found.vapour_fraction[0])
        temperature = partial(_boiling_point, near=found.temperature, p=to)
    else:
        temperature = partial(throttling.outlet_temperature, T1=T, p1=p, p2=to, phase=inlet)
        T2.uncertainty = _number(model.uncertainty(temperature))
    width = _number(model.expanded_uncertainty(temperature))
    T2.expanded_uncertainty = width if width is not None and width < T2 else None
    if model.statistics.surrogate is not None and T2.expanded_uncertainty is None:
        T2.with_warnings(model.why_no_expanded_uncertainty or _LEFT_OPEN)
    beyond = model.range_warnings(T=[T1, T2], p=p)
    return T2.with_warnings(*model.cautions, *beyond, *filter(None, found.warning))


def _boiling_point(model: Model, near: Array, p: Array) -> Array:
    """Return the boiling point at p, by one Newton step in ln p from a temperature near it."""
    below, above = (
        coexistence(model.unperturbed.equation, x * near).pressure for x in (1 - _T_STEP, 1)
    )
    slope = np.log(above / below) / (_T_STEP * near)
    found: Array = near + np.log(p / coexistence(model.equation, near).pressure) / slope
    return found


def _number(values: Array | None) -> float | None:
    """Return the first value, or None if there is none or it is not finite."""
    return float(values[0]) if values is not None and np.isfinite(values[0]) else None


def _frozen(model: Model, T: float) -> list[Message]:
    """Return a warning if the outlet is colder than the real fluid's triple point."""
    limits = model.ideal_gas and model.ideal_gas.temperature_range
    if not model.real_fluid or not model.fluid or (limits and limits[0] <= T):
        return []  # which spares the loading of CoolProp
    if (known := find_fluid(model.fluid)) is None or known.triple_temperature <= T:
        return []
    template = (
        "The outlet is below the triple point, {T}. The real fluid may be partly solid there, "
        "which the model knows nothing of."
    )
    return [Message("below-triple-point", template, T=amount("T", known.triple_temperature, 5))]
