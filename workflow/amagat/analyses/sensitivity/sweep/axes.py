"""The values through which one constant or setting is stepped."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np
import yaml

from amagat.analyses.results.display import Display
from amagat.analyses.sensitivity.shared.constants import constant_values
from amagat.core.amounts import tidy
from amagat.core.errors import InputError
from amagat.core.grids import values
from amagat.core.options.declaration import Range, Values
from amagat.core.options.parsing import as_stated
from amagat.core.quantities import header
from amagat.core.units import MODERN, split_value
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model

Stepped = TypeVar("Stepped", covariant=True)


@dataclass(frozen=True, eq=False)
class Axis(Generic[Stepped]):
    key: str  # a constant's name or a setting's path
    values: Sequence[Stepped]
    column: str
    cells: Sequence[float | str]  # that show the values


def constant_axis(model: Model, name: str, stated: Values, display: Display) -> Axis[float]:
    si = constant_values(model, name, stated)
    unit, size = display.constant_units(model)[name]
    return Axis(name, si.tolist(), header(name, unit), [significant(x, 12) for x in si / size])


def setting_axis(path: str, stated: Sequence[object] | Range) -> Axis[object]:
    """Values that share a unit are shown as numbers, and others as a study file has them."""
    if isinstance(stated, Range):
        (start, unit), (end, end_unit) = split_value(stated.from_), split_value(stated.to)
        if unit != end_unit:
            raise InputError(f"the range of {path} has two units. Write both ends in one.")
        spaced = tidy(values(replace(stated, from_=start, to=end), "", MODERN)).tolist()
        stated = [f"{x!r} {unit}" if unit else int(x) if x % 1 == 0 else x for x in spaced]
    try:
        # A selection such as `..50 atm` has one number too.
        numbers, units = zip(*(split_value(str(x).removeprefix("..")) for x in stated), strict=True)
    except InputError:
        units = ()
    if len(set(units)) == 1 and ".." not in units[0]:
        return Axis(path, stated, header(path, units[0]), numbers)
    return Axis(path, stated, path, [_as_text(as_stated(x)) for x in stated])


def _as_text(value: object) -> str:
    try:
        return yaml.safe_dump([value], default_flow_style=True, width=np.inf)[1:-2]
    except yaml.YAMLError:
        return repr(value)
