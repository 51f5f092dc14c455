"""The bias, rms and maximum of the deviations, by source and by region or composition."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModel, data_named
from amagat.analyses.deviations.table import Calculator
from amagat.analyses.display import Display
from amagat.analyses.fluid.phase_diagram import SATURATED, measured_states
from amagat.analyses.result import Result
from amagat.core.amounts import number_text
from amagat.core.messages import Message
from amagat.core.options.declaration import Names
from amagat.core.quantities import QUANTITIES, quantity
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data_set import DataSet
from amagat.fitting.record import deviations
from amagat.fluids.mixture import fraction_name, fractions_in
from amagat.numerics.arrays import Texts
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
        fit, sets = Calculator.named(inputs, self.model), data_named(inputs, self.data)
        display = inputs.display
        title, rows, critical = "Deviations by source and region", [], _critical_state(fit.model)
        for one in (one.of_fluid(fit.model.fluid) for one in sets):
            frame = one.table.frame
            data = fit.calibrated(one.measurements.observed())
            observers = frame.groupby("line")["observer"].first() if "observer" in frame else None
            sources = one.name if observers is None else observers[data.lines].replace("", one.name)
            keys = pd.DataFrame({"source": sources, "region": _regions(fit.model, data, critical)})
            calculated, own = fit.predict(data, "exact"), display.of_data(data)
            for (source, region), index in keys.groupby(["source", "region"]).indices.items():
                found = deviations(data.take(index), calculated[index])
                if sizes := found.percent or found.absolute:
                    factor = 1.0 if found.percent else own.convert(data.quantity, 1.0, True)
                    rows.append(
                        {"quantity": data.quantity, "source": source, "region": region}
                        | {"points": found.points}
                        | {key: factor * getattr(sizes, key) for key in ("bias", "rms", "maximum")}
                        | {"unit": "%" if found.percent else own.unit(data.quantity)}
                    )
        if len(rows) < 2:
            return Result(title, pd.DataFrame(), [Message("not-applicable", "There is only one.")])
        table = pd.DataFrame(sorted(rows, key=lambda row: _REGIONS.index(row["region"])))
        table = table.sort_values(["quantity", "source"], kind="stable", ignore_index=True)
        summary = [
            f"{QUANTITIES[str(name)].symbol} deviates most in {worst['source']} "
            f"({worst['region']}), by {number_text(worst['rms'], worst['unit'], 2)} rms."
            for name, own_rows in table.groupby("quantity")
            if len(own_rows) > 1
            for worst in [own_rows.loc[own_rows["rms"].idxmax()]]
        ]
        if "critical" in set(table["region"]):
            summary.append(
                "The critical region is {} to {} Tc and {} to {} ρc.".format(
                    *_CRITICAL_T, *_CRITICAL_RHO
                )
            )
        return Result(title, table, summary, digest=table)


def _critical_state(model: Model) -> tuple[float, float] | None:
    """T and ρ: the model's own if it holds a liquid, else the real fluid's."""
    if model.has_liquid and not isinstance(own := critical_point(model), Absent):
        return float(own.temperature), float(own.density)
    real = model.real_fluid
    return (real.critical_temperature, real.critical_density) if real else None


def _regions(model: Model, data: Measurements, critical: tuple[float, float] | None) -> Texts:
    if data.quantity in SATURATED:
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
        calculator, sets = Calculator.named(inputs, self.model), data_named(inputs, self.data)
        display = inputs.display
        title, mixture = "Deviations by composition and source", calculator.model.mixture
        rows = [row for data in sets for row in _rows(calculator, data, display)] if mixture else []
        if mixture is None or len(rows) < 2:
            return Result.not_applicable(title, "The data have no two compositions or sources.")
        frame, x = pd.DataFrame(rows), fraction_name(mixture.names[mixture.most_varied])
        frame = frame.sort_values(["quantity", x, "source"], ignore_index=True)
        summary = []
        for name, own in frame.groupby("quantity", sort=False):
            worst = own.loc[own["rms"].idxmax()]
            size = number_text(worst["rms"], worst["unit"], 2)
            summary.append(
                f"{quantity(str(name)).symbol} deviates most at {x} = {worst[x]:.4g} "
                f"({worst['source']}), by {size} rms."
            )
        return Result(title, frame, summary, digest=frame)


def _rows(calculator: Calculator, data: DataSet, display: Display) -> Iterator[dict[str, object]]:
    data = data.of_fluid(calculator.model.fluid)
    measured, frame = data.measurements, data.table.frame
    if measured.apparatus:
        frame = frame[measured.apparatus.is_gas]
        measured = calculator.calibrated(measured.take(measured.apparatus.is_gas))
    if not (x := fractions_in(measured.conditions)):
        return
    calculated = calculator.predict(measured, "exact")
    sources = (
        frame["observer"].replace("", data.name).to_numpy() if "observer" in frame else data.name
    )
    keys = pd.DataFrame({"source": sources} | {name: v.round(4) for name, v in x.items()})
    for key, rows in keys.groupby(list(keys), sort=False).indices.items():
        found = deviations(measured.take(rows), calculated[rows])
        if (sizes := found.percent or found.absolute) is None:
            continue
        unit = "%" if found.percent else display.by_mole().unit(found.quantity)
        factor = 1.0 if found.percent else display.by_mole().convert(found.quantity, 1.0, True)
        numbers = {"bias": sizes.bias, "rms": sizes.rms, "maximum": sizes.maximum}
        yield (
            dict(zip(keys, key, strict=True))
            | {"quantity": found.quantity, "points": found.points}
            | {name: factor * value for name, value in numbers.items()}
            | {"unit": unit}
        )
