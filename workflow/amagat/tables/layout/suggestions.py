"""Values of the option `columns` to offer in an error message.

Missing names and units are guessed as those in which the numbers look most like a gas. A guess is
only ever offered, and never used to read a file.
"""

import re
from collections.abc import Container, Mapping, Sequence
from itertools import permutations, product
from typing import TYPE_CHECKING

import numpy as np

from amagat.core.messages import Setting
from amagat.core.quantities import QUANTITIES
from amagat.core.units import MODERN, Conventions, conversion
from amagat.numerics.arrays import Array, Indices
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.request import Request
from amagat.tables.text.headings import Heading
from amagat.tables.text.names import CITATION, CONDITIONS, NOT_MEASURED, SAMPLE, words_of
from amagat.tables.text.numbers import rough_values
from amagat.tables.text.units import plain_text

if TYPE_CHECKING:
    from amagat.tables.layout.parts import Part

_MAX_IMPLAUSIBILITY = (
    0.7  # the highest `_implausibility` that is offered: Z within about a factor of 2 of 1
)
# Headings of counters, times and errors, which are never offered as a quantity.
_COUNTER = re.compile(r"^(?:no|nr|n|id|index|point|row|time|date|year|err\w*|unc\w*|d ?\w{1,3})\b")

# The units that are tried for each quantity, the commonest first.
_UNITS = {
    "T": ("K", "degC"),
    "p": ("kPa", "MPa", "bar", "Pa", "psi"),
    "rho": ("mol/L", "mol/m^3", "kg/m^3"),
    "v": ("L/mol", "cm^3/mol", "m^3/mol", "m^3/kg"),
    "B": ("cm^3/mol",),
    "B12": ("cm^3/mol",),
    "C": ("cm^6/mol^2",),
    "mu_JT": ("K/MPa",),
    "mu_cp": ("cm^3/mol",),
    "V": ("mL",),
}
_TYPICAL_GAS = Conventions(molar_mass=0.035)  # between air and CO2, for units by mass
_SAMPLE_ROWS = 200  # rows by which a guess is judged; more would only be slower
_LARGEST_COUNT = 100
_MAX_FREE_COLUMNS = 4  # unknown columns that are tried, as their permutations multiply
# The rest are judgements that rank the guesses, on the scale of |ln Z|. Larger penalties favour the
# usual choice, and smaller ones whatever brings Z nearest to 1.
_USUAL_TEMPERATURES = 70.0, 2000.0
_TEMPERATURE_PENALTY = 2.0  # for a median T outside that range, in K
_BY_MASS_PENALTY = 0.3  # since the true molar mass is not known
_ORDER_PENALTY = 0.05  # for each place down the list of orders of the columns
_MIN_DEPARTURE, _MAX_DEPARTURE = 0.1, 4.0  # a real gas is not ideal; one wild row is not decisive
_LIQUID_DENSITIES = 5e3, 7e4  # mol/m³; in this range a low Z is that of a liquid
_LIQUID_Z = 0.5  # as which it counts


def columns_setting(sheet: Sheet, part: "Part", instead: Mapping[int, str] = {}) -> Setting:
    """Return the part's own header as a `columns`, with the items `instead` at their columns.

    A quantity whose unit is missing or wrong gets a likely one.
    """
    header = {column: part.header[column] for column in sorted(part.header)}
    usable = {item.name: item for item in header.values() if item.is_quantity and not item.fault}
    faulty = {
        column: item.name
        for column, item in header.items()
        if item.is_quantity and item.fault and item.name not in usable and not item.is_mere_letter
    }
    values = {
        item.name: sampled_numbers(sheet, part.rows, column) * item.multiplier
        for column, item in reversed(header.items())
        if column in faulty or item in usable.values()
    }
    units = _likely_units(values, {name: item.unit or "" for name, item in usable.items()})[0]
    items = []
    for column, heading in header.items():
        item = _column_item(faulty[column], units) if column in faulty else _as_written(heading)
        stated = (caption for caption in part.header_captions if caption.column == column)
        item += "".join(f" ({caption.statement.text})" for caption in stated if item != "-")
        items.append(instead.get(column, item))
    return Setting("columns", ",".join(items))


