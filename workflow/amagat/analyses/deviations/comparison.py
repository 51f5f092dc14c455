"""An o−c table: observed minus calculated, beside what the source printed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

import pandas as pd

from amagat.analyses.deviations.figures import comparison_figures, residual_figures
from amagat.analyses.deviations.table import (
    Calculator,
    DeviationTable,
    Pairing,
    deviations,
)
from amagat.analyses.results.display import Display
from amagat.analyses.results.result import Figure, Result
from amagat.core.messages import Message
from amagat.fitting.data_set import DataSet

Figures: TypeAlias = Callable[[Sequence[DeviationTable]], list[Figure]]


def comparison(
    pairings: Sequence[Pairing], display: Display, figures: Figures = comparison_figures
) -> Result:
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
        figures(comparisons),
        parts=parts,
    )


def residuals(
    calculator: Calculator,
    sets: Sequence[DataSet],
    display: Display,
    figures: Figures = residual_figures,
) -> Result:
    """The o−c table of a fit's own data."""
    result = comparison([Pairing(data, calculator) for data in sets], display, figures)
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
