"""Data and fit as deviations from the fluid's reference equation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModel, data_named
from amagat.analyses.deviations.table import CalibratedModel
from amagat.analyses.display import Display
from amagat.analyses.result import Figure, Layer, Result, scale_for
from amagat.core.amounts import number_text
from amagat.core.messages import Message
from amagat.core.options.declaration import Names
from amagat.core.quantities import QUANTITIES
from amagat.fitting.data.measurements import Measurements, group_temperatures
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import rms
from amagat.thermo.model import Model
from amagat.thermo.reference import reference_citation

_TITLE = "Deviations from the reference equation"
_MOST_ROWS = 2000  # of a data set; more are sampled, since a figure draws no more
_MOST_STRIPS = 4  # panels of one isotherm each; more would be too flat to read
_LEAST_ON_A_CURVE = 3  # points of an isotherm that is worth a line
_LEAST_ON_CURVES = 1 / 3  # the share of the points that lines must cover to represent the data
_ABSCISSAE = ("p", "p2", "p1", "rho", "T", "T1")


@dataclass(frozen=True, kw_only=True)
class ReferenceDeviations(OfModel):
    """The data and the fit, both as deviations from the fluid's reference equation."""

    name = "reference-deviations"
    takes_fitted_data = True

    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        fit, sets = CalibratedModel.named(inputs, self.model), data_named(inputs, self.data)
        model, display = fit.model, inputs.display.of(fit.model)
        groups: dict[tuple[str, ...], list[Measurements]] = {}
        for one in (one for one in sets if not one.computed):
            one.of_fluid(model.fluid)
            data = fit.calibrated(one.measurements.observed())
            data = data.take(data.sample_rows(_MOST_ROWS))
            groups.setdefault((data.quantity, *data.conditions), []).append(data)
        frames, summary, figures = [], [], []
        for group in groups.values():
            own = display.with_units(
                {group[0].quantity: display.of_data(group[0]).unit(group[0].quantity)}
            )
            frame = pd.concat([_deviations(model, data, own) for data in group], ignore_index=True)
            if len(frame):
                x = _abscissa(frame, group[0], own)
                frames.append(
                    _by_isotherm(frame.sort_values(own.header(x), kind="stable"), x, group[0], own)
                )
                summary.append(_finding(frame, QUANTITIES[group[0].quantity].symbol))
                figures += _figures(frames[-1], x, group, own)
        if not frames:
            lacking = Message(
                "not-applicable",
                "CoolProp has no reference equation for {fluid} that these data could be set "
                "against.",
                fluid=model.fluid or "a fluid that is not named",
            )
            return Result(_TITLE, pd.DataFrame({"data": [], "fit": []}), [lacking])
        whole = pd.concat(frames, ignore_index=True)
        whole = whole[[*whole.columns.drop(last := ["unit", "isotherm", "line"]), *last]]
        source = f"The reference is {reference_citation(str(model.fluid))}."
        return Result(_TITLE, whole, [" ".join([*summary, source])], figures=figures)


def _deviations(model: Model, data: Measurements, display: Display) -> pd.DataFrame:
    """Return the data and the fit less the reference equation, at the rows that it covers.

    The deviations are in per cent or, for a quantity that crosses zero, in its unit.
    """
    name, relative = data.quantity, QUANTITIES[data.quantity].residual == "relative"
    reference = data.reference_values(model.fluid)
    if not (known := np.isfinite(reference) & ((reference != 0) | (not relative))).any():
        return pd.DataFrame()
    data, reference = data.take(known), reference[known]

    def scaled(difference: Array) -> Array:
        return 100 * difference / reference if relative else display.convert(name, difference, True)

    with np.errstate(all="ignore"):
        kind, band = "U95", model.expanded_uncertainty(data.predict)
        if band is None:
            kind, band = "u", model.uncertainty(data.predict)
        differences = {
            "data": data.values - reference,
            "u(data)": data.uncertainties.get(name),
            "fit": data.predict(model) - reference,
            f"{kind}(fit)": band,
        }
    return pd.DataFrame(
        {"part": data.name, "quantity": name}
        | display.conditions(data.conditions)
        | {key: scaled(values) for key, values in differences.items() if values is not None}
        | {"unit": "%" if relative else display.unit(name), "line": data.lines}
    )


