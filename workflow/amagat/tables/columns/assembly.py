"""Joining the parts of a sheet into one frame, with what the options add to it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from amagat.core.errors import InputError, suggestion
from amagat.core.messages import Setting
from amagat.core.options.reading import ReadOptions
from amagat.core.quantities import QUANTITIES
from amagat.core.units import split_value
from amagat.numerics.arrays import Numbers
from amagat.tables.columns.derived import (
    derived_values,
    pass_on_uncertainties,
    with_one_form_of_volume,
)
from amagat.tables.columns.fields import conditions_of
from amagat.tables.columns.uncertainties import coverage_factors, state_uncertainties
from amagat.tables.columns.values import PartValues
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.log import Log, listing
from amagat.tables.table import COMPOSITION, LABELS, PRINTED, Column, is_kept
from amagat.tables.text import names
from amagat.tables.text.components import read_fraction
from amagat.tables.text.units import plain_text

_MOST_PROSE = 200


def given_names(given: Mapping[str, str], log: Log) -> dict[str, str]:
    """Return the `given` values under the names that the frame uses."""
    known = (*QUANTITIES, *LABELS)
    renamed = {}
    for word, value in given.items():
        meant = [word] if word in known else [*names.quantities_named(word)]
        meant += [label] if (label := names.LABEL_WORDS.get(names.fold(word))) else []
        if not meant and (fraction := read_fraction(plain_text(word))):
            meant, value = [COMPOSITION + fraction.name], f"{value} {fraction.unit}".strip()
        if not meant:
            raise log.error(
                "faulty-option",
                "{option}: no column can be called '{word}'. {hint}",
                option=Setting("given"),
                word=word,
                hint=suggestion(word, known),
            )
        renamed[meant[0]] = value
    return renamed


def prose_of(sheet: Sheet) -> list[str]:
    """Return the first and last lines of words, where titles and footnotes are."""
    numbers = (sheet.sorts == Sort.NUMBER).sum(axis=1)
    rows = np.flatnonzero((sheet.sorts == Sort.TEXT).any(axis=1) & (numbers < 2))
    return [
        " ".join(sheet.texts(row)) for row in np.union1d(rows[:_MOST_PROSE], rows[-_MOST_PROSE:])
    ]


def part_frame(values: PartValues, options: ReadOptions, prose: list[str]) -> pd.DataFrame:
    """Return the part's usable rows, indexed as their labels are."""
    choice, log = values.choice, values.log
    columns = values.arrays | {str(key): column.array for key, column in values.labels.items()}
    order = ["line", *choice.captions, *choice.fields, *columns]
    in_order = {key: columns[key] for key in order if key in columns}
    frame = pd.DataFrame(in_order, values.labels.index, copy=False)
    for name, text in options.given.items():
        if name in QUANTITIES:
            frame[name] = _given_value(name, text, values)
    printed = [key for key in PRINTED if key in frame]
    for name in choice.measured if printed else ():
        if name not in frame:  # the source prints calculated values only
            frame[name], values.columns[name] = np.nan, values.columns[printed[0]]
    derived = [item for item in choice.derived if {*item.inputs} <= {*frame}]
    for item in derived:
        frame[item.name] = derived_values(frame, item, values.notation.conventions.gas_constant)
        log.note("derived", "{name} is worked out as {text}.", name=item.name, text=item.text)
        if "dp" in item.inputs:
            values.columns[item.name] = values.columns.pop("dp")
    frame = frame.drop(columns="dp") if "dp" in frame else frame

    stated = state_uncertainties(frame, options.uncertainty, values.notation, log)
    keys = [key for key in map(str, frame) if key.startswith("u(") and is_kept(key)]
    of_fractions = [
        item.heading
        for item in choice.columns
        if item.heading.fraction and item.heading.role == "uncertainty"
    ]
    headings = {key: choice.fields[key][0].heading for key in keys if key in values.sources}
    headings |= {key: of_fractions[0] for key in keys if key.startswith("u(x(") and of_fractions}
    headings = {key: heading for key, heading in headings.items() if key not in stated}
    for key, k in coverage_factors(headings, keys, options.coverage_factor, prose, log).items():
        frame[key] = frame[key] / k
    for item in derived:
        pass_on_uncertainties(frame, item)
    frame = with_one_form_of_volume(frame, [choice.measured], values.notation.conventions, log)
    return _usable_rows(
        frame, [name for name in choice.measured if name in frame], choice.needed, log
    )


def _given_value(name: str, text: str, values: PartValues) -> Numbers:
    try:
        value = values.notation.parsed(text, name)
    except InputError as error:
        raise values.log.error(
            "faulty-option",
            "{option} {name}: {cause}",
            option=Setting("given"),
            name=name,
            cause=error.message,
        ) from None
    number, unit = split_value(text)
    decimals = len(f"{number:.10g}".partition(".")[2])
    values.columns[name] = Column(unit or QUANTITIES[name].unit, 1.0, decimals)
    return value


def _usable_rows(
    frame: pd.DataFrame, measured: list[str], needed: set[str], log: Log
) -> pd.DataFrame:
    """Keep the rows that have a measured or a printed value, and the conditions that it needs."""
    keys = [key for key in frame if key in QUANTITIES or key in PRINTED]
    known = {key: ~np.isnan(frame[key].to_numpy(float)) for key in keys}
    has_printed = np.any([known[key] for key in PRINTED if key in known], axis=0)
    has_value, usable = np.zeros((2, len(frame)), dtype=bool)
    lacking = []
    for name in measured or [""]:
        is_result = name in QUANTITIES and name not in ("p", "V")
        conditions = list(conditions_of(name, known)) if is_result else sorted(needed & set(known))
        valued = known[name] | has_printed if name else ~has_value
        has_value |= valued
        usable |= valued & np.all([known[key] for key in conditions], axis=0)
        lacking += [key for key in conditions if not known[key][valued].all()]
    lines = frame["line"].to_numpy()
    log.note(
        "no-value", "no value of {names}, so dropped.", lines[~has_value], names=listing(measured)
    )
    log.warn(
        "no-condition",
        "dropped, for want of {names}.",
        lines[has_value & ~usable],
        names=listing(lacking),
    )
    return frame if usable.all() else frame[usable]


def joined_frame(frames: list[pd.DataFrame], log: Log) -> pd.DataFrame:
    frame = pd.concat(frames) if len(frames) > 1 else frames[0]
    if frame.empty:
        raise log.error("no-rows", "no row has both a value and its conditions. Fill them in.")
    return frame
