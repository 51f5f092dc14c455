"""The readings of an apparatus, each with the density and Z that the fit gives it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModel
from amagat.analyses.display import Display
from amagat.analyses.result import Figure, Layer, Result
from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.options.declaration import Names
from amagat.core.quantities import header
from amagat.fitting.apparatus.calibration import calibrated
from amagat.fitting.apparatus.plateau import vapour_pressures
from amagat.fitting.apparatus.series import composition, series_rows
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import sigmas
from amagat.fitting.result import Fit
from amagat.numerics.arrays import Array, Objects
from amagat.numerics.covariance import Covariance
from amagat.thermo.prediction import reference_values

_DENSITIES = (
    "Each density follows from the fitted apparatus, and Z = p/ρRT from the pressure as it was "
    "read. Their uncertainties count those of the apparatus."
)


@dataclass(frozen=True, kw_only=True)
class BurnettRuns(OfModel):
    """The readings of Burnett runs, with the ratio of the pressures around each expansion."""

    name = "burnett"
    takes_fitted_data = True

    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        readings = _readings(inputs, self.name, self.model, self.data)
        frames = [frame for one in readings for frame in _with_ratios(one)]
        figure = Figure(
            "The ratio of successive pressures against the lower one: observed (points) and "
            "calculated (lines). At zero pressure it is the cell constant N.",
            [Layer("p", "ratio", "points", by="isotherm"), Layer("p", "calc ratio", by="isotherm")],
            y_label="pressure before/after an expansion",
        )
        frame = pd.concat(frames, ignore_index=True)
        digest = frame[frame["line"].notna()].drop(columns=["isotherm", "calc ratio"])
        return Result("Burnett runs", frame, [_DENSITIES], figures=[figure], digest=digest)


@dataclass(frozen=True, kw_only=True)
class PiezometerIsotherms(OfModel):
    """The readings of a piezometer, and the vapour pressure on each two-phase plateau."""

    name = "piezometer"
    takes_fitted_data = True

    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        readings = _readings(inputs, self.name, self.model, self.data)
        figure = Figure(
            "Pressure against volume: observed (points) and calculated for the gas (lines).",
            [Layer("V", "p", "points", by="isotherm"), Layer("V", "calc p", by="isotherm")],
        )
        frame = pd.concat(map(_with_phases, readings), ignore_index=True)
        plateaus = [found for one in readings if len(found := _plateaus(one))]
        summary = [_DENSITIES]
        if plateaus:
            summary.append(
                "The rows on each two-phase plateau are not fitted, and give the vapour pressure."
            )
        digest = (
            pd.concat(plateaus, ignore_index=True) if plateaus else frame.drop(columns="isotherm")
        )
        return Result("Piezometer", frame, summary, figures=[figure], digest=digest)


@dataclass(frozen=True, eq=False)
class _Readings:
    """One data set of an apparatus, calibrated by the fit."""

    fit: Fit
    data: Measurements  # calibrated
    display: Display
    is_named: bool  # there are several data sets, so each row names its own

    def frame(self, **own: Array) -> pd.DataFrame:
        """Return a row for each reading, with ρ, Z and any further conditions in `own`."""
        data, display, rho = self.data, self.display, self.data.conditions["rho"]
        Z = data.compression_factors(self.fit.model)
        u_rho, scatter = self._density_errors(), self._scatter()
        labels = {"data": data.name} if self.is_named else {}
        return pd.DataFrame(
            labels
            | {"isotherm": self.isotherms()}
            | ({} if data.runs is None else {"run": data.runs})
            | display.conditions({"T": data.temperatures, **composition(data), **own})
            | display.conditions({"p": data.values})
            | display.columns("rho", rho, u_rho)
            | display.columns("Z", Z, Z * np.hypot(u_rho / rho, scatter / data.values))
            | {"line": pd.array(data.lines, "Int64")}
        )

    def isotherms(self) -> Objects:
        """Return the label of each row's isotherm: its temperature and any composition."""
        data, labels = self.data, np.empty(len(self.data), object)
        for rows in series_rows([data]):
            words = [self.display.text("T", data.temperatures[rows].mean(), 5)]
            words += [f"{name} = {x[rows[0]]:.4g}" for name, x in [*composition(data).items()][1:]]
            labels[rows] = ", ".join(words)
        return labels

    def _density_errors(self) -> Array:
        """Return the standard uncertainty of each density, in mol/m³; NaN outside the gas."""
        names, slopes = self.fit.problem.names, self.data.instrument.density_slopes()
        gradient = np.array([slopes.get(name, np.zeros(len(self.data))) for name in names])
        spread = Covariance(names, self.fit.covariance).spread(np.nan_to_num(gradient))
        return np.where(self.data.instrument.is_gas, spread, np.nan)

    def _scatter(self) -> Array:
        """Return the standard deviation of each pressure, in Pa, scaled as the covariance is."""
        fit = self.fit
        variance = fit.chi_square / fit.degrees_of_freedom if fit.settings.scale_covariance else 1
        return sigmas(self.data) * np.sqrt(variance)


