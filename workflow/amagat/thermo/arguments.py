"""Temperatures, pressures and densities as a caller gives them: in SI, as text, or with Pint."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import ParamSpec, Protocol, TypeVar, runtime_checkable

import numpy as np

from amagat.core.quantities import QUANTITIES
from amagat.core.units import MODERN, Conventions, conversion, parse_value
from amagat.numerics.arrays import Numbers

Parameters = ParamSpec("Parameters")
Found = TypeVar("Found")
_UNITS = {name: quantity.unit for name, quantity in QUANTITIES.items()} | {"pressures": "Pa"}


@runtime_checkable
class PintQuantity(Protocol):
    """A quantity of Pint's, from any registry. This spares the import of Pint."""

    @property
    def magnitude(self) -> Numbers: ...

    @property
    def units(self) -> object: ...

    def m_as(self, units: str) -> Numbers: ...


def in_si(value: object, si_unit: str, conventions: Conventions = MODERN) -> object:
    """Convert texts like '300 K' and Pint's quantities, also in lists. Numbers stay as they are."""
    if isinstance(value, float | np.ndarray):  # the usual case, and the quick one
        return value
    if isinstance(value, PintQuantity):
        unit = f"{value.units:~C}"
        magnitude = np.asarray(value.magnitude, float)
        return conversion(unit, si_unit, conventions).to_si(magnitude)
    if isinstance(value, str):
        return parse_value(value, si_unit, conventions)
    if isinstance(value, list | tuple) and not all(type(item) in (int, float) for item in value):
        return [in_si(item, si_unit, conventions) for item in value]
    return value


def plain_values(values: Mapping[str, object], conventions: Conventions) -> dict[str, object]:
    """Convert each value that is named like a quantity, or is in `x` or `conditions`, to SI."""
    found = dict(values)
    for name, value in values.items():
        if name == "x" and isinstance(value, Mapping):
            found[name] = {component: in_si(share, "") for component, share in value.items()}
        elif name == "conditions" and isinstance(value, Mapping):
            found[name] = plain_values(value, conventions)
        elif name in _UNITS:
            found[name] = in_si(value, _UNITS[name], conventions)
    return found


def taking_units(function: Callable[Parameters, Found]) -> Callable[Parameters, Found]:
    """Let a function, whose first argument is a model or a fit, take values with their units."""
    first, *names = inspect.signature(function).parameters

    @wraps(function)
    def converted(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Found:
        conventions = (arguments[0] if arguments else keywords[first]).conventions  # type: ignore[attr-defined]
        given = plain_values(dict(zip(names, arguments[1:], strict=False)), conventions)
        rest = plain_values(keywords, conventions)
        return function(*arguments[:1], *given.values(), *arguments[1 + len(given) :], **rest)  # type: ignore[arg-type]

    return converted
