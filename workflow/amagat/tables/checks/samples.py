"""Which fluid each row is of. A table may hold several gases, or several compositions."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from amagat.fluids.catalogue import Fluid, find_fluid
from amagat.fluids.mixture import is_fraction
from amagat.numerics.arrays import Array, Indices, Mask

_MOST_GASES = 50
_PURE = 1 - 1e-9


def fractions_of(frame: pd.DataFrame) -> dict[str, Array]:
    """Return the mole fractions, by component."""
    return {key[2:-1]: frame[key].to_numpy(float) for key in frame if is_fraction(key)}


def pure_fluids(frame: pd.DataFrame, fluid: str | None) -> Iterator[tuple[str, Fluid, Mask]]:
    """Yield each fluid that CoolProp knows, with its name here and the rows in which it is pure."""
    fractions = fractions_of(frame)
    unmixed = np.ones(len(frame), bool)
    named: dict[str, Mask] = {}
    for name, x in fractions.items():
        unmixed &= np.isnan(x)
        named[name] = x > _PURE
    if fluid:
        named[fluid] = named.get(fluid, False) | unmixed
    elif "gas" in frame:
        codes, labels = pd.factorize(frame["gas"])
        for code, label in enumerate(labels[:_MOST_GASES]):
            named[label] = named.get(label, False) | unmixed & (codes == code)
    for name, rows in named.items():
        if rows.any() and (known := find_fluid(name)):
            yield name, known, rows


def largest_groups(frame: pd.DataFrame, keys: list[str], most: int) -> list[Indices]:
    """Return the positions of the rows that agree in those of these columns that the frame has."""
    if not (keys := [key for key in keys if key in frame]):
        return [np.arange(len(frame))]
    codes = frame.groupby(keys, dropna=False, sort=False).ngroup().to_numpy()
    largest = np.argsort(-np.bincount(codes), kind="stable")[:most]
    return [np.flatnonzero(codes == code) for code in np.sort(largest)]


def compression_factor(frame: pd.DataFrame, name: str, R: float) -> Array:
    """Return Z from T, p and the named one of rho, v, pv and Z."""
    values, p = frame[name].to_numpy(float), frame["p"].to_numpy(float)
    RT = R * frame["T"].to_numpy(float)
    with np.errstate(all="ignore"):
        pv = p / values if name == "rho" else values * {"v": p, "pv": 1.0, "Z": RT}[name]
        return np.asarray(pv / RT)


def density_of(frame: pd.DataFrame, R: float) -> Array:
    """Return each row's density, from any form in which it is stated, or else NaN."""
    rho = np.full(len(frame), np.nan)
    for name in (name for name in ("Z", "pv", "v", "rho") if name in frame):
        with np.errstate(all="ignore"):
            if name in ("rho", "v"):
                stated = frame[name].to_numpy(float) ** (1 if name == "rho" else -1)
            elif {"T", "p"} <= set(frame):
                stated = (
                    (frame["p"] / frame["T"]).to_numpy() / R / compression_factor(frame, name, R)
                )
            else:
                continue
        rho = np.where(np.isnan(stated), rho, stated)
    return rho
