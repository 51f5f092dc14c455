"""An o−c table: observed minus calculated, beside what the source printed."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from amagat.analyses.deviations import (
    DEVIATION,
    PRESSURE_DROP,
    Calculator,
    DeviationTable,
    Pairing,
    deviations,
)
from amagat.fitting.data_set import DataSet
from amagat.messages import Message
from amagat.quantities import QUANTITIES, VOLUMETRIC
from amagat.results.display import Display
from amagat.results.result import Figure, Layer, Result

_ABSCISSAE = (PRESSURE_DROP, "p", "p2", "p1", "rho", "T", "T1")
# A plot of these would show little but the ideal gas, so only their deviations are drawn.
_MOSTLY_IDEAL = (*VOLUMETRIC, "delta_s", "entropy_drop")


def comparison(pairings: Sequence[Pairing], display: Display) -> Result:
    own = [display.of_data(one.data.measurements) for one in pairings]
    # Where the sources differ on the unit of a condition, all take the common one.
    shared = {
        name: display.unit(name)
        for name in ("T", "p", "T1", "p1", "p2")
        if len({one.unit(name) for one in own}) > 1
    }
    comparisons, parts, start = [], [], 0
    for pairing, units in zip(pairings, own, strict=True):
        one = deviations(pairing, units.with_units(shared))
        comparisons.append(one)
        parts.append(one.part(start, pairing.options.rows, pairing.options.columns))
        start += len(one.frame)
    several = len(pairings) > 1
    return Result(
        f"{' and '.join(one.title for one in comparisons)} against {pairings[0].calculator.name}",
        _joined(comparisons),
        [
            f"{one.title}: " * several + " ".join(sentences)
            for one in comparisons
            if (sentences := one.summary())
        ],
        [
            Message(
                "no-state",
                f"{pairing.calculator.name} gives no value for {lost} of the points of "
                f"{one.title}: it has no such state there.",
            )
            for pairing, one in zip(pairings, comparisons, strict=True)
            if (lost := one.frame["calc"].isna().sum())
        ],
        [figure for one in comparisons for figure in _figures(one, comparisons)],
        parts=parts,
    )


def residuals(calculator: Calculator, sets: Sequence[DataSet], display: Display) -> Result:
    """The o−c table of a fit's own data."""
    result = comparison([Pairing(data, calculator) for data in sets], display)
    return replace(result, title=f"Residuals of {calculator.name}")


def _joined(comparisons: list[DeviationTable]) -> pd.DataFrame:
    """The labels that vary, the state, then the numbers."""
    labels = {
        "gas": [one.table.fluid or "" for one in comparisons],
        "quantity": [one.data.quantity for one in comparisons],
        "part": [one.title for one in comparisons],
    }
    varying = {key: values for key, values in labels.items() if len(set(values)) > 1}
    frame = pd.concat(
        [
            one.frame.assign(**{key: values[index] for key, values in varying.items()})
            for index, one in enumerate(comparisons)
        ],
        ignore_index=True,
    )
    state = [one.display.header(name) for one in comparisons for name in one.data.conditions]
    first = [name for name in ("gas", "observer", "series", "quantity", *state) if name in frame]
    return frame[list(dict.fromkeys([*first, *frame]))]


def _figures(one: DeviationTable, parts: list[DeviationTable]) -> list[Figure]:
    several = len(parts) > 1
    namesakes = sum(other.data.quantity == one.data.quantity for other in parts) > 1
    varying = list(one.keys)
    x = next((name for name in _ABSCISSAE if name in varying), None)
    if x is None or len(one.frame) < 5:
        return []
    by = next((name for name in ("series", "observer", "T", "T1") if name in varying), None)
    by = None if by == x else by
    where = {"part": one.title} if several else {}
    measured = QUANTITIES[one.data.quantity]
    subject = measured.symbol + f" ({one.title})" * namesakes
    against = f"against {QUANTITIES[x].description if x in QUANTITIES else 'the fall in pressure'}"
    figures = []
    observed = one.frame["obs"].notna().any()
    if measured.name not in _MOSTLY_IDEAL:
        points = "obs" if observed else "printed calc"
        # Scattered points have no curves to join them.
        curves = one.frame[one.keys[by]].nunique() if by else 1
        joined = curves <= min(20, len(one.frame) / 2)
        layers = [Layer(x, points, "points", by=by, where=where)]
        layers += [Layer(x, "calc", by=by, where=where)] * joined
        origin = "the reference equation's" if one.computed else "observed"
        caption = f"{subject} {against}: {origin if observed else 'printed'} (points)"
        figures.append(
            Figure(
                caption + " and calculated (lines)" * joined + ".", layers, y_label=measured.symbol
            )
        )
    if observed:
        relative = DEVIATION in one.frame
        layer = Layer(x, "deviation" if relative else "o-c", "points", by=by, where=where)
        label = "(obs − calc)/obs" if relative else "obs − calc"
        caption = f"Deviations of {subject} {against}."
        figures.append(Figure(caption, [layer], y_label=label, zero_line=True))
    return figures
