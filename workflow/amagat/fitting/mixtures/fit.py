"""Fit a mixture, and say what its compositions leave open."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from amagat.core.errors import FitError
from amagat.core.messages import Message, Setting
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.diagnostics.goodness import with_chosen_terms
from amagat.fitting.fit import Fitting, fit_model
from amagat.fitting.formulation import counted, fitted_rows
from amagat.fitting.mixtures.composition_errors import (
    has_composition_errors,
    with_composition_errors,
    without_composition_errors,
)
from amagat.fitting.mixtures.coverage import Coverage
from amagat.fitting.mixtures.held import holding, with_held_covariance
from amagat.fitting.mixtures.linear import linear_start
from amagat.fitting.mixtures.odd_series import odd_series
from amagat.fitting.mixtures.rules import coverage_of
from amagat.fitting.mixtures.virial_terms import supported_cross_terms
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.selection.virial_series import chosen_terms, first_series, without_outliers
from amagat.fitting.solving.linear import LinearProblem, is_linear
from amagat.models.empirical.virial_mixture import VirialMixture
from amagat.thermo.model import Model

_CURE = (
    "{needed} would, of which the pure gases may be some: fit their files too, or hold their own "
    "fits with {pure}."
)
_ONE_COMPOSITION = (
    "One composition cannot separate {names}, so the model holds for {own} alone. " + _CURE
)
_TOO_FEW = (
    "These compositions cannot separate {names}, so at other compositions the model rests on "
    "{assumed}. " + _CURE
)


def fit_mixture(
    fitting: Fitting, model: Model, data: Sequence[Measurements], settings: FitSettings
) -> Fit:
    """Fit a mixture with `fitting`, and add its errors of composition and of held components.

    The model has the formula of a pure fluid if there is one composition.
    """
    fit = fitting(model, list(map(without_composition_errors, data)), settings)
    if any(map(has_composition_errors, data)):
        data = [with_composition_errors(one.calibrated(fit.values), fit.model) for one in data]
        fit = fitting(model, data, settings)
    if settings.pure:
        fit = with_held_covariance(fit, settings.pure, settings.constraints)
    return _with_open_coefficients(fit, coverage_of(model, data, settings))


def fit_given_terms(
    like: Model | None, model: Model, data: Sequence[Measurements], settings: FitSettings
) -> Fit:
    """Fit a virial series of given terms, from the linear problem about any `like` fit."""
    series, data = model.formula, fitted_rows(model, data)
    assert isinstance(series, VirialMixture)
    settings, start = holding(settings, series), like.constants if like else {}
    if start.keys() != series.units.keys() and all(map(len, data)):
        start = linear_start(LinearProblem(like or model, data, start), series, settings.given)
    return fit_model(model.with_constants(start), data, settings, start)


def fit_mixture_virial(model: Model, data: Sequence[Measurements], settings: FitSettings) -> Fit:
    """Fit a mixture's virial series, with the terms that the data support."""
    assert model.mixture is not None
    names, data = model.mixture.names, fitted_rows(model, data)
    coverage = Coverage.of(data, len(names)).with_pure(settings.pure)

    def fitted(judged: Sequence[Measurements], about: Model | None = None) -> Fit:
        constants = about.constants if about else {}
        choices = supported_cross_terms(about or model, judged, coverage, settings.pure, constants)
        series = [VirialMixture.of_terms(names, terms) for terms in choices]
        return first_series(model, data, settings, series, partial(fit_given_terms, about))

    fit = fitted(data) if all(map(len, data)) else fit_model(model, data, settings)
    for _ in range(2 * (not is_linear(data)) or settings.loss != "linear"):
        with suppress(FitError):
            judged = data if settings.loss == "linear" else without_outliers(fit)
            fit = fitted(judged, None if is_linear(data) else fit.model)
    fit = replace(fit, warnings=(*odd_series(fit), *fit.warnings))
    return with_chosen_terms(fit, chosen_terms(fit.model.formula))


def _with_open_coefficients(fit: Fit, coverage: Coverage) -> Fit:
    model, pairs = fit.model, coverage.open_coefficients
    assert model.mixture is not None
    if not pairs:
        return fit
    count, formula = len(model.mixture.names), model.formula
    *others, last = (f"B{i + 1}{'.' * (count > 9)}{j + 1}" for i, j in pairs)
    listed = ", ".join(others[:8]) + (" and others" if len(others) > 8 else f" and {last}")
    needed = count * (count + 1) // 2 - len(coverage.groups(2, is_second=True))
    values = {
        "names": listed if others else f"{last} from the others",
        "needed": counted(needed, "more composition").capitalize(),
        "pure": Setting("pure"),
    }
    if not formula.is_mixture:
        own = model.mixture.text(coverage.points[0])
        warning = Message("one-composition", _ONE_COMPOSITION, own=own, **values)
        return replace(fit, warnings=(warning, *fit.warnings))
    if not len(coverage.points):
        return fit  # of B12 alone, which gives nothing else
    assumed = "its mixing rule" if model.equation.has_mixing_rule else "an interpolation"
    caution = Message("too-few-compositions", _TOO_FEW, assumed=assumed, **values)
    return replace(fit, model=model.with_cautions(caution), warnings=(caution, *fit.warnings))
