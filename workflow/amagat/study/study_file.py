"""The keys of a study file. config/README.md explains each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, TypeAlias

from amagat.core.errors import InputError
from amagat.core.options.data_sets import DataSetOptions
from amagat.core.options.declaration import Bounds, Grid, Name, Names, Value, declared
from amagat.core.options.fitting import FitOptions, ModelOptions
from amagat.core.options.parsing import stated_keys
from amagat.core.options.substance import ConventionOptions, IdealGasOptions
from amagat.models.registry import formula_class

FORMAT_VERSION = 1

# Each is checked by its kind. false turns a standard one off.
Results: TypeAlias = Mapping[Name, Mapping[str, object] | bool]


@dataclass(frozen=True, kw_only=True)
class _DataSource:
    file: Path | None = None
    reference_at: Grid | None = None
    fluid: str | None = None


@dataclass(frozen=True, kw_only=True)
class DataEntry(DataSetOptions, _DataSource):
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
    @property
    def sources(self) -> list[str]:
        """The files, shipped sets and other models of the study from which it takes constants."""
        return [str(source) for source in (self.from_, *self.pure.values()) if source]

    def __post_init__(self) -> None:
        stated = stated_keys(self).keys()
        if (self.equation is None) == (self.from_ is None):
            raise InputError("give either 'equation' or 'from'.")
        if self.equation is not None:
            formula_class(self.equation)
        elif others := sorted(stated - {"from", "fluid", "x"}):
            raise InputError(f"a model taken 'from' elsewhere is complete. Remove '{others[0]}'.")
        of_a_fit = declared(FitOptions).keys() - declared(ModelOptions).keys()
        if not self.fit and (others := sorted(stated & of_a_fit)):
            raise InputError(f"'{others[0]}' does nothing without 'fit'. Name the data to fit.")


@dataclass(frozen=True, kw_only=True)
class StudyFile:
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