def completed_columns(
    sheet: Sheet, part: "Part", present: set[str], request: Request
) -> Setting | None:
    """Return a `columns` that names unknown columns as what the table lacks; None if none fits.

    `present` are the quantities that it has. A deviation or a calculated value is never offered.
    """
    headings = {
        item.heading.name: item for item in reversed(part.fields) if item.heading.is_quantity
    }
    headings = {
        name: item
        for name, item in headings.items()
        if not (item.heading.fault and item.heading.is_mere_letter)
    }
    results = [name for name in headings if name not in (*CONDITIONS, *SAMPLE, "h", "s")]
    wanted = QUANTITIES[results[0]].conditions if results else ("T", "p")
    missing = [name for name in request.readings or wanted if name not in {*headings, *present}]
    if request.states_only or (results and "rho" in headings and {*results} - {"rho", "v"}):
        missing = [name for name in missing if name != "p"]
    free = [column for column, heading in part.fields if _may_be_measured(heading)]
    free = [
        column for column in free if np.isfinite(sampled_numbers(sheet, part.rows, column)).any()
    ][:_MAX_FREE_COLUMNS]
    endings = [[]] if results or not request.wants_results else [["Z"], ["rho"]]
    known = {
        name: item.heading.unit or "" for name, item in headings.items() if not item.heading.fault
    }
    values = {
        name: sampled_numbers(sheet, part.rows, item.column) * item.heading.multiplier
        for name, item in headings.items()
    }
    bare = {headings[name].column: name for name in CONDITIONS if name in {*headings} - {*known}}
    trials = []
    for names in (missing + ending for ending in endings):
        for columns in permutations(free, len(names)):
            guessed = {
                name: sampled_numbers(sheet, part.rows, column)
                for name, column in zip(names, columns, strict=True)
            }
            if any(_is_count(guessed[name]) for name in names if name not in CONDITIONS):
                continue
            units, score = _likely_units(values | guessed, known)
            placed = dict(zip(columns, names, strict=True)) | (bare if names else {})
            items = {column: _column_item(name, units) for column, name in placed.items()}
            trials.append((score, items))
    score, instead = min(trials, key=lambda trial: trial[0], default=(np.inf, {}))
    return (
        columns_setting(sheet, part, instead)
        if trials and (not instead or score < _MAX_IMPLAUSIBILITY)
        else None
    )


def _is_count(values: Array) -> bool:
    """Return whether the values are small whole numbers, as no measured Z or density is."""
    values = values[np.isfinite(values)]
    return bool(np.all((values == values.round()) & (np.abs(values) < _LARGEST_COUNT)))


def _may_be_measured(heading: Heading) -> bool:
    """Return whether an unknown heading is a plain word or letter that may name a measurement."""
    words = words_of(plain_text(heading.text))
    is_unknown = heading.role == "other" or bool(heading.fault and heading.is_mere_letter)
    return (
        is_unknown
        and not NOT_MEASURED.search(words)
        and bool(re.fullmatch(r"[\w .]*", words))
        and not _COUNTER.search(words)
    )


def _as_written(heading: Heading) -> str:
    """Return a heading as an item of `columns` that a shell can take; - if it is not read."""
    if heading.role == "other" or heading.fault:
        return "-"
    return re.sub(r'["\\!]|,(?![^(\[]*[)\]])', " ", plain_text(heading.text))


