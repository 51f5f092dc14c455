"""The folder of one study's results: where each lies, and how to read it back."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from amagat.analyses.display import Display, stated_display
from amagat.analyses.result import Result
from amagat.analyses.storage import read_result, write_result
from amagat.core.errors import InputError
from amagat.core.files import read_json
from amagat.exchange.model_file import load_model
from amagat.fitting.data_set import DataSet
from amagat.fitting.outliers.slips import Slip
from amagat.fitting.record import FitRecord
from amagat.fitting.result import Fit
from amagat.study.data_and_models import study_conventions, study_fit
from amagat.study.definition import Study
from amagat.study.stored_table import read_stored_table, stored_units, write_table
from amagat.study.variants import StudyVariants
from amagat.thermo.model import Model


@dataclass(frozen=True, eq=False)
class Workspace:
    """data/, fits/, derived/, residuals/, tables/ and sensitivity/ under `folder`."""

    study: Study
    folder: Path
    may_fork: bool = False  # the process is the command's own, and no other job wants the cores
    ingested: dict[str, DataSet] = field(default_factory=dict)  # by this object, from raw files
    _stored: dict[str, DataSet] = field(default_factory=dict)
    _results: dict[str, Result] = field(default_factory=dict)

    def locate(self, file: Path) -> Path:
        return self.study.locate(file)

    def store_data_set(self, data: DataSet) -> None:
        write_table(data.table, self.folder / "data" / data.name)
        self.ingested[data.name] = data

    def data_set(self, name: str) -> DataSet:
        if name not in self.ingested and name not in self._stored:
            table, entry = read_stored_table(self.folder / "data" / name), self.study.data[name]
            self._stored[name] = DataSet(name, table, entry, entry.file is None)
        equations = [one.equation for one in self.study.models.values() if name in one.fit]
        return (self.ingested.get(name) or self._stored[name]).for_equations(equations)

    def slips_path(self, name: str) -> Path:
        return self.folder / "data" / f"{name}.slips.json"

    def slips(self, name: str) -> list[Slip]:
        stored = read_json(self.slips_path(name)) if self.study.data[name].file else []
        return [Slip(**slip) for slip in stored]

    def fit_path(self, name: str) -> Path:
        return self.folder / "fits" / f"{name}.json"

    @property
    def fit_paths(self) -> dict[str, Path]:
        return {name: self.fit_path(name) for name in self.study.models}

    def model(self, name: str) -> Model:
        return load_model(self.fit_path(name))

    def fit_record(self, name: str) -> FitRecord | None:
        """How the model's fit went; None if its constants were given."""
        if name not in self.study.fitted:
            return None
        return FitRecord.from_dict(read_json(self.fit_path(name))["fit"])

    def fit(self, name: str) -> Fit:
        """The whole Fit behind fits/NAME.json, with its residuals and Jacobian."""
        if name not in self.study.fitted:
            raise InputError(f"the model '{name}' is not fitted. Name one that has the key 'fit'.")
        return study_fit(self.study, name, self.data_set, self.model(name), self.fit_paths)

    def variants(self, name: str) -> StudyVariants:
        return StudyVariants(self.study, name, self.data_set, self.fit_paths)

    def store_result(self, key: str, result: Result) -> None:
        """`key` is like "tables/table-1"."""
        write_result(result, self.folder / key)

    def result(self, key: str) -> Result:
        if key not in self._results:
            self._results[key] = read_result(self.folder / key)
        return self._results[key]

    @cached_property
    def display(self) -> Display:
        study, settings = self.study, self.study.settings
        models = [(str(entry.equation), entry) for entry in study.models.values()]
        conventions = study_conventions(study)
        with study.at("units"):
            display = stated_display(settings.units, conventions, models, settings.reference)
        if study.units_source is None:
            return display
        return display.with_states_of(stored_units(self.folder / "data" / study.units_source))
