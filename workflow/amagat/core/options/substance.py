"""What a user says of the fluid, and of the constants that a source used."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from amagat.core.errors import InputError
from amagat.core.options.declaration import Bounds, Flag, Value

HeatCapacity = str | Annotated[Sequence[Value], Bounds(1, 12)]


@dataclass(frozen=True, kw_only=True)
class ConventionOptions:
    """A source's conventions. Each may be stated in units that those before it define."""

    molar_mass: Annotated[Value | None, Flag('For a gas that CoolProp lacks: "28.96 g/mol".')] = (
        None
    )
    calorie: Annotated[Value | None, Flag('The source\'s own value: "4.1855 J".')] = None
    ice_point: Annotated[Value | None, Flag("The source's own value.")] = None
    gas_constant: Annotated[Value | None, Flag("The source's own value.")] = None


@dataclass(frozen=True, kw_only=True)
class IdealGasOptions:
    """A heat capacity as a constant, as a polynomial in temperature, or as the word fit."""

    cp: HeatCapacity | None = None
    cv: HeatCapacity | None = None
    unit: str | None = None
    temperature: Literal["K", "degC"] | None = None
    range: Annotated[Sequence[Value], Bounds(2, 2)] = ()

    @property
    def is_fitted(self) -> bool:
        return "fit" in (self.cp, self.cv)

    def __post_init__(self) -> None:
        if (self.cp is None) == (self.cv is None):
            raise InputError("ideal_gas takes either 'cp' or 'cv'. Give one.")
        if not isinstance(self.cp or self.cv, str) and not (self.unit and self.temperature):
            raise InputError("A polynomial in ideal_gas needs 'unit' and 'temperature'. Add them.")
