"""A model's phase diagram, and the deviations of its data region by region."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from amagat.analyses.deviations.table import Calculator
from amagat.analyses.results.display import Display, round_values
from amagat.analyses.results.result import Figure, Layer, Result, scale_for
from amagat.core.amounts import number_text
from amagat.core.messages import Message
from amagat.core.quantities import QUANTITIES
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data_set import DataSet
from amagat.fitting.record import deviations
from amagat.numerics.arrays import Array, Texts
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict
from amagat.thermo.saturation import saturation

_SATURATED = ("p_sat", "rho_vapour", "rho_liquid")
_REGIONS = ("gas", "liquid", "saturation", "critical", "supercritical", "all")
_CRITICAL_T, _CRITICAL_RHO = (0.98, 1.1), (0.7, 1.4)  # reduced
_MOST_STATES = 2000  # of a data set, in a diagram


def phase_diagram(model: Model, sets: Sequence[Measurements], display: Display) -> Result:
    """From the coldest data, or from 0.6 Tc, to the critical point."""
    title, display = "Phase diagram", display.of(model)
    critical = critical_point(model) if model.has_liquid else Absent("it is for the gas only")
    if isinstance(critical, Absent):
        none = Message("not-applicable", "The model has none: {why}.", why=critical.reason)
        return Result(title, pd.DataFrame(), [none])
    Tc, pc, rhoc = map(float, (critical.temperature, critical.pressure, critical.density))
    coldest = model.data_range.get("T", (Tc,))[0]
    coldest = coldest if coldest < 0.98 * Tc else 0.6 * Tc
    T = Tc - (Tc - coldest) * np.linspace(1, 0.02, 50) ** 2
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
        if states := _states(model, one):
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
        Figure("The saturated gas and liquid, among the states of the data.", layers("rho", "T")),
        Figure("The vapour pressure, among the same states.", layers("T", "p"), y_scale=scale),
    ]
    table = _saturation_table(model, round_values(display, "T", coldest, 0.998 * Tc, 12), display)
    return Result(title, frame, figures=figures, digest=table)


def _saturation_table(model: Model, T: Array, display: Display) -> pd.DataFrame:
    columns = display.conditions({"T": T})
    display = display.with_units(dict.fromkeys(_SATURATED[1:], display.unit("rho")))
    for name in _SATURATED:
        value = partial(predict, name=name, conditions={"T": T})
        errors = model.uncertainty(value), model.expanded_uncertainty(value)
        columns |= display.columns(name, value(model), *errors)
    return pd.DataFrame(columns)


def _states(model: Model, data: Measurements) -> dict[str, Array]:
    """T, p and ρ of each row, or of its inlet. What was not measured is the model's."""
    T, known = data.temperatures, data.columns
    with np.errstate(all="ignore"):
        if data.quantity in _SATURATED:
            p_sat = known["p_sat"] if "p_sat" in known else predict(model, "p_sat", {"T": T})
            return {"T": T, "p": p_sat, "rho": np.nan * T if "p_sat" in known else data.values}
        if "rho" in data.conditions:
            return {"T": T, "p": known.get("p", np.nan * T), "rho": known["rho"]}
        if (p := data.pressures) is None:
            return {}
        return {"T": T, "p": p, "rho": predict(model, "rho", {"T": T, "p": p}, data.phase)}


def deviations_by_region(fit: Calculator, sets: Sequence[DataSet], display: Display) -> Result:
    """A row for each quantity, source and region. Empty where there is only one."""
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
        f"{QUANTITIES[str(name)].symbol} deviates most in {worst['source']} ({worst['region']}), "
        f"by {number_text(worst['rms'], worst['unit'], 2)} rms."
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
    if data.quantity in _SATURATED:
        return np.full(len(data), "saturation")
    if not (critical and (states := _states(model, data))):
        return np.full(len(data), "all")
    T, rho = states["T"] / critical[0], states["rho"] / critical[1]
    near = (np.digitize(T, _CRITICAL_T) == 1) & (np.digitize(rho, _CRITICAL_RHO) == 1)
    return np.select([near, T > 1, rho > 1], ["critical", "supercritical", "liquid"], "gas")
