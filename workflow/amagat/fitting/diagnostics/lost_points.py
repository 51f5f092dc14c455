"""Fitted points for which the finished model has no value.

While it is fitted, a model may be continued to where it has no such state, as a vapour pressure is
beyond its critical point. What a user then calculates has no such continuation.
"""

from dataclasses import replace

import numpy as np

from amagat.core.errors import FitError
from amagat.core.messages import Message, Setting
from amagat.fitting.result import Fit
from amagat.thermo.observables.registry import observable

_MOST_LOST = 0.2  # of a data set
_MOST_TRIED = 2000  # rows of a data set


def with_lost_points(fit: Fit) -> Fit:
    """Name the points that have no calculated value, or raise a FitError if they are many."""
    warnings = []
    for one in fit.problem.data:
        if one.apparatus or not one.observable.has_row_data:
            continue  # it was fitted by the very calculation that a user makes
        one = one.take(one.sample_rows(_MOST_TRIED)).observed_as(observable(one.quantity))
        with np.errstate(all="ignore"):
            lost = np.flatnonzero(~np.isfinite(one.predict(fit.model)))
        told = {"count": len(lost), "all": len(one), "quantity": one.quantity}
        if len(lost) > _MOST_LOST * len(one):
            is_curve = all(other.quantity == "p_sat" for other in fit.problem.data)
            raise FitError(
                "the best equation found has no {quantity} at {count:,} of these {all:,} points",
                "Add densities of the gas and the liquid, or fit with {cure}.",
                cure=Setting("model", "vapour-pressure" if is_curve else "peng-robinson"),
                **told,
            ).at(one.source or one.name)
        if lost.size:
            rows = one.lines_text(lost)
            template = (
                "{rows}: the equation has no {quantity} at {count:,} of the {all:,} fitted points, "
                "so the deviations of the report leave them out. Its critical point may be too low."
            )
            warnings.append(
                Message("no-value", template, rows=rows, **told).at(one.source or one.name)
            )
    return replace(fit, warnings=(*warnings, *fit.warnings))
