"""A study: the data sets, models and results that a user asks for, before any is computed.

config/README.md explains each key of a study file.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Annotated, TypeAlias

import pandas as pd

from amagat.analyses.base import Analysis, named
from amagat.analyses.registry import analysis_classes
from amagat.analyses.standard import Outline, standard_entries
from amagat.core.errors import InputError, suggestion
from amagat.core.files import read_yaml
from amagat.core.messages import FrontEnd, Message
from amagat.core.options.data_sets import DataSetOptions, unused
from amagat.core.options.declaration import Bounds, Grid, Name, Names, Value, declared
from amagat.core.options.fitting import DataOptions, FitOptions, ModelOptions
from amagat.core.options.parsing import as_stated, parsed_in_file, stated_keys, with_changes
from amagat.core.options.substance import ConventionOptions, IdealGasOptions
from amagat.core.units import Conventions
from amagat.fluids.catalogue import same_fluid
from amagat.fluids.substance import stated_conventions, with_molar_mass
from amagat.models.registry import AUTO, describes_liquid, fits_all_quantities, formula_class
from amagat.tables.table import Table
from amagat.thermo.observables.registry import observable

FORMAT_VERSION = 1
STUDY_FILE = "study.yaml"  # its name in the folder that `amagat fit` writes
SUBSTANCE_KEYS = ("fluid", "conventions", "ideal_gas")  # top-level keys that bear on every fit

# The kinds of analysis that each section of a study file takes
SECTIONS = {
    "calculations": analysis_classes("calculations"),
    "tables": analysis_classes("calculations"),
    "sensitivity": analysis_classes("sensitivity"),
}
# A result has a key like "derived/landmarks". This is the section that each first part stands for.
SECTION_OF = {"tables": "tables", "derived": "calculations", "sensitivity": "sensitivity"}

# New values by path, like {"data.pv.weight": 2}. None takes a key out.
Changes: TypeAlias = Mapping[str, object]
# Each entry is checked later, by its kind. false turns a standard result off.
Results: TypeAlias = Mapping[Name, Mapping[str, object] | bool]


@dataclass(frozen=True, kw_only=True)
class _DataSource:
    file: Path | None = None
    reference_at: Grid | None = None
    fluid: str | None = None


@dataclass(frozen=True, kw_only=True)
class DataEntry(DataSetOptions, _DataSource):
    """The keys of one entry under `data`."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.file is None) == (self.reference_at is None):
            raise InputError("give either 'file' or 'reference_at'.")
        if self.file is None and self.quantity is None:
            raise InputError("'reference_at' needs the key 'quantity'. Add it.")


@dataclass(frozen=True, kw_only=True)
class _ModelSource:
    equation: str | None = None
    from_: str | None = None  # a shipped set or a fit.json
    fit: Names = ()
    fluid: str | None = None
    molar_mass: Value | None = None


@dataclass(frozen=True, kw_only=True)
class ModelEntry(FitOptions, _ModelSource):
    """The keys of one entry under `models`."""

    @property
    def sources(self) -> list[str]:
        """The files, shipped sets and other models of the study from which it takes constants."""
        sources = (self.from_, *self.pure.values())
        return [str(source) for source in sources if isinstance(source, str | PathLike)]

    def __post_init__(self) -> None:
        stated = stated_keys(self).keys()
        if (self.equation is None) == (self.from_ is None):
            raise InputError("give either 'equation' or 'from'.")
        if self.equation is not None:
            if self.equation != AUTO or not self.fit:
                formula_class(self.equation)  # refuses an unknown name
        elif others := sorted(stated - {"from", "fluid", "x"}):
            raise InputError(f"a model taken 'from' elsewhere is complete. Remove '{others[0]}'.")
        of_a_fit = declared(FitOptions).keys() - declared(ModelOptions).keys()
        if not self.fit and (others := sorted(stated & of_a_fit)):
            raise InputError(f"'{others[0]}' does nothing without 'fit'. Name the data to fit.")


