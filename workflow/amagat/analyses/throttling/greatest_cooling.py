"""The inlet pressure from which a throttle cools the gas most, at each inlet temperature."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModel, models_named
from amagat.analyses.result import Figure, Layer, Result
from amagat.core.grids import values
from amagat.core.options.declaration import Method, Names, Value, Values
from amagat.core.units import parse_value
from amagat.numerics.arrays import Array
from amagat.thermo import expansion
from amagat.thermo.curves import Absent
from amagat.thermo.reference import Reference, find_reference


@dataclass(frozen=True, kw_only=True)
class GreatestCooling(OfModel):
    """The best inlet pressure, and the cooling from it, at each inlet temperature T1."""

    name = "greatest-cooling"

    T1: Values
    p2: Value = "1 atm"
    method: Method = "exact"
    also: Names = ()  # further models, which are always solved exactly

    def calculate(self, inputs: Inputs) -> Result:
        model, also = inputs.model(self.model), models_named(inputs, self.also)
        display = inputs.display.of(model)
        T1, p2 = values(self.T1, "K", display.conventions), parse_value(self.p2, "Pa")
        remark = "" if self.method == "exact" else " (exact)"
        sources = [(self.model, self.model, model, self.method)]
        sources += [(other + remark, other, one, "exact") for other, one in also.items()]
        curves, summary, warnings = {}, [], []
        for label, name, one, method in sources:
            best = expansion.greatest_cooling(one, T1, p2, method)
            if isinstance(best, Absent):
                summary.append(f"{label} has none: {best.reason}.")
                continue
            curves[label] = best.inlet_pressure, best.cooling
            warnings += [text.at(name) for text in one.range_warnings(T=T1, p=curves[label][0])]
        if referred := display.reference and find_reference(model.fluid):
            curves["reference"] = _reference_curve(referred, T1, p2)
        frames = []
        for label, (p1, cooling) in curves.items():
            columns = {"source": label} | display.conditions({"T1": T1, "p2": p2 + 0 * T1})
            columns |= display.columns("p1", p1) | display.columns("cooling", cooling)
            frames.append(pd.DataFrame(columns))
            if np.isfinite(cooling).any():
                row = np.nanargmax(cooling)
                source = "the reference equation" if label == "reference" else label
                summary.append(
                    f"With {source}, gas at {display.text('T1', T1[row])} cools most from "
                    f"{display.text('p1', p1[row], 3)}: by "
                    f"{display.text('cooling', cooling[row], 3)}."
                )
        title = f"The greatest cooling on expansion to {display.text('p2', p2)}"
        if not frames:
            return Result(title, pd.DataFrame(columns=["source"]), summary)
        captions = {
            "p1": "The inlet pressure of greatest cooling, which lies on the inversion curve.",
            "cooling": "The cooling from that pressure.",
        }
        figures = [Figure(text, [Layer("T1", y, by="source")]) for y, text in captions.items()]
        frame = pd.concat(frames, ignore_index=True)
        return Result(title, frame, summary, list(dict.fromkeys(warnings)), figures * (len(T1) > 2))


def _reference_curve(reference: Reference, T1: Array, p2: float) -> tuple[Array, Array]:
    """Return the reference equation's best inlet pressure, and the cooling from it, in SI."""
    p1 = reference.inversion_pressure(T1)
    p1 = np.where(p1 > p2, p1, np.nan)
    return p1, T1 - reference.outlet_temperature(T1, p1, p2)
