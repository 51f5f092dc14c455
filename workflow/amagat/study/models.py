"""A study's models: given, taken from elsewhere, or fitted."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from amagat.errors import InputError
from amagat.files import write_json
from amagat.fitting.fit import fit_model
from amagat.fitting.result import Constraint, Fit, FitSettings
from amagat.fitting.selection.virial_series import fit_virial
from amagat.fluids.catalogue import find_fluid
from amagat.models.base import Formula
from amagat.models.empirical.virial import Virial
from amagat.models.registry import create_formula
from amagat.study.definition import Study
from amagat.study.ingest import as_measurements, require_one_fluid
from amagat.study.substance import ideal_gas, is_study_fluid, parse_conventions, study_conventions
from amagat.study.workspace import Workspace
from amagat.tables.table import Table
from amagat.thermo.model import Model
from amagat.thermo.model_file import load_model, model_to_dict
from amagat.units import Conventions, conversion, parse_value, split_value


def store_model(workspace: Workspace, name: str) -> None:
    """Write fits/NAME.json."""
    study = workspace.study
    if name in study.fitted:
        content = fit_study_model(study, name, workspace.table).to_dict()
    else:
        content = model_to_dict(given_model(study, name))
    write_json(workspace.fit_path(name), content)


def given_model(study: Study, name: str) -> Model:
    entry = study.models[name]
    with study.at("models", name):
        if "from" in entry:
            stored = study.locate(entry["from"])
            return load_model(stored if stored.is_file() else entry["from"])
        model = _bare_model(study, name, study.fluid_of_model(name))
        constraints = _constraints(entry, model.formula, model.conventions)
        values = {key: rule.value for key, rule in constraints.items() if rule.value is not None}
        model = _with_limits(model.with_constants(values), entry)
        if missing := [key for key in model.formula.units if key not in model.formula.constants]:
            raise InputError(
                f"no value for {', '.join(missing)}. Give each under 'parameters', or name "
                "the data to 'fit'."
            )
        return replace(model, source=study.settings.get("citation", ""))


def fit_study_model(
    study: Study, name: str, table: Callable[[str], Table], like: Model | None = None
) -> Fit:
    """`table` gives a data set by name. A fit `like` an earlier one has its terms and start."""
    entry = study.models[name]
    tables = {key: table(key) for key in entry["fit"]}
    data = [as_measurements(study, key, found) for key, found in tables.items()]
    fluid = study.fluid_of_model(name) or next((t.fluid for t in tables.values() if t.fluid), None)
    with study.at("models", name):
        for found in tables.values():
            require_one_fluid(fluid, found)
        model = _bare_model(study, name, fluid)
        if like is not None:
            formula = create_formula(like.formula.name, like.formula.options)
            model = replace(model, formula=formula)
        settings = FitSettings(
            _constraints(entry, model.formula, model.conventions),
            entry.get("loss", "linear"),
            entry.get("scale_covariance", True),
        )
        if like is None and _chooses_terms(entry):
            fit = fit_virial(model, data, settings)
        else:
            fit = fit_model(model, data, settings, like.constants if like else None)
        source = "Fitted to " + ", ".join(dict.fromkeys(t.source for t in tables.values()))
        return replace(fit, model=replace(_with_limits(fit.model, entry), source=source))


def stored_fit(workspace: Workspace, name: str) -> Fit:
    """The whole Fit behind fits/NAME.json, with its residuals and Jacobian."""
    if name not in workspace.study.fitted:
        raise InputError(f"the model '{name}' is not fitted. Name one that has the key 'fit'.")
    return fit_study_model(workspace.study, name, workspace.table, workspace.model(name))


def constant_units(workspace: Workspace, model: Model) -> dict[str, tuple[str, float]]:
    """The unit in which the study prints each constant, and the size of that unit in SI.

    It is the unit in which the study states that constant, if it does so anywhere.
    """
    display = workspace.display(model)
    units = display._built_units(model.formula.units)
    for entry in reversed(workspace.study.models.values()):
        if entry.get("equation") == model.formula.name:
            for name, stated in entry.get("parameters", {}).items():
                value = stated.get("value", 0) if isinstance(stated, dict) else stated
                if name in units and (unit := split_value(value)[1]):
                    units[name] = unit
    si = model.formula.units
    return {
        name: (unit, conversion(unit, si[name], display.conventions, difference=True).factor)
        for name, unit in units.items()
    }


def _chooses_terms(entry: Mapping[str, Any]) -> bool:
    return entry["equation"] == Virial.name and "fit" in entry and not entry.get("options")


def substance_model(study: Study, fluid: str | None) -> Model:
    """The conventions and ideal gas of a fluid, for work that chooses its own virial terms."""
    with study.at("ideal_gas"):
        return _with_substance(study, fluid, Virial({"B": [0]}), {})


def _bare_model(study: Study, name: str, fluid: str | None) -> Model:
    entry = study.models[name]
    options = {"terms": {"B": [0]}} if _chooses_terms(entry) else entry.get("options", {})
    return _with_substance(study, fluid, create_formula(entry["equation"], options), entry)


def _with_substance(
    study: Study, fluid: str | None, formula: Formula, entry: Mapping[str, Any]
) -> Model:
    if "molar_mass" in entry:
        conventions = parse_conventions(entry, study_conventions(study))
    else:
        conventions = study_conventions(study, fluid)
    shared = study.settings.get("ideal_gas") if is_study_fluid(study, fluid) else None
    ideal = ideal_gas(entry.get("ideal_gas", shared), fluid, conventions)
    known = find_fluid(fluid) if fluid else None
    return Model(formula, conventions, ideal, fluid, real_fluid=known.real if known else None)


def _constraints(
    entry: Mapping[str, Any], formula: Formula, conventions: Conventions
) -> dict[str, Constraint]:
    stated = entry.get("parameters", {})
    units = dict(formula.units)
    if _chooses_terms(entry):
        units = dict(Virial(dict.fromkeys("BCDEFG", tuple(range(6)))).units)
    formula.replace(units=units).with_constants(stated)  # refuses a misspelt name
    constraints = {}
    for name, rule in stated.items():
        # A bare value is a start, but for a constant that the equation itself holds fixed.
        rule = rule if isinstance(rule, dict) else {"value": rule}
        try:
            numbers = {
                field: parse_value(rule[key], units[name], conventions)
                for key, field in (("value", "value"), ("min", "minimum"), ("max", "maximum"))
                if key in rule
            }
        except InputError as error:
            raise InputError(f"The constant {name}: {error}") from None
        constraints[name] = Constraint(fixed=rule.get("fixed", name in formula.fixed), **numbers)
    return constraints


def _with_limits(model: Model, entry: Mapping[str, Any]) -> Model:
    if "density_limit" in entry:
        limit = parse_value(entry["density_limit"], "mol/m^3", model.conventions)
        if not limit > 0 or (not model.equation.empirical and limit > model.equation.density_limit):
            raise InputError("density_limit lies where the equation has no states. Lower it.")
        model = replace(model, formula=model.formula.replace(chosen_density_limit=limit))
    return replace(model, gas_only=entry.get("gas_only", model.gas_only))
