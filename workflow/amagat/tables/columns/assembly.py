"""Joining the parts of a sheet into one frame, with what the options add to it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import InputError, suggestion
from amagat.options.reading import ReadOptions
from amagat.quantities import QUANTITIES
from amagat.tables.columns.fields import UNSAVED_FORMULAS, Choice, conditions_of
from amagat.tables.columns.uncertainties import coverage_factors, state_uncertainties
from amagat.tables.columns.values import PartValues
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.log import Log, listing
from amagat.tables.table import LABELS, PRINTED, Column
from amagat.tables.text import names
from amagat.units import parse_value, split_value

_MOST_PROSE = 200


def given_names(given: Mapping[str, str], log: Log) -> dict[str, str]:
    """`given`, under the names that the frame uses."""
    known = (*QUANTITIES, *LABELS)
    renamed = {}
    for word, value in given.items():
        meant = (word,) if word in known else names.quantities_named(word)
        if not meant:
            raise log.error(f"--given: no column can be called '{word}'. {suggestion(word, known)}")
        renamed[meant[0]] = value
    return renamed


def prose_of(sheet: Sheet) -> list[str]:
    """The first and last lines of words, where titles and footnotes are."""
    is_text = (sheet.sorts == Sort.TEXT).any(axis=1) & (
        (sheet.sorts == Sort.NUMBER).sum(axis=1) < 2
    )
    rows = np.flatnonzero(is_text)
    return [
        " ".join(sheet.texts(row)) for row in np.union1d(rows[:_MOST_PROSE], rows[-_MOST_PROSE:])
    ]


def part_frame(
    values: PartValues, choice: Choice, options: ReadOptions, prose: list[str]
) -> pd.DataFrame:
    """The part's usable rows, indexed by their position in it."""
    log, conventions = values.log, values.notation.conventions
    frame = pd.DataFrame(values.arrays, copy=False)
    for name, text in options.given.items():
        if name in frame:
            raise log.error(
                f"--given {name} is a column of the table too. Leave it out, or skip the "
                "column with --columns."
            )
        frame[name] = str(text) if name in LABELS else _given_value(name, text, values)
    for name in choice.measured:
        if name not in frame:  # the source prints calculated values only
            frame[name] = np.nan
            values.columns[name] = values.columns[next(key for key in PRINTED if key in frame)]
    state_uncertainties(frame, options.uncertainty, conventions, log)
    keys = [key for key in frame if key.startswith("u(")]
    headings = {key: choice.fields[key][0].heading for key in keys if key in values.sources}
    stated = {f"u({name})" for word in options.uncertainty for name in names.quantities_named(word)}
    headings = {key: heading for key, heading in headings.items() if key not in stated}
    for key, factor in coverage_factors(
        headings, keys, options.coverage_factor, prose, log
    ).items():
        frame[key] = frame[key] / factor
    return _usable_rows(frame, choice.measured, log)


def _given_value(name: str, text: str, values: PartValues) -> float:
    quantity = QUANTITIES[name]
    try:
        value = parse_value(
            text, quantity.unit, values.notation.conventions, difference=quantity.difference
        )
    except InputError as error:
        raise values.log.error(f"--given {name}: {error}") from None
    number, unit = split_value(text)
    values.columns[name] = Column(
        unit or quantity.unit, 1.0, len(f"{number:.10g}".partition(".")[2])
    )
    return value


def _usable_rows(frame: pd.DataFrame, measured: tuple[str, ...], log: Log) -> pd.DataFrame:
    """Those with a measured or a printed value, and the conditions that it needs."""
    known = frame.notna()
    has_printed = known[[key for key in PRINTED if key in frame]].any(axis=1)
    has_value: Any = np.zeros(len(frame), dtype=bool)
    usable, lacking = has_value.copy(), []
    for name in measured or [""]:
        conditions = (
            conditions_of(name, set(frame)) if name else [key for key in frame if key in QUANTITIES]
        )
        valued = (known[name] | has_printed).to_numpy() if name else ~has_value
        has_value = has_value | valued
        usable |= valued & known[list(conditions)].all(axis=1).to_numpy()
        lacking += [key for key in conditions if not known[key][valued].all()]
    log.note(f"no value of {listing(measured)}, so dropped.", frame["line"][~has_value])
    log.warn(f"dropped, for want of {listing(lacking)}.", frame["line"][has_value & ~usable])
    return frame if usable.all() else frame[usable]


def joined_frame(frames: list[pd.DataFrame], choices: list[Choice], log: Log) -> pd.DataFrame:
    """One frame, indexed by part and position."""
    frame = pd.concat(frames, keys=range(len(frames)))
    if frame.empty:
        raise log.error(f"no row has both a value and its conditions. {UNSAVED_FORMULAS}")
    for label in (label for label in LABELS if label in frame):
        frame[label] = frame[label].fillna("")
    # A gas that titles mention in passing matters only if they mention several.
    is_stated = any(
        "gas" in choice.fields
        or any(not item.statement.in_passing for item in choice.captions.get("gas", ()))
        for choice in choices
    )
    is_mentioned = any("gas" in choice.captions for choice in choices)
    if is_mentioned and not is_stated and len(set(frame["gas"].unique()) - {""}) < 2:
        del frame["gas"]
    return frame
