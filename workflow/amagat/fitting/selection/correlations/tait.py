"""Fit Tait's equation to a compressed liquid, with no starting values."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from amagat.core.errors import FitError
from amagat.core.formatting import listed
from amagat.core.messages import Message, Setting
from amagat.fitting.data import extent
from amagat.fitting.data.measurements import (
    Measurements,
    count_isotherms,
    sources,
)
from amagat.fitting.diagnostics.goodness import with_chosen_terms
from amagat.fitting.fit import fit_model
from amagat.fitting.formulation import build_problem, check_data, fitted_rows
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.selection.correlations.degrees import (
    HELD,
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
from amagat.models.base import Formula
from amagat.models.correlations.tait import USUAL_C, Tait
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model

_HIGHEST_OF_B, _HIGHEST_OF_C = 4, 2
_TRIED_B = np.geomspace(1e6, 1e9, 13)  # Pa; B + p0 of a liquid near its critical point, to a melt
_AMBIENT, _WELL_ABOVE_AMBIENT = 1e5, 1e6  # Pa


def fit_tait(
    options: Mapping[str, object], model: Model, data: Sequence[Measurements], settings: FitSettings
) -> Fit:
    """Fit Tait's equation. `options` may state its degrees, and `model` gives all else."""
    data = fitted_rows(model, data)
    check_data(data, settings)
    volumetric = [one for one in data if one.observable.is_volumetric]
    _require_compressed_liquid(model, data, volumetric)
    ranges = {"rho": extent.ranges(data)}
    held = {"T0": middle(ranges["rho"]["T"]), "p0": _reference_pressure(volumetric)}

    def formula(degrees: Degrees) -> Formula:
        named = zip(("rho", "B", "C"), degrees, strict=True)
        own = {name: degree for name, degree in named if degree != HELD}
        return Tait(own, ranges).with_constants(held)

    highest: Degrees
    if stated := _stated_degrees(options):
        lowest = highest = (stated["rho"], stated["B"], stated.get("C", HELD))
    else:
        most = most_degree(count_isotherms(data))
        highest = (most, min(most, _HIGHEST_OF_B), min(most, _HIGHEST_OF_C))
        # The constants that the user names must be in the equation.
        named = [
            max(
                (int(key[-1]) for key in settings.constraints if key[:-1] == name),
                default=default,
            )
            for name, default in (("rho", 0), ("B", 0), ("C", HELD))
        ]
        lowest = (max(named[0], min(most, 1)), named[1], named[2])
        highest = tuple(map(max, highest, lowest))

    def solved(degrees: Degrees, near: Solution | None) -> Solution:
        own = replace(model, formula=formula(degrees))
        problem = build_problem(own, data, settings)
        start = near.model.constants | near.values if near else _tait_start(problem.model, data)
        first = problem.vector(dict.fromkeys(problem.free, 0.0) | start)
        return solve(problem, first, settings.loss, near=bool(near))

    best = best_degrees(
        lowest, lambda degrees: degree_steps(degrees, lowest, highest), solved, settings.loss
    )
    fit = fit_model(replace(model, formula=best.model.formula), data, settings, best.values)
    fit = with_cautions(fit, pressure_cautions("rho", data, True))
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
    rho = np.concatenate([measured_values(one, model) for one in volumetric])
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
