"""An o−c table: observed minus calculated, beside what the source printed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Annotated, TypeAlias

import pandas as pd

from amagat.analyses.base import Analysis, Inputs, data_named
from amagat.analyses.deviations.figures import comparison_figures, residual_figures
from amagat.analyses.deviations.table import CalibratedModel, DeviationTable, Pairing, deviations
from amagat.analyses.display import Display
from amagat.analyses.result import Figure, Result
from amagat.core.errors import InputError
from amagat.core.messages import Message
from amagat.core.options.declaration import Bounds, Method, Name, Names

Figures: TypeAlias = Callable[[Sequence[DeviationTable]], list[Figure]]


@dataclass(frozen=True, kw_only=True)
class ComparisonPart:
    """One part of an o−c table. A key that it leaves out is taken from the whole table."""

    title: str | None = None
    data: Name | None = None
    model: Name | None = None
    also: Names | None = None
    method: Method | None = None
    tolerance: str | float | None = None
    rows: str | None = None
    columns: str | None = None


@dataclass(frozen=True, kw_only=True)
class Comparison(Analysis, ComparisonPart):
    """An o−c table of one or more data sets against a model."""

    name = "comparison"

    printed: bool = True
    parts: Annotated[Sequence[ComparisonPart], Bounds(1)] = (ComparisonPart(),)

    def calculate(self, inputs: Inputs) -> Result:
        return comparison([self._pairing(part, inputs) for part in self.parts], inputs.display)

    def _pairing(self, part: ComparisonPart, inputs: Inputs) -> Pairing:
        own = {one.name: value for one in fields(part) if (value := getattr(part, one.name))}
        whole = replace(self, **own)
        if whole.data is None or whole.model is None:
            raise InputError(f"the key '{'model' if whole.data else 'data'}' is missing. Add it.")
        return Pairing(
            inputs.data_set(whole.data),
            CalibratedModel.named(inputs, whole.model),
            [CalibratedModel.named(inputs, name) for name in whole.also or ()],
            part.title,
            self.printed,
            whole.method or "exact",
            whole.tolerance,
            whole.rows,
            whole.columns,
        )


def comparison(
    pairings: Sequence[Pairing], display: Display, figures: Figures = comparison_figures
) -> Result:
    """Return an o−c table with one part for each pairing."""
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
        parts.append(one.part(start, pairing.rows, pairing.columns))
        start += len(one.frame)
    several = len(pairings) > 1
    return Result(
        f"{' and '.join(one.title for one in comparisons)} against {pairings[0].main.name}",
        _joined(comparisons),
        [
            f"{one.title}: " * several + " ".join(sentences)
            for one in comparisons
            if (sentences := one.summary())
        ],
        [
            Message(
                "no-state",
                f"{pairing.main.name} gives no value for {lost} of the points of "
                f"{one.title}: it has no such state there.",
            )
            for pairing, one in zip(pairings, comparisons, strict=True)
            if (lost := one.frame["calc"].isna().sum())
        ],
        figures(comparisons),
        parts=parts,
    )


def residuals_of(
    inputs: Inputs, name: str, data: Sequence[str], figures: Figures = residual_figures
) -> Result:
    """Return the o−c table of a fitted model against the named data sets."""
    fit = CalibratedModel.named(inputs, name)
    pairings = [Pairing(one, fit) for one in data_named(inputs, data)]
    return replace(comparison(pairings, inputs.display, figures), title=f"Residuals of {name}")


def _joined(comparisons: list[DeviationTable]) -> pd.DataFrame:
    """Join the parts in one frame: first the labels that vary, then the state and the numbers."""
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
