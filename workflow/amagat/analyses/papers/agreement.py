"""Whether our numbers reproduce those that a source printed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.core.amounts import number_text
from amagat.core.errors import InputError
from amagat.core.units import split_value
from amagat.numerics.arrays import Array, Texts
from amagat.tables.table import Repair

# The `standing` of a printed cell: what its agreement with our value can show
AS_SCANNED = "as scanned"
REPAIRED = "repaired"  # an erratum changed the cell or its state
CIRCULAR = "circular"  # repaired by the equation under test, as the erratum's `evidence` says
REPEATED = "repeated"  # an earlier row has the same value at the same state


@dataclass(frozen=True)
class Tolerance:
    """How far our value may lie from a printed one, in the table's unit or as a fraction."""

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
        """Return "yes" or "no" for each cell, and an empty text where nothing is printed."""
        allowed = self.size * (np.abs(printed) if self.relative else 1)
        within = np.abs(ours - printed) <= allowed * (1 + 1e-9)
        return np.where(np.isnan(printed), "", np.where(within, "yes", "no"))


def standings(repairs: Sequence[Repair], lines: pd.Series) -> pd.Series:
    """Return the standing of the cell on each line, given the repairs that bear on it."""
    circular = {repair.line for repair in repairs if repair.evidence == CIRCULAR}
    repaired = {repair.line for repair in repairs}
    return pd.Series(
        np.select([lines.isin(circular), lines.isin(repaired)], [CIRCULAR, REPAIRED], AS_SCANNED),
        lines.index,
    )


def judged(
    ours: pd.Series,
    printed: pd.Series,
    states: pd.DataFrame,
    standing: pd.Series,
    tolerance: Tolerance,
    last_place: Array,
) -> pd.DataFrame:
    """Return the columns `reproduced`, `to last place` and `standing`, empty where unprinted."""
    repeated = states.assign(printed=printed).duplicated()
    gaps = (ours - printed).to_numpy() / last_place
    return pd.DataFrame(
        {
            "reproduced": tolerance.verdicts(ours.to_numpy(), printed.to_numpy()),
            "to last place": Tolerance(1.0).verdicts(gaps, 0 * printed.to_numpy()),
            "standing": standing.mask(repeated, REPEATED).where(printed.notna(), ""),
        },
        ours.index,
    )


@dataclass(frozen=True)
class Tally:
    """Counts of printed cells. Each distinct value counts once, under its standing."""

    cells: int
    as_scanned: int
    reproduced: int  # of those as scanned
    to_last_place: int  # of those as scanned
    repaired: int
    repaired_reproduced: int
    circular: int

    @classmethod
    def of(cls, frames: Iterable[pd.DataFrame]) -> "Tally":
        cells = pd.concat([frame[["standing", "reproduced", "to last place"]] for frame in frames])
        standing, good = cells["standing"].fillna(""), cells["reproduced"] == "yes"
        scanned, repaired = standing == AS_SCANNED, standing == REPAIRED
        exact = scanned & (cells["to last place"] == "yes")
        rows = (standing != "", scanned, scanned & good, exact, repaired, repaired & good)
        return cls(*(int(mask.sum()) for mask in (*rows, standing == CIRCULAR)))

    @property
    def distinct(self) -> int:
        return self.as_scanned + self.repaired + self.circular

    def sentences(self, tolerance: str = "") -> list[str]:
        """Return the counts as sentences, which name the `tolerance` if all cells share one."""
        sentences = []
        if self.distinct < self.cells:
            sentences.append(
                f"The {self.cells:,} printed cells hold {self.distinct:,} distinct values."
            )
        noun = "value" if sentences else "printed cell"
        which = " that stand as scanned" * (self.as_scanned < self.distinct)
        within = f" within {tolerance}" if tolerance else ""
        if self.as_scanned:
            exact = self.to_last_place
            apart = f", {exact or 'none'} to the last place" * (exact < self.reproduced)
            share = _share(self.reproduced, self.as_scanned, noun, which)
            sentences.append(f"{share} reproduced{within}{apart}.")
        if self.repaired:
            share = _share(self.repaired_reproduced, self.repaired, f"repaired {noun}")
            sentences.append(f"{share} reproduced{within * (not self.as_scanned)}.")
        if self.circular:
            verbs = ("were", "prove") if self.circular > 1 else ("was", "proves")
            sentences.append(
                f"{self.circular} more {verbs[0]} repaired with the help of the equation under "
                f"test, and {verbs[1]} nothing."
            )
        return sentences


def _share(part: int, whole: int, noun: str, which: str = "") -> str:
    """Return the start of a sentence, like '3 of the 5 printed cells are'."""
    if whole == 1:
        return f"The one {noun}{which.replace('stand', 'stands')} is{'' if part else ' not'}"
    if part == whole:
        return f"All {whole:,} {noun}s{which} are"
    return f"{part or 'None'} of the {whole:,} {noun}s{which} {'are' if part > 1 else 'is'}"
