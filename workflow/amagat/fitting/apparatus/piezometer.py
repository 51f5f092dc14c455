"""A piezometer: one amount of gas, in a volume that is set and read."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.options.apparatus import ApparatusOptions
from amagat.core.units import Conventions, conversion, split_value
from amagat.fitting.apparatus.plateau import find_plateaus
from amagat.fitting.apparatus.stated import SHARINGS, names_by_row, stated
from amagat.fitting.data.measurements import Measurements
from amagat.numerics.arrays import Array, Texts
from amagat.tables.table import Table
from amagat.thermo.observables.apparatus import Apparatus
from amagat.thermo.observables.nuisance import Nuisance


class Piezometer(Apparatus):
    key = "piezometer"
    main_symbol = "amount"

    def formula(self, symbols: Mapping[str, Array]) -> Array:
        """ρ = n/(V + dead volume)"""
        return symbols["amount"] / (self.readings["V"] + symbols.get("dead_volume", 0))


def piezometer(data: Measurements, table: Table, options: ApparatusOptions) -> Measurements:
    if "V" not in table.frame:
        raise InputError('a piezometer needs a column of volumes, like "V [mL]". Add one.')
    V, runs = table.frame["V"].to_numpy(float), () if data.runs is None else set(data.runs)
    text = options.amount or ("each-run" if len(runs) > 1 else "fit")
    symbols = {"amount": names_by_row("amount", text, data)}
    unknowns = _amounts(text, symbols["amount"].tolist(), V, data)
    if "amount" in table.frame and not options.amount:
        symbols["amount"], unknowns = _listed_amounts(table.frame["amount"].to_numpy(float))
    if options.dead_volume:
        symbols["dead_volume"] = np.full(len(data), "dead_volume")
        unknowns["dead_volume"] = stated("dead_volume", options.dead_volume, "m^3")
    apparatus = Piezometer.of(unknowns, symbols, {"V": V})
    if "u(V)" in table.frame:
        rho, n = apparatus.density, apparatus.values["amount"]
        u = table.frame["u(V)"].to_numpy(float) * rho**2 / n
        data = replace(data, uncertainties={**data.uncertainties, "rho": u})
    found = find_plateaus(data.observed_as(apparatus), table.fluid)
    readings = {"V": V, "plateau": found.on_plateau.astype(float)}
    return data.observed_as(
        replace(apparatus, readings=readings, is_gas=found.is_gas, notes=found.notes)
    )


def _amounts(text: str, names: list[str], V: Array, data: Measurements) -> dict[str, Nuisance]:
    """Return the amounts as unknowns. A fitted one starts from the ideal gas at the largest V."""
    ideal = data.values * V / (data.conventions.gas_constant * data.temperatures)
    rows = np.argsort(np.where(np.isfinite(ideal), V, 0))
    starts = dict.fromkeys(names, np.nan) | {names[row]: float(ideal[row]) for row in rows}
    if text in SHARINGS:
        return {name: Nuisance(start, "mol") for name, start in starts.items()}
    amount = stated("amount", text, "mol", partial(_moles, conventions=data.conventions))
    if not 0.2 < amount.value / starts["amount"] < 20:
        raise InputError(
            "{option} does not fit these readings, in which pV/RT is {ideal:.3g} mol. Check its "
            "unit, or leave it to be fitted.",
            option=Setting("amount", text),
            ideal=starts["amount"],
        )
    return {"amount": amount}


def _listed_amounts(amounts: Array) -> tuple[Texts, dict[str, Nuisance]]:
    """Return the name of each row's amount, and those amounts as held unknowns."""
    distinct, index = np.unique(amounts, return_inverse=True)
    names = [f"amount({n})" for n in range(1, len(distinct) + 1)] if index.any() else ["amount"]
    held = [Nuisance(amount, "mol", amount, 0.0) for amount in distinct.tolist()]
    return np.array(names)[index], dict(zip(names, held, strict=True))


def _moles(text: str, si: str, conventions: Conventions) -> float:
    """Convert an amount or a mass to moles, by way of its density in one cubic metre."""
    number, unit = split_value(text)
    if not unit:
        raise InputError("it needs a unit, like mol or g.")
    return number * conversion(f"({unit})/m^3", f"{si}/m^3", conventions).factor
