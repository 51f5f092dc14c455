"""Quantities that a table does not state, but that follow from those it does."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from amagat.numerics.arrays import Array
from amagat.tables.request import Request

_UNSEEN = ("Z", "pv", "V", "amount")


class Derivation(NamedTuple):
    name: str
    inputs: tuple[str, ...]
    text: str
    formula: Callable[..., Array]  # of the gas constant and the inputs


# fmt: off
_DERIVATIONS = (
    Derivation("v", ("V", "amount"), "V/amount", lambda R, V, n: V / n),
    Derivation("p", ("T", "rho", "Z"), "Z·ρRT", lambda R, T, rho, Z: Z * rho * R * T),
    Derivation("p", ("T", "v", "Z"), "Z·RT/v", lambda R, T, v, Z: Z * R * T / v),
    Derivation("p", ("rho", "pv"), "pv·ρ", lambda R, rho, pv: pv * rho),
    Derivation("p", ("v", "pv"), "pv/v", lambda R, v, pv: pv / v),
    Derivation("p1", ("p2", "dp"), "p2 + |Δp|", lambda R, p2, dp: p2 + np.abs(dp)),
    Derivation("p2", ("p1", "dp"), "p1 − |Δp|", lambda R, p1, dp: p1 - np.abs(dp)),
)
# fmt: on


def derivations(present: set[str], request: Request) -> list[Derivation]:
    known, found = set(present), []
    for item in _DERIVATIONS if request.wants_results else ():
        is_stated = item.name in known or (item.name == "v" and "rho" in known)
        if not is_stated and known.issuperset(item.inputs):
            known.add(item.name)
            found.append(item)
    return found


def derived_values(frame: pd.DataFrame, item: Derivation, gas_constant: float) -> Array:
    with np.errstate(all="ignore"):
        return item.formula(gas_constant, *(frame[name].to_numpy(float) for name in item.inputs))


def pass_on_uncertainties(frame: pd.DataFrame, item: Derivation) -> None:
    """Give a derived column the uncertainty of those of its inputs that a fit does not see.

    The column must be proportional to each input, or to its inverse.
    """
    hidden = [name for name in item.inputs if name in _UNSEEN and f"u({name})" in frame]
    if hidden and f"u({item.name})" not in frame:
        variance = sum((frame[f"u({name})"] / frame[name]) ** 2 for name in hidden)
        frame[f"u({item.name})"] = frame[item.name] * np.sqrt(variance)
