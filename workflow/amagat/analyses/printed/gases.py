"""Which of the models or data sets goes with each gas of a printed table."""

from collections.abc import Mapping

from amagat.analyses.printed.table import Printed
from amagat.core.errors import InputError
from amagat.fluids.catalogue import same_fluid
from amagat.thermo.model import Model


def models_by_gas(models: Mapping[str, Model], printed: Printed) -> dict[str, Model]:
    """The one model for each gas, by the name that the table gives the gas."""
    found = {}
    for gas in gases_of(printed):
        own = [name for name, model in models.items() if same_fluid(gas, model.fluid)]
        if len(own) != 1:
            have = f"{' and '.join(own)} both serve" if own else "no model serves"
            raise InputError(f"{have} for {gas} in {printed.path}. Name one model for each gas.")
        found[gas] = models[own[0]]
    return found


def gases_of(printed: Printed) -> list[str]:
    require_keys(printed, {"gas": "gas"})
    return list(printed.cells["gas"].unique())


def require_keys(printed: Printed, headers: Mapping[str, str]) -> None:
    """`headers` has an example of each key's header."""
    for name, example in headers.items():
        if name not in printed.keys:
            raise InputError(f"{printed.path}: there is no column of {name}. Add '{example}'.")
