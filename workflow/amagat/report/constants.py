"""The equations of a study, and their constants."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from amagat.report.document import Block, Cell, Fold, Gallery, Row, Section, Table, Text
from amagat.report.equations import equation
from amagat.report.labels import heading, plain, unit_text
from amagat.report.numbers import fixed, listed, magnitude, outer_power, power_of_ten, rounded
from amagat.report.quality import statistics_table, verdict
from amagat.report.results import pictures
from amagat.report.tables import csv_download, error_cell
from amagat.results.display import number_text
from amagat.results.result import Figure, Layer, Result
from amagat.study.models import constant_units
from amagat.study.workspace import Workspace
from amagat.thermo.model import Model

_MOST_CONSTANTS = 12  # given ones beyond these are folded
_GIVEN_DIGITS = 7
_NOUNS = ("equation", "formula", "series", "coefficients")
_COMMON_WORDS = ("Virial", "Custom")


@dataclass(frozen=True, eq=False)
class Named:
    """A model of the study."""

    name: str
    model: Model
    fit: dict[str, Any] | None

    @property
    def status(self) -> str:
        return self.fit["status"] if self.fit else "given"

    @property
    def is_doubtful(self) -> bool:
        return self.status not in ("given", "converged")

    @property
    def subject(self) -> str:
        """Its equation, as a sentence names it."""
        title = self.model.formula.title
        if not any(noun in title for noun in _NOUNS):
            return f"the {title} equation"
        if title.startswith(_COMMON_WORDS):
            return f"the {title.lower()}"
        return title if "'s " in title else f"the {title}"


def named_models(workspace: Workspace) -> dict[str, Named]:
    return {
        name: Named(name, workspace.model(name), workspace.fit_record(name))
        for name in workspace.study.models
    }


def equations_section(workspace: Workspace, models: Sequence[Named]) -> Section:
    """Models that share an equation stand side by side."""
    groups: dict[str, list[Named]] = {}
    for one in models:
        groups.setdefault(one.model.formula.latex, []).append(one)
    titles = [group[0].model.formula.title for group in groups.values()]
    sections = [
        Section(
            f"equation-{group[0].name}",
            title + f" ({', '.join(one.name for one in group)})" * (titles.count(title) > 1),
            _equation_blocks(workspace, group),
        )
        for title, group in zip(titles, groups.values(), strict=True)
    ]
    return Section("equations", "Equations and constants", sections)


def equation_with_constants(workspace: Workspace, group: Sequence[Named], name: str) -> list[Block]:
    formula, table = group[0].model.formula, _constants_table(workspace, group, name)
    long = len(formula.units) > _MOST_CONSTANTS and not any(one.fit for one in group)
    return [
        equation(formula.latex),
        Fold(f"The {len(formula.units)} constants", [table]) if long else table,
    ]


def _equation_blocks(workspace: Workspace, group: Sequence[Named]) -> list[Block]:
    fitted = [one for one in group if one.fit]
    citation = workspace.study.settings.get("citation", "")
    sources = [
        f"{one.name}: {one.model.source}"
        for one in group
        if not one.fit and one.model.source not in ("", citation)
    ]
    blocks = equation_with_constants(workspace, group, f"constants-{group[0].name}")
    blocks.append(Text(sources, "note"))
    if fitted:
        blocks.append(statistics_table(workspace, {one.name: one.fit for one in group if one.fit}))
    for one in fitted:
        blocks += _fit_details(workspace, one)
    return blocks


def _constants_table(workspace: Workspace, group: Sequence[Named], name: str) -> Table:
    units = [constant_units(workspace, one.model) for one in group]
    rows, records = [], []
    for constant, (unit, _) in units[0].items():
        pairs = [
            (one.model.constants[constant] / size, one.model.errors.get(constant, np.nan) / size)
            for one, (_, size) in zip(group, (own[constant] for own in units), strict=True)
        ]
        power = _shared_power(pairs)
        cells = [Cell(heading(constant))]
        for one, (value, error) in zip(group, pairs, strict=True):
            number, spread = rounded(value / 10.0**power, error / 10.0**power, _GIVEN_DIGITS)
            cells.append(Cell.of(number, "number"))
            if one.model.errors:
                cells.append(
                    error_cell(spread)
                    if constant in one.model.errors
                    else Cell.of("fixed", "error")
                )
            records.append((one.name, constant, value, error, unit, one.status))
        cells.append(Cell.of(f"{power_of_ten(power) if power else ''} {unit_text(unit)}".strip()))
        rows.append(Row(cells))
    fluids = len({one.model.fluid for one in group}) > 1
    head = [Cell.of("constant")]
    for one in group:
        fluid = (one.model.fluid or "") * fluids
        title = one.name + f" ({fluid})" * (fluid.lower() not in one.name.lower())
        title += f" ({one.status})" * one.is_doubtful
        head.append(
            Cell.of(title, "number" + " doubtful" * one.is_doubtful, 1 + bool(one.model.errors))
        )
    caption = f"Constants of {group[0].subject}"
    caption += ", with their standard errors." if any(one.model.errors for one in group) else "."
    frame = pd.DataFrame(
        records, columns=["model", "constant", "value", "u(value)", "unit", "status"]
    )
    return Table(
        name,
        plain(caption),
        [Row([*head, Cell.of("unit")])],
        rows,
        downloads=[csv_download(name, frame)],
    )


def _shared_power(pairs: Sequence[tuple[float, float]]) -> int:
    """The power of ten that goes with the unit, so that no number ends in zeros that only pad."""
    sizes = np.abs(pairs)
    largest = np.max(sizes, where=np.isfinite(sizes), initial=0)
    return magnitude(largest) if (sizes[:, 1] >= 99.5).any() else outer_power(largest)


def _fit_details(workspace: Workspace, one: Named) -> list[Block]:
    assert one.fit is not None
    model, covariance = one.model, one.model.covariance
    notes = [*one.fit["notes"], _conventions(model)]
    folded: list[Block] = [Text(notes, "note")]
    outcome = verdict(one.name, one.fit, bool(covariance and covariance.scaled))
    shown: list[Block] = [
        Text([outcome], "warning" if one.is_doubtful else ""),
        Text(one.fit["warnings"], "note"),
    ]
    if covariance and len(covariance.names) > 1:
        matrix = pd.DataFrame(
            covariance.correlation, list(covariance.names), list(covariance.names)
        )
        folded.append(_correlation_table(one.name, matrix))
        if one.name == workspace.study.main and len(matrix) > 2:
            shown.append(_correlation_figure(workspace, one.name, matrix))
    return [*shown, Fold(f"Notes and correlations of “{one.name}”", folded)]


def _conventions(model: Model) -> str:
    own = model.conventions
    facts = [
        f"R = {number_text(own.gas_constant, 'J/(mol*K)', 8)}",
        f"an ice point of {number_text(own.ice_point, 'K', 6)}",
    ]
    if own.molar_mass:
        facts.append(f"a molar mass of {number_text(1000 * own.molar_mass, 'g/mol', 7)}")
    if model.ideal_gas:
        source = model.ideal_gas.source
        facts.append(
            f"the ideal-gas heat capacity of {'the study' if source == 'polynomial' else source}"
        )
    return f"The model takes {listed(facts)}."


def _correlation_table(model: str, matrix: pd.DataFrame) -> Table:
    def cell(value: float) -> Cell:
        level = sum(abs(value) > limit for limit in (0.5, 0.9, 0.99))
        return Cell.of(fixed(value, 3), f"number {'above' if value > 0 else 'below'}-{level}")

    rows = [
        Row(
            [
                Cell(heading(name)),
                *(cell(x) if j < i else Cell(style="number") for j, x in enumerate(row[:-1])),
            ]
        )
        for i, (name, row) in enumerate(zip(matrix.index, matrix.to_numpy(), strict=True))
        if i
    ]
    head = Row([Cell(), *(Cell(heading(name), "number") for name in matrix.columns[:-1])])
    name = f"correlations-{model}"
    return Table(
        name,
        plain(f"Correlations between the constants of “{model}”."),
        [head],
        rows,
        "Tints deepen at 0.5, 0.9 and 0.99.",
        [csv_download(name, matrix.rename_axis("constant").reset_index())],
    )


def _correlation_figure(workspace: Workspace, model: str, matrix: pd.DataFrame) -> Gallery:
    names = np.array(matrix.index, dtype=object)
    rows, columns = np.tril_indices(len(names))
    frame = pd.DataFrame(
        {"x": names[columns], "y": names[rows], "correlation": matrix.to_numpy()[rows, columns]}
    )
    caption = (
        f"Correlations between the constants of “{model}”. Near ±1 the data fix only a "
        "combination of the two, so their errors must not be taken as independent."
    )
    figure = Figure(caption, [Layer("x", "y", "map", z="correlation")])
    return pictures(workspace, f"correlations-{model}", Result("", frame, figures=[figure]))
