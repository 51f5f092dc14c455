"""Curves of constant enthalpy, and where they are in two phases."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.printed.table import PrintedOptions, read_printed
from amagat.analyses.results.display import Display
from amagat.analyses.results.result import Figure, Layer, Result
from amagat.analyses.throttling.isenthalp_course import Course, course, slopes
from amagat.core.errors import InputError
from amagat.core.grids import axes, combinations, require_conditions, values
from amagat.core.messages import Message
from amagat.core.options.declaration import PhaseChoice, Values
from amagat.core.quantities import Quantity, header
from amagat.fitting.data_set import DataSet
from amagat.numerics.arrays import Array, Texts
from amagat.thermo.model import Model
from amagat.thermo.reference import reference_values

_POINTS = 41
_SLOPES = (
    Quantity("b", "1/Pa", "b", "slope of ln μ against pressure, along the isenthalp"),
    Quantity("dln(mu)/dT", "1/K", "∂ln μ/∂T", "slope of ln μ along the isobar", difference=True),
    Quantity("dln(b)/dT", "1/K", "∂ln b/∂T", "slope of ln b along the isobar", difference=True),
)


@dataclass(frozen=True, kw_only=True)
class Through:
    """An isenthalp passes through every combination of T and p."""

    T: Values
    p: Values


def isenthalps(
    models: Mapping[str, Model],
    through: Through | DataSet,
    p: Values | None,
    phase: PhaseChoice | None,
    display: Display,
) -> Result:
    """Through each state of a grid, or each inlet of a data set. `phase` is that of these."""
    display = display.of(next(iter(models.values())))
    inlets = _inlets(through, phase, models, display)
    pressures = np.linspace(0, inlets["p1"].max(), _POINTS)
    if p is not None:
        pressures = values(p, "Pa", display.conventions)
    states = inlets.merge(pd.DataFrame({"p2": pressures}), how="cross")
    courses = {name: course(model, *_arguments(states)) for name, model in models.items()}
    frames = [_curves(name, found, states, display) for name, found in courses.items()]
    if display.reference:
        fluids = [model.fluid for model in models.values()]
        referred = {fluid: _reference(fluid, "T2", states) for fluid in set(fluids)}
        for frame, fluid in zip(frames, fluids, strict=True):
            frame[f"reference {display.header('T')}"] = display.convert("T", referred[fluid])
    frame = pd.concat(frames, ignore_index=True)
    by = "T1" if inlets["p1"].nunique() == 1 else "isenthalp"
    spans = _two_phase_spans(frame, display)
    return Result(
        f"Isenthalps from {' and '.join(models)}",
        frame,
        [
            f"With {name}, {(spans['model'] == name).sum() or 'none'} of the {len(inlets)} "
            "isenthalps pass through two phases."
            for name in models
        ],
        [text for name, found in courses.items() for text in _warnings(name, found)],
        [_figure(by, len(models) > 1, len(spans) > 0)],
        digest=spans if len(spans) else None,
    )


def _inlets(
    through: Through | DataSet, phase: str | None, models: Mapping[str, Model], display: Display
) -> pd.DataFrame:
    """The name of each isenthalp, and one of its states: T1, p1 and phase."""
    series = None
    if isinstance(through, Through):
        grid = combinations(axes({"T": through.T, "p": through.p}, display.conventions))
        inlets = pd.DataFrame({"T1": grid["T"], "p1": grid["p"], "phase": "stable"})
    else:
        table, data = through.table, through.measurements
        for model in models.values():
            through.of_fluid(model.fluid)
        require_conditions("T2", data.conditions)
        inlets = pd.DataFrame({**data.conditions, "phase": data.phase}).drop(columns="p2")
        inlets = inlets.replace({"phase": {"": "stable"}}).drop_duplicates()
        if "series" in table.frame:
            series = table.frame["series"].iloc[inlets.index]
    if phase:
        inlets["phase"] = phase
    if series is not None and series.is_unique:
        return inlets.assign(isenthalp=series.to_numpy())
    states = inlets[["T1", "p1"]].to_numpy()
    return inlets.assign(
        isenthalp=[f"{display.text('T', T, 6)}, {display.text('p', p, 6)}" for T, p in states]
    )


def _arguments(states: pd.DataFrame) -> tuple[Array, Array, Array, Texts]:
    T1, p1, p2 = states[["T1", "p1", "p2"]].to_numpy().T
    return T1, p1, p2, states["phase"].to_numpy(str)


def _reference(fluid: str | None, name: str, states: pd.DataFrame) -> Array:
    T1, p1, p2, phase = _arguments(states)
    T2 = reference_values(fluid, "T2", {"T1": T1, "p1": p1, "p2": p2}, phase)
    return T2 if name == "T2" else reference_values(fluid, name, {"T": T2, "p": p2})


def _curves(name: str, found: Course, states: pd.DataFrame, display: Display) -> pd.DataFrame:
    T1, p1, p, _ = _arguments(states)
    one_phase = display.convert("T", found.one_phase_temperature)
    return pd.DataFrame(
        {"model": name, "isenthalp": states["isenthalp"]}
        | display.conditions({"T1": T1, "p1": p1, "p": p})
        | display.columns("T", found.temperature)
        | {"phases": 1 + found.two_phase, header("one-phase T", display.unit("T")): one_phase}
        | display.columns("mu_JT", found.joule_thomson)
    )


def _warnings(name: str, found: Course) -> list[Message]:
    faults = {
        ("no-state", "has no state"): np.isnan(found.one_phase_temperature) & ~found.two_phase,
        (
            "may-condense",
            "is for the gas only, and cannot tell whether it condenses",
        ): found.may_condense,
    }
    return [
        Message(kind, f"{name} {fault} at {np.sum(rows)} of the {len(found.two_phase)} points.")
        for (kind, fault), rows in faults.items()
        if np.any(rows)
    ]


def _two_phase_spans(frame: pd.DataFrame, display: Display) -> pd.DataFrame:
    """The highest and lowest of the pressures at which each isenthalp has two phases."""
    wet = frame[frame["phases"] == 2].groupby(["model", "isenthalp"], sort=False)
    spans = wet[display.header("p")].agg(["max", "min"])
    names = [header(text, display.unit("p")) for text in ("two phases from", "down to")]
    return spans.set_axis(names, axis=1).reset_index()


def _figure(by: str, several: bool, split: bool) -> Figure:
    dashed = (
        " Dashed: the course that one phase would take where there are two, if the model has it."
    )
    layers = [Layer("p", "T", by=by), Layer("p", "one-phase T", "dashed", by=by)]
    return Figure(
        "Temperature against pressure at constant enthalpy." + dashed * split,
        layers[: 1 + split],
        panels="model" if several else None,
    )


def isenthalps_beside_printed(
    models: Mapping[str, Model],
    options: PrintedOptions,
    phase: PhaseChoice | None,
    display: Display,
) -> Result:
    printed = read_printed(options, display.conventions, ("T1", "p1", "p2", "T", "p"), _SLOPES)
    keys = printed.states()
    if set(keys) not in ({"T1", "p1", "p2"}, {"T", "p"}):
        raise InputError(f"{printed.path}: give the states as T1, p1 and p2, or as T and p.")
    states = keys if "T1" in keys else keys.assign(T1=keys["T"], p1=keys["p"], p2=keys["p"])
    states = states.assign(phase=phase or "stable")

    def calculated(model: Model) -> pd.DataFrame:
        found = course(model, *_arguments(states))
        T2 = np.where(
            np.isnan(found.one_phase_temperature), found.temperature, found.one_phase_temperature
        )
        remark = np.where(found.two_phase, "Two phases.", "")
        return keys.assign(
            T2=T2, mu_JT=found.joule_thomson, remark=remark, **slopes(model, *_arguments(states))
        )

    (name, model), *rest = models.items()
    main = calculated(model)
    others = {f"calc {other}": calculated(model) for other, model in rest}
    if display.reference:
        referred = {key: _reference(model.fluid, key, states) for key in ("T2", "mu_JT")}
        others["reference"] = keys.assign(**referred)[main["remark"] == ""]
    return printed.beside(f"Isenthalps from {name}, beside the printed ones", main, others)
