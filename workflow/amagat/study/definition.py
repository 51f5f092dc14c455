"""A study file, checked and with its short forms written out."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from amagat.analyses.base import Analysis, named
from amagat.analyses.registry import analysis_classes
from amagat.analyses.standard import Outline, standard_entries
from amagat.core.errors import InputError, suggestion
from amagat.core.files import read_yaml
from amagat.core.options.parsing import parsed_in_file
from amagat.study.study_file import FORMAT_VERSION, DataEntry, ModelEntry, StudyFile

# The kinds from which each section of results draws
SECTIONS = {
    "calculations": analysis_classes("calculations"),
    "tables": analysis_classes("calculations"),
    "sensitivity": analysis_classes("sensitivity"),
}


@dataclass(frozen=True, eq=False)
class Study:
    path: Path
    root: Path  # where the paths in the file start
    settings: StudyFile
    # Where its inputs are, if the study stands for a command and has no file yet.
    originals: Mapping[str, Path] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.path.stem

    @cached_property
    def data(self) -> dict[str, DataEntry]:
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
        return [name for name, model in self.models.items() if model.fit]

    @property
    def main(self) -> str:
        return self.settings.main or next(iter(self.fitted or self.models))

    @property
    def units_source(self) -> str | None:
        """The data set whose units of T and p the results take, where the study states none."""
        return None if self.settings.units.keys() >= {"T", "p"} else next(iter(self.data), None)

    def results(self, section: str) -> dict[str, Analysis]:
        """The entries of "calculations", "tables" or "sensitivity", standard ones included."""
        return self._results[section]

    def fluid_of_data(self, name: str) -> str | None:
        return self.data[name].fluid or self.settings.fluid

    def fluid_of_model(self, name: str) -> str | None:
        model = self.models[name]
        return model.fluid or (
            self.fluid_of_data(model.fit[0]) if model.fit else self.settings.fluid
        )

    def locate(self, file: Path | str) -> Path:
        """From the project's root, or else from the study file's folder."""
        if original := self.originals.get(Path(file).as_posix()):
            return original
        beside = self.path.parent / file
        return beside if beside.exists() and not (self.root / file).exists() else self.root / file

    def files(self) -> list[str]:
        """Every file that the study reads, as the study spells it."""
        stored = [source for model in self.models.values() for source in model.sources]
        entries = [[*self.data.values()], *([*own.values()] for own in self._results.values())]
        return named(entries, "files") + [file for file in stored if self.locate(file).is_file()]

    @contextmanager
    def at(self, *keys: str) -> Iterator[None]:
        """Name this file and these keys in any error that does not yet name this file."""
        try:
            yield
        except InputError as error:
            if self.originals or self.path.as_posix() in error.places:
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
            for name, one in self.models.items()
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
                        entries[name] = self._entry(section, name, stated)
        return results

    def _entry(self, section: str, name: str, stated: Mapping[str, object]) -> Analysis:
        kind = str(stated.get("kind", "comparison" if section == "tables" else name))
        _require_defined([kind], SECTIONS[section], "kind")
        errata = self.settings.errata if "file" in stated else None
        keys = {"kind": kind, **({"errata": errata} if errata else {}), **stated}
        entry = parsed_in_file(SECTIONS[section][kind], keys, self.path, section, name)
        _require_defined(named(entry, "models"), self.models, "model")
        _require_defined(named(entry, "data"), self.data, "data set")
        return entry


def load_study(path: Path | str, root: Path | str = ".") -> Study:
    study = study_from(read_yaml(Path(path)), Path(path), Path(root))
    for file in study.files():
        if not study.locate(file).is_file():
            raise InputError(
                f"{path}: there is no file '{file}'. Paths start at the project's folder."
            )
    return study


def study_from(
    content: object, path: Path, root: Path = Path(), originals: Mapping[str, Path] = {}
) -> Study:
    """Check what the study file at `path` holds, or would hold."""
    version = content.get("format_version") if isinstance(content, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(f"{path}: format version {version} is newer than this amagat. Upgrade.")
    study = Study(path, root, parsed_in_file(StudyFile, content, path), originals)
    for name, entry in study.models.items():
        with study.at("models", name):
            _require_defined(entry.fit, study.data, "data set")
            later = list(study.models)[list(study.models).index(name) :]
            for held in set(map(str, entry.pure.values())) & set(later):
                raise InputError(f"it holds the model '{held}'. List that one before it.")
    with study.at("main"):
        _require_defined([study.main], study.models, "model")
    study.results("tables")  # checks every entry
    return study


def _require_defined(names: Iterable[str], defined: Mapping[str, object], noun: str) -> None:
    for name in names:
        if name not in defined:
            raise InputError(f"there is no {noun} '{name}'. {suggestion(name, defined)}")
