"""The data sets, fits and results of a study, each computed when it is first asked for."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Self

from amagat.analyses.base import named
from amagat.analyses.deviations.comparison import residuals_of
from amagat.analyses.display import Display, stated_display
from amagat.analyses.result import Result
from amagat.api.study import SECTION_OF, Changes, ModelEntry, Study
from amagat.core.errors import InputError
from amagat.core.messages import Message
from amagat.core.units import Conventions
from amagat.exchange.model_file import load_model, model_to_dict
from amagat.fitting.data.accounting import (
    NOT_FITTED,
    left_out_quantities,
    of_one_quantity,
    with_amagat_checked,
    with_liquid_first,
    with_missing_reference,
)
from amagat.fitting.data.reference_data import reference_table
from amagat.fitting.data_set import DataSet, fluid_of, read_data_set
from amagat.fitting.fit_equation import fit_equation, given_model
from amagat.fitting.outliers.screening import suspect_cells
from amagat.fitting.outliers.slips import Slip
from amagat.fitting.record import FitRecord
from amagat.fitting.result import Fit
from amagat.fluids.catalogue import same_fluid
from amagat.fluids.mixture import components_of, stated_fractions
from amagat.fluids.substance import stated_conventions
from amagat.models.registry import describes_liquid, fits_all_quantities
from amagat.tables.checks.phases import LIQUID_ROWS
from amagat.tables.table import Table
from amagat.thermo.model import Model
from amagat.uncertainty.expanded import with_expanded_uncertainty

# A sweep keeps this many tables that it has read again. More would cost memory, and fewer time.
_TABLES_KEPT = 8


@dataclass(frozen=True, eq=False)
class Workspace:
    """The inputs of every analysis and of the report, by the names that a study gives them.

    `read`, `solve`, `given_model` and `calculate` do the work. The other methods keep what those
    return in memory; `pipeline.stored.StoredWorkspace` takes it from files instead.
    """

    study: Study
    _: KW_ONLY
    # Gives the study at one step of a sweep. By default, the changes are to the study file.
    edit: Callable[[Changes], Study] | None = None
    _read: dict[str, DataSet] = field(default_factory=dict)
    _fits: dict[str, Fit] = field(default_factory=dict)
    _results: dict[str, Result] = field(default_factory=dict)

    def read(self, name: str) -> DataSet:
        """Read a data set from its source, once."""
        if name not in self._read:
            self._read[name] = _read_data_set(self.study, name)
        return self._read[name]

    def solve(self, name: str, like: Model | None = None) -> Fit:
        """Fit a model, without U95. A fit `like` a model has its terms, and starts from it."""
        if name not in self.study.fitted:
            raise InputError(f"the model '{name}' is not fitted. Name one that has the key 'fit'.")
        data = list(map(self.data_set, self.study.models[name].fit))
        earlier = self.study.default_failure
        with self.study.at("models", name):
            entry, conventions, fluid = self._completed(name)
            try:
                fit = fit_equation(str(entry.equation), data, entry, conventions, fluid, like)
            except InputError as failure:
                raise failure.after(earlier) if earlier else failure from None
        return replace(fit, warnings=(earlier, *fit.warnings)) if earlier else fit

    def given_model(self, name: str) -> Model:
        """Return a model whose constants are stated, or taken from a file or a shipped set."""
        entry = self.study.models[name]
        with self.study.at("models", name):
            if entry.from_:
                model = load_model(self._located(entry.from_)).at(stated_fractions(entry.x))
                # A mixture at one composition may go by a name of its own, such as air.
                is_renamed = model.fractions and entry.fluid
                return replace(model, fluid=entry.fluid) if is_renamed else model
            entry, conventions, fluid = self._completed(name)
            model = given_model(str(entry.equation), entry, conventions, fluid)
            return model.with_statistics(source=self.study.settings.citation)

    def calculate(self, key: str) -> Result:
        """Compute the result with a key like "residuals/MODEL" or "derived/landmarks"."""
        chapter, _, name = key.partition("/")
        if chapter == "residuals":
            study = self.informed_by_fits([name]).study
            return residuals_of(self, name, study.as_fitted(name).fit)
        section = SECTION_OF[chapter]
        study = self.informed_by_fits(named(self.study.results(section)[name], "models")).study
        if name not in study.results(section):  # it was planned before auto had chosen
            return Result.not_applicable(name, "It does not apply to the equation chosen.")
        with study.at(section, name):
            return study.results(section)[name].result(self)

    def data_set(self, name: str) -> DataSet:
        """Return a data set, without the warnings that the rest of the study settles."""
        study, entry = self.study, self.study.data[name]
        equations = [one.equation for one in study.models.values() if name in one.fit]
        has_liquid = any(one and describes_liquid(one) for one in equations)
        siblings = {
            other.quantity
            for key, other in study.data.items()
            if key != name and (other.file, other.sheet) == (entry.file, entry.sheet)
        }

        def is_settled(warning: Message) -> bool:
            if warning.kind == NOT_FITTED:
                quantity = str(warning.values["quantity"]).removesuffix("_amagat")
                is_first = None in siblings and bool(warning.values["is_default"])
                return (
                    not equations or is_first or bool({quantity, f"{quantity}_amagat"} & siblings)
                )
            return has_liquid and warning.kind == LIQUID_ROWS

        data = self._data_set(name).without_warnings(is_settled)
        if study.is_default and name == next(iter(study.data)):
            data = with_liquid_first(data, list(map(self._data_set, study.data)))
        return with_missing_reference(data) if study.settings.reference and equations else data

    def slips(self, name: str) -> list[Slip]:
        """Return the cells of a data set that look like slips of typing."""
        return suspect_cells(self.read(name)) if self.study.data[name].file else []

    def quick_fit(self, name: str) -> Fit:
        """Return a model's fit without waiting for its U95, which takes longer than most fits."""
        if name not in self._fits:
            self._fits[name] = self.solve(name)
        return self._fits[name]

    def fit(self, name: str) -> Fit:
        self._fits[name] = with_expanded_uncertainty(self.quick_fit(name))
        return self._fits[name]

    def fit_record(self, name: str) -> FitRecord | None:
        """Return the statistics of a model's fit, or None if its constants were given."""
        return self.quick_fit(name).record if name in self.study.fitted else None

    def model(self, name: str) -> Model:
        return self.fit(name).model if name in self.study.fitted else self.given_model(name)

    def result(self, key: str) -> Result:
        if key not in self._results:
            self._results[key] = self._result(key)
        return self._results[key]

    def variants(self, name: str) -> "Variants":
        return Variants(self, self.edit or partial(self.study.edited, name))

    def locate(self, file: Path) -> Path:
        return self.study.locate(file)

    @cached_property
    def display(self) -> Display:
        """The units in which results are written."""
        study, settings = self.study, self.study.settings
        models = [(str(entry.equation), entry) for entry in study.models.values()]
        conventions = study.conventions()
        with study.at("units"):
            display = stated_display(settings.units, conventions, models, settings.reference)
        if study.units_source is None:
            return display
        return display.with_states_of(self._source_units(study.units_source))

    def informed_by_data(self) -> Self:
        """Return the workspace of a study that also states what only its tables could tell.

        The jobs and the standard results are chosen from the settings alone. So these must have a
        data set for each quantity that is fitted, and say which data are speeds of sound, and that
        the fluid is a mixture.
        """
        left_out = {name: left_out_quantities(self.read(name).table) for name in self.study.data}
        study = self.study.with_further_quantities(left_out)
        if edit := self.edit:
            self = replace(
                self, edit=lambda changes: edit(changes).with_further_quantities(left_out)
            )
        self = replace(self, study=study)
        data, models = dict(study.data), dict(study.models)
        for name, entry in data.items():
            if self.read(name).table.measured[:1] == ("w",) and not entry.apparatus:
                data[name] = replace(entry, quantity="w")
        for name, model in models.items():
            fluid = fluid_of(list(map(self.read, model.fit)))
            if study.fluid_of_model(name) is None and components_of(fluid):
                models[name] = replace(model, fluid=fluid)
        settings = replace(study.settings, data=data, models=models)
        return replace(self, study=replace(study, settings=settings))

    def informed_by_fits(self, names: Iterable[str] | None = None) -> Self:
        """Return the workspace of a study that knows how these models, or all, were fitted.

        Only its fit tells which equation auto chose, and which data sets a correlation left out.
        """
        study, outcomes = self.study, {}
        for name in study.models if names is None else names:
            entry = study.models[name]
            is_open = entry.fit and fits_all_quantities(str(entry.equation))
            if is_open and name not in study.outcomes and (record := self.fit_record(name)):
                equation = self._fitted_equation(name)
                outcomes[name] = replace(entry, equation=equation, fit=tuple(record.data))
        if not outcomes:
            return self
        return replace(self, study=replace(study, outcomes={**study.outcomes, **outcomes}))

    def _fitted_equation(self, name: str) -> str:
        return self.quick_fit(name).model.formula.name

    def _data_set(self, name: str) -> DataSet:
        return self.read(name)

    def _result(self, key: str) -> Result:
        return self.calculate(key)

    def _source_units(self, name: str) -> Mapping[str, str]:
        """Return the unit in which a data set's source printed each column."""
        return {key: column.unit for key, column in self.read(name).table.columns.items()}

    def _completed(self, name: str) -> tuple[ModelEntry, Conventions, str | None]:
        """Return a model's entry, conventions and fluid, completed from the study's top level."""
        study = self.study
        entry, fluid = study.models[name], study.fluid_of_model(name)
        entry = replace(entry, pure={key: self._held(x) for key, x in entry.pure.items()})
        if entry.ideal_gas is None and same_fluid(fluid, study.settings.fluid):
            entry = replace(entry, ideal_gas=study.settings.ideal_gas)
        if entry.molar_mass is None:
            return entry, study.conventions(fluid), fluid
        own = replace(study.settings.conventions, molar_mass=entry.molar_mass)
        return entry, stated_conventions(own), fluid

    def _held(self, source: object) -> object:
        """Resolve a value under `pure`, which in a study file may name another of its models."""
        if self.study.path is None or not isinstance(source, str):
            return source
        if source in self.study.models:
            return model_to_dict(self.model(source))
        return self._located(source)

    def _located(self, source: str) -> Path | str:
        """Return the path of a fit.json, or else the name of a shipped set as it is."""
        return stored if (stored := self.locate(Path(source))).is_file() else source


