"""A study's data sets and models, each as the library call that its entry stands for."""

from collections.abc import Callable
from dataclasses import replace

from amagat.errors import InputError
from amagat.fitting.data.reference_data import reference_table
from amagat.fitting.data_set import DataSet, read_data_set
from amagat.fitting.fit_equation import fit_equation, given_model
from amagat.fitting.result import Fit
from amagat.fluids.catalogue import same_fluid
from amagat.fluids.substance import stated_conventions, with_molar_mass
from amagat.study.definition import Study
from amagat.study.study_file import ModelEntry
from amagat.thermo.model import Model
from amagat.thermo.model_file import load_model
from amagat.units import Conventions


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


def study_model(study: Study, name: str) -> Model:
    """One whose constants are given, or taken from elsewhere."""
    with study.at("models", name):
        if source := study.models[name].from_:
            return load_model(stored if (stored := study.locate(source)).is_file() else source)
        entry, conventions, fluid = _completed(study, name)
        model = given_model(str(entry.equation), entry, conventions, fluid)
        return replace(model, source=study.settings.citation)


def study_fit(
    study: Study, name: str, data_set: Callable[[str], DataSet], like: Model | None = None
) -> Fit:
    """`data_set` gives one by name."""
    data = list(map(data_set, study.models[name].fit))
    with study.at("models", name):
        entry, conventions, fluid = _completed(study, name)
        return fit_equation(str(entry.equation), data, entry, conventions, fluid, like)


def _completed(study: Study, name: str) -> tuple[ModelEntry, Conventions, str | None]:
    """A model's entry, conventions and fluid, with what the top level says of that fluid."""
    entry, fluid = study.models[name], study.fluid_of_model(name)
    if entry.ideal_gas is None and same_fluid(fluid, study.settings.fluid):
        entry = replace(entry, ideal_gas=study.settings.ideal_gas)
    if entry.molar_mass is None:
        return entry, study_conventions(study, fluid), fluid
    own = replace(study.settings.conventions, molar_mass=entry.molar_mass)
    return entry, stated_conventions(own), fluid
