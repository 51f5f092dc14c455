"""Quantities that a table does not state, but that follow from those it does."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from amagat.core.units import Conventions
from amagat.numerics.arrays import Array
from amagat.tables.log import Log
from amagat.tables.request import Request

_FORMS = ("rho", "v", "pv", "Z")  # of the volume, which follow from each other at given T and p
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


def with_one_form_of_volume(
    frame: pd.DataFrame, measured: Sequence[Sequence[str]], conventions: Conventions, log: Log
) -> pd.DataFrame:
    """Complete the first of rho, v, pv and Z that a part has `measured`, from the others."""
    forms = [name for name in _FORMS if name in frame]
    first = next((name for part in measured for name in part if name in forms), None)
    if first is None or not {"T", "p"} <= {*frame}:
        return frame
    p, RT = frame["p"], conventions.gas_constant * frame["T"]
    for other in forms:
        if not (rows := frame[first].isna() & frame[other].notna() & (p > 0)).any():
            continue
        v = (
            1 / frame[other]
            if other == "rho"
            else frame[other] / {"v": 1, "pv": p, "Z": p / RT}[other]
        )
        value = 1 / v if first == "rho" else v * {"v": 1, "pv": p, "Z": p / RT}[first]
        changed = {first: frame[first].mask(rows, value)}
        if f"u({other})" in frame:
            spread = value * frame[f"u({other})"] / frame[other]
            changed[f"u({first})"] = spread.where(rows, frame.get(f"u({first})", np.nan))
        frame = frame.assign(**changed)
        template = "{first} is worked out from {other}."
        log.note("derived", template, frame["line"][rows], first=first, other=other)
    return frame
