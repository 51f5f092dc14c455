"""The units in which results are written."""

import re
from collections.abc import Mapping, Sequence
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


class Sourced(Protocol):
    """Data that know how their source printed them."""

    @property
    def units(self) -> Mapping[str, str]: ...

    @property
    def conventions(self) -> Conventions: ...


@dataclass(frozen=True)
class Display:
    stated: Mapping[str, str] = field(default_factory=dict)  # units, by quantity
    conventions: Conventions = MODERN
    # The units in which the user stated constants, by equation
    stated_constants: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    reference: bool = False  # results stand beside the fluid's reference equation

    def of(self, model: Model) -> Self:
        """Units by mass then take its molar mass."""
        if (mass := model.conventions.molar_mass) is None:
            return self.by_mole() if model.needs_composition else self
        return replace(self, conventions=replace(self.conventions, molar_mass=mass))

    def by_mole(self) -> Self:
        """For results at many compositions, which have no one molar mass."""
        return replace(self, stated={k: x for k, x in self.stated.items() if not is_by_mass(x)})

    def of_data(self, data: Sourced) -> Self:
        """With the units and conventions of their source."""
        own = {name: unit for name, unit in data.units.items() if name in QUANTITIES}
        return replace(self, stated={**self.stated, **own}, conventions=data.conventions)

    def with_states_of(self, units: Mapping[str, str]) -> Self:
        """T and p in the units of a source's columns, unless theirs are stated."""
        found = {name[0]: units[name] for name in _STATE if name in units}
        return replace(self, stated=found | dict(self.stated))

    def with_units(self, units: Mapping[str, str]) -> Self:
        return replace(self, stated={**self.stated, **units})

    def voice(self, front_end: FrontEnd) -> Voice:
        """Messages then use these units."""

        def amount(one: Amount) -> str:
            return self.text(one.quantity, one.value, one.digits, one.difference)

        return Voice(front_end, amount)

    def unit(self, name: str) -> str:
        return unit_of(name, self.stated)

    def header(self, name: str) -> str:
        return header(name, self.unit(name))

    def convert(self, name: str, values: Cells, difference: bool = False) -> Cells:
        return from_si(name, values, self.unit(name), self.conventions, difference)

    def columns(
        self,
        name: str,
        values: Cells,
        uncertainty: Cells | None = None,
        expanded: Cells | None = None,
    ) -> dict[str, Cells]:
        """`name [unit]` and, where they are known, `u(name) [unit]` and `U95(name) [unit]`."""
        columns = {self.header(name): self.convert(name, values)}
        for label, size in ((f"u({name})", uncertainty), (f"U95({name})", expanded)):
            if size is not None:
                columns[header(label, self.unit(name))] = self.convert(name, size, True)
        return columns

    def conditions(self, values: Mapping[str, Cells]) -> dict[str, Cells]:
        """Columns of given states, without the rounding of the trip to SI and back."""
        return {self.header(name): tidy(self.convert(name, x)) for name, x in values.items()}

    def text(self, name: str, value: float, digits: int = 4, difference: bool = False) -> str:
        """'292 atm'; and '30 MPa', where the unit is Pa."""
        return readable_text(tidy(self.convert(name, value, difference)), self.unit(name), digits)

    def constant_units(self, model: Model) -> dict[str, tuple[str, float]]:
        """The unit of each constant, as the user stated it if they did, and its size in SI."""
        si, conventions = model.units, self.of(model).conventions
        stated = self.stated_constants.get(model.formula.name, {})
        units = {name: stated.get(name, unit) for name, unit in self._built_units(si).items()}
        return {
            name: (unit, conversion(unit, si[name], conventions, difference=True).factor)
            for name, unit in units.items()
        }

    def _built_units(self, si_units: Mapping[str, str]) -> dict[str, str]:
        """From those of pressure and volume."""
        has_pressure = any("Pa" in unit for unit in si_units.values())
        volume = self.unit("v" if has_pressure else "B").removesuffix("/mol")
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
    """`models` has each one's equation and options, which may state the units of constants."""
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
    """For readers: 'conventions.ice_point' → 'ice point'. Other paths stay as they are."""
    section, _, key = path.partition(".")
    return key.replace("_", " ") if section == "conventions" and key else path


def round_values(display: Display, name: str, low: float, high: float, most: int) -> Array:
    """Up to `most` values between low and high that are round in the display's unit; in SI."""
    to = conversion(display.unit(name), quantity(name).unit, display.conventions)
    start, end = tidy(to.from_si(low)), tidy(to.from_si(high))
    if not end - start > 1e-3 * abs(end):
        return np.array([(low + high) / 2])
    least = (end - start) / (most - 1)
    steps = 10 ** np.floor(np.log10(least)) * np.array([1, 2, 2.5, 5, 10])
    step = steps[steps >= least][0]
    return to.to_si(step * np.arange(np.ceil(tidy(start / step)), np.floor(tidy(end / step)) + 1))