def _varying(frame: pd.DataFrame, data: Measurements, display: Display) -> list[str]:
    return [name for name in data.conditions if frame[display.header(name)].nunique() > 1]


def _abscissa(frame: pd.DataFrame, data: Measurements, display: Display) -> str:
    given = _varying(frame, data, display) or list(data.conditions)
    return next((name for name in _ABSCISSAE if name in given), given[0])


def _by_isotherm(frame: pd.DataFrame, x: str, data: Measurements, display: Display) -> pd.DataFrame:
    """Add the column `isotherm`, which is empty unless the states differ only in T and in x."""
    if set(_varying(frame, data, display)) != {"T", x} or x == "T":
        return frame.assign(isotherm="")
    means, index = group_temperatures(frame[display.header("T")].to_numpy())
    names = [f"T = {number_text(round(T, 2), display.unit('T'), 6)}" for T in means]
    return frame.assign(isotherm=[names[at] for at in index]).iloc[index.argsort(kind="stable")]


def _finding(frame: pd.DataFrame, symbol: str) -> str:
    def size(column: str) -> str:
        return number_text(rms(frame[column]), frame["unit"].iloc[0], 2)

    text = (
        f"In {symbol}, the data deviate from it by {size('data')} and the fit by {size('fit')} "
        f"(rms of {len(frame):,} points)."
    )
    if "U95(fit)" in frame and frame["U95(fit)"].notna().any():
        held = (frame["fit"].abs() <= frame["U95(fit)"]).sum()
        text += f" The fit's U95 holds the reference value at {held:,} of them."
    return text


def _figures(
    frame: pd.DataFrame, x: str, group: Sequence[Measurements], display: Display
) -> list[Figure]:
    """Return the figures of one quantity.

    A line joins the fit's values only along an isotherm, or where nothing but x varies.
    """
    measured, where = QUANTITIES[group[0].quantity], {"part": [data.name for data in group]}
    others = [name for name in _varying(frame, group[0], display) if name != x]
    by = "part" if len(group) > 1 else None
    points = Layer(x, "data", "points", by=by, where=where, label=None if by else "data")
    line = Layer(x, "fit", where=where, label="fit")
    caption = f"{measured.symbol} as deviations from the reference equation"
    axis = "(value − ref)/ref" if measured.residual == "relative" else "value − ref"
    scale = scale_for(frame[display.header(x)]) if x != "T" else "linear"
    figure = Figure(f"{caption}.", [points, line], y_label=axis, x_scale=scale, zero_line=True)
    sizes = frame["isotherm"].value_counts()
    if not others or (len(sizes) == 1 and sizes.index[0]):
        return [figure]
    names = frame["isotherm"].unique()
    curves = [name for name in names if name and sizes[name] >= _LEAST_ON_A_CURVE]
    if sizes[curves].sum() < _LEAST_ON_CURVES * len(frame):
        return [replace(figure, layers=[points, replace(line, mark="points")])]
    picked = np.linspace(0, len(curves) - 1, min(len(curves), _MOST_STRIPS)).round().astype(int)
    chosen = {**where, "isotherm": [curves[at] for at in picked]}
    layers = [replace(layer, where=chosen) for layer in figure.layers]
    strips = replace(figure, layers=layers, panels="isotherm")
    if len(picked) == len(names):
        return [strips]
    every = replace(points, by=by or "T", label=None)
    return [
        replace(strips, caption=f"{caption}, on {len(picked)} of the {len(names)} isotherms."),
        replace(figure, caption=f"{caption}: all the data.", layers=[every]),
    ]
