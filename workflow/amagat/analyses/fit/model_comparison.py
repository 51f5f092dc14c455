"""Which fitted equation serves the data best."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModels
from amagat.analyses.display import Display
from amagat.analyses.result import Figure, Layer, Result
from amagat.core.messages import Message
from amagat.core.quantities import QUANTITIES, header
from amagat.fitting.diagnostics.comparison import compare_fits, leave_one_out
from amagat.fitting.result import Fit

# The usual scale for a difference in BIC: below 2 it says little, and above 6 it is strong.
_SLIGHT_LEAD, _CLEAR_LEAD = 2, 6


@dataclass(frozen=True, kw_only=True)
class ModelComparison(OfModels):
    """The rms residual, the error on isotherms left out, and the AICc and BIC of each fit."""

    name = "model-comparison"

    def calculate(self, inputs: Inputs) -> Result:
        fits, display = {name: inputs.fit(name) for name in self.models}, inputs.display
        data = {one.name: one for fit in fits.values() for one in fit.problem.data}
        quantities = {name: one.quantity for name, one in data.items()}
        displays = {name: display.of_data(one) for name, one in data.items()}
        isotherms = pd.concat(
            [_left_out(name, fit, quantities, displays, display) for name, fit in fits.items()],
            ignore_index=True,
        )
        merits = compare_fits(fits)
        table = merits[["model", "constants"]].copy()
        for name, measured in quantities.items():
            unit = displays[name].unit(measured)
            rms = merits[header(f"rms {name}", QUANTITIES[measured].unit)]
            table[header(f"rms {name}", unit)] = displays[name].convert(measured, rms, True)
            own = isotherms[isotherms["data"] == name].dropna(subset="rms left out")
            squares = (own["points"] * own["rms left out"] ** 2).groupby(own["model"]).sum()
            left_out = np.sqrt(squares / own.groupby("model")["points"].sum())
            table[header(f"left-out rms {name}", unit)] = table["model"].map(left_out).astype(float)
        table[["AICc", "BIC"]] = merits[["AICc", "BIC"]]
        failed = isotherms[isotherms["failed"] > 0].groupby("model", sort=False)
        return Result(
            "Which equation",
            isotherms,
            _findings(merits),
            [
                Message(
                    "not-predicted",
                    f"{model}: {len(rows)} of the isotherms could not be predicted when left out "
                    f"({rows['note'].iloc[0]}).",
                )
                for model, rows in failed
            ],
            [
                Figure(
                    f"The rms error on each isotherm of {name} when the fit is made without it.",
                    [Layer("T", "rms left out", "points", by="model", where={"data": name})],
                    y_scale="log",
                )
                for name in quantities
                if isotherms.loc[isotherms["data"] == name, "rms left out"].gt(0).any()
            ],
            digest=table,
        )


def _left_out(
    model: str,
    fit: Fit,
    quantities: Mapping[str, str],
    displays: Mapping[str, Display],
    display: Display,
) -> pd.DataFrame:
    """Return the rms error on each isotherm, both when it is fitted and when it is left out."""
    si = leave_one_out(fit)
    frame = pd.DataFrame(
        {"model": model, "data": si["data"]} | display.conditions({"T": si["T [K]"].to_numpy()})
    ).join(si[["points", "rms fitted", "rms left out", "unit", "failed", "note"]])
    errors = ["rms fitted", "rms left out"]
    for name in frame["data"].unique():
        rows, measured = frame["data"] == name, quantities[name]
        frame.loc[rows, errors] = displays[name].convert(measured, frame.loc[rows, errors], True)
        frame.loc[rows, "unit"] = displays[name].unit(measured)
    return frame


def _findings(merits: pd.DataFrame) -> list[str]:
    ranked = merits.dropna(subset="BIC").sort_values("BIC")
    if len(ranked) < 2:
        return ["AICc and BIC are left empty, since no two fits have the same data and weights."]
    (best, runner_up), gap = ranked["model"].iloc[:2], ranked["BIC"].diff().iloc[1]
    lead = "a clear lead" if gap > _CLEAR_LEAD else "a slight lead"
    evidence = "too little to choose by" if gap < _SLIGHT_LEAD else lead
    return [
        f"Of the fits to the same data, {best} has the lowest BIC: {gap:.1f} below {runner_up}, "
        f"which is {evidence}."
    ]
