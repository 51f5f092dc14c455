"""A table computed with a fluid's reference equation, to be fitted like measured data."""

import numpy as np
import pandas as pd

from amagat.core.errors import InputError
from amagat.core.grids import axes, combinations, require_conditions
from amagat.core.messages import Message
from amagat.core.options.declaration import Grid
from amagat.core.units import Conventions
from amagat.tables.table import Table
from amagat.thermo.prediction import reference_values
from amagat.thermo.reference import reference_citation


def reference_table(
    name: str, fluid: str, quantity: str, grid: Grid, conventions: Conventions
) -> Table:
    conditions = combinations(axes(grid, conventions))
    require_conditions(quantity, conditions)
    frame = pd.DataFrame(conditions | {quantity: reference_values(fluid, quantity, conditions)})
    frame["line"] = np.arange(len(frame)) + 1
    kept = frame.dropna().reset_index(drop=True)
    if kept.empty:
        raise InputError(
            f"CoolProp has no {quantity} of {fluid} at these states. Check the fluid and the range."
        )
    notes = [Message("computed", "Computed with CoolProp's reference equation, not measured.")]
    if left_out := len(frame) - len(kept):
        text = "{count} states outside that equation's range are left out."
        notes.append(Message("beyond-reference", text, count=left_out))
    citation = reference_citation(fluid)
    return Table(
        name, kept, (quantity,), {}, tuple(notes), (), (), fluid, citation, conventions=conventions
    )