@dataclass(frozen=True, eq=False)
class Variants:
    """One model of a workspace, as it would be if some settings had other values."""

    baseline: Workspace
    edit: Callable[[Changes], Study]
    _tables: dict[str, DataSet] = field(default_factory=dict)

    def check(self, changes: Changes) -> None:
        """Refuse changes that cannot be made, before any work is spent on them."""
        self.edit(changes)

    def __call__(self, changes: Changes) -> Fit | Model:
        study = self.edit(changes)
        edited = _EditedWorkspace(study, self)
        return edited.solve(study.main) if study.fitted else edited.given_model(study.main)

    def data_set(self, study: Study, name: str) -> DataSet:
        """Return an edited study's data set. It is read again only if its settings differ."""
        original, reading = self.baseline.study, repr(study.reading_settings(name))
        if name in original.data and reading == repr(original.reading_settings(name)):
            return replace(self.baseline.data_set(name), options=study.data[name])
        if name + reading not in self._tables:
            if len(self._tables) == _TABLES_KEPT:
                self._tables.clear()
            self._tables[name + reading] = _read_data_set(study, name)
        return replace(self._tables[name + reading], options=study.data[name])


@dataclass(frozen=True, eq=False)
class _EditedWorkspace(Workspace):
    """One step of a sweep. It shares its tables and held components with the other steps."""

    shared: Variants

    def _data_set(self, name: str) -> DataSet:
        return self.shared.data_set(self.study, name)

    def _held(self, source: object) -> object:
        return self.shared.baseline._held(source)


