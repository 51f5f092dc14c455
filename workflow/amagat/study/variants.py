"""A study with some settings changed. A setting is named by its path, like data.pv.weight."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from amagat.analyses.base import named
from amagat.core.errors import InputError, suggestion
from amagat.core.options.declaration import declared
from amagat.core.options.fitting import DataOptions
from amagat.core.options.parsing import as_stated, stated_keys, with_changes
from amagat.fitting.data_set import DataSet
from amagat.fitting.result import Fit
from amagat.study.data_and_models import read_study_data, study_fit, study_model
from amagat.study.definition import Study, study_from
from amagat.thermo.model import Model

SUBSTANCE_KEYS = ("fluid", "conventions", "ideal_gas")
_TABLES_KEPT = 8


@dataclass(frozen=True, eq=False)
class StudyVariants:
    """What the study would give for one model, were its file edited so."""

    study: Study
    model: str
    ingested: Callable[[str], DataSet]
    fits: Mapping[str, Path] = field(default_factory=dict)  # of the study's models
    _read: dict[str, DataSet] = field(default_factory=dict)

    def check(self, changes: Mapping[str, object]) -> None:
        """Refuse a path that cannot change the model, or a value that the file could not hold."""
        data = usable_data(self.study, self.model, changes)
        starts = [*SUBSTANCE_KEYS, f"models.{self.model}", *(f"data.{name}" for name in data)]
        for path in changes:
            if not any(f"{path}.".startswith(f"{start}.") for start in starts):
                start = ".".join(path.split(".")[: 1 + path.startswith(("data.", "models."))])
                raise InputError(
                    f"'{start}' has no bearing on {self.model}. {suggestion(start, starts)} A path "
                    "is like conventions.ice_point, data.NAME.weight or models.NAME.loss."
                )
        self._edited(changes)

    def __call__(self, changes: Mapping[str, object]) -> Fit | Model:
        study = self._edited(changes)
        if self.model not in study.fitted:
            return study_model(study, self.model, self.fits)
        return study_fit(
            study, self.model, lambda name: self._data_set(study, name), fits=self.fits
        )

    def _edited(self, changes: Mapping[str, object]) -> Study:
        study = self.study
        kept = {k: x for k, x in stated_keys(study.settings).items() if k in SUBSTANCE_KEYS}
        kept |= {"data": study.data, "models": {self.model: study.models[self.model]}}
        return study_from(with_changes(kept, changes), study.path, study.root, study.originals)

    def _data_set(self, study: Study, name: str) -> DataSet:
        """A file is read again only if a setting of its reading has changed."""
        reading = repr(reading_settings(study, name))
        if reading == repr(reading_settings(self.study, name)):
            return replace(self.ingested(name), options=study.data[name])
        if name + reading not in self._read:
            if len(self._read) == _TABLES_KEPT:
                self._read.clear()
            self._read[name + reading] = read_study_data(study, name)
        return replace(self._read[name + reading], options=study.data[name])


def reading_settings(study: Study, name: str) -> object:
    """All that bears on how a data set is read."""
    own = stated_keys(study.data[name])
    own = {key: value for key, value in own.items() if key not in declared(DataOptions)}
    return as_stated([own, study.settings.fluid, study.settings.conventions])


def stepped_files(study: Study, stepped: Mapping[str, object]) -> list[Path]:
    """The files among the values, of which `stepped` has a list for each path."""
    found = named(stepped, "files")
    for path, listed in stepped.items():
        is_file = re.fullmatch(r"data\.[^.]+(\.file|\.errata)?|models\.[^.]+\.from", path)
        if is_file and isinstance(listed, list | tuple):
            found += [value for value in listed if isinstance(value, str)]
    return [path for path in map(study.locate, found) if path.is_file()]


def usable_data(study: Study, model: str, changes: Mapping[str, object]) -> list[str]:
    """The data sets that a variant of the model may be fitted to."""
    if changes.keys() & {f"models.{model}", f"models.{model}.fit"}:
        return list(study.data)
    return list(study.models[model].fit)