def _readings(inputs: Inputs, kind: str, model: str, data: Sequence[str]) -> list[_Readings]:
    """Return the readings of each data set that was fitted with this kind of apparatus."""
    fit, sets = inputs.fit(model), [inputs.data_set(name).measurements for name in data]
    own = [one for one in sets if one.apparatus and one.apparatus.key == kind]
    if not own:
        raise InputError("No data set was fitted with {kind}.", kind=Setting("apparatus", kind))
    display = inputs.display.of_data(own[0])
    valued = [one.take(np.isfinite(one.values)) for one in own]
    return [
        _Readings(fit, calibrated(one, fit.model, fit.values), display, len(own) > 1)
        for one in valued
    ]


def _with_ratios(readings: _Readings) -> list[pd.DataFrame]:
    """Return the readings with their pressure ratios, and each isotherm's ratio at p = 0."""
    data, model, frame = readings.data, readings.fit.model, readings.frame()
    steps, N = data.instrument.readings["step"], data.instrument.values["N"]
    logs = pd.DataFrame({"step": steps, "p": np.log(data.values)}).sort_values(
        "step", kind="stable"
    )
    falls = logs.groupby(frame["run"]).diff().sort_index()
    frame.insert(list(frame).index("run") + 1, "expansions", steps.astype(int))
    frame["ratio"] = np.exp(-falls["p"]).where(falls["step"] == 1)
    before = data.at(rho=data.conditions["rho"] * N * data.instrument.readings["swelling"])
    frame["calc ratio"] = np.where(steps > 0, before.predict(model) / data.predict(model), np.nan)
    limits = pd.Series(N).groupby(frame["isotherm"], sort=False).mean()
    at_zero = {
        "isotherm": limits.index,
        readings.display.header("p"): 0.0,
        "calc ratio": limits.values,
    }
    return [frame.astype({"expansions": "Int64"}), pd.DataFrame(at_zero)]


def _with_phases(readings: _Readings) -> pd.DataFrame:
    """Return the readings with the calculated pressure, the phase and any vapour pressure."""
    data, display, own = readings.data, readings.display, readings.data.instrument
    frame = readings.frame(V=own.readings["V"])
    frame[f"calc {display.header('p')}"] = display.convert(
        "p", data.reading(readings.fit.model, readings.fit.values)
    )
    frame["phase"] = np.select(
        [own.is_gas, own.readings["plateau"] > 0], ["gas", "two-phase"], "liquid"
    )
    flat = frame[display.header("p")].where(frame["phase"] == "two-phase")
    runs = frame[[key for key in ("isotherm", "run") if key in frame]]
    frame[header("p_sat", display.unit("p"))] = (
        flat.groupby([runs[k] for k in runs]).transform("median").where(flat.notna())
    )
    return frame


def _plateaus(readings: _Readings) -> pd.DataFrame:
    """Return a row for each two-phase plateau, with its vapour pressure."""
    si, display, fluid = vapour_pressures(readings.data), readings.display, readings.fit.model.fluid
    if si.empty:
        return si
    at = {"T": si["T"].to_numpy()}
    columns = display.conditions(at) | display.columns("p_sat", si["p_sat"], si["u(p_sat)"])
    if display.reference:
        referred = display.convert("p_sat", reference_values(fluid, "p_sat", at))
        columns[header("reference p_sat", display.unit("p_sat"))] = referred
    return pd.DataFrame(columns).assign(points=si["points"])
