"""The measurements that would most shrink the uncertainty of a property."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs
from amagat.analyses.display import Display
from amagat.analyses.result import Result
from amagat.analyses.sensitivity.fields import field_axes, field_figure, row_place
from amagat.analyses.sensitivity.targets import (
    Property,
    Sensitivity,
    Target,
    covariance_of,
    extrapolations,
    require_states,
    stated_targets,
)
from amagat.core.amounts import number_text
from amagat.core.errors import InputError
from amagat.core.grids import combinations
from amagat.core.messages import Message
from amagat.core.options.declaration import SI, Bounds, Grid, PhaseChoice, Value
from amagat.core.quantities import header, quantity
from amagat.core.units import parse_value, split_value
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model
from amagat.thermo.surrogate.posterior import Surrogate, half_width


@dataclass(frozen=True, kw_only=True)
class Candidates:
    """Measurements of one kind that could be made, and their standard uncertainty."""

    quantity: str
    uncertainty: Value
    at: Grid | None = None
    phase: PhaseChoice = "stable"


@dataclass(frozen=True, eq=False)
class _Aim:
    """The uncertainty that is to shrink, u or U95.

    It is expressed in whitened constants, which are independent and of unit variance.
    """

    label: str
    wording: str
    model: Model
    names: tuple[str, ...]
    factor: Array  # whitened constants × the model's own
    bias: Array | None = None  # of the equation, which no measurement removes

    @classmethod
    def of(cls, model: Model, aim: str, target: Target) -> "_Aim":
        covariance = covariance_of(model, "Choosing measurements")
        if aim == "u":
            factor = covariance.factor().T
            return cls("u", "standard uncertainty", model, covariance.names, factor)
        if not isinstance(surrogate := model.statistics.surrogate, Surrogate):
            raise InputError(model.why_no_expanded_uncertainty or "")
        bias, _ = model.error_of(target, surrogate)
        other = model.guiding(surrogate.equation).with_constants(surrogate.others)
        return cls("U95", "U95", other, surrogate.names, surrogate.factor, bias)

    def gradient(self, function: Target) -> tuple[Array, Array]:
        """Return the function's values, and its gradient by the whitened constants."""
        values, gradient = self.model.gradient(function, self.names)
        return values, self.factor @ gradient

    def size(self, deviation: Array) -> Array:
        """Return u or U95, whichever is the aim, for these standard deviations."""
        return deviation if self.bias is None else half_width(self.bias, deviation)


@dataclass(frozen=True, eq=False)
class _CandidateSet:
    """The candidates of one kind, with the model's gradient at each."""

    name: str  # in the table
    wording: str
    symbol: str
    grid: dict[str, Array]
    table: pd.DataFrame
    gradients: Array  # states × constants, over the uncertainty of the measurement


@dataclass(frozen=True, kw_only=True)
class NextMeasurement(Sensitivity):
    """A row for each candidate, best first, with the uncertainty left if it were measured.

    The column `pick` numbers a series of measurements, each the best after those before it.
    """

    name = "next-measurement"

    property: Property
    candidates: Annotated[Sequence[Candidates], Bounds(1)]
    picks: Annotated[int, Bounds(1, 1000)] = 5
    aim: Literal["u", "U95"] = "u"

    def calculate(self, inputs: Inputs) -> Result:
        model = inputs.model(self.model)
        display = inputs.display.of(model)
        (target,) = stated_targets([self.property], display)
        require_states(model, [target])
        aim = _Aim.of(model, self.aim, target)
        wanted = aim.gradient(target)[1][:, 0]
        if not np.linalg.norm(wanted) > 0:
            raise InputError(f"{target.name} has no {aim.wording}. Choose another property.")
        kinds: list[_CandidateSet] = []
        for stated in self.candidates:
            kinds.append(_candidate_set(stated, model, aim, display, [one.name for one in kinds]))
        table = pd.concat([kind.table for kind in kinds], ignore_index=True)
        notes, states = table.pop("note"), table.columns[1:]
        gradients = np.concatenate([kind.gradients for kind in kinds])
        table = table.join(_gains(wanted, gradients, self.picks, target.unit, aim)).assign(
            note=notes
        )
        table = table.sort_values(
            "reduction [%]", ascending=False, kind="stable", ignore_index=True
        )
        picked = table.dropna(subset="pick").sort_values("pick").astype({"pick": int})
        if picked.empty:
            raise InputError("the model has a state for no candidate. Choose others.")
        figures = [
            field_figure(
                f"By how much one more measurement of {kind.symbol} would shrink the uncertainty "
                f"of {target.wording}.",
                kind.grid,
                display,
                "reduction",
                "measurement",
                [kind.name],
                "points",  # the rows are in order of merit
            )
            for kind in kinds
            if np.isfinite(kind.gradients).any()
        ]
        return Result(
            f"Where to measure next, for {target.wording}",
            table,
            _findings(table, picked, kinds, target, aim),
            extrapolations(model, [target]) + _warnings(table, picked, kinds, self.picks, aim),
            figures,
            picked[
                [
                    "pick",
                    "measurement",
                    *states,
                    header(f"{aim.label} after picks", target.unit),
                    "note",
                ]
            ],
        )