def with_implied_quantities(study: Study) -> Study:
    """Give a study file's models that take all quantities a data set for each one in their files.

    Only such a study has its tables read before its jobs are planned.
    """
    takers = [one for one in study.models.values() if one.equation and one.fit]
    names = {name for one in takers if fits_all_quantities(str(one.equation)) for name in one.fit}
    left_out = {}
    for name in (name for name in names if study.data[name].quantity is None):
        with suppress(InputError):  # the job that reads the table will report it
            left_out[name] = left_out_quantities(_read_data_set(study, name).table)
    return study.with_further_quantities(left_out) if any(left_out.values()) else study


def _read_data_set(study: Study, name: str) -> DataSet:
    entry, fluid = study.data[name], study.fluid_of_data(name)
    source = study.in_memory.get(name, entry.file and study.locate(entry.file))
    options = replace(entry, errata=entry.errata and study.locate(entry.errata))

    def read(quantity: str | None) -> DataSet:
        if isinstance(source, Table):
            table = replace(source, measured=(quantity,)) if quantity else source
            return DataSet(name, table, entry)
        assert source is not None
        own = replace(options, quantity=quantity)
        return replace(read_data_set(name, source, own, conventions, fluid), options=options)

    conventions = study.conventions(fluid)
    if source is not None:
        is_in_file = study.front_end == "study"
        return with_amagat_checked(of_one_quantity(entry, entry.one_quantity, read, is_in_file))
    with study.at("data", name):
        if fluid is None:
            raise InputError("'reference_at' needs a fluid. Name one.")
        grid, quantity = entry.reference_at or {}, str(entry.quantity)
        table = reference_table(name, fluid, quantity, grid, conventions)
        return DataSet(name, table, entry, computed=True)
