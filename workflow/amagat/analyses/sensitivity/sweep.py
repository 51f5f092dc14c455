"""Step constants or settings, and follow the constants, the misfit and chosen properties."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from math import prod
from typing import Annotated, Generic, Literal, TypeAlias, TypedDict, TypeVar

import numpy as np
import pandas as pd
import yaml

from amagat.analyses.base import Inputs, Variants
from amagat.analyses.display import Display, setting_name
from amagat.analyses.result import Figure, Layer, Result
from amagat.analyses.sensitivity.sampling import constant_values
from amagat.analyses.sensitivity.stepwise import Sharded, Stepwise
from amagat.analyses.sensitivity.targets import Properties, Target, extrapolations, stated_targets
from amagat.core.amounts import number_text, tidy
from amagat.core.errors import FitError, InputError
from amagat.core.grids import MOST_STATES, values
from amagat.core.messages import Message, Setting
from amagat.core.options.declaration import Bounds, Range, Values
from amagat.core.options.parsing import as_stated
from amagat.core.quantities import header, split_header
from amagat.core.units import MODERN, split_value
from amagat.fitting.fit import fit_model
from amagat.fitting.result import Constraint, Fit
from amagat.numerics.least_squares import rms
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model

_MOST_PRINTED = 30  # rows; a longer table is only offered as a file
_FEWEST_IN_A_LINE = 5  # steps; fewer are drawn as points
_LOG_SPAN = 100  # values that span this factor get a logarithmic axis

Changes: TypeAlias = Mapping[str, object]  # settings by their paths; None takes one out


@dataclass(frozen=True, kw_only=True)
class Sweep(Sharded):
    """A row for each combination of the stated values. `note` says what went wrong in one."""

    name = "sweep"

    constants: Mapping[str, Values] = field(default_factory=dict)
    refit: bool | None = None
    settings: Mapping[str, Annotated[Sequence[object], Bounds(1)] | Range] = field(
        default_factory=dict
    )
    properties: Properties = ()

    def __post_init__(self) -> None:
        keys = {key: Setting(key) for key in ("constants", "settings", "refit")}
        if not self.settings and not self.constants:
            raise InputError("there is nothing to step. Give {constants} or {settings}.", **keys)
        if self.refit is not None and not self.constants:
            raise InputError(
                "{refit} goes with {constants}; a setting is always refitted. Remove it.", **keys
            )

    def work(self, inputs: Inputs) -> "SweepSteps":
        name, display, variant = self.model, inputs.display, inputs.variants(self.model)
        baseline = inputs.fit(name) if inputs.fit_record(name) else inputs.model(name)
        if self.refit and not isinstance(baseline, Fit):
            raise InputError(
                "{refit} needs a fitted model, and '{name}' is not one. Remove it.",
                refit=Setting("refit"),
                name=name,
            )
        model = _model_of(baseline)
        constants = [_constant_axis(model, *stated, display) for stated in self.constants.items()]
        settings = [_setting_axis(*stated) for stated in self.settings.items()]
        targets = stated_targets(self.properties, display.of(model))
        sweep = SweepSteps(baseline, variant, settings, constants, targets, self, display)
        if sweep.steps > MOST_STATES:
            raise InputError(f"the sweep has more than {MOST_STATES:,} steps. Use fewer values.")
        first = {axis.key: axis.values[0] for axis in settings}
        for changes in (first | {axis.key: value} for axis in settings for value in axis.values):
            with _naming(changes):
                variant.check(changes)
        return sweep


Stepped = TypeVar("Stepped", covariant=True)


@dataclass(frozen=True, eq=False)
class Axis(Generic[Stepped]):
    """The values through which one constant or setting is stepped."""

    key: str  # a constant's name or a setting's path
    values: Sequence[Stepped]
    column: str
    cells: Sequence[float | str]  # that show the values


def _constant_axis(model: Model, name: str, stated: Values, display: Display) -> Axis[float]:
    si = constant_values(model, name, stated)
    unit, size = display.constant_units(model)[name]
    return Axis(name, si.tolist(), header(name, unit), [significant(x, 12) for x in si / size])


def _setting_axis(path: str, stated: Sequence[object] | Range) -> Axis[object]:
    """Return the axis of a setting.

    Values that share a unit are shown as numbers, and others as a study file writes them.
    """
    if isinstance(stated, Range):
        (start, unit), (end, end_unit) = split_value(stated.from_), split_value(stated.to)
        if unit != end_unit:
            raise InputError(f"the range of {path} has two units. Write both ends in one.")
        spaced = tidy(values(replace(stated, from_=start, to=end), "", MODERN)).tolist()
        stated = [f"{x!r} {unit}" if unit else int(x) if x % 1 == 0 else x for x in spaced]
    try:
        # A selection such as `..50 atm` has one number too.
        numbers, units = zip(*(split_value(str(x).removeprefix("..")) for x in stated), strict=True)
    except InputError:
        units = ()
    if len(set(units)) == 1 and ".." not in units[0]:
        return Axis(path, stated, header(path, units[0]), numbers)
    return Axis(path, stated, path, [_as_text(as_stated(x)) for x in stated])


def _as_text(value: object) -> str:
    try:
        return yaml.safe_dump([value], default_flow_style=True, width=np.inf)[1:-2]
    except yaml.YAMLError:
        return repr(value)


class _Step(TypedDict):
    cells: dict[str, float | str]
    note: str
    failed: bool


@dataclass(frozen=True, eq=False)
class SweepSteps(Stepwise[_Step]):
    """Each step sets one combination of the values, and refits where that is needed."""

    label = "Sweep"

    baseline: Fit | Model
    variant: Variants
    settings: Sequence[Axis[object]]
    constants: Sequence[Axis[float]]
    targets: Sequence[Target]
    options: Sweep
    display: Display
    _latest: dict[tuple[int, ...], Fit | Model] = field(default_factory=dict)  # of the variants

    @property
    def axes(self) -> list[Axis[object]]:
        return [*self.settings, *self.constants]

    @property
    def steps(self) -> int:
        return prod(len(axis.values) for axis in self.axes)

    def step(self, number: int) -> _Step:
        indices = np.unravel_index(number, [len(axis.values) for axis in self.axes])
        index = dict(zip(self.axes, map(int, indices), strict=True))
        place = {axis.column: axis.cells[index[axis]] for axis in self.axes}
        changes = {axis.key: axis.values[index[axis]] for axis in self.settings}
        chosen = {axis.key: axis.values[index[axis]] for axis in self.constants}
        key = tuple(index[axis] for axis in self.settings)
        with _naming(changes):
            try:
                if key not in self._latest:
                    self._latest.clear()
                    self._latest[key] = self.variant(changes) if changes else self.baseline
                cells, note = self._outcome(self._latest[key], chosen)
            except FitError as failure:
                return {"cells": place, "note": f"failed: {failure.reason}", "failed": True}
        return {"cells": place | cells | place, "note": note, "failed": False}

    def _outcome(
        self, varied: Fit | Model, chosen: Mapping[str, float]
    ) -> tuple[dict[str, float], str]:
        """Return the cells of one step's row, and a note on anything amiss."""
        if isinstance(varied, Fit):
            model, misfit = _with_constants_set(varied, chosen, bool(self.options.refit))
            cells = self._misfit_cells(varied, misfit)
        else:
            model, cells = varied.with_constants(chosen), {}
        # States such as 0 °C follow the conventions of the step.
        display = replace(self.display, conventions=model.conventions)
        targets = stated_targets(self.options.properties, display)
        base, beyond, notes = _model_of(self.baseline), [], []
        for own, first in zip(targets, self.targets, strict=True):
            cells[header(first.name, own.unit)] = float(own(model)[0])
            if model.covariance and not chosen:
                cells[header(f"u({first.name})", own.unit)] = float(own.uncertainty(model)[0])
            if own.is_extrapolated(model).any() and not first.is_extrapolated(base).any():
                beyond.append(first.wording)
        if lacking := [c for c, x in cells.items() if np.isnan(x) and not c.startswith("u(")]:
            notes.append(f"no stable state for {', '.join(lacking)}")
        elif isinstance(varied, Fit) and varied.status != "converged":
            notes.append(f"the fit is {varied.status}")
        notes += [f"{name} is extrapolated beyond the step's data" for name in beyond]
        return cells | self._constant_cells(model), "; ".join(notes)

    def _misfit_cells(self, fit: Fit, misfit: Sequence[float]) -> dict[str, float]:
        """Return each data set's rms, in the baseline's unit, so that steps share a column."""
        unchanged = self.baseline.problem.data if isinstance(self.baseline, Fit) else ()
        sources = {(one.name, one.quantity): one for one in (*fit.problem.data, *unchanged)}
        cells = {}
        for one, size in zip(fit.problem.data, misfit, strict=True):
            own = self.display.of_data(sources[one.name, one.quantity])
            column = header(f"rms {one.name}", own.unit(one.quantity))
            cells[column] = float(own.convert(one.quantity, size, True))
        return cells

    def _constant_cells(self, model: Model) -> dict[str, float]:
        """Return the constants and, if the equation's form is unchanged, their shifts."""
        units, own = self.display.constant_units(model), model.constants
        cells = {
            header(name, unit): float(own[name] / size) for name, (unit, size) in units.items()
        }
        base = _model_of(self.baseline)
        if _form(base) == _form(model):
            for name, error in base.errors.items():
                if error > 0:
                    cells[f"shift {name}"] = float((own[name] - base.constants[name]) / error)
        return cells

    def combine(self, outcomes: Sequence[_Step]) -> Result:
        axes, refit = self.axes, self.options.refit
        table = pd.DataFrame([step["cells"] for step in outcomes])
        table["note"] = [step["note"] for step in outcomes]
        fitted = table[[not step["failed"] for step in outcomes]]
        misfits = [column for column in table if column.startswith("rms ")]
        # The columns that are followed, each with its name in a sentence
        followed = {column: f"The rms of {split_header(column)[0][4:]}" for column in misfits}
        for one in self.targets:
            if (column := header(one.name, one.unit)) in table:
                followed[column] = one.wording
        stepped = [f"shift {axis.key}" for axis in self.constants]
        shifts = [
            column
            for column in table
            if column.startswith("shift ") and column not in stepped
            if (self.settings or refit) and fitted[column].notna().all()
        ]
        errors = [column for column in table if column.startswith("u(")]
        digest = table[[*(axis.column for axis in axes), *followed, *errors, "note"]]
        template = "{count:,} of the {steps:,} steps: {note}."
        warnings = [
            Message("steps-amiss", template, count=len(rows), steps=len(table), note=note)
            for note, rows in table[table["note"] != ""].groupby("note", sort=False)
        ]
        how = "" if not self.constants else ", the others " + ("refitted" if refit else "held")
        return Result(
            f"Sweep of {' and '.join(setting_name(axis.key) for axis in axes)} in "
            f"{self.options.model}{how}",
            table,
            _findings(table, axes, followed, misfits, shifts),
            warnings + extrapolations(_model_of(self.baseline), self.targets),
            _figures(table, axes, followed, shifts),
            digest if len(table) <= _MOST_PRINTED else None,
        )