@dataclass(frozen=True, kw_only=True)
class StudyFile:
    """The keys at the top level of a study file."""

    format_version: Annotated[int | None, Bounds(1)] = None
    title: str | None = None
    citation: str = ""
    comment: str = ""
    fluid: str | None = None
    conventions: ConventionOptions = field(default_factory=ConventionOptions)
    ideal_gas: IdealGasOptions | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    reference: bool = False
    errata: Path | None = None
    data: Mapping[Name, Path | DataEntry] = field(default_factory=dict)
    models: Annotated[Mapping[Name, ModelEntry], Bounds(1)]
    main: Name | None = None
    tables: Results = field(default_factory=dict)
    calculations: Results = field(default_factory=dict)
    sensitivity: Results = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Study:
    """The settings of a study, with their defaults and short forms written out."""

    settings: StudyFile
    front_end: FrontEnd  # in whose terms its report names an option
    path: Path | None = None  # of its file; None if a command or a call made it
    root: Path = Path()  # where the paths in the settings start
    # By data set: what a caller in Python gave in place of a file
    in_memory: Mapping[str, pd.DataFrame | Table] = field(default_factory=dict)
    # By model, once it is fitted: the equation that auto chose, and the data sets that it took
    outcomes: Mapping[str, ModelEntry] = field(default_factory=dict)
    is_default: bool = False  # its one model has the default equation, as the user named none
    default_failure: Message | None = None  # why auto stands in for the default equation

    @cached_property
    def data(self) -> dict[str, DataEntry]:
        """The data sets by name. One that names no errata gets the study's."""
        entries = {
            name: DataEntry(file=entry) if isinstance(entry, Path) else entry
            for name, entry in self.settings.data.items()
        }
        errata = self.settings.errata
        return {
            name: replace(entry, errata=entry.errata or errata) if entry.file else entry
            for name, entry in entries.items()
        }

    @property
    def models(self) -> Mapping[str, ModelEntry]:
        return self.settings.models

    @property
    def fitted(self) -> list[str]:
        """The names of the models that are fitted to data."""
        return [name for name, model in self.models.items() if model.fit]

    @property
    def main(self) -> str:
        """The name of the model with which the report opens."""
        return self.settings.main or next(iter(self.fitted or self.models))

    @property
    def units_source(self) -> str | None:
        """The data set whose units of T and p the results take; None if the study states both."""
        return None if self.settings.units.keys() >= {"T", "p"} else next(iter(self.data), None)

    def as_fitted(self, name: str) -> ModelEntry:
        """Return a model's entry, with the equation and the data that its fit is known to have."""
        return self.outcomes.get(name, self.models[name])

    def results(self, section: str) -> dict[str, Analysis]:
        """Return the entries of "calculations", "tables" or "sensitivity", standard ones too."""
        return self._results[section]

    def fluid_of_data(self, name: str) -> str | None:
        return self.data[name].fluid or self.settings.fluid

    def fluid_of_model(self, name: str) -> str | None:
        model = self.models[name]
        return model.fluid or (
            self.fluid_of_data(model.fit[0]) if model.fit else self.settings.fluid
        )

    def conventions(self, fluid: str | None = None) -> Conventions:
        """Return the conventions for a fluid. A stated molar mass is for the study's own alone."""
        stated = self.settings.conventions
        if not same_fluid(fluid, self.settings.fluid):
            stated = replace(stated, molar_mass=None)
        with self.at("conventions"):
            conventions = stated_conventions(stated)
        with self.at("fluid"):
            return with_molar_mass(conventions, fluid)

    def reading_settings(self, name: str) -> object:
        """Return, as plain data, every setting that bears on how a data set is read."""
        # These say what the columns are, and which rows are in one phase.
        of_reading = {"apparatus", "phase", "ideal_amagat", "amagat_reference"}
        of_the_fit = declared(DataOptions).keys() - of_reading
        own = {key: x for key, x in stated_keys(self.data[name]).items() if key not in of_the_fit}
        return as_stated([own, self.settings.fluid, self.settings.conventions])

    def locate(self, file: Path | str) -> Path:
        """Return the path of a file: from the root, or else from the study file's folder."""
        if self.path is None or (self.root / file).exists():
            return self.root / file
        beside = self.path.parent / file
        return beside if beside.exists() else self.root / file

    def files(self) -> list[str]:
        """Return every file that the study reads, as the study spells it."""
        stored = [source for model in self.models.values() for source in model.sources]
        entries = [[*self.data.values()], *([*own.values()] for own in self._results.values())]
        files = [file for file in named(entries, "files") if file not in self.in_memory]
        return files + [file for file in stored if self.locate(file).is_file()]

    def with_further_quantities(self, left_out: Mapping[str, Sequence[str]]) -> "Study":
        """Add a data set for each quantity that one has `left_out`, and that a model is to fit.

        `quantity: all` asks for them all, as auto and some equations do unasked. Otherwise one that
        has a liquid takes those of saturation. A set that names its one quantity gets no other.
        """
        data, models, in_memory = dict(self.data), dict(self.models), dict(self.in_memory)
        for name, entry in self.data.items():
            data[name] = replace(entry, quantity=entry.one_quantity)
            for quantity in () if entry.one_quantity else left_out.get(name, ()):
                key = unused(f"{name}-{quantity}", data)
                for label, model in models.items():
                    if name in model.fit and self._is_to_fit(label, entry, quantity):
                        data[key] = replace(entry, quantity=quantity, systematic=())
                        models[label] = replace(model, fit=(*model.fit, key))
                        in_memory |= {key: in_memory[name]} if name in in_memory else {}
        settings = replace(self.settings, data=data, models=models)
        return replace(self, settings=settings, in_memory=in_memory)

    def _is_to_fit(self, model: str, entry: DataEntry, quantity: str) -> bool:
        """Return whether a model needs a new data set, of another quantity of the entry's table."""
        equation = str(self.models[model].equation)
        if self.path is None:
            is_usual = describes_liquid(equation) and observable(quantity).is_saturated
            return bool(entry.quantity) or is_usual or fits_all_quantities(equation)
        # A study file lists its data sets, and may have one of this quantity already.
        own = (self.data[name] for name in self.models[model].fit)
        listed = [(one.file, one.sheet, one.quantity) for one in own]
        return fits_all_quantities(equation) and (entry.file, entry.sheet, quantity) not in listed

    def edited(self, model: str, changes: Changes) -> "Study":
        """Return the study of one model alone, as it would be if its file were edited so.

        A path that cannot change that model is refused, as is a value that the file could not hold.
        """
        data = self.usable_data(model, changes)
        starts = [*SUBSTANCE_KEYS, f"models.{model}", *(f"data.{name}" for name in data)]
        for path in changes:
            if not any(f"{path}.".startswith(f"{start}.") for start in starts):
                start = ".".join(path.split(".")[: 1 + path.startswith(("data.", "models."))])
                raise InputError(
                    f"'{start}' has no bearing on {model}. {suggestion(start, starts)} A path "
                    "is like conventions.ice_point, data.NAME.weight or models.NAME.loss."
                )
        kept = {key: x for key, x in stated_keys(self.settings).items() if key in SUBSTANCE_KEYS}
        kept |= {"data": self.data, "models": {model: self.models[model]}}
        return study_from(with_changes(kept, changes), self.path or Path(STUDY_FILE), self.root)

    def usable_data(self, model: str, changes: Changes) -> list[str]:
        """Return the data sets to which the model may be fitted after these changes."""
        if changes.keys() & {f"models.{model}", f"models.{model}.fit"}:
            return list(self.data)
        return list(self.models[model].fit)

    @contextmanager
    def at(self, *keys: str) -> Iterator[None]:
        """Name the study file and these keys in an error of the block that does not yet."""
        try:
            yield
        except InputError as error:
            if self.path is None or self.path.as_posix() in error.places:
                raise
            raise error.at(self.path.as_posix(), ".".join(keys)) from None

    @cached_property
    def _results(self) -> dict[str, dict[str, Analysis]]:
        outlines = {
            name: Outline(
                one.equation,
                self.fluid_of_model(name),
                one,
                {key: self.data[key] for key in one.fit},
            )
            for name, one in zip(self.models, map(self.as_fitted, self.models), strict=True)
        }
        results: dict[str, dict[str, Analysis]] = {section: {} for section in SECTIONS}
        results["calculations"] = standard_entries(self.main, outlines)
        for section, entries in results.items():
            for name, stated in getattr(self.settings, section).items():
                with self.at(section, name):
                    if stated is False and section == "calculations":
                        _require_defined([name], SECTIONS[section], "kind")
                        entries.pop(name, None)
                    elif not isinstance(stated, bool):
                        entries[name] = self._analysis(section, name, stated)
        return results

    def _analysis(self, section: str, name: str, stated: Mapping[str, object]) -> Analysis:
        kind = str(stated.get("kind", "comparison" if section == "tables" else name))
        _require_defined([kind], SECTIONS[section], "kind")
        errata = self.settings.errata if "file" in stated else None
        keys = {"kind": kind, **({"errata": errata} if errata else {}), **stated}
        path = self.path or Path(STUDY_FILE)
        entry = parsed_in_file(SECTIONS[section][kind], keys, path, section, name)
        _require_defined(named(entry, "models"), self.models, "model")
        _require_defined(named(entry, "data"), self.data, "data set")
        return entry


