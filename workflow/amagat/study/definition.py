"""A study file, checked and with its short forms written out."""

import copy
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from amagat.errors import InputError, suggestion
from amagat.files import read_yaml
from amagat.models.base import Equation
from amagat.models.registry import formula_class
from amagat.study.schema import kinds, result_schema, schema, validate

FORMAT_VERSION = 1

# The family of kinds from which each section of results draws.
FAMILIES = {"calculations": "calculations", "tables": "calculations", "sensitivity": "sensitivity"}
# The keys of a data set that bear on its fit, and not on its reading.
FITTING_KEYS = ("phase", "weight", "residual", "systematic", "amagat_reference")
SUBSTANCE_KEYS = ("fluid", "conventions", "ideal_gas")
# In the settings of a result, at any depth, these keys name the study's models, data and files.
_NAMING_KEYS = {
    "models": ("model", "models", "also"),
    "data": ("data",),
    "files": ("file", "errata"),
}


@dataclass(frozen=True, eq=False)
class Study:
    path: Path
    root: Path  # where the paths in the file start
    settings: dict[str, Any]
    # Where its inputs are, if the study stands for a command or a call and has no file yet.
    originals: Mapping[str, Path] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def title(self) -> str:
        return self.settings.get("title", self.name)

    @property
    def data(self) -> dict[str, dict[str, Any]]:
        return self.settings["data"]

    @property
    def models(self) -> dict[str, dict[str, Any]]:
        return self.settings["models"]

    @property
    def fitted(self) -> list[str]:
        return [name for name, model in self.models.items() if "fit" in model]

    @property
    def main(self) -> str:
        return self.settings.get("main", next(iter(self.fitted or self.models)))

    def results(self, section: str) -> dict[str, dict[str, Any]]:
        """The entries of "calculations", "tables" or "sensitivity", standard ones included."""
        standard = self._standard_calculations() if section == "calculations" else {}
        entries = standard | self.settings.get(section, {})
        return {name: entry for name, entry in entries.items() if isinstance(entry, dict)}

    def reading_settings(self, name: str) -> list[Any]:
        """All that bears on how a data set is read."""
        own = {key: value for key, value in self.data[name].items() if key not in FITTING_KEYS}
        return [own, [self.settings.get(key) for key in ("fluid", "conventions")]]

    def fluid_of_data(self, name: str) -> str | None:
        return self.data[name].get("fluid", self.settings.get("fluid"))

    def fluid_of_model(self, name: str) -> str | None:
        model = self.models[name]
        if "fluid" not in model and "fit" in model:
            return self.fluid_of_data(model["fit"][0])
        return model.get("fluid", self.settings.get("fluid"))

    def locate(self, file: str) -> Path:
        """From the project's root, or else from the study file's folder."""
        if file in self.originals:
            return self.originals[file]
        beside = self.path.parent / file
        return beside if beside.exists() and not (self.root / file).exists() else self.root / file

    def files(self) -> list[str]:
        """Every file that the study reads, as the study spells it."""
        stored = [model["from"] for model in self.models.values() if "from" in model]
        sections = [self.data, *map(self.results, FAMILIES)]
        entries = [entry for section in sections for entry in section.values()]
        return named(entries, "files") + [file for file in stored if self.locate(file).is_file()]

    @contextmanager
    def at(self, *keys: str) -> Iterator[None]:
        """Name this file and these keys in any error that does not yet name this file."""
        try:
            yield
        except InputError as error:
            if self.originals or str(error).startswith(f"{self.path}, "):
                raise
            raise error.at(f"{self.path}, {'.'.join(keys)}") from None

    def _standard_calculations(self) -> dict[str, dict[str, Any]]:
        fluid = self.fluid_of_model(self.main)
        alike = [name for name in self.models if self.fluid_of_model(name) == fluid]
        equations = sorted(filter(self._is_equation, alike), key=lambda name: name != self.main)
        fitted = [name for name in alike if name in self.fitted]
        standard: dict[str, dict[str, Any]] = {}
        if len(fitted) > 1:
            standard["model-comparison"] = {"models": fitted}
        if self.main in equations:
            if self.main in fitted:
                standard["properties"] = {"models": [self.main]}
                data = self.models[self.main]["fit"]
                standard["virial-coefficients"] = {"models": equations, "data": data}
            standard |= {kind: {"models": equations} for kind in ("landmarks", "inversion-curve")}
        return {kind: {"kind": kind} | entry for kind, entry in standard.items()}

    def _is_equation(self, name: str) -> bool:
        equation = self.models[name].get("equation")
        return equation is None or issubclass(formula_class(equation), Equation)


