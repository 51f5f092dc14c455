"""Choosing rows, and making sure that those chosen are of one gas."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import InputError, suggestion
from amagat.fluids.catalogue import find_fluid
from amagat.quantities import QUANTITIES
from amagat.tables.columns.fields import COMPOSITION
from amagat.tables.log import Log, listing
from amagat.tables.table import LABELS
from amagat.tables.text import names
from amagat.units import Conventions, parse_value, split_value

_ROUNDING = 1e-9
_THERMOSTAT = 0.25  # K


def select_rows(
    frame: pd.DataFrame, select: Mapping[str, Any], conventions: Conventions, log: Log
) -> pd.DataFrame:
    for word, wanted in select.items():
        key = _key(str(word), frame, log)
        choices = list(map(str, wanted if isinstance(wanted, list | tuple) else [wanted]))
        try:
            chosen = _matches(frame[key], key, choices, conventions)
        except InputError as error:
            raise log.error(f"--select {word}: {error}") from None
        if not chosen.any():
            raise log.error(
                f"--select {word}={','.join(choices)} leaves no rows. {_held(frame[key], key)}"
            )
        log.note(f"left out by --select {word}={','.join(choices)}.", frame["line"][~chosen])
        frame = frame[chosen]
    return frame


def _key(word: str, frame: pd.DataFrame, log: Log) -> str:
    keys = {
        key.removeprefix(COMPOSITION): key
        for key in frame
        if key in (*QUANTITIES, *LABELS) or key.startswith(COMPOSITION)
    }
    meant = [word, *names.quantities_named(word), names.LABEL_WORDS.get(word.lower())]
    meant += [name for name in keys if names.fold(name) == names.fold(word)]
    meant += [f"{name}1" for name in names.quantities_named(word)]  # a throttle goes by its inlet
    if found := next((name for name in meant if name in keys), None):
        return keys[found]
    if word == "phase":
        raise log.error("--select phase needs a column of phases, or a known fluid (--fluid).")
    raise log.error(f"--select: the table has no column '{word}'. {suggestion(word, keys)}")


def _matches(column: pd.Series, key: str, choices: list[str], conventions: Conventions) -> Any:
    if key == "phase":
        phases = {names.PHASE_WORDS.get(choice.lower()) for choice in choices}
        if not phases <= {"gas", "liquid"}:
            raise InputError("the phases are gas, which includes supercritical states, and liquid.")
        return column.isin(phases | {""} if "gas" in phases else phases).to_numpy()
    if key in LABELS:
        wanted = {
            part.strip().lower() for choice in choices for part in (choice, *choice.split(","))
        }
        labels = [label for label in column.unique() if label.lower() in wanted]
        if key == "gas" and len(labels) < len(choices):
            labels = [
                label for label in column.unique() if any(is_same_gas(label, gas) for gas in wanted)
            ]
        return column.isin(labels).to_numpy()
    values = column.to_numpy()
    chosen = np.zeros(len(values), dtype=bool)
    for choice in choices:
        low, high = _range(choice, key, conventions)
        if key in names.TEMPERATURES and ".." not in choice:
            # An isotherm scatters about the round number by which it is known.
            decimals = re.search(r"\.(\d*)|$", choice)
            reach = min(0.5 * 10.0 ** -len((decimals and decimals[1]) or ""), _THERMOSTAT)
            low, high = low - reach, high + reach
        chosen |= (values >= low - _ROUNDING * abs(low)) & (values <= high + _ROUNDING * abs(high))
    return chosen


def _range(text: str, key: str, conventions: Conventions) -> tuple[float, float]:
    """'250..400 K', '..50 atm' or '300 K', in SI"""
    low, dots, high = (end.strip() for end in text.partition(".."))
    high = high if dots else low
    if low and high and not split_value(low)[1]:
        low += f" {split_value(high)[1]}"

    def value(end: str) -> float:
        if key not in QUANTITIES:
            return split_value(end)[0]
        quantity = QUANTITIES[key]
        return parse_value(end, quantity.unit, conventions, difference=quantity.difference)

    return value(low) if low else -np.inf, value(high) if high else np.inf


def _held(column: pd.Series, key: str) -> str:
    if key in LABELS:
        return f"The table has: {listing(label or 'none' for label in column.unique())}."
    unit = f" {QUANTITIES[key].unit}".rstrip() if key in QUANTITIES else ""
    return f"Choose a range within {column.min():.8g}..{column.max():.8g}{unit}."


def is_same_gas(one: str, other: str) -> bool:
    if names.fold(one) == names.fold(other):
        return True
    fluid = find_fluid(one) if one else None
    return fluid is not None and fluid == find_fluid(other)


def one_gas(frame: pd.DataFrame, fluid: str | None, is_selected: bool, log: Log) -> pd.DataFrame:
    """Of a table of several gases, the rows of the fluid that is asked for."""
    gases = [gas for gas in frame["gas"].unique() if gas] if "gas" in frame else []
    if len(gases) == 1 and fluid and not is_same_gas(gases[0], fluid) and find_fluid(gases[0]):
        log.warn(f"The file says that the gas is {gases[0]}, but --fluid says {fluid}.")
    if len(gases) < 2 or is_selected:
        return frame
    cure = f'Choose one, like --select "gas={gases[0]}".'
    if not fluid:
        log.warn(f"The table holds several gases ({listing(gases)}). {cure}")
        return frame
    by_name = [gas for gas in gases if names.fold(gas) == names.fold(fluid)]
    chosen = frame["gas"].isin(by_name or [gas for gas in gases if is_same_gas(gas, fluid)])
    if not chosen.any():
        raise log.error(f"the table holds {listing(gases)}, and no {fluid}. {cure}")
    log.note(f"left out, as not of {fluid}.", frame["line"][~chosen])
    return frame[chosen]


def check_composition(frame: pd.DataFrame, select: Mapping[str, Any], log: Log) -> None:
    """A range of composition that the user has selected counts as one composition."""
    keys = [key for key in frame if key.startswith(COMPOSITION)]
    if not keys or any(
        ".." in str(wanted) and _key(word, frame, log) in keys for word, wanted in select.items()
    ):
        return
    for key in keys:
        name, values = key.removeprefix(COMPOSITION), frame[key].dropna().unique()
        if len(values) > 1:
            raise log.error(
                f"the composition varies: {name} is "
                f"{listing(f'{value:.10g}' for value in values[:50])}. "
                "There are no mixing rules, so a table must be of one composition. Choose one, "
                "like "
                f'--select "{name}={values[0]:.10g}", and give its --molar-mass.'
            )
        if len(values):
            log.note(f"The composition is fixed, with {name} = {values[0]:g}.")
