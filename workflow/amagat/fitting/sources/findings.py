"""What a user is told of the sources and the rows that contradict the rest."""

from collections.abc import Mapping, Sequence

import numpy as np

from amagat.core.messages import Message
from amagat.fitting.data.measurements import Measurements
from amagat.numerics.arrays import Mask
from amagat.tables.log import line_ranges
from amagat.thermo.model import Model

_OUTLIER = 0.5  # a row with less trust


def rows_text(data: Measurements, rows: Mask) -> str:
    """Return the lines of these rows in their file, as a message names them."""
    if data.lines is None:
        return line_ranges(np.flatnonzero(rows) + 1, "row")
    return line_ranges(data.lines[rows])


def set_aside(
    data: Sequence[Measurements], impossible: Sequence[Mask]
) -> tuple[list[Measurements], list[Message]]:
    """Return the data without the rows that cannot be right, and warnings that name those."""
    template = (
        "{rows}: no fluid like that of the other rows has such a {quantity} there, so this is not "
        "fitted. Look for a slipped decimal, a wrong unit or a wrong phase."
    )
    pairs = list(zip(data, impossible, strict=True))
    warnings = [
        Message("impossible-rows", template, rows=rows_text(one, rows), quantity=one.quantity).at(
            one.source or one.name
        )
        for one, rows in pairs
        if rows.any()
    ]
    return [one.take(~rows) if rows.any() else one for one, rows in pairs if not rows.all()], warnings


def without_lost_outliers(
    model: Model, data: Sequence[Measurements], nuisances: Mapping[str, float]
) -> tuple[list[Measurements], list[Message]]:
    """Set aside the outliers for which a model that follows the other rows has no value."""
    lost = [np.zeros(len(one), bool) for one in data]
    for one, rows in zip(data, lost, strict=True):
        if one.weighing and (doubted := one.weighing.trust < _OUTLIER).any():
            rows[doubted] = ~np.isfinite(one.take(doubted).reading(model, nuisances))
    return set_aside(data, lost)
