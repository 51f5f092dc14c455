"""The units in which bare numbers are most like a gas. They are offered, and never assumed."""

from collections.abc import Container, Mapping, Sequence
from itertools import permutations, product

import numpy as np

from amagat.core.messages import Setting
from amagat.core.quantities import QUANTITIES
from amagat.core.units import MODERN, Conventions, conversion
from amagat.numerics.arrays import Array, Indices
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.text.names import CITATION
from amagat.tables.text.numbers import rough_values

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
