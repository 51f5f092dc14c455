"""One data set against one model, in the source's own units: a part of an o−c table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from amagat.analyses.printed.agreement import Tolerance, agreement_sentence
from amagat.analyses.printed.cells import repair_notes
from amagat.errors import InputError, suggestion
from amagat.fitting.measurements import Measurements
from amagat.fitting.problem import NEUTRAL, systematic_name
from amagat.quantities import QUANTITIES, header, split_header
from amagat.results.display import Display, number_text, tidy
from amagat.results.result import Part
from amagat.study.ingest import require_one_fluid
from amagat.study.workspace import Workspace
from amagat.tables.table import PRINTED, Column, Table
from amagat.thermo.reference import reference_values

DEVIATION = "deviation [%]"
PRESSURE_DROP = "p1-p2"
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
        names = ("observer", "series", *self.data.conditions, PRESSURE_DROP)
        headers = {split_header(text)[0]: text for text in self.frame}
        keys = {
            name: headers[name]
            for name in names
            if name in headers and self.frame[headers[name]].nunique() > 1
        }
        if PRESSURE_DROP in keys:  # it stands for one of the two pressures
            del keys["p2" if "p2" in keys else "p1"]
        return keys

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
            sentences += self._other_models("obs")
        if "reference" in frame:
            ours, what = ("obs", "observations") if len(misses) else ("calc", "calculated values")
            if gap := self._mean_gap(ours, "reference"):
                sentences.append(
                    f"The {what} differ from today's reference equation by {gap} on average."
                )
                sentences += [] if len(misses) else self._other_models("reference")
        return sentences

    def _other_models(self, against: str) -> list[str]:
        return [
            f"With {column.removeprefix('calc ')} it is {gap}."
            for column in self.frame
            if column.startswith("calc ") and (gap := self._mean_gap(column, against))
        ]

    def _mean_gap(self, first: str, second: str) -> str | None:
        gaps = (self.frame[first] - self.frame[second]).dropna().abs()
        return self._text(gaps.mean()) if len(gaps) else None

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
    calculated = {
        column: display.convert(name, _predict(workspace, model, table, data, method))
        for column, (model, method) in calc_columns(settings).items()
    }
    labels = {key: table.frame[key] for key in ("observer", "series") if key in table.frame}
    frame = pd.DataFrame(labels | display.conditions(data.conditions))
    if PRESSURE_DROP in (settings.get("rows"), settings.get("columns")) and "p2" in data.conditions:
        drop = display.convert("p1", data.conditions["p1"] - data.conditions["p2"], True)
        frame[header(PRESSURE_DROP, display.unit("p1"))] = tidy(drop)
    frame["obs"], frame["calc"] = tidy(display.convert(name, data.values)), calculated.pop("calc")
    frame["o-c"] = frame["obs"] - frame["calc"]
    for column in PRINTED if settings.get("printed", True) else ():
        printed = table.frame[column].to_numpy() if column in table.frame else np.nan
        frame[column] = tidy(display.convert(name, printed, difference=column == "printed o-c"))
    if QUANTITIES[name].residual == "relative":
        frame[DEVIATION] = 100 * frame["o-c"] / frame["obs"].replace(0, np.nan)
    if name in data.uncertainties:
        frame["u(obs)"] = tidy(display.convert(name, data.uncertainties[name], difference=True))
    frame = frame.assign(**calculated)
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
        frame["repair"] = repair_notes(table.repairs, table.frame["line"])
    if "remark" in table.frame:
        frame["remark"] = table.frame["remark"]
    frame["line"] = data.lines
    title = settings.get("title", data.name)
    return Comparison(title, table, data, display, frame, tolerance)


def calc_columns(settings: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    """The model and the method of each column. Those of `also` are always exact."""
    method = settings.get("method", "exact")
    remark = "" if method == "exact" else " (exact)"
    others = {f"calc {model}{remark}": (model, "exact") for model in settings.get("also", [])}
    return {"calc": (settings["model"], method)} | others


def _predict(workspace: Workspace, name: str, table: Table, data: Measurements, method: str) -> Any:
    """With the scale and offset that the model's fit found for this data set, if any."""
    model = workspace.model(name)
    require_one_fluid(model.fluid, table)
    found = (workspace.fit_record(name) or {}).get("systematic", {})
    scale, offset = (
        found.get(systematic_name(kind, data), {"value": neutral})["value"]
        for kind, neutral in NEUTRAL.items()
    )
    with np.errstate(all="ignore"):
        return scale * data.predict(model, method=method) + offset


def _tolerance(table: Table, settings: Mapping[str, Any]) -> Tolerance | None:
    """As stated, or else one unit in the last printed place."""
    printed = next((table.columns[name] for name in PRINTED if name in table.columns), None)
    if printed is None or not settings.get("printed", True):
        return None
    if "tolerance" in settings:
        return Tolerance.parse(settings["tolerance"])
    return Tolerance(printed.multiplier * 10.0 ** -(printed.decimals or 0))
