"""Which values of a column a selection names: labels, numbers and ranges."""

import re

import numpy as np
import pandas as pd

from amagat.core.errors import InputError
from amagat.core.quantities import QUANTITIES
from amagat.core.units import Conventions, conversion, parse_value, split_value
from amagat.fluids.catalogue import same_fluid
from amagat.numerics.arrays import Array, Mask
from amagat.tables.log import listing
from amagat.tables.text import names
from amagat.tables.text.components import full_name, share_of

_ROUNDING = 1e-9
_THERMOSTAT = 0.25  # K


def matches(
    column: "pd.Series[float] | pd.Series[str]",
    key: str,
    wanted: list[str],
    unit: str | None,
    conventions: Conventions,
) -> Mask:
    """`unit` is that of the word by which the column was named."""
    if key == "phase":
        phases = {names.PHASE_WORDS.get(names.fold(text)) for text in wanted}
        if not phases <= {"gas", "liquid"}:
            raise InputError("the phases are gas, which includes supercritical states, and liquid.")
        return column.isin(phases | {""} if "gas" in phases else phases).to_numpy()
    if not pd.api.types.is_numeric_dtype(column):
        held = list(map(str, column.unique()))
        chosen = [label for text in wanted for label in _labels(held, text, key == "gas")]
        return column.isin(chosen).to_numpy()
    values = column.to_numpy(float)
    texts = [piece for text in wanted for piece in text.split(",")]
    return np.any([_within(values, text, key, unit, conventions) for text in texts], axis=0)


def _labels(held: list[str], text: str, are_gases: bool) -> list[str]:
    """Those that the text names, in the strictest sense in which it names any."""
    senses = (
        lambda label: label.lower() == text.strip().lower(),
        lambda label: _is_number_in(label, text),
        lambda label: names.fold(label) == names.fold(text) and not re.fullmatch(r"[-\d.,]+", text),
        lambda label: are_gases and bool(label) and same_fluid(full_name(label), full_name(text)),
    )
    for sense in senses:
        if found := [label for label in held if sense(label)]:
            return found
    if "," in text:
        return [label for piece in text.split(",") for label in _labels(held, piece, are_gases)]
    start = re.compile(
        rf"(?i){re.escape(text.strip())}(?![^\W\d])(?!(?<=\d)[.,]?\d)"
    )  # Kell, of Kell (1975)
    return [label for label in held if text.strip() and not are_gases and start.match(label)]


def _is_number_in(label: str, text: str) -> bool:
    low, dots, high = text.partition("..")
    try:
        ends = (float(low or "-inf"), float(high or "inf")) if dots else (float(low), float(low))
        return ends[0] <= float(label.replace(",", ".")) <= ends[1]
    except ValueError:
        return False


def _within(values: Array, text: str, key: str, unit: str | None, conventions: Conventions) -> Mask:
    """Of '250..400 K', '..50 atm' or '300 K'. A bare fraction that fits no row is per cent."""
    low, dots, high = (end.strip() for end in text.partition(".."))
    ends = [low, high if dots else low]
    units = [split_value(end)[1] if end else "" for end in ends]
    ends = [
        f"{end} {units[1] or unit or ''}" if end and not own else end
        for end, own in zip(ends, units, strict=True)
    ]

    def value(end: str) -> float:
        if key not in QUANTITIES:
            try:
                return share_of(end)
            except ValueError:
                raise InputError("'{text}' is not a number.", text=end) from None
        quantity = QUANTITIES[key]
        return parse_value(end.strip(), quantity.unit, conventions, difference=quantity.difference)

    least, most = value(ends[0]) if ends[0] else -np.inf, value(ends[1]) if ends[1] else np.inf
    if key in names.TEMPERATURES and not dots:
        # An isotherm scatters about the round number by which it is known.
        decimals = re.search(r"\.(\d*)|$", text)
        reach = min(0.5 * 10.0 ** -len((decimals and decimals[1]) or ""), _THERMOSTAT)
        least, most = least - reach, most + reach
    chosen = (values >= least - _ROUNDING * abs(least)) & (values <= most + _ROUNDING * abs(most))
    if key not in (*QUANTITIES, "line") and not any([*units, unit]) and not chosen.any():
        return _within(values, text, key, "%", conventions)
    return chosen


def held_values(
    column: "pd.Series[float] | pd.Series[str]",
    key: str,
    asked: str,
    unit: str | None,
    conventions: Conventions,
) -> str:
    """What there is to choose from, in the unit in which it was asked for."""
    if not pd.api.types.is_numeric_dtype(column):
        return f"The table has: {listing(str(label) or 'none' for label in column.unique())}."
    if key not in (*QUANTITIES, "line"):
        return f"The table has: {listing(f'{x:.10g}' for x in column.dropna().unique()[:50])}."
    ends = np.array([column.min(), column.max()])
    if key in QUANTITIES:
        last, own = re.split(r"\.\.|,", asked.strip(". "))[-1], QUANTITIES[key]
        unit = (split_value(last)[1] if last else "") or unit or own.unit
        ends = conversion(unit, own.unit, conventions, difference=own.difference).from_si(ends)
    unit = f" {unit or ''}".rstrip()
    return f"Choose a range within {ends[0]:.8g}..{ends[1]:.8g}{unit}."