def _candidate_set(
    stated: Candidates, model: Model, aim: _Aim, display: Display, taken: list[str]
) -> _CandidateSet:
    measured, (number, unit) = quantity(stated.quantity), split_value(stated.uncertainty)
    grid = field_axes(measured.name, stated.at, model, display)
    field = Target(measured.name, combinations(grid), stated.phase)
    values, gradient = aim.gradient(field)
    if unit == "%":
        sigma = number / 100 * np.abs(values)
    else:
        size = parse_value(stated.uncertainty, field.unit, display.conventions, difference=True)
        sigma = np.full(len(values), size)
    error = number_text(number, unit)
    if isinstance(stated.uncertainty, SI):
        error = display.text(measured.name, number, difference=True)
    if not number > 0:
        raise InputError(f"The uncertainty of {measured.name} is not positive. Make it so.")
    error += f" ({len(taken) + 1})" * (f"{measured.name} ± {error}" in taken)
    name, wording = f"{measured.name} ± {error}", f"{measured.symbol} ± {error}"
    notes = np.select(
        [np.isnan(values), sigma == 0, field.is_extrapolated(model)],
        ["no stable state", "zero, so no percentage of it", "beyond the fitted data"],
        "",
    )
    table = pd.DataFrame({"measurement": name, **display.conditions(field.states), "note": notes})
    gradients = (gradient / np.where(sigma > 0, sigma, np.nan)).T
    return _CandidateSet(name, wording, measured.symbol, grid, table, gradients)


def _gains(wanted: Array, gradients: Array, picks: int, unit: str, aim: _Aim) -> pd.DataFrame:
    """Return the uncertainty after each candidate alone, and after each pick of the series."""
    now = aim.size(np.linalg.norm(wanted[None], axis=1))[0]
    after = aim.size(_uncertainty_after(wanted, gradients, np.eye(len(wanted))))
    last = header(f"{aim.label} after picks", unit)
    series = pd.DataFrame(_greedy_picks(wanted, gradients, picks), columns=["row", "pick", last])
    series[last] = aim.size(series[last].to_numpy(float))
    alone = {header(f"{aim.label} now", unit): now, header(f"{aim.label} after", unit): after}
    table = pd.DataFrame(alone | {"reduction [%]": 100 * (1 - after / now)})
    return table.join(series.set_index("row").astype({"pick": "Int64"}))


def _uncertainty_after(wanted: Array, rows: Array, covariance: Array) -> Array:
    """Return the standard deviation that each candidate would leave.

    The variance is g·C·g − (g·C·j)²/(1 + j·C·j), where g is `wanted` and j is the candidate's
    weighted gradient.
    """
    spread = rows @ covariance
    gain = (spread @ wanted) ** 2 / (1 + np.sum(spread * rows, axis=1))
    return np.sqrt(np.maximum(wanted @ covariance @ wanted - gain, 0))


def _greedy_picks(wanted: Array, rows: Array, picks: int) -> list[tuple[int, int, float]]:
    """Pick the best candidate again and again. Return each one's row, number and u after it."""
    rows, covariance, series = rows.copy(), np.eye(len(wanted)), []
    for pick in range(1, min(picks, np.isfinite(rows).all(axis=1).sum()) + 1):
        after = _uncertainty_after(wanted, rows, covariance)
        best = int(np.nanargmin(after))
        series.append((best, pick, after[best]))
        spread = covariance @ rows[best]
        covariance = covariance - np.outer(spread, spread) / (1 + spread @ rows[best])
        rows[best] = np.nan  # each state is picked once
    return series


def _findings(
    table: pd.DataFrame,
    picked: pd.DataFrame,
    kinds: Sequence[_CandidateSet],
    target: Target,
    aim: _Aim,
) -> list[str]:
    def size(row: pd.Series, column: str) -> str:
        return number_text(row[header(f"{aim.label} {column}", target.unit)], target.unit, 2)

    wording = {kind.name: kind.wording for kind in kinds}
    best, last = picked.iloc[0], picked.iloc[-1]
    found = [
        f"The best next measurement is {wording[best['measurement']]} at {row_place(best)}. It "
        f"would bring the {aim.wording} of {target.wording} from "
        f"{size(best, 'now')} to {size(best, 'after')}."
    ]
    if len(picked) > 1:
        found.append(f"All {len(picked)} picks would bring it to {size(last, 'after picks')}.")
    if aim.bias is not None and abs(aim.bias[0]) > best[header("U95 now", target.unit)] / 2:
        found.append(
            f"The equation itself is off by {number_text(abs(aim.bias[0]), target.unit, 2)} there, "
            "which no measurement mends. Another equation would help more."
        )
    best_of_kind = table.dropna(subset="reduction [%]").drop_duplicates("measurement")
    for _, row in best_of_kind[~best_of_kind["measurement"].isin(picked["measurement"])].iterrows():
        found.append(
            f"No pick is of {wording[row['measurement']]}. The best of that kind, at "
            f"{row_place(row)}, would alone bring it to {size(row, 'after')}."
        )
    return found


def _warnings(
    table: pd.DataFrame, picked: pd.DataFrame, kinds: Sequence[_CandidateSet], picks: int, aim: _Aim
) -> list[Message]:
    found = []
    for kind in kinds:
        rows = table[table["measurement"] == kind.name]
        for note, lost in rows[rows["reduction [%]"].isna()].groupby("note", sort=False):
            template = (
                "{lost:,} of the {count:,} candidates of {kind} are left out, such as that at "
                "{place} ({note})."
            )
            counts = {"lost": len(lost), "count": len(rows), "place": row_place(lost.iloc[0])}
            found.append(
                Message("candidates-lost", template, kind=kind.wording, note=note, **counts)
            )
    if len(picked) < picks:
        template = "Only {made} of {picks} picks are made, as no candidate is picked twice."
        found.append(Message("few-candidates", template, made=len(picked), picks=picks))
    if aim.bias is None and (beyond := int((picked["note"] != "").sum())):
        template = (
            "{count} of the picks lie beyond the fitted data. Their gain holds only if the "
            "equation is right there."
        )
        found.append(Message("picks-extrapolated", template, count=beyond))
    return found
