"""A value of `columns` to offer in a message. Where a unit is wanting, it has a likely one."""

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

_PLAUSIBLE = 0.7  # the most by which a guess may be unlike a gas
_COUNTER = re.compile(r"^(?:no|nr|n|id|index|point|row|time|date|year|err\w*|unc\w*|d ?\w{1,3})\b")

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
_SOME_GAS = Conventions(molar_mass=0.035)
_SAMPLE = 200


def columns_setting(sheet: Sheet, part: "Part", instead: Mapping[int, str] = {}) -> Setting:
    """The part's own header, with the items `instead` at their columns."""
    header = {column: part.header[column] for column in sorted(part.header)}
    sound = {item.name: item for item in header.values() if item.is_quantity and not item.fault}
    mended = {
        column: item.name
        for column, item in header.items()
        if item.is_quantity and item.fault and item.name not in sound and not item.is_mere_letter
    }
    values = {
        item.name: sampled_numbers(sheet, part.rows, column) * item.multiplier
        for column, item in reversed(header.items())
        if column in mended or item in sound.values()
    }
    units = likely_units(values, {name: item.unit or "" for name, item in sound.items()})[0]
    items = []
    for column, heading in header.items():
        item = column_item(mended[column], units) if column in mended else _as_written(heading)
        stated = (caption for caption in part.header_captions if caption.column == column)
        item += "".join(f" ({caption.statement.text})" for caption in stated if item != "-")
        items.append(instead.get(column, item))
    return Setting("columns", ",".join(items))


def completed_columns(
    sheet: Sheet, part: "Part", present: set[str], request: Request
) -> Setting | None:
    """With names for columns that are not known, if they can be what the table lacks.

    None if that leaves something lacking. A deviation or a calculated value is never offered.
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
    lacking = [name for name in request.readings or wanted if name not in {*headings, *present}]
    if request.states_only or (results and "rho" in headings and {*results} - {"rho", "v"}):
        lacking = [name for name in lacking if name != "p"]
    free = [column for column, heading in part.fields if _may_be_measured(heading)]
    free = [
        column for column in free if np.isfinite(sampled_numbers(sheet, part.rows, column)).any()
    ][:4]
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
    for names in (lacking + ending for ending in endings):
        for columns in permutations(free, len(names)):
            guessed = {
                name: sampled_numbers(sheet, part.rows, column)
                for name, column in zip(names, columns, strict=True)
            }
            units, score = likely_units(values | guessed, known)
            placed = dict(zip(columns, names, strict=True)) | (bare if names else {})
            items = {column: column_item(name, units) for column, name in placed.items()}
            trials.append((score, items))
    score, instead = min(trials, key=lambda trial: trial[0], default=(np.inf, {}))
    return (
        columns_setting(sheet, part, instead)
        if trials and (not instead or score < _PLAUSIBLE)
        else None
    )


def _may_be_measured(heading: Heading) -> bool:
    """A plain word or a letter, and no formula"""
    words = words_of(plain_text(heading.text))
    is_unknown = heading.role == "other" or bool(heading.fault and heading.is_mere_letter)
    return (
        is_unknown
        and not NOT_MEASURED.search(words)
        and bool(re.fullmatch(r"[\w .]*", words))
        and not _COUNTER.search(words)
    )


def _as_written(heading: Heading) -> str:
    if heading.role == "other" or heading.fault:
        return "-"
    return re.sub(r'["\\!]|,(?![^(\[]*[)\]])', " ", plain_text(heading.text))


def likely_columns(sheet: Sheet, rows: Indices, skipped: Container[int] = ()) -> Setting:
    """For numbers with no header: B(T), or the order and units that bring Z nearest to 1."""
    sorts = sheet.sorts[rows[:_SAMPLE]]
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
        (order, *likely_units(dict(zip(order, values, strict=False)), {})) for order in orders
    ]
    order, units, _ = min(trials, key=lambda trial: trial[2] + 0.05 * orders.index(trial[0]))
    items = {column: column_item(name, units) for column, name in zip(numeric, order, strict=False)}
    if all(map(CITATION.fullmatch, sheet.cells[rows[:_SAMPLE], filled[-1]].tolist())):
        items[filled[-1]] = "observer"
    return Setting("columns", ",".join(items.get(column, "-") for column in filled))


def sampled_numbers(sheet: Sheet, rows: Indices, column: int) -> Array:
    return rough_values(sheet.cells[rows[:: len(rows) // _SAMPLE + 1], column])


def likely_units(
    values: Mapping[str, Array], known: Mapping[str, str]
) -> tuple[dict[str, str], float]:
    """The units, and how unlike a gas the numbers are in them."""
    choices = {name: (known[name],) if name in known else _usual_units(name) for name in values}
    state = [name for name in ("T", "T1", "p", "rho", "v", "Z") if name in values]
    combinations = product(*(choices[name] for name in state))
    trials = [dict(zip(state, units, strict=True)) for units in combinations]
    scores = [_strangeness(values, trial) for trial in trials]
    usual = {name: units[0] for name, units in choices.items()}
    return usual | trials[int(np.argmin(scores))], min(scores)


def _usual_units(name: str) -> tuple[str, ...]:
    unit = QUANTITIES[name].unit if name in QUANTITIES else ""
    kin = {"K": "T", "Pa": "p", "mol/m^3": "rho"}.get(unit, name)
    return _UNITS.get(kin, (unit,))


def _strangeness(values: Mapping[str, Array], units: Mapping[str, str]) -> float:
    si = {
        name: conversion(unit, QUANTITIES[name].unit, _SOME_GAS).to_si(values[name])
        for name, unit in units.items()
    }
    T = si.get("T", si.get("T1", np.array([300.0])))
    T = T[np.isfinite(T)]
    if not len(T) or (T <= 0).any():
        return np.inf
    score = 0.0 if 70 < np.median(T) < 2000 else 2.0
    with np.errstate(all="ignore"):
        if "Z" in si:
            Z = si["Z"]
        elif {"T", "p"} < si.keys() and si.keys() & {"rho", "v"}:
            v = si["v"] if "v" in si else 1 / si["rho"]
            Z = si["p"] * v / (MODERN.gas_constant * si["T"])
            is_liquid = (Z < 1) & (v < 1 / 5e3) & (v > 1 / 7e4)
            Z = np.where(is_liquid, np.maximum(Z, 0.5), Z)
        else:
            return score
        departures = np.abs(np.log(Z))
    departures = departures[np.isfinite(departures)]
    typical = np.minimum(departures, 4).mean() if len(departures) else np.inf
    by_mass = any("kg" in unit for unit in units.values())
    return score + 0.3 * by_mass + max(0.1, float(typical))


def column_item(name: str, units: Mapping[str, str]) -> str:
    unit = units.get(name, "")
    return name + (f"/({unit})" if "/" in unit else f"/{unit}" if unit else "")
