"""The units in which results are written."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol, Self

import numpy as np

from amagat.core.amounts import Cells, bracketed, from_si, readable_text, tidy, unit_of
from amagat.core.messages import Amount, FrontEnd, Voice
from amagat.core.options.fitting import ModelOptions, Parameter
from amagat.core.quantities import QUANTITIES, header, quantity
from amagat.core.units import MODERN, Conventions, conversion, is_by_mass, split_value
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model

_STATE = ("T1", "p1", "T", "p")
_NARROWEST_RANGE = 1e-3  # relative; a narrower range, as of one isotherm, counts as one value


class Sourced(Protocol):
    """Data that know how their source printed them."""

    @property
    def units(self) -> Mapping[str, str]: ...

    @property
    def conventions(self) -> Conventions: ...


@dataclass(frozen=True)
class Display:
    """The units and conventions in which results are shown. Values come to it in SI."""

    stated: Mapping[str, str] = field(default_factory=dict)  # units, by quantity
    conventions: Conventions = MODERN
    # The units in which the user stated constants, by equation
    stated_constants: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    reference: bool = False  # results stand beside the fluid's reference equation

    def of(self, model: Model) -> Self:
        """Return this display with the model's molar mass, which units by mass need."""
        if (mass := model.conventions.molar_mass) is None:
            return self.by_mole() if model.needs_composition else self
        return replace(self, conventions=replace(self.conventions, molar_mass=mass))

    def by_mole(self) -> Self:
        """Return this display without units by mass, for results that have no one molar mass."""
        return replace(self, stated={k: x for k, x in self.stated.items() if not is_by_mass(x)})

    def of_data(self, data: Sourced) -> Self:
        """Return this display with the units and conventions of the data's source."""
        own = {name: unit for name, unit in data.units.items() if name in QUANTITIES}
        return replace(self, stated={**self.stated, **own}, conventions=data.conventions)

    def with_states_of(self, units: Mapping[str, str]) -> Self:
        """Return this display with T and p in a source's units, unless the user stated others."""
        found = {name[0]: units[name] for name in _STATE if name in units}
        return replace(self, stated=found | dict(self.stated))

    def with_units(self, units: Mapping[str, str]) -> Self:
        return replace(self, stated={**self.stated, **units})

    def voice(self, front_end: FrontEnd) -> Voice:
        """Return the voice that words messages for this front end, in these units."""

        def amount(one: Amount) -> str:
            return self.text(one.quantity, one.value, one.digits, one.difference)

        return Voice(front_end, amount)

    def unit(self, name: str) -> str:
        return unit_of(name, self.stated)

    def header(self, name: str) -> str:
        return header(name, self.unit(name))

    def convert(self, name: str, values: Cells, difference: bool = False) -> Cells:
        """Convert values of the quantity `name` from SI. A `difference` takes no offset."""
        return from_si(name, values, self.unit(name), self.conventions, difference)

    def columns(
        self,
        name: str,
        values: Cells,
        uncertainty: Cells | None = None,
        expanded: Cells | None = None,
    ) -> dict[str, Cells]:
        """Return the columns `name [unit]` and, where given, `u(name) …` and `U95(name) …`."""
        columns = {self.header(name): self.convert(name, values)}
        for label, size in ((f"u({name})", uncertainty), (f"U95({name})", expanded)):
            if size is not None:
                columns[header(label, self.unit(name))] = self.convert(name, size, True)
        return columns

    def predicted(
        self, name: str, model: Model, function: Callable[[Model], Array]
    ) -> dict[str, Array]:
        """Return the columns of `function(model)`, with its u and U95 if the model has them."""
        values = function(model)
        return self.columns(
            name, values, model.uncertainty(function), model.expanded_uncertainty(function)
        )

    def conditions(self, values: Mapping[str, Cells]) -> dict[str, Cells]:
        """Return columns of given states, free of the rounding error of a trip to SI and back."""
        return {self.header(name): tidy(self.convert(name, x)) for name, x in values.items()}

    def text(self, name: str, value: float, digits: int = 4, difference: bool = False) -> str:
        """Return one value with its unit, like '292 atm'. Many Pa become kPa or MPa."""
        return readable_text(tidy(self.convert(name, value, difference)), self.unit(name), digits)

    def constant_units(self, model: Model) -> dict[str, tuple[str, float]]:
        """Return each constant's unit, as the user stated it if they did, and its size in SI."""
        si, conventions = model.units, self.of(model).conventions
        stated = self.stated_constants.get(model.formula.name, {})
        units = {name: stated.get(name, unit) for name, unit in self._built_units(si).items()}
        return {
            name: (unit, conversion(unit, si[name], conventions, difference=True).factor)
            for name, unit in units.items()
        }

    def _built_units(self, si_units: Mapping[str, str]) -> dict[str, str]:
        """Rewrite the SI units of constants in the display's units of pressure and volume."""
        is_of_states = any("Pa" in unit or unit == "mol/m^3" for unit in si_units.values())
        volume = self.unit("v" if is_of_states else "B").removesuffix("/mol")
        volume = volume if re.fullmatch(r"\w+(\^3)?", volume) else "L"

        def power(match: re.Match[str]) -> str:
            exponent = int(match[1])
            if exponent % 3:
                return match[0]
            if volume.endswith("^3"):
                return f"{volume[:-2]}^{exponent}"
            return volume if exponent == 3 else f"{volume}^{exponent // 3}"

        def restated(unit: str) -> str:
            unit = re.sub(r"\bm\^(\d+)(?![.\d])", power, "nm" if unit == "m" else unit)
            return re.sub(r"\bPa\b", lambda _: bracketed(self.unit("p")), unit)

        return {name: restated(unit) for name, unit in si_units.items()}


def stated_display(
    units: Mapping[str, str],
    conventions: Conventions,
    models: Sequence[tuple[str, ModelOptions]] = (),
    reference: bool = False,
) -> Display:
    """Return the display that the user's units and conventions ask for.

    `models` holds each model's equation and options, which may state the units of its constants.
    """
    for name, unit in units.items():
        conversion(unit, quantity(name).unit, Conventions(molar_mass=1.0))  # refuses a wrong one
    constants: dict[str, dict[str, str]] = {}
    for equation, options in models:
        for name, stated in options.parameters.items():
            value = stated.value if isinstance(stated, Parameter) else stated
            if unit := split_value(value or 0)[1]:
                constants.setdefault(equation, {}).setdefault(name, unit)
    return Display(units, conventions, constants, reference)


def setting_name(path: str) -> str:
    """Return a setting's name for readers: 'conventions.ice_point' → 'ice point'.

    Paths outside the conventions stay as they are.
    """
    section, _, key = path.partition(".")
    return key.replace("_", " ") if section == "conventions" and key else path


def round_values(display: Display, name: str, low: float, high: float, most: int) -> Array:
    """Return, in SI, up to `most` values from low to high that are round in the display's unit."""
    to = conversion(display.unit(name), quantity(name).unit, display.conventions)
    start, end = tidy(to.from_si(low)), tidy(to.from_si(high))
    if not end - start > _NARROWEST_RANGE * abs(end):
        return np.array([(low + high) / 2])
    least = (end - start) / (most - 1)
    steps = 10 ** np.floor(np.log10(least)) * np.array([1, 2, 2.5, 5, 10])
    step = steps[steps >= least][0]
    return to.to_si(step * np.arange(np.ceil(tidy(start / step)), np.floor(tidy(end / step)) + 1))
