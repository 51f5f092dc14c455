"""Fit `tait` and `polynomial`, with the degrees that the data support by the criterion BIC."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from amagat.core.errors import FitError, InputError
from amagat.core.formatting import listed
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
    robust_deviation,
    sigmas,
)
from amagat.fitting.diagnostics.goodness import with_chosen_terms
from amagat.fitting.fit import fit_model
from amagat.fitting.formulation import build_problem, check_data, counted, fitted_rows
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.solving.solver import Solution, solve
from amagat.models.base import Formula
from amagat.models.correlations.polynomial import LOGARITHMIC, Polynomial
from amagat.models.correlations.properties import FORMS_OF_DENSITY, SLOPES_OF_DENSITY
from amagat.models.correlations.tait import USUAL_C, Tait
from amagat.numerics.arrays import Array
from amagat.numerics.rounding import significant
from amagat.numerics.subsets import bic, constant_cost, descend
from amagat.thermo.model import Model

Degrees: TypeAlias = tuple[int, ...]

_HIGHEST_DEGREE, _HIGHEST_IN_PRESSURE = 7, 5
_HIGHEST_OF_B, _HIGHEST_OF_C = 4, 2
_HELD = -1  # in place of the degree of Tait's C
_ROUNDING = 1e-9  # of the values; a fit that is closer than this is no better for it
_OUTLYING = 4.0  # robust standard deviations
_TRIED_B = np.geomspace(1e6, 1e9, 13)  # Pa; B + p0 of a liquid near its critical point, to a melt
_AMBIENT, _WELL_ABOVE_AMBIENT = 1e5, 1e6  # Pa
_ALONG_A_CURVE = (
    "The pressure of the values of {quantity} changes only together with their temperature, so "
    "their polynomial holds along those states alone, and not at other pressures."
)
_PARTLY_COMPRESSED = (
    "The higher pressures of {quantity} were measured over less than half its range of "
    "temperature. At other temperatures its dependence on pressure may be far off, whatever the "
    "uncertainties say."
)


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


def fit_tait(
    options: Mapping[str, object], model: Model, data: Sequence[Measurements], settings: FitSettings
) -> Fit:
    """Fit Tait's equation. `options` may state its degrees, and `model` gives all else."""
    data = fitted_rows(model, data)
    check_data(data, settings)
    volumetric = [one for one in data if one.observable.is_volumetric]
    _require_compressed_liquid(model, data, volumetric)
    ranges = {"rho": extent.ranges(data)}
    held = {"T0": _middle(ranges["rho"]["T"]), "p0": _reference_pressure(volumetric)}

    def formula(degrees: Degrees) -> Formula:
        named = zip(("rho", "B", "C"), degrees, strict=True)
        own = {name: degree for name, degree in named if degree != _HELD}
        return Tait(own, ranges).with_constants(held)

    highest: Degrees
    if stated := _stated_degrees(options):
        lowest = highest = (stated["rho"], stated["B"], stated.get("C", _HELD))
    else:
        most = _most_degree(count_isotherms(data))
        highest = (most, min(most, _HIGHEST_OF_B), min(most, _HIGHEST_OF_C))
        # The constants that the user names must be in the equation.
        named = [
            max(
                (int(key[-1]) for key in settings.constraints if key[:-1] == name),
                default=default,
            )
            for name, default in (("rho", 0), ("B", 0), ("C", _HELD))
        ]
        lowest = (max(named[0], min(most, 1)), named[1], named[2])
        highest = tuple(map(max, highest, lowest))

    def solved(degrees: Degrees, near: Solution | None) -> Solution:
        own = replace(model, formula=formula(degrees))
        problem = build_problem(own, data, settings)
        start = near.model.constants | near.values if near else _tait_start(problem.model, data)
        first = problem.vector(dict.fromkeys(problem.free, 0.0) | start)
        return solve(problem, first, settings.loss, near=bool(near))

    best = _best_degrees(
        lowest, lambda degrees: _steps(degrees, lowest, highest), solved, settings.loss
    )
    fit = fit_model(replace(model, formula=best.model.formula), data, settings, best.values)
    fit = _with_cautions(fit, _pressure_cautions("rho", data, True))
    tait = fit.model.formula
    assert isinstance(tait, Tait)
    told = listed(f"{degree} for {name}" for name, degree in tait.degrees.items())
    text = f"The degrees in T {'are' if stated else 'that the data support are'} {told}."
    text += "" if "C" in tait.degrees else f" C is held at its usual value, {USUAL_C}."
    return with_chosen_terms(fit, Message("chosen-terms", text))


