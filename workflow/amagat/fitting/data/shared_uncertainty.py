"""A standard uncertainty that the user states for all rows of a data set together."""

import math
from collections.abc import Mapping

from amagat.core.errors import InputError, suggestion
from amagat.core.messages import Message, Setting
from amagat.core.quantities import QUANTITIES, VOLUMETRIC
from amagat.core.units import parse_value, split_value
from amagat.fitting.data.measurements import Measurements, SharedUncertainty
from amagat.fluids.catalogue import same_fluid
from amagat.fluids.mixture import fractions_in, is_fraction
from amagat.tables.text.names import quantities_named

_FRACTIONS = {"%": 1e-2, "ppm": 1e-6}


def shared_uncertainties(
    stated: Mapping[str, str], data: Measurements
) -> dict[str, SharedUncertainty]:
    """Parse the entries of `stated`, like T: 0.01 K or rho: 0.05 %, that apply to these data."""
    found = {}
    for key, text in stated.items():
        try:
            if shared := _parsed(key, text, data):
                found[key] = shared
        except InputError as error:
            setting = Setting("shared_uncertainty", {key: text})
            raise InputError("{setting}: {why}", setting=setting, why=error.message) from None
    return found


def unused(key: str) -> Message:
    return Message(
        "unused-option",
        "{setting}: no data set has '{key}' as its measured quantity or as a condition. Name one "
        "that it has. Of p-v-T data, a relative uncertainty may go by any of their names.",
        setting=Setting("shared_uncertainty"),
        key=key,
    )


def _parsed(key: str, text: str, data: Measurements) -> SharedUncertainty | None:
    meant = (key,) if key in QUANTITIES or is_fraction(key) else quantities_named(key)
    if not meant:
        raise InputError(f"no quantity is called '{key}'. {suggestion(key, QUANTITIES)}")
    number, unit = split_value(text)
    if not 0 <= number < math.inf:
        raise InputError("it must be zero or more.")
    fraction = _FRACTIONS.get(unit)
    if is_fraction(key):  # per cent are here of the whole mixture
        own = [name for name in fractions_in(data.conditions) if same_fluid(name[2:-1], key[2:-1])]
        return SharedUncertainty(own[0], parse_value(text, ""), is_relative=False) if own else None
    names = [name + end for name in meant for end in ("", "_amagat")]
    names += VOLUMETRIC if fraction and meant[0] in VOLUMETRIC else ()
    if (name := next((name for name in names if name in data.columns), None)) is None:
        return None
    if fraction:
        return SharedUncertainty(name, fraction * number, is_relative=True)
    size = parse_value(text, QUANTITIES[name].unit, data.conventions, difference=True)
    return SharedUncertainty(name, size, is_relative=False)
