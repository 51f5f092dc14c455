"""Whether our numbers reproduce those that a source printed."""

from dataclasses import dataclass

import numpy as np

from amagat.errors import InputError
from amagat.numerics.arrays import Array, Texts
from amagat.results.display import number_text
from amagat.units import split_value


@dataclass(frozen=True)
class Tolerance:
    size: float
    relative: bool = False

    @classmethod
    def parse(cls, stated: str | float) -> "Tolerance":
        number, unit = split_value(stated)
        if unit not in ("", "%") or not number > 0:
            raise InputError(
                f"'{stated}' is no tolerance. Write a number in the table's own unit, or like 1 %."
            )
        return cls(number / 100, True) if unit else cls(number)

    def text(self, unit: str) -> str:
        return number_text(100 * self.size, "%") if self.relative else number_text(self.size, unit)

    def verdicts(self, ours: Array, printed: Array) -> Texts:
        """ "yes" or "no" for each cell; empty where nothing is printed."""
        allowed = self.size * (np.abs(printed) if self.relative else 1)
        within = np.abs(ours - printed) <= allowed * (1 + 1e-9)
        return np.where(np.isnan(printed), "", np.where(within, "yes", "no"))


def agreement_sentence(verdicts: Texts, tolerance: str) -> str:
    printed, reproduced = np.sum(verdicts != ""), np.sum(verdicts == "yes")
    if printed == reproduced:
        count = f"All {printed} printed cells are" if printed != 1 else "The one printed cell is"
    else:
        verb = "are" if reproduced > 1 else "is"
        count = f"{reproduced or 'None'} of the {printed} printed cells {verb}"
    return f"{count} reproduced within {tolerance}."
