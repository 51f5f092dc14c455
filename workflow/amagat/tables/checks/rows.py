"""The steps from all of a table's rows to those that are asked for and can be true."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from amagat.core.errors import InputError
from amagat.core.quantities import QUANTITIES, VOLUMETRIC
from amagat.core.units import Conventions
from amagat.fluids.mixture import components_of
from amagat.tables.checks.gases import (
    check_one_composition,
    of_components,
    one_gas,
    with_gases_named,
)
from amagat.tables.checks.phases import warn_of_liquid, with_phases
from amagat.tables.checks.physics import check_magnitudes, check_signs
from amagat.tables.checks.reference import check_reference
from amagat.tables.checks.selection import Selection
from amagat.tables.columns.composition import fractions_in, with_mole_fractions
from amagat.tables.columns.fields import Choice
from amagat.tables.columns.masses import Masses
from amagat.tables.columns.values import warn_of_unread
from amagat.tables.log import Log
from amagat.tables.request import Request
from amagat.tables.table import is_kept


def rows_of_fluid(
    labels: pd.DataFrame,
    choices: Sequence[Choice],
    selection: Selection,
    request: Request,
    conventions: Conventions,
    prose: Sequence[str],
    source: str,
    log: Log,
) -> tuple[pd.DataFrame, str | None]:
    """The rows that their labels select, and their fluid, if they are all of one."""
    labels = selection.apply(with_gases_named(labels, choices, selection.is_by("gas")))
    fluid = request.fluid
    if not request.is_of_mixture:
        labels = one_gas(labels, fluid, "gas" in selection.applied, log)
        gases = labels["gas"].unique() if "gas" in labels else []
        fluid = fluid or (gases[0] or None if len(gases) == 1 else None)
        # A file may name its own mixture, unless the user treats that as one gas.
        if conventions.molar_mass or not components_of(fluid) or not fractions_in(labels):
            return labels, fluid
    assert fluid
    labels = of_components(labels, fluid, prose, source, log)
    exempt = np.array([choice.measured == ("B12",) for choice in choices])
    labels = with_mole_fractions(
        labels, components_of(fluid), exempt[labels.index.get_level_values(0)], prose, log
    )
    return labels[[key for key in map(str, labels) if is_kept(key) and key != "gas"]], fluid


def checked_rows(
    frame: pd.DataFrame,
    choices: Sequence[Choice],
    selection: Selection,
    request: Request,
    masses: Masses,
    fluid: str | None,
    prose: Sequence[str],
    log: Log,
) -> pd.DataFrame:
    """The rows that their numbers select, once they have passed the checks of physics."""
    frame = selection.apply(frame, masses.conventions)
    selection.check_words(frame)
    check_one_composition(frame, fluid, selection.ranged, prose, log)
    if masses.fault:
        raise masses.fault
    frame = _without_impossible(frame, choices, masses.conventions, log)
    check_signs(frame, log)
    by_phase, gas = selection.is_by("phase"), None if components_of(fluid) else fluid
    frame = selection.finish(with_phases(frame, gas, by_phase or not request.states_only, log))
    if not request.states_only:
        check_magnitudes(frame, masses.conventions, log)
        check_reference(frame, gas, log)
        if not by_phase and "V" not in request.readings:  # a piezometer finds its own plateau
            warn_of_liquid(frame, log)
    return frame


def _without_impossible(
    frame: pd.DataFrame, choices: Sequence[Choice], conventions: Conventions, log: Log
) -> pd.DataFrame:
    """What nothing needs is left out where it would refuse the file."""
    needed = {key for choice in choices for key in choice.needed}
    state = [key for key in ("line", "T", "p") if key in frame]
    spare = [key for key in map(str, frame) if key in QUANTITIES and key not in {*needed, *state}]
    if spare:
        check_signs(frame[state], log)
    for key in spare:
        try:
            check_signs(frame[[*state, key]], log.quiet())
        except InputError:
            wrong = frame[key] <= 0
            template = "{name} cannot be zero or less, and is left out."
            log.warn("impossible-value", template, frame["line"][wrong], name=key)
            frame = frame.assign(**{key: frame[key].mask(wrong)})
        try:
            if key in VOLUMETRIC and not needed.intersection(VOLUMETRIC):
                check_magnitudes(frame[[*state, key]], conventions, log.quiet())
        except InputError as error:
            warn_of_unread(key, error, log)
            frame = frame.drop(columns=[key, f"u({key})"], errors="ignore")
    return frame
