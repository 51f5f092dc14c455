"""Fit a polynomial to each measured property."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from amagat.core.errors import FitError, InputError
from amagat.core.messages import Message, Setting
from amagat.fitting.data import extent
from amagat.fitting.data.measurements import (
    Measurements,
    all_temperatures,
    count_isotherms,
    sources,
)
from amagat.fitting.data.weights import (
    has_uncertainty,
    nominal_uncertainty,
    sigmas,
)
from amagat.fitting.diagnostics.goodness import with_chosen_terms
from amagat.fitting.fit import fit_model
from amagat.fitting.formulation import build_problem, check_data, counted, fitted_rows
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.selection.correlations.degrees import (
    HELD,
    ROUNDING,
    Degrees,
    best_degrees,
    degree_steps,
    measured_values,
    middle,
    most_degree,
    pressure_cautions,
    with_cautions,
)
from amagat.fitting.solving.solver import Solution, solve
from amagat.models.correlations.polynomial import LOGARITHMIC, Polynomial
from amagat.models.correlations.properties import FORMS_OF_DENSITY
from amagat.thermo.model import Model

_HIGHEST_IN_PRESSURE = 5


def function_of(quantity: str) -> str:
    """Return the property whose function a measured quantity helps to fix."""
    return "rho" if quantity in FORMS_OF_DENSITY else quantity


def by_property(data: Sequence[Measurements]) -> dict[str, list[Measurements]]:
    groups: dict[str, list[Measurements]] = {}
    for one in data:
        groups.setdefault(function_of(one.quantity), []).append(one)
    return groups


def can_fix_a_function(data: Sequence[Measurements]) -> bool:
    """Return whether the values of one property outnumber the constants of its simplest function.

    That has a slope in each of T and p that varies.
    """
    points = sum(map(len, data))
    if points < 2:
        return False
    is_liquid = bool((extent.phases(data) == "liquid").all())
    return points > 1 + (count_isotherms(data) > 1) + extent.spans_pressures(data, is_liquid)


class _Curve(NamedTuple):
    """The polynomial of one property, fitted alone."""

    degrees: list[int]
    solution: Solution


def fit_polynomial(
    options: Mapping[str, object], model: Model, data: Sequence[Measurements], settings: FitSettings
) -> Fit:
    """Fit a polynomial to each property. `options` may state degrees; `model` gives all else."""
    data = fitted_rows(model, data)
    check_data(data, settings)
    degrees = options.get("degrees")
    stated = Polynomial(degrees).degrees if isinstance(degrees, Mapping) else {}
    groups, labels = by_property(data), extent.phases(data)
    for name in stated.keys() - groups.keys():
        raise InputError(f"the degrees name {name}, of which there are no data. Leave it out.")
    is_liquid = extent.is_liquid(data, model.fluid)
    if not is_liquid and (labels == "liquid").any():
        raise FitError(
            "one polynomial cannot follow both the gas and the liquid",
            "Keep one of them, as with {select}.",
            select=Setting("select", {"phase": "liquid"}),
        ).at(sources(data))
    is_gas = (labels == "gas").all() or bool(model.real_fluid)
    phase = "" if not labels.size else "liquid" if is_liquid else "gas" if is_gas else ""
    curves = {
        name: _fit_curve(name, model, own, settings, stated.get(name), phase)
        for name, own in groups.items()
    }
    formula = Polynomial(
        {name: curve.degrees for name, curve in curves.items()},
        {name: extent.ranges(own) for name, own in groups.items()},
        phase,
    )
    start: dict[str, float] = {}
    for _, solution in curves.values():
        formula, start = formula.with_constants(solution.model.constants), start | solution.values
    if settings.scale_covariance and len(curves) > 1 and settings.weights == "equal":
        data = _weighed_by_scatter(data, curves)
    fit = fit_model(replace(model, formula=formula), data, settings, start)
    for name, own in groups.items():
        fit = with_cautions(fit, pressure_cautions(name, own, is_liquid))
    told = "; ".join(f"{name}, {_degrees_text(curve.degrees)}" for name, curve in curves.items())
    text = f"The degrees {'are' if stated else 'that the data support are'}: {told}."
    return with_chosen_terms(fit, Message("chosen-terms", text))


def _degrees_text(degrees: Sequence[int]) -> str:
    return f"{degrees[0]} in T" + f" and {len(degrees) - 1} in p" * (len(degrees) > 1)


def _fit_curve(
    name: str,
    model: Model,
    data: Sequence[Measurements],
    settings: FitSettings,
    stated: Sequence[int] | None,
    phase: str,
) -> _Curve:
    if not stated and not can_fix_a_function(data):
        raise FitError(
            f"{counted(sum(map(len, data)), 'value')} of {name} cannot fix a function and its "
            "errors",
            "Add points.",
        ).at(sources(data))
    ranges, T = extent.ranges(data), all_temperatures(data)
    p = extent.states(data)[1] if "p" in ranges else 0 * T
    held = {f"{axis}0({name})": middle(limits) for axis, limits in ranges.items()}
    values = np.concatenate([measured_values(one, model) for one in data])
    relative = np.concatenate([sigmas(one) / np.where(one.values, one.values, 1) for one in data])
    target, sigma = np.abs(relative), np.abs(relative * np.where(values, values, 1))
    target, sigma = (np.log(values), target) if name in LOGARITHMIC else (values, sigma)

    def solved(degrees: Degrees, near: Solution | None) -> Solution:
        formula = Polynomial({name: degrees}, {name: ranges}, phase)
        rules = {key: x for key, x in settings.constraints.items() if key in formula.units}
        own = replace(settings, constraints=rules)
        known = {key: x for key, x in (held | own.given).items() if key in formula.units}
        formula = formula.with_constants(known)
        x, y = formula.variables(name, T, p)
        terms = formula.terms(name)
        columns = np.column_stack([x**i * y**j / sigma for i, j in terms.values()])
        start = dict(zip(terms, np.linalg.lstsq(columns, target / sigma)[0], strict=True))
        problem = build_problem(replace(model, formula=formula), data, own)
        return solve(problem, problem.vector(start), own.loss, near=True)

    most = most_degree(count_isotherms(data))
    has_pressures = extent.spans_pressures(data, phase == "liquid")
    isobars = len(np.unique(np.round(50 * p / p.max()))) if has_pressures else 1
    longest = 1 + min(most_degree(isobars), _HIGHEST_IN_PRESSURE)

    def moves(degrees: Degrees) -> Iterator[Degrees]:
        """Yield neighbouring degrees that do not rise with the power of p."""
        padded = (*degrees, *[HELD] * (longest - len(degrees)))
        floor = (*lowest, *[HELD] * (longest - len(lowest)))
        for step in degree_steps(padded, floor, [most] * longest):
            if list(step) == sorted(step, reverse=True):
                yield tuple(degree for degree in step if degree != HELD)

    lowest = tuple(stated or [min(most, 1), *[0] * has_pressures])
    best = best_degrees(lowest, (lambda _: ()) if stated else moves, solved, settings.loss)
    chosen = best.model.formula
    assert isinstance(chosen, Polynomial)
    return _Curve(chosen.degrees[name], best)


def _weighed_by_scatter(
    data: Sequence[Measurements], curves: Mapping[str, _Curve]
) -> list[Measurements]:
    """Weigh each property by its own scatter, so that its errors do not rest on the others'.

    The properties share no constant, so this moves none. Those with stated uncertainties keep
    their common reduced χ².
    """
    variances = {name: _variance(curve.solution) for name, curve in curves.items()}
    freedoms = {
        name: len(one.residuals) - len(one.unknowns)
        for name, (_, one) in curves.items()
        if all(map(has_uncertainty, one.problem.data))
    }
    common = sum(variances[name] * count for name, count in freedoms.items())
    common = common / sum(freedoms.values()) if freedoms else 1.0

    def weighed(one: Measurements) -> Measurements:
        ratio = variances[function_of(one.quantity)] / common
        if has_uncertainty(one):
            return replace(one, weight=one.weight / ratio)
        return replace(one, nominal=nominal_uncertainty(one) * ratio**0.5)

    return list(map(weighed, data))


def _variance(solution: Solution) -> float:
    problem = solution.problem
    return max(solution.variance, (ROUNDING * problem.signal) ** 2 / problem.known)