def _model_of(either: Fit | Model) -> Model:
    return either.model if isinstance(either, Fit) else either


def _form(model: Model) -> tuple[object, ...]:
    """Return what gives the constants their meaning: among other terms, n1 is another constant."""
    return model.units, *map(model.formula.options.get, ("terms", "reducing"))


@contextmanager
def _naming(changes: Changes) -> Iterator[None]:
    """Add the step's settings to any input error that arises in the block."""
    try:
        yield
    except InputError as error:
        step = "".join(f"with {path} = {value}, " for path, value in changes.items())
        raise InputError("{step}{cause}", step=step, cause=error.message) from None


def _with_constants_set(
    fit: Fit, chosen: Mapping[str, float], refit: bool
) -> tuple[Model, list[float]]:
    """Return the model with the chosen constants, and its rms on each data set.

    The other constants are held or, with `refit`, fitted again.
    """
    if refit and set(fit.problem.free) - chosen.keys():
        held = {name: Constraint(value, fixed=True) for name, value in chosen.items()}
        settings = replace(fit.settings, constraints={**fit.settings.constraints, **held})
        fit = fit_model(fit.problem.model, fit.problem.data, settings, fit.values)
    problem = replace(fit.problem, model=fit.problem.model.with_constants(chosen))
    unknowns = np.array([{**fit.values, **chosen}[name] for name in problem.names])
    errors = problem.split(problem.differences(problem.evaluate(unknowns).residuals))
    return fit.model.with_constants(chosen), [rms(own) for own in errors]