def likely_columns(sheet: Sheet, rows: Indices, skipped: Container[int] = ()) -> Setting:
    """Return a `columns` for numbers with no header: B(T), or what brings Z nearest to 1."""
    sorts = sheet.sorts[rows[:_SAMPLE_ROWS]]
    filled = np.flatnonzero((sheet.sorts[rows] > Sort.BLANK).any(axis=0)).tolist()
    numeric = [column for column in filled if (sorts[:, column] == Sort.NUMBER).mean() > 0.5]
    numeric = [column for column in numeric if column not in skipped][:3]
    values = [sampled_numbers(sheet, rows, column) for column in numeric]
    orders: Sequence[Sequence[str]] = [("T", "p", "Z"), *permutations(("T", "p", "rho"))]
    if len(values) < 2 or (skipped and len(values) < 3):
        return Setting("columns")
    if len(values) < 3 or (values[1] < 0).any():
        orders = [("T", "B", "u(B)")]
    trials = [
        (order, *_likely_units(dict(zip(order, values, strict=False)), {})) for order in orders
    ]
    order, units, _ = min(
        trials, key=lambda trial: trial[2] + _ORDER_PENALTY * orders.index(trial[0])
    )
    items = {
        column: _column_item(name, units) for column, name in zip(numeric, order, strict=False)
    }
    if all(map(CITATION.fullmatch, sheet.cells[rows[:_SAMPLE_ROWS], filled[-1]].tolist())):
        items[filled[-1]] = "observer"
    return Setting("columns", ",".join(items.get(column, "-") for column in filled))


def sampled_numbers(sheet: Sheet, rows: Indices, column: int) -> Array:
    """Return rough values of a column, at evenly spaced rows."""
    return rough_values(sheet.cells[rows[:: len(rows) // _SAMPLE_ROWS + 1], column])


def _likely_units(
    values: Mapping[str, Array], known: Mapping[str, str]
) -> tuple[dict[str, str], float]:
    """Return the likeliest unit of each quantity, keeping those `known`, and its implausibility."""
    choices = {name: (known[name],) if name in known else _usual_units(name) for name in values}
    state = [name for name in ("T", "T1", "p", "rho", "v", "Z") if name in values]
    combinations = product(*(choices[name] for name in state))
    trials = [dict(zip(state, units, strict=True)) for units in combinations]
    scores = [_implausibility(values, trial) for trial in trials]
    usual = {name: units[0] for name, units in choices.items()}
    return usual | trials[int(np.argmin(scores))], min(scores)


def _usual_units(name: str) -> tuple[str, ...]:
    unit = QUANTITIES[name].unit if name in QUANTITIES else ""
    key = {"K": "T", "Pa": "p", "mol/m^3": "rho"}.get(unit, name)
    return _UNITS.get(key, (unit,))


def _implausibility(values: Mapping[str, Array], units: Mapping[str, str]) -> float:
    """Return how unlike a gas the values are in these units: the mean |ln Z|, plus penalties."""
    si = {
        name: conversion(unit, QUANTITIES[name].unit, _TYPICAL_GAS).to_si(values[name])
        for name, unit in units.items()
    }
    T = si.get("T", si.get("T1", np.array([300.0])))  # no temperature is no penalty
    T = T[np.isfinite(T)]
    if not len(T) or (T <= 0).any():
        return np.inf
    coldest, hottest = _USUAL_TEMPERATURES
    score = 0.0 if coldest < np.median(T) < hottest else _TEMPERATURE_PENALTY
    with np.errstate(all="ignore"):
        if "Z" in si:
            Z = si["Z"]
        elif {"T", "p"} < si.keys() and si.keys() & {"rho", "v"}:
            v = si["v"] if "v" in si else 1 / si["rho"]
            Z = si["p"] * v / (MODERN.gas_constant * si["T"])
            thinnest, densest = _LIQUID_DENSITIES
            is_liquid = (Z < 1) & (v < 1 / thinnest) & (v > 1 / densest)
            Z = np.where(is_liquid, np.maximum(Z, _LIQUID_Z), Z)
        else:
            return score
        departures = np.abs(np.log(Z))
    departures = departures[np.isfinite(departures)]
    typical = np.minimum(departures, _MAX_DEPARTURE).mean() if len(departures) else np.inf
    by_mass = any("kg" in unit for unit in units.values())
    return score + _BY_MASS_PENALTY * by_mass + max(_MIN_DEPARTURE, float(typical))


def _column_item(name: str, units: Mapping[str, str]) -> str:
    """Return a quantity with its unit as an item of `columns`, such as rho/(mol/L)."""
    unit = units.get(name, "")
    return name + (f"/({unit})" if "/" in unit else f"/{unit}" if unit else "")
