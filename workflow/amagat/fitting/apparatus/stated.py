"""What a user says of an unknown of the apparatus: its value, or which rows share one."""

import re
from collections.abc import Callable

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.units import parse_value, split_value
from amagat.fitting.data.measurements import Measurements
from amagat.numerics.arrays import Texts
from amagat.thermo.observables.nuisance import Nuisance

SHARINGS = ("fit", "each-file", "each-isotherm", "each-run")
_PLUS_MINUS = re.compile(r"±|\+/?-")


def names_by_row(symbol: str, sharing: str, data: Measurements) -> Texts:
    """Return the name of the unknown that each row has, such as N, N(300 K) or N(argon 2)."""
    if sharing == "each-isotherm":
        T, index = data.isotherms()
        return np.array([f"{symbol}({one:.0f} K)" for one in T])[index]
    if sharing == "each-run":
        if data.runs is None:
            raise InputError("each-run needs the runs' labels. Add a column named run.")
        return np.array([f"{symbol}({data.name} {run})" for run in data.runs])
    return np.full(len(data), f"{symbol}({data.name})" if sharing == "each-file" else symbol)


def stated(
    option: str, text: str, unit: str, parse: Callable[[str, str], float] = parse_value
) -> Nuisance:
    """Parse "3 mmol" as a held unknown, and "3.00 ± 0.01 mmol" or "3 mmol ± 0.3 %" as a prior."""
    if not re.match(r"\s*[-+.\d]", text):
        others = (
            "; or " + ", ".join(SHARINGS)
            if option != "dead_volume"
            else ", since no fit can tell it from B"
        )
        raise InputError(f"{{option}}: give a value{others}.", option=Setting(option, text))
    value, *errors = (part.strip() for part in _PLUS_MINUS.split(text, maxsplit=1))
    try:
        own = split_value(value)[1]
        size, error_unit = split_value(errors[0]) if errors else (0.0, "")
        relative = error_unit == "%"
        number = parse(value if own or relative else f"{value} {error_unit}", unit)
        error = number * size / 100 if relative else parse(f"{size} {error_unit or own}", unit)
    except InputError as fault:
        raise InputError(
            "{option}: {fault}", option=Setting(option, text), fault=fault.message
        ) from None
    if number < 0 or error < 0:
        raise InputError("{option} cannot be negative. Correct it.", option=Setting(option, text))
    return Nuisance(number, unit, number, error)
