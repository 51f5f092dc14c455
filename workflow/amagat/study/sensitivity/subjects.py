"""The properties, fields of states and values of constants that a study's entry names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from amagat.errors import InputError
from amagat.quantities import QUANTITIES, quantity
from amagat.results.display import Display
from amagat.results.grids import axes, require_conditions, round_values, values
from amagat.sensitivity.targets import Target
from amagat.thermo.model import Model
from amagat.units import parse_value, split_value

_NOT_CONDITIONS = ("quantity", "name", "phase")


@dataclass(frozen=True, eq=False)
class Property(Target):
    """A target at one state, whose values are in the study's unit."""

    display: Display = field(kw_only=True)

    def __call__(self, model: Model) -> Any:
        return self.display.convert(self.quantity, super().__call__(model))

    @property
    def unit(self) -> str:
        return self.display.unit(self.quantity)


def stated_properties(stated: Sequence[Mapping[str, Any]], display: Display) -> list[Property]:
    found = [_property(entry, display) for entry in stated]
    names = [one.name for one in found]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two properties are called '{repeated[0]}'. Give each its own 'name'.")
    return found


def _property(entry: Mapping[str, Any], display: Display) -> Property:
    name = entry["quantity"]
    state = {
        key: parse_value(value, QUANTITIES[key].unit, display.conventions)
        for key, value in entry.items()
        if key not in _NOT_CONDITIONS
    }
    _require_own_conditions(name, state)
    place = _place_text(display, state)
    label = entry.get("name", f"{name} at {place}")
    return Property(name, state, label, entry.get("phase", "stable"), display=display)


def _require_own_conditions(name: str, given: Mapping[str, Any]) -> None:
    require_conditions(name, given)
    needed = quantity(name).conditions
    needed = ("T", "rho") if needed == ("T", "p") and "p" not in given else needed
    if spare := [key for key in given if key not in needed]:
        raise InputError(f"{name} is set by {' and '.join(needed)}. Remove '{spare[0]}'.")


def worded(name: str) -> str:
    """A property's name in a sentence: 'μ at 0 °C and 100 atm'"""
    first, at, place = name.partition(" at ")
    return QUANTITIES[first].symbol + at + place if first in QUANTITIES and at else name


def _place_text(display: Display, state: Mapping[str, Any]) -> str:
    """'0 °C and 100 atm'"""
    texts = {key: display.text(key, value, 6) for key, value in state.items()}
    if state.keys() & {"p1", "p2"}:  # the unit does not tell the pressures apart
        return ", ".join(f"{QUANTITIES[key].symbol} = {text}" for key, text in texts.items())
    return " and ".join(texts.values())


def stated_grid(entry: Mapping[str, Any], model: Model, display: Display) -> dict[str, Any]:
    """The axes under `at`; else round values across the fitted range."""
    name = entry["quantity"]
    if "at" in entry:
        grid = axes(entry["at"], display.conventions)
        _require_own_conditions(name, grid)
        return grid
    needed = quantity(name).conditions
    if not set(needed) <= model.data_range.keys():
        raise InputError(f"the model has no range of data for {name}. Give the states under 'at'.")
    grid = {}
    for key in needed:
        low, high = model.data_range[key]
        axis = round_values(display, key, low if key == "T" else 0.0, high, 12)
        grid[key] = axis[axis > 0]
    return grid


def constant_values(model: Model, name: str, stated: Any) -> Any:
    """In SI. A percentage is a change from the model's own value."""
    model.with_constants({name: 0.0})  # refuses a misspelt name
    own, unit = float(model.constants[name]), model.formula.units[name]

    def absolute(value: Any) -> Any:
        number, written = split_value(value)
        if written != "%":
            return value
        if own == 0:
            raise InputError(f"{name} is zero, so a percentage is no change. Give its values.")
        return f"{own + abs(own) * number / 100!r} {unit}"

    if isinstance(stated, Mapping):
        stated = {**stated, "from": absolute(stated["from"]), "to": absolute(stated["to"])}
    else:
        stated = list(map(absolute, stated if isinstance(stated, list) else [stated]))
    return values(stated, unit, model.conventions)


def extrapolations(model: Model, targets: Sequence[Target]) -> list[str]:
    found = [text for target in targets for text in model.range_warnings(**target.states)]
    return list(dict.fromkeys(found))


def require_states(model: Model, properties: Sequence[Property]) -> None:
    for one in properties:
        if not np.isfinite(one(model)).all():
            raise InputError(
                f"the model has no {worded(one.name)}. Choose another state or 'phase'."
            )


def chosen(settings: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    """Those of the keys that the entry has; the method's own defaults serve for the others."""
    return {key: settings[key] for key in keys if key in settings}
