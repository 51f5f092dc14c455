"""The results of any calculation, set beside a table that a source printed.

printed = read_printed(options, conventions, keys=("gas", "T"), own=[Quantity(...)])
calculated = printed.states().assign(name=...)  # in SI; or any frame with the same keys
return printed.beside("Title", calculated, {"reference": referred})
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfFluids
from amagat.analyses.papers.agreement import Tally, Tolerance, judged
from amagat.analyses.papers.cells import VALUES, read_cells, repair_notes, repair_texts
from amagat.analyses.result import Part, Result
from amagat.core.amounts import number_text, tidy
from amagat.core.errors import InputError, located, suggestion
from amagat.core.options.declaration import (
    Value,
)
from amagat.core.quantities import QUANTITIES, Quantity, split_header
from amagat.core.units import Conventions, Conversion, conversion, pretty_unit
from amagat.fluids.catalogue import same_fluid
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import rms
from amagat.tables.table import Repair
from amagat.thermo.model import Model


@dataclass(frozen=True, kw_only=True)
class PrintedOptions:
    """The keys that name a printed table, and say how it is judged and laid out."""

    file: Path
    errata: Path | None = None
    tolerance: Value | Mapping[str, Value] | None = None  # one, or one for each quantity
    columns: str | None = None  # the key that runs across, or "quantity" for one grid of all

    def located(self, inputs: Inputs) -> Self:
        """Return these options with the paths at which their files are found."""
        errata = self.errata and inputs.locate(self.errata)
        return replace(self, file=inputs.locate(self.file), errata=errata)


@dataclass(frozen=True, kw_only=True)
class MaybePrinted(OfFluids, PrintedOptions):
    """An analysis that stands alone, or beside a printed table if `file` names one."""

    file: Path = Path()

    @property
    def has_table(self) -> bool:
        return self.file != Path()


@dataclass(frozen=True, eq=False)
class Printed:
    """A printed table that has been read and mended."""

    options: PrintedOptions
    cells: pd.DataFrame  # see `read_cells`
    keys: Mapping[str, str]  # the header of each key that the file has
    known: Mapping[str, Quantity]
    conventions: Conventions
    repairs: Sequence[Repair]

    @property
    def path(self) -> Path:
        return self.options.file

    @property
    def quantities(self) -> list[str]:
        return list(self.cells["quantity"].unique())

    def states(self) -> pd.DataFrame:
        """Return the distinct values of the keys, in SI and under their bare names."""
        states = self.cells[list(self.keys)].drop_duplicates().reset_index(drop=True)
        for name, to in self._numeric_keys().items():
            states[name] = to.to_si(states[name])
        return states

    def beside(
        self, title: str, calculated: pd.DataFrame, others: Mapping[str, pd.DataFrame] = {}
    ) -> Result:
        """Return an o−c table of the printed cells beside the calculated values.

        Each frame has the keys and a column for each quantity, in SI.

        `calculated` may also have a `remark`. `others` are by column: `reference`, `calc MODEL`.
        """
        frame = self.cells.assign(repair=repair_texts(self.cells["repairs"]))
        for column, source in {"calc": calculated, **others}.items():
            frame[column] = self._values(source)
        if "remark" in calculated:
            remarks = frame["remark"] + " " + self._matched(calculated)["remark"].fillna("")
            frame["remark"] = remarks.str.strip()
        frame["o-c"] = frame["obs"] - frame["calc"]
        parts, summary, verdicts = [], [], []
        for name, cells in frame.groupby("quantity", sort=False):
            tolerance = self._tolerance(str(name), cells)
            theirs = cells["printed calc"].fillna(cells["obs"] - cells["printed o-c"])
            states, last_place = cells[list(self.keys)], 10.0 ** -cells["decimals"].to_numpy()
            found = judged(cells["calc"], theirs, states, cells["standing"], tolerance, last_place)
            verdicts.append(found)
            part = self._part(str(name), cells, tolerance if theirs.notna().any() else None)
            parts.append(part)
            if sentences := _findings(part, cells, found):
                summary.append(f"{part.symbol}: " * (len(self.quantities) > 1) + sentences)
        frame = frame.drop(columns="standing").join(pd.concat(verdicts))
        if self.options.columns == "quantity":
            parts = [self._side_by_side(parts, title)]
        repairs = {self.path.name: self.repairs} if self.repairs else {}
        return Result(title, self._laid_out(frame, others), summary, parts=parts, repairs=repairs)

    def _conversion(self, name: str, unit: str) -> Conversion:
        known = self.known[name]
        with located(f"{self.path}, column {name}"):
            return conversion(unit, known.unit, self.conventions, difference=known.difference)

    def _numeric_keys(self) -> dict[str, Conversion]:
        return {
            name: self._conversion(name, split_header(text)[1])
            for name, text in self.keys.items()
            if name in self.known
        }

    def _matched(self, source: pd.DataFrame) -> pd.DataFrame:
        """Return the row of `source` that has the keys of each cell."""
        source = source.assign(
            **{name: tidy(to.from_si(source[name])) for name, to in self._numeric_keys().items()}
        )
        keys = list(self.keys)
        return self.cells[keys].merge(source.drop_duplicates(keys), on=keys, how="left")

    def _values(self, source: pd.DataFrame) -> Array:
        """Return the value of `source` for each cell, in that cell's unit."""
        matched, values = self._matched(source), np.full(len(self.cells), np.nan)
        for (name, unit), rows in self.cells.groupby(["quantity", "unit"]).indices.items():
            if name in matched:
                found = matched[name].to_numpy(float)[rows]
                values[rows] = self._conversion(name, unit).from_si(found)
        return values

    def _tolerance(self, name: str, cells: pd.DataFrame) -> Tolerance:
        """Return the stated tolerance of a quantity, or one unit in the last printed place."""
        stated = self.options.tolerance
        if isinstance(stated, Mapping):
            for key in stated.keys() - set(self.quantities):
                raise InputError(f"the table has no '{key}'. {suggestion(key, self.quantities)}")
            stated = stated.get(name)
        return Tolerance(10.0 ** -_decimals(cells)) if stated is None else Tolerance.parse(stated)

    def _part(self, name: str, cells: pd.DataFrame, tolerance: Tolerance | None) -> Part:
        across = self.options.columns
        if across not in (None, "quantity", *self.keys):
            raise InputError(
                f"'{across}' is no key of the table. {suggestion(str(across), self.keys)}"
            )
        known, unit = self.known[name], cells["unit"].iloc[0]
        varying = [key for key in self.keys if self.cells[key].nunique() > 1] or list(self.keys)
        return Part(
            known.description[0].upper() + known.description[1:],
            int(cells.index[0]),
            int(cells.index[-1]) + 1,
            known.symbol,
            unit,
            [text for key, text in self.keys.items() if key in varying and key != across],
            self.keys.get(across or ""),
            decimals=_decimals(cells),
            rms=rms(cells["o-c"]),
            tolerance=tolerance.text(unit) if tolerance else None,
            repairs=repair_notes(cells["repairs"]),
        )

    def _side_by_side(self, parts: Sequence[Part], title: str) -> Part:
        """Join the parts in one grid, across which the quantities run."""
        if len(parts) == 1:
            return parts[0]
        symbols = [
            f"{part.symbol} in {pretty_unit(part.unit)}" if part.unit else part.symbol
            for part in parts
        ]
        decimals = max(part.decimals or 0 for part in parts)
        return Part(
            title,
            0,
            parts[-1].stop,
            ", ".join(symbols),
            "",
            parts[0].rows,
            "quantity",
            decimals=decimals,
            repairs=repair_notes(self.cells["repairs"]),
        )

    def _laid_out(self, frame: pd.DataFrame, others: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        """Return the columns in their order, without those of notes that are empty."""
        labels = [name for name in self.keys if name not in self.known]
        state = [name for name in self.keys if name in self.known]
        numbers = ["obs", "calc", "o-c", *VALUES[1:], *others]
        said = ("reproduced", "to last place", "standing", "repair", "remark")
        notes = [name for name in said if frame[name].any()]
        quantity = ["quantity"] * (len(self.quantities) > 1)
        order = [*labels, *quantity, *state, *numbers, "unit", *notes, "line"]
        return frame[order].rename(columns=self.keys)


def read_printed(
    options: PrintedOptions,
    conventions: Conventions,
    keys: Sequence[str],
    own: Sequence[Quantity] = (),
    any_results: bool = False,
) -> Printed:
    """Read the table under `file`, and mend it by its `errata`.

    `keys` are the columns that may tell its rows apart: labels like `gas`, or quantities like `T`.
    `own` describes any keys and results that are not in `amagat.quantities`. With
    `any_results`, the results are whatever the file has, and keep its units in place of SI.
    """
    known = QUANTITIES | {quantity.name: quantity for quantity in own}
    path = options.file
    cells, headers, repairs = read_cells(path, options.errata, keys, known)
    for name, unit in cells[["quantity", "unit"]].drop_duplicates().itertuples(index=False):
        if any_results:
            known[name] = Quantity(name, unit, name, name)
        elif name not in known:
            raise InputError(f"{path}: '{name}' is not calculated here. {suggestion(name, known)}")
    return Printed(options, cells, headers, known, conventions, repairs)


def _decimals(cells: pd.DataFrame) -> int:
    """Return the number of decimals that most of the cells have."""
    return int(cells["decimals"].mode().iloc[-1])


def _findings(part: Part, cells: pd.DataFrame, verdicts: pd.DataFrame) -> str:
    sentences = Tally.of([verdicts]).sentences(part.tolerance) if part.tolerance else []
    if len(residuals := cells["o-c"].dropna()):
        mean = number_text(residuals.abs().mean(), part.unit, 3)
        sentences.append(f"Mean |o−c| is {mean} over {len(residuals):,} points.")
    if "reference" in cells and len(gaps := (cells["calc"] - cells["reference"]).dropna()):
        sentences.append(
            "The calculated values differ from the reference equation by "
            f"{number_text(gaps.abs().mean(), part.unit, 3)} on average."
        )
    return " ".join(sentences)


def models_by_gas(models: Mapping[str, Model], printed: Printed) -> dict[str, Model]:
    """Return the one model for each gas, by the name that the table gives the gas."""
    found = {}
    for gas in gases_of(printed):
        own = [name for name, model in models.items() if same_fluid(gas, model.fluid)]
        if len(own) != 1:
            have = f"{' and '.join(own)} both serve" if own else "no model serves"
            raise InputError(f"{have} for {gas} in {printed.path}. Name one model for each gas.")
        found[gas] = models[own[0]]
    return found


def gases_of(printed: Printed) -> list[str]:
    require_keys(printed, {"gas": "gas"})
    return list(printed.cells["gas"].unique())


def require_keys(printed: Printed, headers: Mapping[str, str]) -> None:
    """Refuse a table that lacks one of these keys. `headers` has an example of each header."""
    for name, example in headers.items():
        if name not in printed.keys:
            raise InputError(f"{printed.path}: there is no column of {name}. Add '{example}'.")
