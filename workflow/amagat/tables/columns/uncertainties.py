"""Uncertainties from columns and from the user, and expanded ones brought down to standard."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from amagat.core.errors import InputError, suggestion
from amagat.core.messages import Setting
from amagat.core.quantities import QUANTITIES, VOLUMETRIC
from amagat.core.units import si_unit_of, split_value
from amagat.fluids.mixture import is_fraction
from amagat.tables.columns.composition import is_component
from amagat.tables.columns.notation import Notation
from amagat.tables.layout.header import Field
from amagat.tables.layout.parts import describe
from amagat.tables.log import Log, listing
from amagat.tables.table import COMPOSITION, is_kept
from amagat.tables.text import names
from amagat.tables.text.components import SHARES, read_fraction, share_of
from amagat.tables.text.headings import COVERAGE, Heading

_STATED_IN_WORDS = re.compile(r"\b[uU]_?[cr]?\(\w+\) ?=|(?i:uncertaint\w+ .*\d)")
_NINETY_FIVE = re.compile(  # a level of confidence, which by convention is k = 2
    r"(?i)(?:0[.,]95|95 ?%) (?:level of )?confidence"
    r"|confidence(?: level)?(?: of| =|:)? (?:0[.,]95|95 ?%)"
)
_OPTION = Setting("uncertainty")


def uncertainty_fields(
    fields: Mapping[str, list[Field]], filled: list[Field], present: set[str], log: Log
) -> dict[str, list[Field]]:
    """Return the columns of uncertainty by the key u(name).

    One that names no quantity belongs to the column before it.
    """
    read = {item.column: key for key, found in fields.items() for item in found}
    found: dict[str, list[Field]] = {}
    previous = ""
    for column, heading in filled:
        if heading.role != "uncertainty" or heading.fault:
            previous = read.get(column, "")
            continue
        meant = names.quantities_named(heading.name)
        named = [name + end for name in meant for end in ("", "_amagat")]
        if heading.fraction:
            named = [COMPOSITION + heading.name, *[previous] * (not heading.fraction.component)]
        # u(c) is of the c beside it.
        named.sort(key=lambda name: (f"u({name})" in found, name != previous))
        of = next((name for name in (named if heading.name else [previous]) if name in present), "")
        like = fields[of][0].heading if of in fields else None
        is_of_fraction = bool(like and like.fraction)
        if f"u({of})" in found or not (
            is_of_fraction or (of in QUANTITIES and not heading.fraction)
        ):
            continue
        text = describe(Field(column, heading))
        if like and not heading.unit and not heading.relative:
            multiplier = abs(like.multiplier) if heading.multiplier == 1 else heading.multiplier
            heading = replace(heading, unit=like.unit, multiplier=multiplier)
            if like.unit:
                template = "Column {text} is taken to be in the unit of {name}."
                log.note("taken-as", template, text=text, name=like.name)
        unit = "" if heading.relative or is_of_fraction else QUANTITIES[of].unit
        if si_unit_of(heading.unit or "") == unit:
            found[f"u({of})"] = [
                Field(column, replace(heading, fraction=like.fraction if like else None))
            ]
            if not heading.name:
                template = "Column {text} is taken as the uncertainty of {name}."
                log.note("taken-as", template, text=text, name=of.removeprefix(COMPOSITION))
    return found


def state_uncertainties(
    frame: pd.DataFrame, stated: Mapping[str, str], notation: Notation, log: Log
) -> list[str]:
    """Add a column for each entry such as T: 0.01 K or rho: 0.1 %, and return their keys."""
    keys = []
    for word, text in stated.items():
        try:
            number, unit = split_value(text)
            share = SHARES.get(unit) if unit else None
            if not (name := _column_meant(word, bool(share), frame)):
                template = "{option} {word} is not used: the table has no such column."
                log.warn("unused-option", template, option=_OPTION, word=word)
                continue
            if not 0 <= number < np.inf:
                raise InputError("'{text}' must be zero or more.", text=text)
            if share:
                size = share * number * frame[name].abs().to_numpy(float)
            else:
                size = (
                    share_of(str(text)) if is_fraction(name) else notation.parsed(text, name, True)
                )
        except ValueError as error:
            cause = error.message if isinstance(error, InputError) else "write it like 0.001."
            template = "{option} {word}: {cause}"
            raise log.error(
                "faulty-option", template, option=_OPTION, word=word, cause=cause
            ) from None
        if f"u({name})" in frame:
            log.note(
                "replaced", "{option} {word} replaces the file's own.", option=_OPTION, word=word
            )
        frame[f"u({name})"] = size
        keys.append(f"u({name})")
    return keys


def _column_meant(word: str, is_relative: bool, frame: pd.DataFrame) -> str | None:
    if meant := (word,) if word in QUANTITIES else names.quantities_named(word):
        candidates = [name + end for name in meant for end in ("", "_amagat")]
        # A relative uncertainty of the density is also that of the volume, of pv and of Z.
        candidates += VOLUMETRIC if is_relative and meant[0] in VOLUMETRIC else ()
    elif fraction := read_fraction(word):
        candidates = [key for key in map(str, frame) if is_fraction(key)]
        named = [key for key in candidates if is_component(fraction.component, key[2:-1])]
        candidates = named if fraction.component else candidates[1:] * (len(candidates) == 2)
    else:
        raise InputError(
            "no quantity is called '{word}'. {hint}", word=word, hint=suggestion(word, QUANTITIES)
        )
    return next((name for name in candidates if name in frame), None)


def coverage_factors(
    headings: Mapping[str, Heading],
    keys: list[str],
    given: float | None,
    prose: list[str],
    log: Log,
) -> dict[str, float]:
    """Return what to divide each uncertainty of `keys` by.

    `headings` are those of the file's columns.
    """
    if given is not None and not 0 < given < np.inf:
        template = "{option} must be above zero, not {k}."
        raise log.error("faulty-option", template, option=Setting("coverage_factor"), k=given)
    in_prose = {float(k.replace(",", ".")) for text in prose for k in COVERAGE.findall(text)}
    in_prose -= {1.0}  # which is said of the standard uncertainties
    if (
        not in_prose
        and any(map(_NINETY_FIVE.search, prose))
        and any(one.expanded for one in headings.values())
    ):
        in_prose = {2.0}
    from_file = in_prose.pop() if len(in_prose) == 1 else None
    has_expanded = any(heading.expanded for heading in headings.values())
    factors = {}
    for key in keys:
        heading = headings.get(key)
        if heading and heading.expanded:
            factors[key] = heading.coverage or given or from_file
            if factors[key] is None:
                log.warn(
                    "coverage-factor",
                    "Column '{text}' looks like an expanded uncertainty, but is taken as a "
                    "standard one. Give its {option}, which is often 2.",
                    text=heading.text,
                    option=Setting("coverage_factor"),
                )
        elif not (heading and has_expanded):  # beside a U, a u is a standard uncertainty
            factors[key] = given
            if from_file and not given and not has_expanded:
                log.warn(
                    "coverage-factor",
                    "The file speaks of k = {k:g}. If that is of {key}, give {cure}.",
                    k=from_file,
                    key=key,
                    cure=Setting("coverage_factor", from_file),
                )
    divisors = {key: factor for key, factor in factors.items() if factor and factor != 1}
    if divisors:
        divided = listing(f"{key} by {k:g}" for key, k in divisors.items())
        log.note("coverage-factor", "Divided by a coverage factor: {keys}.", keys=divided)
    return divisors


def note_uncertainties(frame: pd.DataFrame, prose: list[str], log: Log) -> None:
    keys = [key for key in map(str, frame) if key.startswith("u(") and is_kept(key)]
    for key in (key for key in keys if not is_fraction(key[2:-1])):
        lines = frame["line"][frame[key].isna() & frame[key[2:-1]].notna()]
        log.note("no-uncertainty", "{key} is missing.", lines, key=key)
    if not keys and any(map(_STATED_IN_WORDS.search, prose)):
        log.note(
            "no-uncertainty",
            "Uncertainties stated in words are not read. Give them like {cure}.",
            cure=Setting("uncertainty", {"T": "0.01 K"}),
        )
