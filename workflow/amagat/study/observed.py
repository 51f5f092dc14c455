"""One data set against one model, in the source's own units: a part of an o−c table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import InputError, suggestion
from amagat.fitting.measurements import Measurements
from amagat.fitting.problem import NEUTRAL, systematic_name
from amagat.quantities import QUANTITIES, split_header
from amagat.study.agreement import Tolerance, agreement_sentence
from amagat.study.display import Display, number_text, tidy
from amagat.study.ingest import require_one_fluid
from amagat.study.results import Part
from amagat.study.workspace import Workspace
from amagat.tables.table import PRINTED, Column, Table
from amagat.thermo.reference import reference_values

DEVIATION = "deviation [%]"
_WIDEST_GRID = 16
_ACROSS = ("T", "T1", "observer")  # what may run across a printed grid


@dataclass(frozen=True, eq=False)
class Comparison:
    title: str
    table: Table
    data: Measurements
    display: Display
    frame: pd.DataFrame
    tolerance: Tolerance | None

    @property
    def unit(self) -> str:
        return self.display.unit(self.data.quantity)

    @property
    def keys(self) -> dict[str, str]:
        """The headers of the labels and conditions that vary, by name."""
        names = ("observer", "series", *self.data.conditions)
        headers = {split_header(text)[0]: text for text in self.frame}
        return {
            name: headers[name]
            for name in names
            if name in headers and self.frame[headers[name]].nunique() > 1
        }

    def part(self, start: int, rows: str | None, columns: str | None) -> Part:
        keys = self.keys
        for name in (rows, columns):
            if name and name not in keys:
                raise InputError(f"'{name}' does not vary in this table. {suggestion(name, keys)}")
        across = next(filter(self._makes_grid, [columns] if columns else _ACROSS), None)
        across = None if across == rows else across
        down = sorted((name for name in keys if name != across), key=lambda name: name != rows)
        printed = self.table.columns.get(self.data.quantity, Column(self.unit))
        return Part(
            self.title,
            start,
            start + len(self.frame),
            QUANTITIES[self.data.quantity].symbol,
            self.unit,
            [keys[name] for name in down],
            keys[across] if across else None,
            printed.multiplier,
            printed.decimals,
            float(np.sqrt((self.frame["o-c"] ** 2).mean())),
            self.tolerance.text(self.unit) if self.tolerance else None,
        )

    def _makes_grid(self, name: str) -> bool:
        keys = self.keys
        if name not in keys or (width := self.frame[keys[name]].nunique()) > _WIDEST_GRID:
            return False
        others = [text for key, text in keys.items() if key != name]
        height = len(self.frame[others].drop_duplicates()) if others else 1
        repeated = self.frame.duplicated(list(keys.values())).any()
        return not repeated and len(self.frame) >= 0.55 * width * height

    def summary(self) -> list[str]:
        frame, sentences = self.frame, []
        if self.tolerance:
            verdicts = frame["reproduced"].to_numpy()
            sentences.append(agreement_sentence(verdicts, self.tolerance.text(self.unit)))
        if len(misses := frame["o-c"].dropna()):
            size = f"Mean |o−c| is {self._text(misses.abs().mean())}"
            if DEVIATION in frame:
                size += f" ({number_text(frame[DEVIATION].abs().mean(), '%', 2)})"
            sentences.append(
                f"{size} over {len(misses):,} points, with bias {self._text(misses.mean())}, rms "
                f"{self._text(np.sqrt((misses**2).mean()))} and maximum "
                f"{self._text(misses.abs().max())}."
            )
        for column in frame:
            if (
                column.startswith("calc ")
                and (miss := (frame["obs"] - frame[column]).dropna()).size
            ):
                sentences.append(f"With {column[5:]} it is {self._text(miss.abs().mean())}.")
        if "reference" in frame:
            ours, what = ("obs", "observations") if len(misses) else ("calc", "calculated values")
            if (gap := (frame[ours] - frame["reference"]).dropna()).size:
                sentences.append(
                    f"The {what} differ from today's reference equation by "
                    f"{self._text(gap.abs().mean())} on average."
                )
        return sentences

    def _text(self, value: float) -> str:
        return number_text(value, self.unit, 3)


def compare(
    workspace: Workspace, settings: Mapping[str, Any], units: Mapping[str, str]
) -> Comparison:
    """`units` are those of the conditions, where the parts of a table must share them."""
    table, data = workspace.table(settings["data"]), workspace.measurements(settings["data"])
    name = data.quantity
    display = workspace.data_display(data.name)
    display = replace(display, stated={**display.stated, **units})
    options = {"method": settings["method"]} if "method" in settings else {}

    def calculated(model: str) -> Any:
        return display.convert(name, _predict(workspace, model, table, data, options))

    labels = {key: table.frame[key] for key in ("observer", "series") if key in table.frame}
    frame = pd.DataFrame(labels | display.conditions(data.conditions))
    frame["obs"], frame["calc"] = (
        tidy(display.convert(name, data.values)),
        calculated(settings["model"]),
    )
    frame["o-c"] = frame["obs"] - frame["calc"]
    for column in PRINTED if settings.get("printed", True) else ():
        printed = table.frame[column].to_numpy() if column in table.frame else np.nan
        frame[column] = tidy(display.convert(name, printed, difference=column == "printed o-c"))
    if QUANTITIES[name].residual == "relative":
        frame[DEVIATION] = 100 * frame["o-c"] / frame["obs"].replace(0, np.nan)
    if name in data.uncertainties:
        frame["u(obs)"] = tidy(display.convert(name, data.uncertainties[name], difference=True))
    for model in settings.get("also", []):
        frame[f"calc {model}"] = calculated(model)
    if workspace.study.settings.get("reference") and "file" in workspace.study.data[data.name]:
        today = reference_values(
            table.fluid, name, data.conditions, data.phase, data.amagat_reference
        )
        frame["reference"] = display.convert(name, today)
    frame["unit"] = display.unit(name)
    if tolerance := _tolerance(table, settings):
        printed = frame["printed calc"].fillna(frame["obs"] - frame["printed o-c"])
        frame["reproduced"] = tolerance.verdicts(frame["calc"].to_numpy(), printed.to_numpy())
    if table.repairs:
        frame["repair"] = _repair_notes(table)
    if "remark" in table.frame:
        frame["remark"] = table.frame["remark"]
    frame["line"] = data.lines
    title = settings.get("title", data.name)
    return Comparison(title, table, data, display, frame, tolerance)


def _predict(
    workspace: Workspace, name: str, table: Table, data: Measurements, options: Mapping[str, Any]
) -> Any:
    """With the scale and offset that the model's fit found for this data set, if any."""
    model = workspace.model(name)
    require_one_fluid(model.fluid, table)
    found = (workspace.fit_record(name) or {}).get("systematic", {})
    scale, offset = (
        found.get(systematic_name(kind, data), {"value": neutral})["value"]
        for kind, neutral in NEUTRAL.items()
    )
    with np.errstate(all="ignore"):
        return scale * data.predict(model, **options) + offset


def _tolerance(table: Table, settings: Mapping[str, Any]) -> Tolerance | None:
    """As stated, or else one unit in the last printed place."""
    printed = next((table.columns[name] for name in PRINTED if name in table.columns), None)
    if printed is None or not settings.get("printed", True):
        return None
    if "tolerance" in settings:
        return Tolerance.parse(settings["tolerance"])
    return Tolerance(printed.multiplier * 10.0 ** -(printed.decimals or 0))


def _repair_notes(table: Table) -> Any:
    notes: dict[int, list[str]] = {}
    for repair in table.repairs:
        change = f"{repair.column}: {repair.printed or 'blank'} → {repair.corrected or 'blank'}"
        notes.setdefault(repair.line, []).append(f"{change}. {repair.reason}")
    return (
        table.frame["line"].map({line: " ".join(made) for line, made in notes.items()}).fillna("")
    )
