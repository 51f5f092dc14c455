"""The fractions that a file states, as the mole fraction x(name) of each component."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from amagat.core.messages import Setting
from amagat.fluids.catalogue import molar_mass, same_fluid, unknown_fluid
from amagat.fluids.mixture import components_of, fraction_name
from amagat.numerics.arrays import Array, Indices, Mask
from amagat.tables.log import Log, listing
from amagat.tables.table import COMPOSITION
from amagat.tables.text.components import (
    ENDS_IN_GAS,
    GAS,
    SHARES,
    Fraction,
    full_name,
    read_fraction,
    stated_fractions,
)
from amagat.tables.text.units import plain_text

ROUNDING = 2e-3
_VERBATIM = ":="  # in a key, between x or w and a name that is not to be parsed


def fractions_in(frame: pd.DataFrame) -> dict[str, Fraction]:
    """Return the numeric columns of composition, each as a parsed heading, by their keys."""
    keys = (key for key in map(str, frame) if key.startswith(COMPOSITION))
    found = {key: _fraction(key.removeprefix(COMPOSITION)) for key in keys}
    return {
        key: fraction
        for key, fraction in found.items()
        if fraction and pd.api.types.is_numeric_dtype(frame[key])
    }


def _fraction(text: str) -> Fraction | None:
    symbol, is_verbatim, name = text.partition(_VERBATIM)
    if is_verbatim:
        return Fraction(name, "mass" if symbol == "w" else "mole", "", symbol)
    return read_fraction(text)


def is_component(name: str, component: str) -> bool:
    return bool(name) and same_fluid(full_name(name), full_name(component))


def gas_of(fraction: Fraction, prose: Sequence[str]) -> str:
    """Return the gas of a fraction, from its heading or a title like 'x CO2 + (1-x) N2'."""
    number = fraction.component
    if number and not number.isdigit():
        return number
    symbol = rf"(?<![-−\w])(?<![-−] )[{fraction.symbol or 'xyw'}]_?{number} ?"
    pattern = rf"{symbol}({ENDS_IN_GAS})" + (rf"|({GAS}) ?\({number}\)" if number else "")
    found = {max(match.groups("")) for text in prose for match in re.finditer(pattern, text)}
    return found.pop() if len(found) == 1 else ""


def with_mole_fractions(
    frame: pd.DataFrame, components: Sequence[str], exempt: Mask, prose: Sequence[str], log: Log
) -> pd.DataFrame:
    """Turn the stated composition into a column of mole fractions for each component.

    A row with no fraction is of the component that is its gas. `exempt` rows need none.
    """
    frame = frame if fractions_in(frame) else _with_written_fractions(frame)
    frame = _with_numbers_named(frame, prose)
    shares, by_mass, spreads = _stated(frame, components, prose, log)
    lines = frame["line"].to_numpy()
    unstated = np.asarray(np.isnan(shares).all(axis=1))
    for label in frame["gas"][unstated].unique() if "gas" in frame else ():
        if any(pure := [is_component(label, name) for name in components]):
            shares[unstated & (frame["gas"] == label).to_numpy()] = pure
    unstated = np.asarray(np.isnan(shares).all(axis=1))
    if unstated.all():
        return frame
    if (lost := unstated & ~exempt).any():
        template = "no composition is stated. Fill it in, or leave out these rows."
        raise log.error("no-composition", template, lines[lost])
    if np.allclose(np.nansum(shares[~unstated], axis=1), 100, rtol=ROUNDING):
        log.note("per-cent", "The fractions sum to 100, and are taken as per cent.")
        shares, spreads = shares / 100, spreads / 100
    x = _summing_to_one(shares, unstated, lines, components, log)
    if by_mass.any():
        masses = [molar_mass(name) for name in components]
        if None in masses:
            why = unknown_fluid(components[masses.index(None)])
            raise log.error("unknown-fluid", "its fractions are by mass. {why}", why=why)
        moles = x / np.array(masses, float)
        moles /= moles.sum(axis=1, keepdims=True)
        with np.errstate(all="ignore"):  # dx/dw, exact for two components
            spreads[by_mass] *= np.nan_to_num(moles * (1 - moles) / (x * (1 - x)))[by_mass]
        x[by_mass] = moles[by_mass]
        log.note("mass-fractions", "Mass fractions are converted to mole fractions.")
    columns = {fraction_name(name): x[:, index] for index, name in enumerate(components)}
    for key, spread in zip(list(columns), spreads.T, strict=True):
        columns |= {f"u({key})": spread} if np.isfinite(spread).any() else {}
    return frame.assign(**columns)


def _with_written_fractions(frame: pd.DataFrame) -> pd.DataFrame:
    """Add a column for each fraction in labels such as '90% CH4 + 10% H2'."""
    columns: dict[str, Array] = {}
    for key in (key for key in map(str, frame) if key == "gas" or key.startswith(COMPOSITION)):
        for label, rows in frame.groupby(key, sort=False).indices.items():
            for fraction, digits in stated_fractions(plain_text(str(label))):
                name = COMPOSITION + fraction.name
                column = columns.setdefault(name, np.full(len(frame), np.nan))
                column[rows] = float(digits.replace(",", ".")) * SHARES[fraction.unit]
    return frame.assign(**columns)


def _with_numbers_named(frame: pd.DataFrame, prose: Sequence[str]) -> pd.DataFrame:
    """Turn x1, x2, … into fractions of the components that each row's own label lists.

    Components that a row's label lacks get a fraction of zero.
    """
    fractions = fractions_in(frame)
    numbered = {
        key: item
        for key, item in fractions.items()
        if item.component.isdigit() and not gas_of(item, prose)
    }
    groups = frame.groupby("gas", sort=False).indices if numbered and "gas" in frame else {}
    if not any(components_of(str(label)) for label in groups):
        return frame
    everything = dict.fromkeys(name for label in groups for name in components_of(str(label)))
    columns: dict[str, Array] = {}
    for key, item in numbered.items():
        for label, rows in groups.items():
            own = components_of(str(label))
            if not 1 <= int(item.component) <= len(own):
                continue
            for name in everything:
                target = _named_fraction(item.basis, name)
                if name == own[int(item.component) - 1]:
                    for old, new in ((key, target), (f"u({key})", f"u({target})")):
                        if old in frame:
                            column = columns.setdefault(new, np.full(len(frame), np.nan))
                            column[rows] = frame[old].to_numpy(float)[rows]
                elif name not in own:
                    columns.setdefault(target, np.full(len(frame), np.nan))[rows] = 0.0
    gone = [*numbered, *(f"u({key})" for key in numbered)]
    return frame.drop(columns=gone, errors="ignore").assign(**columns)


def _named_fraction(basis: str, name: str) -> str:
    """Return the key of a fraction whose component has this very name, however it is spelt."""
    return f"{COMPOSITION}{'w' if basis == 'mass' else 'x'}{_VERBATIM}{name}"


def _stated(
    frame: pd.DataFrame, components: Sequence[str], prose: Sequence[str], log: Log
) -> tuple[Array, Mask, Array]:
    """Return the fractions (rows × components), which rows are by mass, and the uncertainties.

    Where a row has both, its mole fractions are taken.
    """
    shares, spreads = np.full((2, len(frame), len(components)), np.nan)
    by_mass = np.zeros(len(frame), bool)
    fractions = fractions_in(frame)
    for basis in ("mole", "mass"):
        free = np.isnan(shares).all(axis=1)
        keys = [
            key for key, item in fractions.items() if (item.basis == "mass") == (basis == "mass")
        ]
        for key in keys:
            values = frame[key].to_numpy(float)
            rows = free & ~np.isnan(values)
            index = _index(fractions[key], values[rows].any(), components, prose, log)
            if index is None or not rows.any():
                continue
            if (differ := rows & (np.abs(shares[:, index] - values) > ROUNDING)).any():
                raise log.error(
                    "stated-twice",
                    "two fractions of {name} are stated, and they differ. Remove one.",
                    frame["line"][differ].iloc[0],
                    name=components[index],
                )
            shares[rows, index], by_mass[rows] = values[rows], basis == "mass"
            if f"u({key})" in frame:
                spreads[rows, index] = frame[f"u({key})"].to_numpy(float)[rows]
    return shares, by_mass, spreads


def _index(
    fraction: Fraction, is_present: bool, components: Sequence[str], prose: Sequence[str], log: Log
) -> int | None:
    gas, number = gas_of(fraction, prose), fraction.component
    index = next((i for i, name in enumerate(components) if is_component(gas, name)), None)
    if not gas and number and 1 <= int(number) <= len(components):
        index = int(number) - 1
    if index is None and is_present:
        raise log.error(
            "unknown-component",
            "it has {name}, and {gas} is no component of {mixture}. Name them all, like {cure}."
            if gas
            else "it does not say of which component {name} is. Head the column like "
            "x({first}), in the file or with {columns}.",
            name=fraction.name,
            gas=gas,
            mixture="+".join(components),
            first=components[0],
            cure=Setting("fluid", "+".join([*components, full_name(gas)])),
            columns=Setting("columns"),
        )
    if index is not None and gas != number:
        template = "{name} is taken as the fraction of {gas}, by {reason}."
        reason = "the file's title" if gas else "the order in which the components are named"
        (log.note if gas else log.warn)(
            "taken-as", template, name=fraction.name, gas=components[index], reason=reason
        )
    return index


def _summing_to_one(
    shares: Array, unstated: Mask, lines: Indices, components: Sequence[str], log: Log
) -> Array:
    """Complete each row's fractions so that they sum to one.

    One component that is left out makes up the rest. If several are left out, they are absent.
    """
    missing, total = np.isnan(shares), np.nansum(shares, axis=1, keepdims=True)
    rest = np.where(missing.sum(axis=1, keepdims=True) == 1, np.maximum(1 - total, 0), 0)
    x = np.where(missing, rest, shares)
    x[unstated] = np.nan
    if (negative := (x < 0).any(axis=1)).any():
        raise log.error("fraction-sum", "a fraction is below zero. Correct it.", lines[negative])
    total = x.sum(axis=1, keepdims=True)
    if (wrong := np.abs(total[:, 0] - 1) > ROUNDING).any():
        first = int(wrong.argmax())
        raise log.error(
            "fraction-sum",
            "the fractions sum to {total:.6g}, not to 1. Correct them. Of {names}, one may be left "
            "out to make up the rest. If they are per cent, say so in the heading.",
            lines[wrong],
            total=float(total[first, 0]),
            names=listing(components),
        )
    return np.asarray(x / total)
