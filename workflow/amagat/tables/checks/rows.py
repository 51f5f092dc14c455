"""The step from all of a table's rows to those that are asked for and can be true."""

import pandas as pd

from amagat.options.reading import ReadOptions
from amagat.tables.checks.phases import warn_of_liquid, with_phases
from amagat.tables.checks.physics import check_magnitudes, check_signs
from amagat.tables.checks.reference import check_reference
from amagat.tables.checks.selection import check_composition, one_gas, select_rows
from amagat.tables.log import Log
from amagat.units import Conventions


def checked_rows(
    frame: pd.DataFrame,
    options: ReadOptions,
    conventions: Conventions,
    fluid: str | None,
    gas: str | None,
    states_only: bool,
    log: Log,
) -> pd.DataFrame:
    """The rows that are asked for, once they have passed the checks of physics."""
    by_phase = {key: wanted for key, wanted in options.select.items() if key == "phase"}
    others = {key: wanted for key, wanted in options.select.items() if key != "phase"}
    frame = select_rows(frame, others, conventions, log)
    frame = one_gas(frame, fluid, "gas" in others, log)
    check_composition(frame, others, log)
    check_signs(frame, log)
    frame = with_phases(frame, gas, bool(by_phase) or not states_only, log)
    frame = select_rows(frame, by_phase, conventions, log)
    if not states_only:
        check_magnitudes(frame, conventions, log)
        check_reference(frame, gas, log)
        if not by_phase:
            warn_of_liquid(frame, log)
    return frame
