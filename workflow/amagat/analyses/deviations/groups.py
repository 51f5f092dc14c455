"""The bias, rms and maximum of the deviations, by source and by region or composition."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModel, data_named
from amagat.analyses.deviations.table import CalibratedModel
from amagat.analyses.display import Display
from amagat.analyses.fluid.phase_diagram import measured_states
from amagat.analyses.result import Result
from amagat.core.amounts import number_text
from amagat.core.options.declaration import Names
from amagat.core.quantities import quantity
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data_set import DataSet
from amagat.fitting.record import deviations
from amagat.fluids.mixture import fraction_name, fractions_in
from amagat.numerics.arrays import Array, Texts
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model

_REGIONS = ("gas", "liquid", "saturation", "critical", "supercritical", "all")
_CRITICAL_T, _CRITICAL_RHO = (0.98, 1.1), (0.7, 1.4)  # the critical region, in T/Tc and ρ/ρc


@dataclass(frozen=True, kw_only=True)
class DeviationsByRegion(OfModel):
    """A row for each quantity, source and region of the phase diagram, if there are several."""

    name = "deviations-by-region"
    takes_fitted_data = True

    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        title, fit = "Deviations by source and region", CalibratedModel.named(inputs, self.model)
        sets, critical = data_named(inputs, self.data), _critical_state(fit.model)
        rows = [row for one in sets for row in _region_rows(fit, one, critical, inputs.display)]
        if len(rows) < 2:
            return Result.not_applicable(title, "There is only one.", columns=())
        table = pd.DataFrame(sorted(rows, key=lambda row: _REGIONS.index(row["region"])))
        table = table.sort_values(["quantity", "source"], kind="stable", ignore_index=True)
        summary = [
            _worst(own, lambda row: f"in {row['source']} ({row['region']})")
            for _, own in table.groupby("quantity")
            if len(own) > 1
        ]
        if "critical" in set(table["region"]):
            limits = "{} to {} Tc and {} to {} ρc".format(*_CRITICAL_T, *_CRITICAL_RHO)
            summary.append(f"The critical region is {limits}.")
        return Result(title, table, summary, digest=table)


def _region_rows(
    fit: CalibratedModel, one: DataSet, critical: tuple[float, float] | None, display: Display
) -> Iterator[dict[str, object]]:
    one = one.of_fluid(fit.model.fluid)
    frame, data = one.table.frame, fit.calibrated(one.measurements.observed())
    observers = frame.groupby("line")["observer"].first() if "observer" in frame else None
    sources = one.name if observers is None else observers[data.lines].replace("", one.name)
    keys = pd.DataFrame({"source": sources, "region": _regions(fit.model, data, critical)})
    calculated, display = fit.predict(data, "exact"), display.of_data(data)
    for (source, region), rows in keys.groupby(["source", "region"]).indices.items():
        if statistics := _statistics(data.take(rows), calculated[rows], display):
            yield {"quantity": data.quantity, "source": source, "region": region} | statistics


def _critical_state(model: Model) -> tuple[float, float] | None:
    """Return Tc and ρc of the model if it has a liquid, else of the real fluid, else None."""
    if model.has_liquid and not isinstance(own := critical_point(model), Absent):
        return float(own.temperature), float(own.density)
    real = model.real_fluid
    return (real.critical_temperature, real.critical_density) if real else None


def _regions(model: Model, data: Measurements, critical: tuple[float, float] | None) -> Texts:
    """Return the name of the region in which each row lies."""
    if data.observable.is_saturated:
        return np.full(len(data), "saturation")
    if not (critical and (states := measured_states(model, data))):
        return np.full(len(data), "all")
    T, rho = states["T"] / critical[0], states["rho"] / critical[1]
    near = (np.digitize(T, _CRITICAL_T) == 1) & (np.digitize(rho, _CRITICAL_RHO) == 1)
    return np.select([near, T > 1, rho > 1], ["critical", "supercritical", "liquid"], "gas")


@dataclass(frozen=True, kw_only=True)
class DeviationsByComposition(OfModel):
    """A row for each quantity, composition and source, if there are several."""

    name = "deviations-by-composition"
    takes_fitted_data = True

    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        fit, sets = CalibratedModel.named(inputs, self.model), data_named(inputs, self.data)
        display = inputs.display
        title, mixture = "Deviations by composition and source", fit.model.mixture
        rows = (
            [row for data in sets for row in _composition_rows(fit, data, display)]
            if mixture
            else []
        )
        if mixture is None or len(rows) < 2:
            return Result.not_applicable(title, "The data have no two compositions or sources.")
        frame, x = pd.DataFrame(rows), fraction_name(mixture.names[mixture.most_varied])
        frame = frame.sort_values(["quantity", x, "source"], ignore_index=True)
        summary = [
            _worst(own, lambda row: f"at {x} = {row[x]:.4g} ({row['source']})")
            for _, own in frame.groupby("quantity", sort=False)
        ]
        return Result(title, frame, summary, digest=frame)


def _composition_rows(
    fit: CalibratedModel, data: DataSet, display: Display
) -> Iterator[dict[str, object]]:
    data = data.of_fluid(fit.model.fluid)
    measured, frame = data.measurements, data.table.frame
    if measured.apparatus:
        frame = frame[measured.apparatus.is_gas]
        measured = fit.calibrated(measured.take(measured.apparatus.is_gas))
    if not (x := fractions_in(measured.conditions)):
        return
    calculated = fit.predict(measured, "exact")
    sources = (
        frame["observer"].replace("", data.name).to_numpy() if "observer" in frame else data.name
    )
    keys = pd.DataFrame({"source": sources} | {name: v.round(4) for name, v in x.items()})
    for key, rows in keys.groupby(list(keys), sort=False).indices.items():
        if statistics := _statistics(measured.take(rows), calculated[rows], display.by_mole()):
            yield dict(zip(keys, key, strict=True)) | {"quantity": measured.quantity} | statistics


def _statistics(data: Measurements, calculated: Array, display: Display) -> dict[str, object]:
    """Return the count, bias, rms and maximum of the deviations, or nothing if there are none.

    They are in per cent where that has a meaning, and else in the quantity's unit.
    """
    found = deviations(data, calculated)
    if (sizes := found.percent or found.absolute) is None:
        return {}
    factor = 1.0 if found.percent else display.convert(data.quantity, 1.0, True)
    return {
        "points": found.points,
        "bias": factor * sizes.bias,
        "rms": factor * sizes.rms,
        "maximum": factor * sizes.maximum,
        "unit": "%" if found.percent else display.unit(data.quantity),
    }


def _worst(rows: pd.DataFrame, place: Callable[[pd.Series], str]) -> str:
    """Return a sentence on the row with the largest rms, among rows of one quantity."""
    worst = rows.loc[rows["rms"].idxmax()]
    size = number_text(worst["rms"], worst["unit"], 2)
    return f"{quantity(worst['quantity']).symbol} deviates most {place(worst)}, by {size} rms."