def _findings(
    table: pd.DataFrame,
    axes: Sequence[Axis[object]],
    followed: Mapping[str, str],
    misfits: list[str],
    shifts: list[str],
) -> list[str]:
    """Return a sentence on the range of each followed column, and one on the largest shift."""
    found = []
    for column, wording in followed.items():
        unit, cells = split_header(column)[1], table[column].dropna()
        if cells.empty:
            continue
        low, high = cells.min(), cells.max()
        # Enough digits to show two of the difference.
        digits = 2 + np.log10(cells.abs().max() / (high - low)) if high > low else 3
        least, most = (number_text(x, unit, int(np.clip(digits + 1, 3, 9))) for x in (low, high))
        if least == most:
            found.append(f"{wording} stays at {least}.")
        elif column in misfits:
            best = _step_text(axes, table.loc[cells.idxmin()])
            found.append(f"{wording} runs from {least}, at {best}, to {most}.")
        else:
            found.append(f"{wording} runs from {least} to {most}.")
    if shifts:
        sizes = table[shifts].abs().max()
        found.append(
            f"Of the fitted constants, {sizes.idxmax().removeprefix('shift ')} moves most: by up "
            f"to {number_text(sizes.max(), digits=2)} of its standard errors."
        )
    return found


def _step_text(axes: Sequence[Axis[object]], cells: Mapping[str, float | str]) -> str:
    def text(axis: Axis[object]) -> str:
        cell = cells[axis.column]
        return cell if isinstance(cell, str) else number_text(cell, split_header(axis.column)[1], 6)

    return " and ".join(f"{setting_name(axis.key)} = {text(axis)}" for axis in axes)


