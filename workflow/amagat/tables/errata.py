"""Errata: repairs to the cells of a raw table, which a YAML file lists with their reasons.

This module reads and applies them. It also traces a value of a table back to its cell, so that a
new erratum can be proposed.
"""

import json
from dataclasses import replace
from pathlib import Path
from typing import NotRequired, TypedDict, get_type_hints

import numpy as np

from amagat.core.errors import InputError, suggestion
from amagat.core.files import read_yaml
from amagat.core.units import MODERN, Conventions
from amagat.tables.columns.temperature_scales import to_its90
from amagat.tables.columns.values import Origins, Source
from amagat.tables.formats.sheet import Sheet
from amagat.tables.layout.captions import split_heading
from amagat.tables.layout.parts import Part
from amagat.tables.log import Log, listing, quoted
from amagat.tables.table import Repair, Table
from amagat.tables.text import names
from amagat.tables.text.headings import Heading
from amagat.tables.text.numbers import read_number

FORMAT_VERSION = 1


class Erratum(TypedDict):
    """An entry of an errata file. docs/input-formats.md explains the keys."""

    file: str
    line: int
    column: str
    printed: str
    corrected: str
    reason: str
    evidence: NotRequired[str]
    cell: NotRequired[int]


_TYPES = get_type_hints(Erratum)
_REQUIRED = [key for key in _TYPES if key in Erratum.__required_keys__]


def read_errata(path: Path, table: Path) -> list[Erratum]:
    """Return the entries of the errata file `path` that are for the file `table`.

    One errata file may serve several tables. If none of the files that it names exists, that is an
    error, since the name is probably misspelt.
    """
    content = read_yaml(path)
    if isinstance(content, list):  # the lines that amagat proposes, pasted with nothing else
        content = {"format_version": 1, "errata": content}
    if not isinstance(content, dict) or content.keys() != {"format_version", "errata"}:
        raise InputError(f"{path}: an errata file has two keys, 'format_version: 1' and 'errata'.")
    if content["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"{path}: this amagat reads format_version {FORMAT_VERSION}, not "
            f"{content['format_version']!r}. Upgrade amagat."
        )
    entries = content["errata"] or []
    if not isinstance(entries, list):
        raise InputError(f"{path}: 'errata' must be a list. Start each entry with '- '.")
    for number, entry in enumerate(entries, 1):
        _check_entry(entry, f"{path}, erratum {number}")
    files = {entry["file"] for entry in entries}
    beside = (folder / file for file in files for folder in (path.parent, table.parent))
    own = [entry for entry in entries if Path(entry["file"]).name == table.name]
    if entries and not own and not any(file.is_file() for file in beside):
        raise InputError(
            f"{path}: its entries are for {listing(sorted(files))}, and there is no such file. "
            f"Write 'file: {table.name}' in those for this table."
        )
    return own


def _check_entry(entry: object, place: str) -> None:
    if not isinstance(entry, dict) or set(_REQUIRED) - entry.keys():
        raise InputError(f"{place}: an entry needs the keys {', '.join(_REQUIRED)}.")
    for key, value in entry.items():
        if key not in _TYPES:
            raise InputError(f"{place}: there is no key '{key}'. {suggestion(str(key), _TYPES)}")
        if type(value) is not _TYPES[key]:
            cure = "Put it in quotes." if _TYPES[key] is str else "Write a whole number."
            raise InputError(f"{place}: '{key}' cannot be {value!r}. {cure}")


def repair_of(entry: Erratum) -> Repair:
    texts = entry["column"], entry["printed"], entry["corrected"], entry["reason"]
    return Repair(entry["line"], *texts, entry.get("evidence", Repair.evidence))


def apply_errata(
    sheet: Sheet, parts: list[Part], entries: list[Erratum], path: Path, log: Log
) -> tuple[Repair, ...]:
    """Correct the sheet's cells in place, and return the repairs. The file is not changed."""
    repairs = []
    for entry in entries:
        line, name = entry["line"], entry["column"]
        row = int(np.searchsorted(sheet.lines, line))
        columns = _columns_named(parts, row, name) if line in sheet.lines[row : row + 1] else set()
        columns &= {entry["cell"] - 1} if "cell" in entry else columns
        texts_by_column = {column: sheet.cells[row, column] for column in sorted(columns)}
        matches = [
            column for column, text in texts_by_column.items() if text == entry["printed"].strip()
        ]
        if not texts_by_column:
            raise log.error(
                "erratum",
                "an erratum in {path} is for {name} on this line, which has no such cell. Check "
                "its line and column.",
                line,
                path=str(path),
                name=quoted(name),
            )
        if not matches:
            raise log.error(
                "erratum",
                "an erratum in {path} expects {printed}, but the file has {found}. Check its line "
                "and its printed text.",
                line,
                name,
                path=str(path),
                printed=quoted(entry["printed"]),
                found=listing(map(quoted, texts_by_column.values())),
            )
        if len(matches) > 1:
            choices = " or ".join(f"'cell: {column + 1}'" for column in matches)
            template = "an erratum in {path} fits several cells. Add {choices} to it."
            raise log.error("erratum", template, line, name, path=str(path), choices=choices)
        sheet.write(row, matches[0], entry["corrected"])
        repairs.append(repair_of(entry))
    log.note("repaired", "repaired, as {name} says.", [one.line for one in repairs], name=path.name)
    return tuple(repairs)


