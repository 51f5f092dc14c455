"""Models, fits and data sets by name, as they are in memory."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from amagat.analyses.base import Variants, named
from amagat.analyses.display import Display
from amagat.analyses.registry import analysis_classes
from amagat.api.result import Result, shown
from amagat.core.errors import InputError, suggestion
from amagat.core.options.declaration import declared
from amagat.core.options.parsing import parsed_arguments
from amagat.fitting.data_set import DataSet
from amagat.fitting.record import FitRecord
from amagat.fitting.result import Fit
from amagat.thermo.model import Model


@dataclass(frozen=True, eq=False)
class Memory:
    display: Display
    models: Mapping[str, Model]
    fits: Mapping[str, Fit] = field(default_factory=dict)
    data: Mapping[str, DataSet] = field(default_factory=dict)
    repeat: Variants | None = None  # the call that made the one fit

    def model(self, name: str) -> Model:
        return self.models[name]

    def fit(self, name: str) -> Fit:
        if name not in self.fits:
            raise InputError("This needs the data too. Ask it of a result of amagat.fit.")
        return self.fits[name]

    def fit_record(self, name: str) -> FitRecord | None:
        return self.fits[name].record if name in self.fits else None

    def data_set(self, name: str) -> DataSet:
        return self.data[name]

    def variants(self, name: str) -> Variants:
        if self.repeat is None:
            raise InputError(
                "Only a result of amagat.fit has settings to step. Step its constants."
            )
        return self.repeat

    def locate(self, file: Path) -> Path:
        return file

    def result(self, kind: str, keys: Mapping[str, object]) -> Result:
        """Of all the models here. The keys are those of that kind in a study file."""
        kinds = analysis_classes()
        if kind not in kinds:
            raise InputError(f"There is no kind '{kind}'. {suggestion(kind, kinds)}")
        own: dict[str, object] = {"models": list(self.models), "model": next(iter(self.models))}
        if kinds[kind].takes_fitted_data and self.data:
            own["data"] = list(self.data)
        own = {key: value for key, value in own.items() if key in declared(kinds[kind])}
        stated = {key: value for key, value in keys.items() if value is not None}
        entry = parsed_arguments(kinds[kind], {"kind": kind, **own, **stated}, python=True)
        for names, known in (
            (named(entry, "models"), self.models),
            (named(entry, "data"), self.data),
        ):
            for name in (name for name in names if name not in known):
                raise InputError(f"There is no '{name}' here. {suggestion(name, known)}")
        return shown(entry.result(self), self.display.of(next(iter(self.models.values()))))
