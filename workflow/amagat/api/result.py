"""What an analysis gives a caller in Python."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING

import pandas as pd

from amagat.analyses import result as results
from amagat.analyses.display import Display

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Result(results.Result):
    display: Display = field(default_factory=Display)

    @property
    def table(self) -> pd.DataFrame:
        return self.frame

    def plot(self, number: int = 0) -> "Figure":
        """The first of its figures, or another by its number."""
        from amagat.report.plots.drawing import Surroundings, figure_of

        return figure_of(self, number, Surroundings(conventions=self.display.conventions))

    def __repr__(self) -> str:
        shown = self.frame if self.digest is None else self.digest
        return "\n".join([self.title, *self.summary, *self.warnings, str(shown)])

    def _repr_html_(self) -> str:
        from amagat.report.html.notebook import result_view

        return result_view(self, self.display)


def shown(plain: results.Result, display: Display) -> Result:
    return Result(**{one.name: getattr(plain, one.name) for one in fields(plain)}, display=display)
