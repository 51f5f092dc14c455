"""The arithmetic of a printed table, done again: means of readings, and sums of their multiples.

All is in the table's own units. A row whose `series` is "mean" gets the mean over the series.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated

import pandas as pd

from amagat.analyses.base import Analysis, Inputs
from amagat.analyses.papers.agreement import Tally
from amagat.analyses.papers.printed import Printed, PrintedOptions, read_printed
from amagat.analyses.result import Result
from amagat.core.errors import InputError, suggestion
from amagat.core.options.declaration import Bounds

_MEAN = "mean"


@dataclass(frozen=True, kw_only=True)
class Reduction(Analysis, PrintedOptions):
    """The results of a printed table, calculated again from the readings that it prints."""

    name = "reduction"

    # Each result in turn, as the factor of each earlier quantity and a constant
    steps: Mapping[str, Annotated[Mapping[str, float], Bounds(1)]] = field(default_factory=dict)

    def calculate(self, inputs: Inputs) -> Result:
        keys = ("series", "reading", "time")
        printed = read_printed(
            self.located(inputs), inputs.display.conventions, keys, any_results=True
        )
        if "series" not in printed.keys:
            raise InputError(f"{printed.path}: there is no column 'series'. Add one.")
        known = _readings(printed).pivot_table("obs", "series", "quantity", "mean")
        for name, factors in self.steps.items():
            for term in factors.keys() - {"constant", *known}:
                raise InputError(
                    f"the step '{name}' has no '{term}' to use. {suggestion(term, known)}"
                )
            known[name] = sum(k * known.assign(constant=1)[term] for term, k in factors.items())
        for name in set(printed.quantities) - set(known):
            raise InputError(f"nothing gives '{name}'. Add it to 'steps', or head it 'obs {name}'.")
        known.loc[_MEAN] = known.mean()
        result = printed.beside("The reduction of the readings", _results(printed, known))
        if "reading" in printed.keys:  # it lines the rows up, which their times do not
            parts = [
                replace(part, rows=[key for key in part.rows if key != "time"])
                for part in result.parts
            ]
            result = replace(result, parts=parts)
        if "reproduced" not in result.frame:
            return result
        tolerance = "the tolerance" if self.tolerance else "one unit in the last place"
        return replace(result, summary=Tally.of([result.frame]).sentences(tolerance))


def _readings(printed: Printed) -> pd.DataFrame:
    return printed.cells[printed.cells["series"] != _MEAN].dropna(subset="obs")


def _results(printed: Printed, known: pd.DataFrame) -> pd.DataFrame:
    """Return, for each row, the results of its series. A reading is an input, and gets none."""
    keys = list(printed.keys)
    results = printed.states().join(known, "series")
    rows = pd.MultiIndex.from_frame(results[keys])
    for name, readings in _readings(printed).groupby("quantity"):
        results[name] = results[name].mask(rows.isin(pd.MultiIndex.from_frame(readings[keys])))
    return results