def named(settings: Any, what: str) -> list[str]:
    """The "models", "data" or "files" that the settings of a result name."""
    found: list[str] = []
    if isinstance(settings, list):
        found = [name for item in settings for name in named(item, what)]
    elif isinstance(settings, dict):
        for key, value in settings.items():
            if key in _NAMING_KEYS[what]:
                found += [value] if isinstance(value, str) else value
            elif key != "figures":
                found += named(value, what)
    return list(dict.fromkeys(found))


def units_source(study: Study) -> str | None:
    """The data set whose units of T and p the results take, where the study states none."""
    if study.settings.get("units", {}).keys() >= {"T", "p"}:
        return None
    return next(iter(study.data), None)


def load_study(path: Path | str, root: Path | str = ".") -> Study:
    study = study_from(read_yaml(Path(path)), Path(path), Path(root))
    for file in study.files():
        if not study.locate(file).is_file():
            raise InputError(
                f"{path}: there is no file '{file}'. Paths start at the project's folder."
            )
    return study


def study_from(
    content: Any, path: Path, root: Path = Path(), originals: Mapping[str, Path] = {}
) -> Study:
    """Check what the study file at `path` holds, or would hold."""
    version = content.get("format_version") if isinstance(content, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(f"{path}: format version {version} is newer than this amagat. Upgrade.")
    validate(content, schema("study"), path)
    study = Study(path, root, _written_out(content), originals)
    for name, entry in study.data.items():
        with study.at("data", name):
            _check_data(entry)
    for name, entry in study.models.items():
        with study.at("models", name):
            _check_model(entry)
            _require_defined(entry.get("fit", []), study.data, "data set")
    with study.at("main"):
        _require_defined([study.main], study.models, "model")
    for name, entry in study.settings.get("calculations", {}).items():
        if entry is False:
            with study.at("calculations", name):
                _require_defined([name], dict.fromkeys(kinds("calculations")), "kind")
    for section in FAMILIES:
        for name, entry in study.settings.get(section, {}).items():
            if entry is not False:
                _check_result(study, section, name, entry)
    return study


def _written_out(content: dict[str, Any]) -> dict[str, Any]:
    settings: dict[str, Any] = {"format_version": FORMAT_VERSION} | copy.deepcopy(content)
    errata = {"errata": settings["errata"]} if "errata" in settings else {}
    data = {
        name: {"file": entry} if isinstance(entry, str) else entry
        for name, entry in settings.get("data", {}).items()
    }
    settings["data"] = {
        name: errata | entry if "file" in entry else entry for name, entry in data.items()
    }
    for section in FAMILIES.keys() & settings.keys():
        settings[section] = {
            name: {"kind": "comparison" if section == "tables" else name}
            | (errata if "file" in entry else {})
            | entry
            if isinstance(entry, dict)
            else entry
            for name, entry in settings[section].items()
            if entry is not True
        }
    return settings


def _check_data(entry: Mapping[str, Any]) -> None:
    if ("file" in entry) == ("reference_at" in entry):
        raise InputError("give either 'file' or 'reference_at'.")
    if "reference_at" in entry and "quantity" not in entry:
        raise InputError("'reference_at' needs the key 'quantity'. Add it.")


def _check_model(entry: Mapping[str, Any]) -> None:
    if ("equation" in entry) == ("from" in entry):
        raise InputError("give either 'equation' or 'from'.")
    if "equation" in entry:
        formula_class(entry["equation"])
    elif others := sorted(entry.keys() - {"from", "fluid"}):
        raise InputError(f"a model taken 'from' elsewhere is complete. Remove '{others[0]}'.")
    if "fit" not in entry and (others := sorted(entry.keys() & {"loss", "scale_covariance"})):
        raise InputError(f"'{others[0]}' does nothing without 'fit'. Name the data to fit.")


def _check_result(study: Study, section: str, name: str, entry: dict[str, Any]) -> None:
    family, kind = FAMILIES[section], str(entry["kind"])
    with study.at(section, name):
        if kind not in kinds(family):
            raise InputError(f"there is no kind '{kind}'. {suggestion(kind, kinds(family))}")
        validate(entry, result_schema(family, kind), study.path, section, name)
        _require_defined(named(entry, "models"), study.models, "model")
        _require_defined(named(entry, "data"), study.data, "data set")


def _require_defined(names: list[str], defined: Mapping[str, Any], noun: str) -> None:
    for name in names:
        if name not in defined:
            raise InputError(f"there is no {noun} '{name}'. {suggestion(name, defined)}")
