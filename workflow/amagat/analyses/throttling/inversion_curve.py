"""Where the Joule-Thomson coefficient is zero."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfFluids, fluids_named
from amagat.analyses.display import Display
from amagat.analyses.result import Figure, Layer, Result
from amagat.core.amounts import number_text
from amagat.core.errors import InputError, suggestion
from amagat.core.messages import Setting
from amagat.core.options.declaration import (
    StatedState,
)
from amagat.core.units import parse_value
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent, InversionCurve, inversion_curve
from amagat.thermo.model import Model
from amagat.thermo.reference import Reference, find_reference

_ZERO_PRESSURE = 1e-6  # of the highest; an end at zero pressure is found no more closely


@dataclass(frozen=True, kw_only=True)
class InversionCurves(OfFluids):
    """The inversion curve of each model, beside those of reference equations."""

    name = "inversion-curve"

    reduced: bool | None = None  # in units of each model's critical point
    reference_fluids: Sequence[str] | None = None
    # By model, a point in place of its own critical one; "fluid" is its real fluid's
    reduce_by: Mapping[str, Literal["fluid"] | StatedState] = field(default_factory=dict)

    def calculate(self, inputs: Inputs) -> Result:
        models = fluids_named(inputs, self.models)
        main, first = next(iter(models.items()))
        reduce_by, display = self.reduce_by, inputs.display.of(first)
        reduced = bool(reduce_by) if self.reduced is None else self.reduced
        for name in reduce_by.keys() - models.keys():
            raise InputError(
                "'{name}' in {key} is none of the models. {hint}",
                name=name,
                key=Setting("reduce_by"),
                hint=suggestion(name, models),
            )
        frames, summary = [], []
        for name, model in models.items():
            curve = inversion_curve(model)
            if isinstance(curve, Absent):
                summary.append(f"{name} has no inversion curve: {curve.reason}.")
                continue
            scale = _critical(model, reduce_by.get(name)) if reduced else None
            if isinstance(scale, Absent):
                summary.append(
                    f"{name} has no critical point to reduce its curve by: {scale.reason}."
                )
                continue
            frames.append(_rows(name, "model", curve, display, scale))
            summary.append(_course(name, curve, display, scale))
        for fluid, reference in _references(self, first, display).items():
            T, p = reference.inversion_curve()
            scale = (
                (reference.critical_temperature, reference.critical_pressure) if reduced else None
            )
            curve = InversionCurve(T, p, np.nan * T, None, "")
            frames.append(_rows(f"{fluid}, reference", "reference", curve, display, scale))
        title = "Reduced inversion curves" if reduced else "The inversion curve"
        if not frames:
            return Result(title, pd.DataFrame(columns=["curve", "basis"]), summary)
        frame = pd.concat(frames, ignore_index=True)
        caption = "Where μ = 0. Throttling cools the gas on the side of low pressure."
        if "T" in first.data_range and not reduced:
            limits = [display.text("T", T) for T in first.data_range["T"]]
            summary.append(
                f"The data of {main} span {limits[0]} to {limits[1]} and reach "
                f"{display.text('p', first.data_range['p'][1])}; beyond that the curve is "
                "extrapolated."
            )
        x, y = ("T/Tc", "p/pc") if reduced else ("T", "p")
        layers = [
            Layer(x, y, by="curve", where={"basis": "model"}),
            Layer(x, y, "dashed", by="curve", where={"basis": "reference"}),
        ]
        return Result(title, frame, summary, figures=[Figure(caption, layers)])


def _reference(fluid: str | None) -> Reference:
    if (found := find_reference(fluid)) is None:
        raise InputError(f"CoolProp has no fluid '{fluid}'. Name one that it knows.")
    return found


def _references(options: InversionCurves, model: Model, display: Display) -> dict[str, Reference]:
    if options.reference_fluids is not None:
        return {fluid: _reference(fluid) for fluid in options.reference_fluids}
    found = display.reference and find_reference(model.fluid)
    return {found.name: found} if found else {}


def _critical(model: Model, stated: str | StatedState | None) -> tuple[float, float] | Absent:
    """Return the T and p by which a curve is reduced: as stated, or the model's critical point."""
    if stated == "fluid":
        real = _reference(model.fluid)
        return real.critical_temperature, real.critical_pressure
    if isinstance(stated, StatedState):
        T, p = parse_value(stated.T, "K", model.conventions), parse_value(stated.p, "Pa")
        if not (T > 0 and p > 0):
            raise InputError(
                "T and p in {key} must be above zero. Correct them.", key=Setting("reduce_by")
            )
        return T, p
    point = critical_point(model)
    return point if isinstance(point, Absent) else (float(point.temperature), float(point.pressure))


def _rows(
    name: str,
    basis: str,
    curve: InversionCurve,
    display: Display,
    scale: tuple[float, float] | None,
) -> pd.DataFrame:
    columns: dict[str, object] = {"curve": name, "basis": basis}
    columns |= display.columns("T", curve.temperature)
    columns |= display.columns(
        "p", curve.pressure, curve.pressure_uncertainty, curve.pressure_expanded
    )
    columns |= display.columns("rho", curve.density)
    if scale:
        columns["T/Tc"], columns["p/pc"] = curve.reduced(*scale)
    return pd.DataFrame(columns)


def _course(
    name: str, curve: InversionCurve, display: Display, scale: tuple[float, float] | None
) -> str:
    """Return a sentence on where the curve turns and where it ends."""

    def place(index: int) -> str:
        T, p = curve.temperature[index], curve.pressure[index]
        p *= p > _ZERO_PRESSURE * curve.pressure.max()
        if scale:
            return f"{number_text(T / scale[0])} Tc and {number_text(p / scale[1])} pc"
        return f"{display.text('T', T)} and {display.text('p', p)}"

    turn = "never turns" if curve.nose is None else f"has its nose at {place(curve.nose)}"
    return f"The curve of {name} {turn}, and ends at {curve.end} ({place(-1)})."
