"""Uncertainties that the user states, and expanded ones brought down to standard."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from amagat.errors import InputError, suggestion
from amagat.quantities import QUANTITIES, VOLUMETRIC
from amagat.tables.log import Log, listing
from amagat.tables.text import names
from amagat.tables.text.headings import COVERAGE, Heading
from amagat.units import Conventions, parse_value, split_value

_STATED_IN_WORDS = re.compile(r"\b[uU]_?[cr]?\(\w+\) ?=|(?i:uncertaint\w+ .*\d)")


def state_uncertainties(
    frame: pd.DataFrame, stated: Mapping[str, str], conventions: Conventions, log: Log
) -> None:
    """Adds a column for each entry such as T: 0.01 K or rho: 0.1 %."""
    for key, text in stated.items():
        meant = (key,) if key in QUANTITIES else names.quantities_named(key)
        if not meant:
            raise log.error(
                f"--uncertainty: no quantity is called '{key}'. {suggestion(key, QUANTITIES)}"
            )
        try:
            number, unit = split_value(text)
            share = {"%": 1e-2, "ppm": 1e-6}.get(unit)
            candidates = [name + end for name in meant for end in ("", "_amagat")]
            # A relative uncertainty of the density is also that of the volume, of pv and of Z.
            candidates += VOLUMETRIC if share and meant[0] in VOLUMETRIC else ()
            name = next((name for name in candidates if name in frame), None)
            if name is None:
                log.warn(f"--uncertainty {key} is not used: the table has no such column.")
                continue
            size = (
                share * number
                if share
                else parse_value(text, QUANTITIES[name].unit, conventions, difference=True)
            )
        except InputError as error:
            raise log.error(f"--uncertainty {key}: {error}") from None
        if not 0 <= size < np.inf:
            raise log.error(f"--uncertainty {key}: '{text}' must be zero or more.")
        if f"u({name})" in frame:
            log.note(f"--uncertainty {key} replaces the file's own.")
        frame[f"u({name})"] = size * frame[name].abs() if share else size


def coverage_factors(
    headings: Mapping[str, Heading],
    keys: list[str],
    given: float | None,
    prose: list[str],
    log: Log,
) -> dict[str, float]:
    """What to divide each uncertainty of `keys` by. `headings` are those of the file's columns."""
    if given is not None and not 0 < given < np.inf:
        raise log.error(f"--coverage-factor must be above zero, not {given}.")
    in_prose = {float(k.replace(",", ".")) for text in prose for k in COVERAGE.findall(text)}
    from_file = in_prose.pop() if len(in_prose) == 1 else None
    has_expanded = any(heading.expanded for heading in headings.values())
    factors = {}
    for key in keys:
        heading = headings.get(key)
        if heading and heading.expanded:
            factors[key] = heading.coverage or given or from_file
            if factors[key] is None:
                log.warn(
                    f"Column '{heading.text}' looks like an expanded uncertainty, but is taken "
                    "as a "
                    "standard one. Give its --coverage-factor, which is often 2."
                )
        elif not (heading and has_expanded):  # beside a U, a u is a standard uncertainty
            factors[key] = given
            if from_file not in (None, 1) and not given and not has_expanded:
                log.warn(
                    f"The file speaks of k = {from_file:g}. If that is of {key}, give "
                    f"--coverage-factor {from_file:g}."
                )
    divisors = {key: factor for key, factor in factors.items() if factor and factor != 1}
    if divisors:
        log.note(
            "Divided by a coverage factor: "
            f"{listing(f'{key} by {k:g}' for key, k in divisors.items())}."
        )
    return divisors


def note_uncertainties(frame: pd.DataFrame, prose: list[str], log: Log) -> None:
    keys = [key for key in frame if key.startswith("u(")]
    for key in keys:
        log.note(f"{key} is missing.", frame["line"][frame[key].isna() & frame[key[2:-1]].notna()])
    if not keys and any(map(_STATED_IN_WORDS.search, prose)):
        log.note(
            'Uncertainties stated in words are not read. Give them like --uncertainty "T=0.01 K".'
        )