def _columns_named(parts: list[Part], row: int, name: str) -> set[int]:
    """Return the columns of a row of the sheet that `name` may mean, as a heading or a quantity."""

    def is_named(heading: Heading) -> bool:
        if heading.role == "uncertainty":
            meant = [
                f"u({of}{end})"
                for of in names.quantities_named(heading.name)
                for end in ("", "_amagat")
            ]
            return name in (heading.text, *meant)
        own = (heading.name, heading.name.removesuffix("_amagat"))
        is_alias = names.LABEL_WORDS.get(name) in own or any(
            item in own for item in names.quantities_named(name)
        )
        return name in (heading.text, *own) or is_alias

    columns = set()
    for part in parts:
        if row in part.rows:
            columns |= {column for column, heading in part.fields if is_named(heading)}
        captions = [item for found in part.captions.values() for item in found if item.row == row]
        columns |= {item.column for item in captions if is_named(item.statement.heading)}
    return columns


def printed_cell(table: Table, row: int, quantity: str) -> str:
    """Return the text of the cell that gave a value, after any errata.

    `row` is a position in the table's frame.
    """
    origins, source, position = _traced(table, row, quantity)
    sheet_row, column, _ = source.cell(position)
    return str(origins.sheet.cells[sheet_row, column])


def cell_value(
    table: Table, row: int, quantity: str, text: str, conventions: Conventions = MODERN
) -> float:
    """Return the SI value that a cell would give if it held `text`; NaN if that is no number."""
    origins, source, position = _traced(table, row, quantity)
    molar_mass = conventions.molar_mass or origins.notation.conventions.molar_mass
    if origins.molar_masses is not None:
        molar_mass = float(origins.molar_masses[table.frame.index[row]])
    notation = replace(origins.notation, conventions=replace(conventions, molar_mass=molar_mass))
    heading, number = source.cell(position)[2], read_number(text.strip())
    for stated in split_heading(text)[1] if source.captions else ():
        if stated.heading.name == quantity and not stated.heading.fault:
            heading, number = stated.heading, stated.number
    try:
        if number is None:
            return np.nan
        value = (
            notation.stated_value(number, quantity)[0]
            if source.captions
            else number.value(notation.mark_of(number))
        )
    except ValueError:
        return np.nan
    is_difference = quantity == "printed o-c" or quantity.startswith("u(")
    value = notation.to_si(value, heading, source.name, is_difference)
    if origins.scale and quantity in names.TEMPERATURES:
        value = to_its90(np.array([value]), origins.scale)[0]
    return float(value)


def erratum_line(table: Table, row: int, quantity: str, corrected: str, reason: str) -> str:
    """Return a line for an errata file that would change this value's cell to `corrected`."""
    origins, source, position = _traced(table, row, quantity)
    sheet_row, column, heading = source.cell(position)
    name = heading.text if heading.role == "uncertainty" else quantity.removesuffix("_amagat")
    return written_erratum(table.source, origins.sheet, sheet_row, column, name, corrected, reason)


def written_erratum(
    file: str, sheet: Sheet, row: int, column: int, name: str, corrected: str, reason: str
) -> str:
    """Return the line of an errata file that corrects one cell, in the column called `name`."""
    printed = sheet.cells[row, column]
    entry = {"file": _yaml_name(file), "line": sheet.lines[row], "column": _yaml_name(name)}
    if np.count_nonzero(sheet.cells[row] == printed) > 1:
        entry["cell"] = column + 1
    texts = {"printed": printed, "corrected": corrected}
    entry |= {key: json.dumps(text, ensure_ascii=False) for key, text in texts.items()}
    entry |= {"evidence": "inferred", "reason": json.dumps(reason, ensure_ascii=False)}
    return "- {" + ", ".join(f"{key}: {value}" for key, value in entry.items()) + "}"


def _yaml_name(text: str) -> str:
    """Return a name as YAML, in quotes only if it needs them."""
    is_plain = text[:1].isalpha() and all(char.isalnum() or char in "-_." for char in text)
    is_keyword = text.lower() in ("yes", "no", "on", "off", "true", "false", "null")
    return text if is_plain and not is_keyword else json.dumps(text, ensure_ascii=False)


def _traced(table: Table, row: int, quantity: str) -> tuple[Origins, Source, int]:
    """Return the table's origins, the source of this quantity, and the row's position in it."""
    origins, label = table.origins, table.frame.index[row]
    source = origins.sources[int(origins.parts[label])].get(quantity) if origins else None
    if origins is None or source is None or source.cell(origins.positions[label])[0] < 0:
        raise InputError(f"{table.source}: {quantity} does not come from a cell of the file.")
    return origins, source, int(origins.positions[label])
