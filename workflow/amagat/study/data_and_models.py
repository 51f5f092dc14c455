"""A study's data sets and models, each as the library call that its entry stands for."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from amagat.core.errors import InputError
from amagat.core.units import Conventions
from amagat.exchange.model_file import load_model
from amagat.fitting.data.reference_data import reference_table
from amagat.fitting.data_set import DataSet, read_data_set
from amagat.fitting.fit_equation import fit_equation, given_model
from amagat.fitting.result import Fit
from amagat.fluids.catalogue import same_fluid
from amagat.fluids.mixture import stated_fractions
from amagat.fluids.substance import stated_conventions, with_molar_mass
from amagat.study.definition import Study
from amagat.study.study_file import ModelEntry
from amagat.thermo.model import Model


def study_conventions(study: Study, fluid: str | None = None) -> Conventions:
    """The stated molar mass is that of the study's own fluid, and of no other."""
    stated = study.settings.conventions
    if not same_fluid(fluid, study.settings.fluid):
        stated = replace(stated, molar_mass=None)
    with study.at("conventions"):
        conventions = stated_conventions(stated)
    with study.at("fluid"):
        return with_molar_mass(conventions, fluid)


def read_study_data(study: Study, name: str) -> DataSet:
    entry, fluid = study.data[name], study.fluid_of_data(name)
    conventions = study_conventions(study, fluid)
    if entry.file is not None:
        options = replace(entry, errata=entry.errata and study.locate(entry.errata))
        return read_data_set(name, study.locate(entry.file), options, conventions, fluid)
    with study.at("data", name):
        if fluid is None:
            raise InputError("'reference_at' needs a fluid. Name one.")
        grid, quantity = entry.reference_at or {}, str(entry.quantity)
        return DataSet(name, reference_table(name, fluid, quantity, grid, conventions), entry, True)


def study_model(study: Study, name: str, fits: Mapping[str, Path] = {}) -> Model:
    """One whose constants are given, or taken from elsewhere."""
    own = study.models[name].fluid
    with study.at("models", name):
        if source := study.models[name].from_:
            model = load_model(_located(study, source)).at(stated_fractions(study.models[name].x))
            # A mixture at one composition may go by a name of its own, such as air.
            return replace(model, fluid=own) if model.fractions and own else model
        entry, conventions, fluid = _completed(study, name, fits)
        model = given_model(str(entry.equation), entry, conventions, fluid)
        return replace(model, source=study.settings.citation)


def _located(study: Study, source: str) -> Path | str:
    """A fit.json, or else the name of a shipped set."""
    return stored if (stored := study.locate(source)).is_file() else source


def study_fit(
    study: Study,
    name: str,
    data_set: Callable[[str], DataSet],
    like: Model | None = None,
    fits: Mapping[str, Path] = {},
) -> Fit:
    """`data_set` gives one by name. `fits` has the files of the models that a mixture may hold."""
    data = list(map(data_set, study.models[name].fit))
    with study.at("models", name):
        entry, conventions, fluid = _completed(study, name, fits)
        return fit_equation(str(entry.equation), data, entry, conventions, fluid, like)


def _completed(
    study: Study, name: str, fits: Mapping[str, Path]
) -> tuple[ModelEntry, Conventions, str | None]:
    """A model's entry, conventions and fluid, with what the top level says of that fluid."""
    entry, fluid = study.models[name], study.fluid_of_model(name)
    pure = {key: fits.get(str(x)) or _located(study, str(x)) for key, x in entry.pure.items()}
    entry = replace(entry, pure=pure)
    if entry.ideal_gas is None and same_fluid(fluid, study.settings.fluid):
        entry = replace(entry, ideal_gas=study.settings.ideal_gas)
    if entry.molar_mass is None:
        return entry, study_conventions(study, fluid), fluid
    own = replace(study.settings.conventions, molar_mass=entry.molar_mass)
    return entry, stated_conventions(own), fluid
