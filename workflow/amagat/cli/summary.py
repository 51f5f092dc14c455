"""What the terminal says of a fit."""

import pandas as pd

from amagat.analyses.uncertainty_budget import budget_summary
from amagat.fluids.ideal_gas import NO_HEAT_CAPACITY
from amagat.messages import worded
from amagat.results.display import number_text
from amagat.study.workspace import Workspace
from amagat.units import pretty_unit


def fit_summary(workspace: Workspace) -> str:
    return "\n\n".join(_model_summary(workspace, name) for name in workspace.study.fitted)


def comparison_summary(workspace: Workspace) -> str:
    if "model-comparison" not in workspace.study.results("calculations"):
        return ""
    comparison = workspace.result("derived/model-comparison")
    return "\n".join([_plain_table(comparison.digest), *comparison.summary])


def _model_summary(workspace: Workspace, name: str) -> str:
    from amagat.report.quality import origin_of_errors

    model, record, display = workspace.model(name), workspace.fit_record(name), workspace.display
    assert record is not None
    assert model.covariance is not None
    errors, voice = model.errors, display.of(model).voice("command")
    of = f" for {model.fluid}" if model.fluid else ""
    lines = [f"{model.formula.title}{of}: {record.points:,} points, {record.status}"]
    for constant, (unit, size) in display.constant_units(model).items():
        error = f"± {_two_digits(errors[constant] / size)}" if constant in errors else "(fixed)"
        value = model.constants[constant] / size
        lines.append(f"  {constant:<6}{value:>14.7g} {error:<11} {pretty_unit(unit)}".rstrip())
    for label, found in record.systematic.items():
        lines.append(f"  {label} {found.value:.7g} ± {found.stderr:.2g} {found.unit}")
    lines += [*workspace.result(f"residuals/{name}").summary, *budget_summary(model)]
    lines += record.notes
    lines += [] if model.ideal_gas or model.isothermal else [NO_HEAT_CAPACITY]
    lines.append(origin_of_errors(record, model.covariance.scaled))
    warnings = [f"Warning: {text}" for text in worded(record.warnings, voice)]
    return "\n".join([*worded(lines, voice), *warnings])


def _two_digits(value: float) -> str:
    """8100, not 8.1e+03"""
    return f"{float(f'{value:.2g}'):.7g}"


def _plain_table(frame: pd.DataFrame) -> str:
    shown = frame.dropna(axis="columns", how="all").rename(columns=pretty_unit)
    return shown.to_string(index=False, na_rep="", float_format=lambda x: number_text(x, digits=4))
