"""Fit a virial series whose terms the data choose."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from amagat.core.errors import FitError
from amagat.core.messages import Message, Setting
from amagat.fitting.data.measurements import Measurements, sources
from amagat.fitting.data.weights import robust_deviation
from amagat.fitting.dense_fluid import BeyondEquationError
from amagat.fitting.diagnostics.goodness import with_chosen_terms
from amagat.fitting.fit import Fitting, fit_model
from amagat.fitting.formulation import fitted_rows
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.selection.virial_terms import Choices, imitates_a_scale, supported_terms
from amagat.fitting.solving.linear import is_linear
from amagat.models.base import Formula
from amagat.models.empirical.virial import Virial
from amagat.thermo.model import Model

_MOST_SERIES = 12  # choices of terms that are tried
_MOST_BEYOND = 3  # of them, that may fail in a dense fluid
_OUTLYING = 6.0  # robust standard deviations
_FALSE_SCALE = Message(
    "imitated-scale",
    "The data are better explained if Z does not tend to 1, as with an error of calibration or "
    "molar mass. The series imitates that, so B and C may be far off. Check the data, or fit the "
    "factor with {cure}.",
    cure=Setting("systematic", ["scale"]),
)


def fit_virial(
    model: Model,
    data: Sequence[Measurements],
    settings: FitSettings = FitSettings(),  # noqa: B008 (frozen)
) -> Fit:
    """Fit a virial series with the terms that the data support.

    `model` gives all but the formula.
    """
    data = judged = fitted_rows(model, data)
    enough = data and all(map(len, data))
    choices = supported_terms(model, data) if enough else Choices([], np.inf)
    fit = first_series(model, data, settings, _leading(choices, settings))
    if settings.loss != "linear" or not is_linear(data):
        # The choice is better made without the outliers, and about this fit than the ideal gas.
        model = replace(model, ideal_gas=fit.model.ideal_gas)
        judged = data if settings.loss == "linear" else without_outliers(fit)
        choices = supported_terms(model, judged, {} if is_linear(data) else fit.model.constants)
        with suppress(FitError):
            fit = first_series(model, data, settings, _leading(choices, settings))
    if imitates_a_scale(model, judged, choices):
        fit = replace(
            fit, model=fit.model.with_cautions(_FALSE_SCALE), warnings=(*fit.warnings, _FALSE_SCALE)
        )
    return with_chosen_terms(fit, chosen_terms(fit.model.formula))


def _leading(choices: Choices, settings: FitSettings) -> list[Virial]:
    """Return the best few choices of terms, or all of them if the user has named a constant."""
    return list(map(Virial, choices.terms[: None if settings.constraints else _MOST_SERIES]))


def chosen_terms(series: Formula) -> Message:
    powers = series.options["terms"]
    assert isinstance(powers, dict)
    alike: dict[tuple[str, str], list[str]] = {}  # the coefficients of one letter and these powers
    for name, own in powers.items():
        alike.setdefault((name[0], ", ".join(map(str, own))), []).append(name)
    chosen = "; ".join(f"{', '.join(names)} with {own}" for (_, own), names in alike.items())
    note = "Virial terms that the data support, as powers of 1/T: {terms}."
    return Message("chosen-terms", note, terms=chosen)


def first_series(
    model: Model,
    data: Sequence[Measurements],
    settings: FitSettings,
    every: Sequence[Formula],
    fit: Fitting = fit_model,
) -> Fit:
    """Return the first that can be fitted, of those that have the constants that the user names."""
    failures = []
    allowed = [series for series in every if settings.constraints.keys() <= series.units.keys()]
    for series in (allowed or every)[:_MOST_SERIES]:
        try:
            return fit(replace(model, formula=series), data, settings)
        except FitError as failure:
            failures.append(failure)
        if sum(isinstance(one, BeyondEquationError) for one in failures) == _MOST_BEYOND:
            break
    if failures:
        raise failures[0]
    raise FitError("too few points or temperatures for a virial fit", "Add some.").at(sources(data))


def without_outliers(fit: Fit) -> list[Measurements]:
    problem = fit.problem
    sets = zip(problem.data, fit.calculated, problem.split(problem.sigma), strict=True)
    sizes = [(one, np.abs(calculated - one.values) / sigma) for one, calculated, sigma in sets]
    return [one.take(own <= _OUTLYING * robust_deviation(own)) for one, own in sizes]
