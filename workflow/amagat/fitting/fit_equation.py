"""From an equation's name and the user's options to a fit, or to a model of given constants."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from amagat.core.errors import InputError, located
from amagat.core.messages import Setting
from amagat.core.options.fitting import FitOptions, ModelOptions, Parameter
from amagat.core.units import MODERN, Conventions, parse_value
from amagat.fitting.apparatus.joint_fit import jointly, with_apparatus_told
from amagat.fitting.choice import fit_chosen, within_reach
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.shared_uncertainty import unused
from amagat.fitting.data_set import DataSet, fluid_of
from amagat.fitting.diagnostics.effective_constants import effective_constants
from amagat.fitting.diagnostics.lack_of_fit import lack_of_fit
from amagat.fitting.diagnostics.lost_points import with_lost_points
from amagat.fitting.diagnostics.tabulated_constants import with_tabulated_constants
from amagat.fitting.fit import Fitting, fit_model
from amagat.fitting.mixtures.components import Components
from amagat.fitting.mixtures.fit import fit_mixture
from amagat.fitting.result import Constraint, Fit, FitSettings
from amagat.fitting.selection.correlations.polynomial import fit_polynomial
from amagat.fitting.selection.correlations.tait import fit_tait
from amagat.fitting.selection.ideal_gas import with_ideal_gas_to_fit, with_ideal_gas_told
from amagat.fitting.selection.multiparameter.fit import fit_helmholtz
from amagat.fitting.selection.multiparameter.form import stated_form
from amagat.fitting.selection.virial_series import fit_virial
from amagat.fitting.sources.fit import fit_by_sources
from amagat.fluids.catalogue import critical_constants, find_fluid
from amagat.fluids.mixture import stated_fractions
from amagat.fluids.substance import stated_ideal_gas, with_molar_mass
from amagat.models.base import Formula
from amagat.models.empirical.virial import Virial
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.models.registry import AUTO, create_formula
from amagat.thermo.model import Model


class Fitter(NamedTuple):
    formula: Formula  # with every constant that the user may name
    fit: Fitting = fit_model


def _alike(like: Model) -> Fitter:
    return Fitter(
        create_formula(like.formula.name, like.formula.options),
        lambda model, sets, settings: fit_model(model, sets, settings, like.constants),
    )


def _virial(options: Mapping[str, object], like: Model | None) -> Fitter | None:
    richest = Virial(dict.fromkeys("BCDEFG", tuple(range(6))))
    return None if options or like else Fitter(richest, fit_virial)


def _helmholtz(options: Mapping[str, object], like: Model | None) -> Fitter:
    start = like.formula if like and isinstance(like.formula, Helmholtz) else None
    terms = start.options["terms"] if start else options.get("terms", "auto")

    def fit(model: Model, sets: Sequence[Measurements], settings: FitSettings) -> Fit:
        form = stated_form({**options, **(start.options if start else {})}, model)
        return fit_helmholtz(model, sets, settings, form)

    return Fitter(Helmholtz(terms, {"T": 1.0, "rho": 1.0}), fit)


def _tait(options: Mapping[str, object], like: Model | None) -> Fitter:
    stated = like.formula.options if like else options
    richest = {"degrees": dict.fromkeys(("rho", "B", "C"), 9)}
    return Fitter(create_formula("tait", {**richest, **stated}), partial(fit_tait, stated))


def _polynomial(options: Mapping[str, object], like: Model | None) -> Fitter:
    stated = like.formula.options if like else options
    return Fitter(create_formula("polynomial", stated), partial(fit_polynomial, stated))


# The equations that choose their own terms, where their options leave them free to
_SELECTING: dict[str, Callable[[Mapping[str, object], Model | None], Fitter | None]] = {
    "virial": _virial,
    "helmholtz": _helmholtz,
    "tait": _tait,
    "polynomial": _polynomial,
}


def _fitter(equation: str, options: ModelOptions, like: Model | None) -> Fitter:
    if (
        equation == "helmholtz"
        and options.parameters
        and not like
        and options.options.get("terms", "auto") == "auto"
    ):
        raise InputError(
            "helmholtz has no constants to hold or start until its terms are chosen. Name them "
            "too, like {terms}.",
            terms=Setting("terms", "span-wagner-polar"),
        )
    if equation == "polynomial" and options.parameters and "degrees" not in options.options:
        raise InputError(
            "polynomial has no constants to hold or start until its degrees are chosen. State "
            "them under 'options' in a study file or in Python, like {degrees: {rho: 2}}."
        )
    fitter = _SELECTING[equation](options.options, like) if equation in _SELECTING else None
    return fitter or (_alike(like) if like else Fitter(create_formula(equation, options.options)))


def fit_equation(
    equation: str,
    data: Sequence[DataSet],
    options: FitOptions = FitOptions(),  # noqa: B008 (frozen)
    conventions: Conventions = MODERN,
    fluid: str | None = None,
    like: Model | None = None,
) -> Fit:
    """Fit the named equation, or with "auto" the one that suits, as the options ask.

    A fit `like` an earlier one has its terms, and starts from its constants.
    """
    fluid = fluid or fluid_of(data)
    data = [one.of_fluid(fluid) for one in data]
    if equation == AUTO:
        named = partial(fit_equation, conventions=conventions, fluid=fluid, like=like)
        return fit_chosen(named, data, options, fluid, like)
    data, left_out = within_reach(equation, data)
    stated = {key for one in data for key in one.options.shared_uncertainty}
    for key in sorted(stated.difference(*(one.measurements.shared for one in data))):
        raise InputError(unused(key))
    sets = jointly([one.measurements for one in data])
    components = Components.stated(fluid, equation, options, sets)
    if components and not components.is_one_fluid(options):
        fitter = Fitter(*components.fitter(equation, options, like))
        model = components.model(fitter.formula, options, conventions)
    else:
        fitter = _fitter(equation, options, like)
        model = _bare_model(fitter.formula, options, conventions, fluid)
        model = components.one_fluid(model) if components else model
    settings = FitSettings(_constraints(options, model), options.loss, options.scale_covariance)
    settings = replace(settings, weights=options.weights or model.formula.default_weights)
    settings = replace(settings, pure=components.pure) if components else settings
    if options.ideal_gas and options.ideal_gas.is_fitted:
        if like and like.ideal_constants:
            model = replace(model, ideal_gas=like.ideal_gas)
        else:
            model = with_ideal_gas_to_fit(model, sets, settings.loss)
    fitting = partial(fit_mixture, fitter.fit) if components else fitter.fit
    if settings.weights == "sources":
        fitting = partial(fit_by_sources, fitting)
    fit = with_apparatus_told(with_lost_points(fitting(model, sets, settings)), sets)
    fit = with_ideal_gas_told(fit) if model.ideal_constants else fit
    if missed := lack_of_fit(fit):
        fit = replace(fit, warnings=(missed, *fit.warnings))
    source = "Fitted to " + ", ".join(dict.fromkeys(one.table.source for one in data))
    model = _with_limits(fit.model, options).with_statistics(source=source)
    fit = with_tabulated_constants(replace(fit, model=model, warnings=(*fit.warnings, *left_out)))
    return replace(fit, notes=(*fit.notes, *effective_constants(fit.model)))


def given_model(
    equation: str,
    options: ModelOptions,
    conventions: Conventions = MODERN,
    fluid: str | None = None,
) -> Model:
    """Return the named equation with the constants in `options.parameters`, which must be all."""
    if options.ideal_gas and options.ideal_gas.is_fitted:
        raise InputError("{fit} needs data. Give a value.", fit=Setting("ideal_cp", "fit"))
    if components := Components.stated(fluid, equation, options):
        model = components.given(equation, options, conventions)
    else:
        model = _bare_model(create_formula(equation, options.options), options, conventions, fluid)
    model = model.with_constants(FitSettings(_constraints(options, model)).given)
    if missing := [name for name in model.formula.units if name not in model.formula.constants]:
        raise InputError(f"no value for {', '.join(missing)}. Give each one, or fit them to data.")
    return _with_limits(model, options)


def _bare_model(
    formula: Formula, options: ModelOptions, conventions: Conventions, fluid: str | None
) -> Model:
    conventions = with_molar_mass(conventions, fluid)
    known = find_fluid(fluid) if fluid else None
    # The tables of `chemicals` take a second to load, so only an equation that uses them asks.
    name = fluid if known or formula.is_equation else None
    ideal_gas = stated_ideal_gas(options.ideal_gas, name, conventions)
    real = critical_constants(fluid) if known or formula.flexible else None
    return Model(formula, conventions, ideal_gas, fluid, real_fluid=real)


def _constraints(options: ModelOptions, model: Model) -> dict[str, Constraint]:
    formula, constraints = model.formula, {}
    formula.with_constants(dict.fromkeys(options.parameters, 0.0))  # refuses a misspelt name
    for name, stated in options.parameters.items():
        rule = stated if isinstance(stated, Parameter) else Parameter(value=stated)
        texts = {"value": rule.value, "minimum": rule.min, "maximum": rule.max}
        with located(f"The constant {name}"):
            numbers = {
                key: parse_value(text, formula.units[name], model.conventions)
                for key, text in texts.items()
                if text is not None
            }
        # A bare value is a start, but for a constant that the equation itself holds fixed.
        fixed = name in formula.fixed if rule.fixed is None else rule.fixed
        constraints[name] = Constraint(fixed=fixed, **numbers)
    return constraints


def _with_limits(model: Model, options: ModelOptions) -> Model:
    model = model.at(stated_fractions(options.x))
    if options.density_limit is not None:
        limit = parse_value(options.density_limit, "mol/m^3", model.conventions)
        is_choice = model.equation.empirical or model.needs_composition
        if not limit > 0 or (not is_choice and limit > model.equation.density_limit):
            raise InputError(
                "{limit} lies where the equation has no states. Lower it.",
                limit=Setting("density_limit"),
            )
        model = replace(model, formula=model.formula.replace(chosen_density_limit=limit))
    return model if options.gas_only is None else replace(model, gas_only=options.gas_only)