def load_study(path: Path | str, root: Path | str = ".") -> Study:
    """Read and check a study file, whose paths start at `root`."""
    study = study_from(read_yaml(Path(path)), Path(path), Path(root))
    for file in study.files():
        if not study.locate(file).is_file():
            raise InputError(
                f"{path}: there is no file '{file}'. Paths start at the project's folder."
            )
    return study


def study_from(content: object, path: Path, root: Path = Path()) -> Study:
    """Check the plain data that the study file at `path` holds, and return its study."""
    version = content.get("format_version") if isinstance(content, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(f"{path}: format version {version} is newer than this amagat. Upgrade.")
    front_end: FrontEnd = "command" if path == root / STUDY_FILE else "study"
    study = Study(parsed_in_file(StudyFile, content, path), front_end, path, root)
    for name in (name for name, one in study.data.items() if one.quantity == "all"):
        with study.at("data", name):
            raise InputError(
                "a study's data set is of one quantity. List a set for each, with the same file."
            )
    for name, entry in study.models.items():
        with study.at("models", name):
            _require_defined(entry.fit, study.data, "data set")
            later = list(study.models)[list(study.models).index(name) :]
            for held in set(map(str, entry.pure.values())) & set(later):
                raise InputError(f"it holds the model '{held}'. List that one before it.")
    with study.at("main"):
        _require_defined([study.main], study.models, "model")
    study.results("tables")  # checks the entries of every section
    return study


def _require_defined(names: Iterable[str], defined: Mapping[str, object], noun: str) -> None:
    for name in names:
        if name not in defined:
            raise InputError(f"there is no {noun} '{name}'. {suggestion(name, defined)}")