def _stated_degrees(options: Mapping[str, object]) -> dict[str, int] | None:
    degrees = options.get("degrees")
    return Tait(degrees).degrees if isinstance(degrees, Mapping) else None


def _require_compressed_liquid(
    model: Model, data: Sequence[Measurements], volumetric: Sequence[Measurements]
) -> None:
    auto = Setting("model", "auto")
    if not volumetric:
        raise FitError("tait needs densities", "Add some, or use {auto}.", auto=auto).at(
            sources(data)
        )
    if not extent.is_liquid(data, model.fluid):
        has_some = "liquid" in extent.phases(data)
        raise FitError(
            f"tait is for a liquid, and {'some of ' * has_some}these states are not liquid",
            "Use {auto}" + (", or keep the liquid with {select}." if has_some else "."),
            auto=auto,
            select=Setting("select", {"phase": "liquid"}),
        ).at(sources(data))
    has_slope = any(one.quantity == "compressibility" for one in data)
    if not (has_slope or extent.spans_pressures(volumetric, True)):
        raise FitError(
            "tait needs densities at several pressures of one temperature, and these lie on one "
            "isobar or curve",
            "Use {auto}.",
            auto=auto,
        ).at(sources(data))


def _reference_pressure(data: Sequence[Measurements]) -> float:
    """Return 0.1 MPa, or the lowest pressure of the hottest data if that is well above it.

    Near the critical point B falls below −0.1 MPa, where ln(B + 0.1 MPa) would have no value.
    """
    T, p = extent.states(data)
    lowest = p[T.max() - np.ptp(T) / 10 <= T].min()
    return significant(float(lowest), 2) if lowest > _WELL_ABOVE_AMBIENT else _AMBIENT


def _tait_start(model: Model, data: Sequence[Measurements]) -> dict[str, float]:
    """Return the best of several constant B, each with the usual C and the ρ0 that suits it."""
    tait = model.formula
    assert isinstance(tait, Tait)
    volumetric = [one for one in data if one.observable.is_volumetric]
    T, p = extent.states(volumetric)
    rho = np.concatenate([_values(one, model) for one in volumetric])
    p0, C = float(tait["p0"]), float(tait.constants.get("C0", USUAL_C))
    powers = np.vander(T / tait["T0"] - 1, tait.degrees["rho"] + 1, increasing=True)
    B = _TRIED_B - min(p0, p.min())
    at_p0 = rho[:, None] * (1 - C * np.log((B + p[:, None]) / (B + p0)))
    coefficients = np.linalg.lstsq(powers, at_p0)[0]
    misfits = np.abs(powers @ coefficients / at_p0 - 1).sum(axis=0)
    # On one isobar every B serves alike, and measured compressibilities must find it.
    best = misfits.argmin() if extent.spans_pressures(volumetric, True) else len(B) * 2 // 3
    start = {f"rho{power}": float(value) for power, value in enumerate(coefficients[:, best])}
    given = {name: float(value) for name, value in tait.constants.items()}
    return start | {"B0": float(B[best]), "C0": C} | given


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
        fit = _with_cautions(fit, _pressure_cautions(name, own, is_liquid))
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
    held = {f"{axis}0({name})": _middle(limits) for axis, limits in ranges.items()}
    values = np.concatenate([_values(one, model) for one in data])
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

    most = _most_degree(count_isotherms(data))
    has_pressures = extent.spans_pressures(data, phase == "liquid")
    isobars = len(np.unique(np.round(50 * p / p.max()))) if has_pressures else 1
    longest = 1 + min(_most_degree(isobars), _HIGHEST_IN_PRESSURE)

    def moves(degrees: Degrees) -> Iterator[Degrees]:
        """Yield neighbouring degrees that do not rise with the power of p."""
        padded = (*degrees, *[_HELD] * (longest - len(degrees)))
        floor = (*lowest, *[_HELD] * (longest - len(lowest)))
        for step in _steps(padded, floor, [most] * longest):
            if list(step) == sorted(step, reverse=True):
                yield tuple(degree for degree in step if degree != _HELD)

    lowest = tuple(stated or [min(most, 1), *[0] * has_pressures])
    best = _best_degrees(lowest, (lambda _: ()) if stated else moves, solved, settings.loss)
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


