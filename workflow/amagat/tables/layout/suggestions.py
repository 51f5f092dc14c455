"""A value of `columns` to offer in a message. Where a unit is wanting, it has a likely one."""

import re
from collections.abc import Mapping
from itertools import permutations

import numpy as np

from amagat.core.messages import Setting
from amagat.core.quantities import QUANTITIES
from amagat.tables.formats.sheet import Sheet
from amagat.tables.layout.likely_units import column_item, likely_units, sampled_numbers
from amagat.tables.layout.parts import Part
from amagat.tables.request import Request
from amagat.tables.text.names import CONDITIONS, NOT_MEASURED, SAMPLE, words_of
from amagat.tables.text.spelling import plain_text
from amagat.tables.text.symbols import Heading

_PLAUSIBLE = 0.7  # the most by which a guess may be unlike a gas
_COUNTER = re.compile(r"^(?:no|nr|n|id|index|point|row|time|date|year|err\w*|unc\w*|d ?\w{1,3})\b")


def columns_setting(sheet: Sheet, part: Part, instead: Mapping[int, str] = {}) -> Setting:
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
    sheet: Sheet, part: Part, present: set[str], request: Request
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
