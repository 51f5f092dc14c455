"""What a user says of an instrument that gives no density."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.options.declaration import Bounds, Flag, Text, Value

_OWNERS = {
    "cell_constant": "burnett",
    "distortion": "burnett",
    "amount": "piezometer",
    "dead_volume": "piezometer",
}


@dataclass(frozen=True, kw_only=True)
class ApparatusOptions:
    apparatus: Annotated[
        Literal["burnett", "piezometer"] | None,
        Flag("Fit it too: from T and p of expansions, or from T, p and a volume V."),
    ] = None
    cell_constant: Annotated[
        Text | None, Flag('Burnett\'s N, if not one for all: "1.5", "1.5 ± 0.0002", each-isotherm.')
    ] = None
    distortion: Annotated[
        Sequence[Value],
        Bounds(0, 2),
        Flag('Of the first vessel, then of both together: "1.5e-5 1/MPa".'),
    ] = ()
    amount: Annotated[
        Text | None, Flag('In the piezometer, if known: "3 mmol", "0.438 ± 0.001 g".')
    ] = None
    dead_volume: Annotated[Text | None, Flag('Added to each V: "0.05 mL", "50 ± 5 mm^3".')] = None

    def __post_init__(self) -> None:
        for name, owner in _OWNERS.items():
            if getattr(self, name) and self.apparatus != owner:
                raise InputError(
                    "{option} belongs to {apparatus}. Give that too, or leave it out.",
                    option=Setting(name),
                    apparatus=Setting("apparatus", owner),
                )
