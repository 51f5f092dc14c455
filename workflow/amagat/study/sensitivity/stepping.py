"""The steps of a sweep: a model for each combination of settings and constants."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import Any

import numpy as np
import pandas as pd
import yaml

from amagat.errors import FitError, InputError
from amagat.fitting.convergence import failure_reason
from amagat.fitting.result import Fit
from amagat.quantities import header
from amagat.results.display import Display, tidy
from amagat.results.grids import values
from amagat.sensitivity.steps import Stepwise
from amagat.sensitivity.sweeps import with_constants_set
from amagat.study.definition import Study
from amagat.study.ingest import read_data
from amagat.study.models import constant_units, fit_study_model, given_model, stored_fit
from amagat.study.sensitivity.subjects import stated_properties
from amagat.study.variants import variant
from amagat.study.workspace import Workspace
from amagat.tables.table import Table
from amagat.thermo.model import Model
from amagat.units import MODERN, split_value

_TABLES_KEPT = 8


@dataclass(frozen=True, eq=False)
class Axis:
    key: str  # a constant's name or a setting's path
    values: Sequence[Any]
    column: str
    cells: Sequence[Any]  # that show the values


def setting_axis(path: str, stated: Any) -> Axis:
    """Values that share a unit are shown as numbers, and others as the study file has them."""
    if isinstance(stated, Mapping):
        (start, unit), (end, end_unit) = split_value(stated["from"]), split_value(stated["to"])
        if unit != end_unit:
            raise InputError(f"the range of {path} has two units. Write both ends in one.")
        numbers = tidy(values({**stated, "from": start, "to": end}, "", MODERN)).tolist()
        stated = [f"{x!r} {unit}" if unit else int(x) if x % 1 == 0 else x for x in numbers]
    try:
        # A selection such as `..50 atm` has one number too.
        numbers, units = zip(*(split_value(str(x).removeprefix("..")) for x in stated), strict=True)
    except InputError:
        units = ()
    if len(set(units)) == 1 and ".." not in units[0]:
        return Axis(path, stated, header(path, units[0]), numbers)
    texts = [yaml.safe_dump([x], default_flow_style=True, width=np.inf)[1:-2] for x in stated]
    return Axis(path, stated, path, texts)


@dataclass(frozen=True, eq=False)
class Sweep(Stepwise):
    """A row for each combination of the values. `note` says why a row has empty cells."""

    workspace: Workspace
    name: str  # of the model
    base: Model
    settings: Sequence[Axis]
    constants: Sequence[Axis]
    properties: Sequence[Mapping[str, Any]]
    refit: bool
    _tables: dict[str, Table] = field(default_factory=dict)
    _latest: dict[str, Fit | Model] = field(default_factory=dict)

    @property
    def axes(self) -> list[Axis]:
        return [*self.settings, *self.constants]

    @property
    def steps(self) -> int:
        return prod(len(axis.values) for axis in self.axes)

    def step(self, number: int) -> dict[str, Any]:
        indices: Any = np.unravel_index(number, [len(axis.values) for axis in self.axes])
        places = dict(zip(self.axes, indices, strict=True))
        row = {axis.column: axis.cells[index] for axis, index in places.items()}
        changes, chosen = (
            {axis.key: axis.values[places[axis]] for axis in axes}
            for axes in (self.settings, self.constants)
        )
        try:
            return row | self._outcome(self._subject(changes), chosen) | row
        except FitError as failure:
            return row | {"note": f"failed: {failure_reason(failure)}"}
        except InputError as error:
            raise self._refusal(changes, error) from None

    def check(self) -> None:
        """Refuse a value that a study file could not hold, before any work is spent."""
        first = {axis.key: axis.values[0] for axis in self.settings}
        for changes in (first | {axis.key: x} for axis in self.settings for x in axis.values):
            try:
                variant(self.workspace.study, self.name, changes)
            except InputError as error:
                raise self._refusal(changes, error) from None

    def _refusal(self, changes: Mapping[str, Any], error: InputError) -> InputError:
        step = "".join(f"with {path} = {value}, " for path, value in changes.items())
        return InputError(step + str(error).removeprefix(f"{self.workspace.study.path}, "))

    def combine(self, results: Sequence[Any]) -> pd.DataFrame:
        table = pd.DataFrame(results)
        return table[[*table.columns.drop("note"), "note"]]

    def _subject(self, changes: Mapping[str, Any]) -> Fit | Model:
        """What the study would give, were its file edited so."""
        key = json.dumps(changes, default=str)
        if key not in self._latest:
            study = variant(self.workspace.study, self.name, changes)
            self._latest.clear()
            if self.name not in study.fitted:
                self._latest[key] = given_model(study, self.name)
            elif changes:
                self._latest[key] = fit_study_model(
                    study, self.name, lambda name: self._table(study, name)
                )
            else:
                self._latest[key] = stored_fit(self.workspace, self.name)
        return self._latest[key]

    def _table(self, study: Study, name: str) -> Table:
        """A file is read again only if a setting of its reading has changed."""
        reading, own = (
            json.dumps(one.reading_settings(name), default=str)
            for one in (study, self.workspace.study)
        )
        if reading == own:
            return self.workspace.table(name)
        key = name + reading
        if key not in self._tables:
            if len(self._tables) == _TABLES_KEPT:
                self._tables.clear()
            self._tables[key] = read_data(study, name)
        return self._tables[key]

    def _outcome(self, subject: Fit | Model, chosen: Mapping[str, float]) -> dict[str, Any]:
        cells: dict[str, Any] = {}
        if isinstance(subject, Fit):
            model, misfit = with_constants_set(subject, chosen, self.refit)
            for one in subject.problem.data:
                own = self.workspace.data_display(one.name)
                column = header(f"rms {one.name}", own.unit(one.quantity))
                cells[column] = float(own.convert(one.quantity, misfit[one.name], True))
        else:
            model = subject.with_constants(chosen)
        # States such as 0 °C follow the conventions of the step.
        display = Display(self.workspace.display().stated, model.conventions)
        for target in stated_properties(self.properties, display):
            cells[header(target.name, target.unit)] = float(target(model)[0])
            if model.covariance and not chosen:
                cells[header(f"u({target.name})", target.unit)] = float(
                    model.uncertainty(target)[0]
                )
        lacking = [c for c, x in cells.items() if np.isnan(x) and not c.startswith("u(")]
        note = f"no stable state for {', '.join(lacking)}" if lacking else ""
        if isinstance(subject, Fit) and subject.status != "converged":
            note = note or f"the fit is {subject.status}"
        return cells | self._constant_cells(model) | {"note": note}

    def _constant_cells(self, model: Model) -> dict[str, float]:
        """Their values and, if they are those of the study's own fit, their shifts from it."""
        units, own = constant_units(self.workspace, model), model.constants
        cells = {
            header(name, unit): float(own[name] / size) for name, (unit, size) in units.items()
        }
        base = self.base
        if base.formula.units == model.formula.units:
            for name, error in base.errors.items():
                if error > 0:
                    cells[f"shift {name}"] = float((own[name] - base.constants[name]) / error)
        return cells
