"""What a user is told of the sources and the rows that contradict the rest."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from amagat.core.formatting import listed
from amagat.core.messages import Message, Setting
from amagat.core.quantities import QUANTITIES
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.record import source_weights
from amagat.fitting.result import Fit
from amagat.numerics.arrays import Mask
from amagat.thermo.model import Model

_MOST_NAMED = 5  # sources in a warning
_MOST_LOST = 0.2  # of a data set; with more, the fault is the equation's, and the fit must say so
_WEIGHED = Message(
    "weighed-sources",
    "Each source is weighed by the bias and the scatter that it shows against the others. For "
    "plain least squares, give {cure}.",
    cure=Setting("weights", "equal"),
)


def with_sources_told(fit: Fit) -> Fit:
    """Return the fit with notes and warnings on what the weighing of its sources has found."""
    data = fit.problem.data
    notes = [_WEIGHED] * any(one.is_compared for one in data)
    notes += filter(None, map(_repeated_rows, data))
    warnings = [*filter(None, [_contradicting_sources(data), *map(_contradicting_rows, data)])]
    return replace(fit, notes=(*fit.notes, *notes), warnings=(*warnings, *fit.warnings))


def _repeated_rows(data: Measurements) -> Message | None:
    if not data.weighing or not (count := int(np.sum(data.weighing.share < 1))):
        return None
    return Message(
        "repeated-rows",
        "{data}: {count:,} rows are copies or repeated readings. Those of one state count as one.",
        data=data.name,
        count=count,
    )


def _contradicting_sources(data: Sequence[Measurements]) -> Message | None:
    every = [(one.quantity, source) for one in data for source in source_weights(one).items()]
    found = [(quantity, name, own) for quantity, (name, own) in every if own.contradicts]
    if not found:
        return None
    found.sort(key=lambda one: -one[2].points)
    names = [f"{name} ({QUANTITIES[quantity].symbol})" for quantity, name, _ in found]
    rest = [f"{len(names) - _MOST_NAMED} more"] * (len(names) > _MOST_NAMED)
    return Message(
        "contradicting-sources",
        "These sources contradict the others, and count for little: {names}. The table of sources "
        "has how far each lies off.",
        names=listed(names[:_MOST_NAMED] + rest),
    )


def _contradicting_rows(data: Measurements) -> Message | None:
    if not (data.weighing and data.weighing.is_outlier.any()):
        return None
    return Message(
        "contradicting-rows",
        "{rows}: {quantity} contradicts the other rows there, and counts for little. Check it "
        "against its source.",
        rows=data.lines_text(data.weighing.is_outlier),
        quantity=data.quantity,
    ).at(data.source or data.name)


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
        Message("impossible-rows", template, rows=one.lines_text(rows), quantity=one.quantity).at(
            one.source or one.name
        )
        for one, rows in pairs
        if rows.any()
    ]
    return [
        one.take(~rows) if rows.any() else one for one, rows in pairs if not rows.all()
    ], warnings


def without_lost_outliers(
    model: Model, data: Sequence[Measurements], nuisances: Mapping[str, float]
) -> tuple[list[Measurements], list[Message]]:
    """Set aside the outliers for which a model that follows the other rows has no value."""
    lost = [np.zeros(len(one), bool) for one in data]
    for one, rows in zip(data, lost, strict=True):
        if one.weighing and (doubted := one.weighing.is_outlier).any():
            rows[doubted] = ~np.isfinite(one.take(doubted).reading(model, nuisances))
    return set_aside(data, [rows & (rows.mean() < _MOST_LOST) for rows in lost])