def _best_degrees(
    first: Degrees,
    moves: Callable[[Degrees], Iterable[Degrees]],
    solved: Callable[[Degrees, Solution | None], Solution],
    loss: str,
) -> Solution:
    """Descend from the first degrees to those of the least BIC. Each fit starts from the last."""
    solutions: dict[Degrees, Solution] = {first: solved(first, None)}
    visited = set()

    def score(degrees: Degrees, near: Degrees) -> float:
        problem, residuals = solutions[degrees].problem, solutions[degrees].residuals
        if loss != "linear":  # an outlier must not pay for a term
            most = _OUTLYING * robust_deviation(solutions[near].residuals)
            residuals = np.clip(residuals, -most, most)
        squares = max(float(residuals @ residuals), (_ROUNDING * problem.signal) ** 2)
        constants = len(problem.names)
        points = problem.degrees_of_freedom + constants
        return bic(squares, points, constants * constant_cost(points, constants))

    def best_first(near: Degrees) -> list[Degrees]:
        visited.add(near)
        steps = [degrees for degrees in moves(near) if degrees not in visited]
        for degrees in (degrees for degrees in steps if degrees not in solutions):
            with suppress(FitError):
                solutions[degrees] = solved(degrees, solutions[near])
        return sorted(filter(solutions.__contains__, steps), key=lambda step: score(step, near))

    return solutions[descend(first, best_first, lambda a, near: score(a, near) < score(near, near))]


def _steps(degrees: Degrees, lowest: Sequence[int], highest: Sequence[int]) -> Iterator[Degrees]:
    """Yield the degrees that differ in one place, or are one higher in the first few.

    The longer steps pass a term that is near zero, or that helps only together with another.
    """
    places = np.eye(len(degrees), dtype=int)
    for step in (*places, *2 * places, *-places, *np.cumsum(places, axis=0)[1:]):
        yield tuple(np.clip(degrees + step, lowest, highest).tolist())


def _variance(solution: Solution) -> float:
    problem = solution.problem
    return max(solution.variance, (_ROUNDING * problem.signal) ** 2 / problem.known)


def _most_degree(levels: int) -> int:
    """Return the highest degree that so many distinct values fix without swings between them."""
    return min(levels - 1, max(2, levels // 2), _HIGHEST_DEGREE)


def _middle(limits: Sequence[float]) -> float:
    return significant(sum(limits) / 2, 3)


def _values(data: Measurements, model: Model) -> Array:
    """Return the measured values, as densities if they are in another form of that."""
    return data.states(model)[1] if data.quantity in FORMS_OF_DENSITY[1:] else data.values


def _pressure_cautions(name: str, data: Sequence[Measurements], is_liquid: bool) -> list[Message]:
    T, p = extent.states(data)
    if extent.is_one_isobar(p, is_liquid):
        return []
    if not extent.spans_pressures(data, is_liquid):
        is_known = name == "rho" and any(one.quantity in SLOPES_OF_DENSITY for one in data)
        return [] if is_known else [Message("one-curve", _ALONG_A_CURVE, quantity=name)]
    is_partial = np.ptp(T[p > p.min() + np.ptp(p) / 10]) < np.ptp(T) / 2 and np.ptp(T) > 1
    return [Message("partly-compressed", _PARTLY_COMPRESSED, quantity=name)] * bool(is_partial)


def _with_cautions(fit: Fit, cautions: Sequence[Message]) -> Fit:
    return replace(
        fit, model=fit.model.with_cautions(*cautions), warnings=(*cautions, *fit.warnings)
    )
