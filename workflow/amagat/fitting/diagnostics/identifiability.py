"""What a fit cannot know, however well it matches its data. Standard errors do not show it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from amagat.core.messages import Message
from amagat.fitting.data.measurements import Measurements, all_temperatures, count_isotherms
from amagat.fitting.solving.linear import is_linear
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model
from amagat.thermo.state import ISOTHERMAL

_ONE_LEVEL = 0.02  # a relative span of pressure or density
_NO_VOLUME = (
    "Without p-v-T data or B, part of the volume is undetermined: density, Z and the properties "
    "that were not measured may be far off, whatever their uncertainties say."
)
_AT_ONE_LEVEL = (
    "The data are all at one {level}, so the dependence on {level} rests on the form of the "
    "equation alone. μ, Cp and other derived properties may be far off, whatever their "
    "uncertainties say."
)
_INTERPOLATED = (
    "B has a term for each isotherm, so nothing checks how it runs between them. Values there, and "
    "μ and Cp anywhere, may be further off than their uncertainties say."
)


def with_identifiability_cautions(model: Model, data: Sequence[Measurements]) -> Model:
    if not model.formula.is_equation:
        return model
    terms = model.formula.options.get("terms")
    powers = terms if isinstance(terms, dict) else {}  # of 1/T, in a virial series
    if is_linear(data) and powers and not any(any(own) for own in powers.values()):
        return replace(model, isothermal=True).with_statistics(cautions=(ISOTHERMAL,))
    cautions = []
    if not any(one.observable.fixes_volume for one in data):
        cautions.append(Message("volume-undetermined", _NO_VOLUME))
    elif is_linear(data) and (level := _common_level(data)):
        cautions.append(Message("one-level", _AT_ONE_LEVEL, level=level))
    elif is_linear(data) and any(
        key[0] == "B" and len(own) >= count_isotherms(data) for key, own in powers.items()
    ):
        cautions.append(Message("term-for-each-isotherm", _INTERPOLATED))
    return model.with_statistics(cautions=tuple(cautions))


def _common_level(data: Sequence[Measurements]) -> str | None:
    def joined(name: str) -> Array | None:
        known = all(name in one.columns for one in data)
        return np.concatenate([one.columns[name] for one in data]) if known else None

    if np.ptp(all_temperatures(data)) <= 1:
        return "temperature"
    for name, level in (("p", "pressure"), ("rho", "density"), ("v", "density")):
        if (values := joined(name)) is not None and np.ptp(values) < _ONE_LEVEL * values.mean():
            return level
    return None
