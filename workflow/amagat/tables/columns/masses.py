"""The molar mass with which each row's units by mass are converted."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from amagat.core.errors import InputError, MissingPropertyError
from amagat.core.messages import Message, Setting
from amagat.core.options.reading import ReadOptions
from amagat.core.units import Conventions, is_by_mass
from amagat.fluids.catalogue import molar_mass, unknown_fluid
from amagat.fluids.mixture import components_of, is_fraction
from amagat.numerics.arrays import Array
from amagat.tables.columns.fields import Choice
from amagat.tables.columns.notation import Notation
from amagat.tables.formats.sheet import Sheet
from amagat.tables.layout.parts import Part
from amagat.tables.log import Log
from amagat.tables.request import Request
from amagat.tables.text.components import full_name
from amagat.tables.text.units import plain_text, read_unit

_MOST_GASES = 200


@dataclass(frozen=True, eq=False)
class Masses:
    conventions: Conventions  # with the molar mass, if all rows have the same
    by_row: "pd.Series[float] | None" = None
    fault: InputError | None = None  # why rows that need one have none

    def of(self, rows: pd.DataFrame) -> Array | None:
        return None if self.by_row is None else self.by_row.reindex(rows.index).to_numpy(float)

    def notation(self, notation: Notation, rows: pd.DataFrame) -> Notation:
        return replace(notation, molar_masses=self.of(rows))


def can_know_masses(
    sheet: Sheet,
    parts: list[Part],
    request: Request,
    conventions: Conventions,
) -> bool:
    """Return whether a column by mass is worth choosing."""
    units = (item.heading.unit for part in parts for item in part.fields if not item.heading.fault)
    if conventions.molar_mass or not any(unit and is_by_mass(unit) for unit in units):
        return True
    labels = {str(request.options.given.get("gas", ""))}
    for part in parts:
        for column in (item.column for item in part.fields if item.heading.name == "gas"):
            labels.update(sheet.cells[part.rows, column].tolist())
        labels.update(
            item.statement.label
            for item in part.captions.get("gas", ())
            if not item.statement.in_passing
        )
    gases = [request.fluid] if request.fluid else sorted(labels - {""})[:_MOST_GASES]
    return any(
        all(molar_mass(full_name(name)) for name in components_of(gas) or [gas]) for gas in gases
    )


def molar_masses(
    labels: pd.DataFrame,
    choices: list[Choice],
    gas: str | None,
    options: ReadOptions,
    conventions: Conventions,
    log: Log,
) -> Masses:
    """Return the molar mass of each row. It is looked up only if a unit needs it."""
    used = [choices[number] for number in labels.index.unique(0)]
    headings = [one for choice in used for one in choice.headings()]
    by_mass = [one for one in headings if one.unit and is_by_mass(one.unit)]
    gases = [name for name in labels["gas"].unique() if name] if "gas" in labels else []
    fractions = {key: key[2:-1] for key in map(str, labels) if is_fraction(key)}
    is_varied = bool(fractions) or len(gases) > 1
    if not (by_mass or _has_mass_units(options)) or (conventions.molar_mass and not is_varied):
        return Masses(conventions)

    names = list(fractions.values()) or ([gas] if gas and len(gases) < 2 else gases[:_MOST_GASES])
    masses = {
        name: molar_mass(full_name(name)) or conventions.molar_mass or np.nan for name in names
    }
    if known := [
        f"{1000 * mass:.6g} g/mol, for {name}" for name, mass in masses.items() if mass > 0
    ]:
        log.note(
            "molar-mass", "Units by mass are converted with {masses}.", masses="; ".join(known)
        )
    if not is_varied and known:
        return Masses(replace(conventions, molar_mass=masses[names[0]]))
    if fractions:
        by_row = labels[list(fractions)] @ np.array(list(masses.values()))
    else:
        by_row = labels["gas"].map(masses) if is_varied else labels["line"] * np.nan
    conventions = replace(conventions, molar_mass=None)
    lacking = by_row.isna() & labels.index.get_level_values(0).isin(
        [number for number in labels.index.unique(0) if _needs_mass(choices[number])]
    )
    if not lacking.any():
        return Masses(conventions, by_row.astype(float))
    unknown = [name for name, mass in masses.items() if np.isnan(mass)]
    mentioned = [item.statement.label for choice in used for item in choice.captions.get("gas", ())]
    error = log.error(
        "no-molar-mass",
        "its unit is by mass, which needs a molar mass. {cure}",
        used[0].part.line,
        by_mass[0].text if by_mass else None,
        cure=unknown_fluid(unknown[0]) if unknown else _name_the_fluid(gas, mentioned),
    )
    # The error waits, as a varying composition would be the truer cause.
    return Masses(
        conventions, by_row.astype(float).mask(lacking, 1.0), MissingPropertyError(error.message)
    )


def _needs_mass(choice: Choice) -> bool:
    return any(one.unit and is_by_mass(one.unit) for one in choice.headings(choice.needed))


def _has_mass_units(options: ReadOptions) -> bool:
    texts = [*options.given.values(), *options.uncertainty.values(), *options.select.values()]
    units = (read_unit(plain_text(str(text)).rpartition(" ")[2]) for text in texts)
    return "g/" in str(texts) or any(unit and is_by_mass(unit.symbol) for unit in units)


def _name_the_fluid(gas: str | None, mentioned: list[str]) -> Message:
    return Message(
        "hint",
        "Name a known fluid with {fluid}, or give {mass}.",
        fluid=Setting("fluid", mentioned[0] if mentioned and not gas else None),
        mass=Setting("molar_mass"),
    )
