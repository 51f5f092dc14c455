"""Whether values leave the range on which a model rests."""

import numpy as np
from numpy.typing import ArrayLike

from amagat.core.amounts import amount
from amagat.core.messages import Message


def outside_range(
    name: str, values: ArrayLike, limits: tuple[float, float], basis: str, is_open_below: bool
) -> Message | None:
    """Return a warning if any value lies outside the limits, which are those of `basis`.

    With `is_open_below`, lower values need no data.
    """
    given, (low, high) = np.array(values, float, ndmin=1), limits
    below = False if is_open_below else given < low * (1 - 1e-9)
    if not (outside := below | (given > high * (1 + 1e-9))).any():
        return None
    verb = "and {more:,} more are" if outside.sum() > 1 else "is"
    span = "{low} to {high}" if high else "virial coefficients, for the thin gas only"
    return Message(
        "extrapolated",
        f"{name} = {{first}} {verb} outside the range of {basis} ({span}); the "
        "result is extrapolated.",
        first=amount(name, float(given[outside][0])),
        more=int(outside.sum()) - 1,
        low=amount(name, low),
        high=amount(name, high),
    )