def _figures(
    table: pd.DataFrame,
    axes: Sequence[Axis[object]],
    followed: Mapping[str, str],
    shifts: list[str],
) -> list[Figure]:
    """Return figures along the longest numeric axis, with a series for each value of the next."""
    x, *others = sorted(axes, key=lambda axis: (isinstance(axis.cells[0], str), -len(axis.cells)))
    numbers = [cell for cell in x.cells if not isinstance(cell, str)]
    is_line = len(numbers) >= _FEWEST_IN_A_LINE and numbers == sorted(numbers)
    is_wide = numbers and 0 < _LOG_SPAN * min(numbers) <= max(numbers)
    mark: Literal["line", "points"] = "line" if is_line else "points"

    def figure(caption: str, layers: list[Layer], held: Sequence[Axis[object]]) -> Figure:
        if held:
            caption += f", at {_step_text(held, {axis.column: axis.cells[0] for axis in held})}"
        where = {axis.key: axis.cells[0] for axis in held}
        layers = [replace(layer, where=where) for layer in layers]
        return Figure(f"{caption}.", layers, x_scale="log" if is_wide else "linear")

    by = others[0].key if others else None
    figures = []
    for column, wording in followed.items():
        name, unit = split_header(column)
        caption, limits = f"{wording} at each step", None
        errors = table.get(header(f"u({name})", unit))
        if errors is not None and errors.max() > 0:
            caption += ", with its standard uncertainty"
            low, high = (table[column] - errors).min(), (table[column] + errors).max()
            limits = [low - (high - low) / 20, high + (high - low) / 20]
        drawn = figure(caption, [Layer(x.key, name, mark, by=by)], others[1:])
        figures.append(replace(drawn, y_range=limits))
    if shifts:
        layers = [Layer(x.key, name, mark, label=name.removeprefix("shift ")) for name in shifts]
        drawn = figure("How far each constant moves from the study's own fit", layers, others)
        figures.append(replace(drawn, y_label="shift in standard errors", zero_line=True))
    return figures
