"""What the terminal says of a fit."""

import pandas as pd

from amagat.analyses.display import Display
from amagat.analyses.fit.constants import (
    CHECK_DIGITS,
    check_values,
    exponents,
    in_readable_unit,
    other_constants,
    rounded_constants,
)
from amagat.analyses.fit.uncertainty_budget import budget_summary
from amagat.api.workspace import Workspace
from amagat.core.amounts import number_text
from amagat.core.formatting import listed
from amagat.core.messages import worded
from amagat.core.quantities import split_header
from amagat.core.units import pretty_unit
from amagat.fitting.diagnostics.lack_of_fit import POOR_FORM
from amagat.fitting.record import FitRecord
from amagat.fluids.ideal_gas import NO_HEAT_CAPACITY
from amagat.thermo.model import Model


def fit_summary(workspace: Workspace) -> str:
    return "\n\n".join(_model_summary(workspace, name) for name in workspace.study.fitted)


def comparison_summary(workspace: Workspace) -> str:
    if "model-comparison" not in workspace.study.results("calculations"):
        return ""
    comparison = workspace.result("derived/model-comparison")
    return "\n".join([_plain_table(comparison.digest), *comparison.summary])


def _model_summary(workspace: Workspace, name: str) -> str:
    from amagat.report.sentences import origin_of_errors

    model, record, display = workspace.model(name), workspace.fit_record(name), workspace.display
    assert record is not None
    assert model.covariance is not None
    voice = display.of(model).voice("command")
    of = f" for {model.fluid}" if model.fluid else ""
    lines = [f"{model.formula.title}{of}: {record.points:,} points, {record.status}"]
    leading = [one for one in record.warnings if one.kind == POOR_FORM]
    lines += [f"Warning: {text}" for text in worded(leading, voice)]
    lines += _constant_lines(model, record, display)
    for label, found in record.instrument.items():
        error = "(fixed)" if found.stderr is None else f"± {_two_digits(found.stderr)}"
        width = model.statistics.nuisance_uncertainties.get(label)
        words = [label, f"{found.value:.7g}", error, pretty_unit(found.unit)]
        words += [f"(U95 ± {_two_digits(width)})"] if width else []
        lines.append("  " + " ".join(filter(None, words)))
    lines += [*workspace.result(f"residuals/{name}").summary, *budget_summary(model)]
    lines += record.notes
    lacks_ideal_gas = model.formula.is_equation and not (model.has_ideal_gas or model.isothermal)
    lines += [NO_HEAT_CAPACITY] * lacks_ideal_gas
    lines.append(origin_of_errors(record, model.covariance.scaled))
    warnings = [f"Warning: {text}" for text in worded(record.warnings[len(leading) :], voice)]
    return "\n".join([*worded(lines, voice), *warnings])


def _constant_lines(model: Model, record: FitRecord, display: Display) -> list[str]:
    """List the constants with digits enough to be typed back in, and a value to check them by."""
    rounded, terms, lines = rounded_constants(model, record, display), exponents(model), []
    constants = {name: in_readable_unit([one])[0] for name, one in rounded.items()}
    parts = {name: one.text.partition(".") for name, one in constants.items()}
    before = max(len(whole) for whole, _, _ in parts.values())
    after = max(len(point + rest) for _, point, rest in parts.values())
    for name, one in constants.items():
        whole, point, rest = parts[name]
        error = "(fixed)" if one.error is None else f"± {_two_digits(one.error)}"
        powers = terms.loc[name].dropna().items() if name in terms.index else ()
        last = "  ".join(f"{key}={value:g}" for key, value in powers) or pretty_unit(one.unit)
        value = f"{whole:>{before}}{point + rest:<{after}}"
        lines.append(f"  {name:<{max(map(len, constants))}}  {value} {error:<11} {last}".rstrip())
    if len(checks := check_values(model, record, display)):
        row = {split_header(str(text)): x for text, x in checks.iloc[len(checks) // 2].items()}
        told = [f"{name} = {number_text(x, unit, CHECK_DIGITS)}" for (name, unit), x in row.items()]
        given = [name for name, _ in row].index("p")
        lines.append(f"  With {listed(other_constants(model))}.")
        lines.append(f"  To check them: {listed(told[:given])} give {told[given]}.")
    return lines


def _two_digits(value: float) -> str:
    """Write a number to two digits without an exponent, like 8100."""
    return f"{float(f'{value:.2g}'):.7g}"


def _plain_table(frame: pd.DataFrame) -> str:
    shown = frame.dropna(axis="columns", how="all").rename(columns=pretty_unit)
    return shown.to_string(index=False, na_rep="", float_format=lambda x: number_text(x, digits=4))
