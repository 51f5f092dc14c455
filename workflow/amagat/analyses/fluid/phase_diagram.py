"""A model's saturation curve, among the states of its data."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModel, measurements_named
from amagat.analyses.deviations.table import CalibratedModel
from amagat.analyses.display import Display, round_values
from amagat.analyses.result import Figure, Layer, Result, scale_for
from amagat.core.messages import Message
from amagat.core.options.declaration import Names
from amagat.fitting.data.measurements import Measurements
from amagat.numerics.arrays import Array
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.observables.saturated import SaturatedDensity
from amagat.thermo.prediction import predict
from amagat.thermo.saturation import saturation

SATURATED = ("p_sat", "rho_vapour", "rho_liquid")
_MOST_STATES = 2000  # of a data set; more are sampled, since a figure draws no more
# Where no data lie below 0.98 Tc, the curve starts at 0.6 Tc, so that it shows a whole dome.
_NEAR_CRITICAL, _USUAL_START = 0.98, 0.6
# (Tc − T)/(Tc − coldest) along the curve. The points crowd towards Tc, where the dome turns.
_DEPTHS = np.linspace(1, 0.02, 50) ** 2
# The printed table stops short of Tc, where the uncertainty of the densities has no bound.
_TABLE_END, _TABLE_ROWS = 0.998, 12


@dataclass(frozen=True, kw_only=True)
class PhaseDiagram(OfModel):
    """The saturation curve from the coldest data to the critical point, among the data."""

    name = "phase-diagram"
    takes_fitted_data = True

    data: Names = ()

    def calculate(self, inputs: Inputs) -> Result:
        fit = CalibratedModel.named(inputs, self.model)
        model, stated = fit.model, measurements_named(inputs, self.data, fit.model)
        sets = [fit.calibrated(one.observed()) for one in stated]
        title, display = "Phase diagram", inputs.display.of(model)
        critical = critical_point(model) if model.has_liquid else Absent("it is for the gas only")
        if isinstance(critical, Absent):
            none = Message("not-applicable", "The model has none: {why}.", why=critical.reason)
            return Result(title, pd.DataFrame(), [none])
        Tc, pc, rhoc = map(float, (critical.temperature, critical.pressure, critical.density))
        coldest = model.data_range.get("T", (Tc,))[0]
        coldest = coldest if coldest < _NEAR_CRITICAL * Tc else _USUAL_START * Tc
        T = Tc - (Tc - coldest) * _DEPTHS
        if isinstance(both := saturation(model, T), Absent):
            return Result(title, pd.DataFrame(), [f"The model has none: {both.reason}."])
        dome = {
            "T": np.r_[T, Tc, T[::-1]],
            "p": np.r_[both.pressure, pc, both.pressure[::-1]],
            "rho": np.r_[both.gas_density, rhoc, both.liquid_density[::-1]],
        }
        point = {"T": np.array([Tc]), "p": np.array([pc]), "rho": np.array([rhoc])}
        frames = [pd.DataFrame({"basis": "saturation"} | display.conditions(dome))]
        for one in (one.take(one.sample_rows(_MOST_STATES)) for one in sets):
            if states := measured_states(model, one):
                columns = {"basis": "data", **display.conditions(states), "line": one.lines}
                frames.append(pd.DataFrame(columns))
        frames.append(pd.DataFrame({"basis": "critical point"} | display.conditions(point)))
        frame = pd.concat(frames, ignore_index=True)

        def layers(x: str, y: str) -> list[Layer]:
            return [
                Layer(x, y, by="basis", where={"basis": "saturation"}),
                Layer(x, y, "points", by="basis", where={"basis": ["data", "critical point"]}),
            ]

        scale = scale_for(frame[display.header("p")])
        figures = [
            Figure(
                "The saturated gas and liquid, among the states of the data.", layers("rho", "T")
            ),
            Figure("The vapour pressure, among the same states.", layers("T", "p"), y_scale=scale),
        ]
        table = _saturation_table(
            model, round_values(display, "T", coldest, _TABLE_END * Tc, _TABLE_ROWS), display
        )
        return Result(title, frame, figures=figures, digest=table)


def _saturation_table(model: Model, T: Array, display: Display) -> pd.DataFrame:
    columns = display.conditions({"T": T})
    display = display.with_units(dict.fromkeys(SATURATED[1:], display.unit("rho")))
    for name in SATURATED:
        value = partial(predict, name=name, conditions={"T": T})
        columns |= display.predicted(name, model, value)
    return pd.DataFrame(columns)


def measured_states(model: Model, data: Measurements) -> dict[str, Array]:
    """Return T, p and ρ of each row, or of a throttle's inlet, in SI.

    The model gives what was not measured. Data that have no pressure or density give an empty
    mapping.
    """
    T, known = data.temperatures, data.columns
    with np.errstate(all="ignore"):
        if data.observable.is_saturated:
            p_sat = known["p_sat"] if "p_sat" in known else predict(model, "p_sat", {"T": T})
            is_density = isinstance(data.observable, SaturatedDensity)
            return {"T": T, "p": p_sat, "rho": data.values if is_density else np.nan * T}
        if "rho" in data.conditions:
            return {"T": T, "p": known.get("p", np.nan * T), "rho": known["rho"]}
        if (p := data.pressures) is None:
            return {}
        return {"T": T, "p": p, "rho": predict(model, "rho", {"T": T, "p": p}, data.phase)}
