"""Curves of constant enthalpy, and where they are in two phases."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, fluids_named
from amagat.analyses.display import Display
from amagat.analyses.papers.isenthalps import isenthalps_beside_printed
from amagat.analyses.papers.printed import MaybePrinted
from amagat.analyses.result import CURVE_POINTS, Figure, Layer, Result
from amagat.analyses.throttling.isenthalp_course import (
    Course,
    course,
    course_arguments,
    reference_course,
)
from amagat.core.errors import InputError
from amagat.core.grids import axes, combinations, require_conditions, values
from amagat.core.messages import Message, Setting
from amagat.core.options.declaration import Name, PhaseChoice, Values
from amagat.core.quantities import header
from amagat.fitting.data_set import DataSet
from amagat.thermo.model import Model


@dataclass(frozen=True, kw_only=True)
class Through:
    """An isenthalp passes through every combination of T and p."""

    T: Values
    p: Values


@dataclass(frozen=True, kw_only=True)
class Isenthalps(MaybePrinted):
    """Isenthalps through a grid of states, the inlets of a data set, or a printed table's."""

    name = "isenthalps"

    through: Through | None = None
    data: Name | None = None
    p: Values | None = None
    phase: PhaseChoice | None = None  # of the states through which they pass

    def __post_init__(self) -> None:
        keys = {one.name: Setting(one.name) for one in fields(self)}
        if sum(map(bool, (self.through, self.data, self.has_table))) != 1:
            raise InputError(
                "give one of {through}, {data} and {file}, to say which isenthalps.", **keys
            )
        if self.has_table and self.p is not None:
            raise InputError("the printed table gives the pressures. Remove {p}.", **keys)
        if not self.has_table and (self.errata or self.tolerance or self.columns):
            raise InputError(
                "{errata}, {tolerance} and {columns} go with a {file}. Add one.", **keys
            )

    def calculate(self, inputs: Inputs) -> Result:
        models, display = fluids_named(inputs, self.models), inputs.display
        if self.has_table:
            return isenthalps_beside_printed(models, self.located(inputs), self.phase, display)
        through = self.through or inputs.data_set(str(self.data))
        display = display.of(next(iter(models.values())))
        inlets = _inlets(through, self.phase, models, display)
        pressures = np.linspace(0, inlets["p1"].max(), CURVE_POINTS)
        if self.p is not None:
            pressures = values(self.p, "Pa", display.conventions)
        states = inlets.merge(pd.DataFrame({"p2": pressures}), how="cross")
        courses = {name: course(model, *course_arguments(states)) for name, model in models.items()}
        frames = [_curves(name, found, states, display) for name, found in courses.items()]
        if display.reference:
            fluids = [model.fluid for model in models.values()]
            referred = {fluid: reference_course(fluid, "T2", states) for fluid in set(fluids)}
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
    """Return the name of each isenthalp and one of its states, as T1, p1 and phase."""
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


def _curves(name: str, found: Course, states: pd.DataFrame, display: Display) -> pd.DataFrame:
    T1, p1, p, _ = course_arguments(states)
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
    """Return the highest and the lowest pressure at which each isenthalp has two phases."""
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
