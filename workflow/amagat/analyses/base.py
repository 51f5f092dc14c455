"""The base class of every analysis, and the models and data that an analysis can ask for."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar, Literal, Protocol, TypeAlias

from amagat.analyses.display import Display
from amagat.analyses.result import Figure, Result
from amagat.core.options.declaration import Name, Names
from amagat.core.options.parsing import as_stated
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data_set import DataSet
from amagat.fitting.record import FitRecord
from amagat.fitting.result import Fit
from amagat.thermo.model import Model

# In the options of an analysis, at any depth, these keys name models, data sets and files.
_NAMING_KEYS = {
    "models": ("model", "models", "also"),
    "data": ("data",),
    "files": ("file", "errata"),
}


Section: TypeAlias = Literal["calculations", "sensitivity"]


class Variants(Protocol):
    """Builds one model again with other settings, each named by a path like data.pv.weight."""

    def check(self, changes: Mapping[str, object]) -> None: ...

    def __call__(self, changes: Mapping[str, object]) -> Fit | Model: ...


class Inputs(Protocol):
    """The models, data and files that an analysis names, in a study's folder or in memory."""

    @property
    def display(self) -> Display: ...

    def model(self, name: str) -> Model: ...

    def fit(self, name: str) -> Fit: ...

    def fit_record(self, name: str) -> FitRecord | None:
        """Return the statistics of the model's fit, or None if its constants were given."""

    def data_set(self, name: str) -> DataSet: ...

    def variants(self, name: str) -> Variants: ...

    def locate(self, file: Path) -> Path: ...


@dataclass(frozen=True, kw_only=True)
class Analysis(ABC):
    """A kind of result, with its options as fields.

    To add a kind, write a subclass with a `name` and a `calculate` in any module of this package.
    The registry finds it, and its fields become the keys of a study file and the arguments in
    Python.
    """

    name: ClassVar[str]  # by which a study file or `calculate` asks for it
    section: ClassVar[Section] = "calculations"  # of a study file; "tables" takes these too
    takes_fitted_data: ClassVar[bool] = False  # in Python, `data` defaults to the data of the fit

    kind: str  # its name, as the user stated it
    title: str | None = None
    comment: str = ""
    figures: Sequence[Figure] | None = None

    @abstractmethod
    def calculate(self, inputs: Inputs) -> Result: ...

    def result(self, inputs: Inputs) -> Result:
        """Calculate the result, and apply the user's own title, comment and figures."""
        return self.worded(self.calculate(inputs))

    def worded(self, result: Result) -> Result:
        """Return the result with any title, comment and figures that the user stated."""
        return replace(
            result,
            title=result.title if self.title is None else self.title,
            comment=self.comment or result.comment,
            figures=result.figures if self.figures is None else self.figures,
        )


@dataclass(frozen=True, kw_only=True)
class OfModel(Analysis):
    """An analysis of one model."""

    model: Name


@dataclass(frozen=True, kw_only=True)
class OfModels(Analysis):
    """An analysis of one or more models, side by side."""

    models: Names


@dataclass(frozen=True, kw_only=True)
class OfFluids(OfModels):
    """An analysis that needs states of the fluid, which a model of B12 alone does not give."""

    def result(self, inputs: Inputs) -> Result:
        models = models_named(inputs, self.models).values()
        if any(model.mixture and not model.has_states for model in models):
            return Result.not_applicable(self.kind, "The model has B12 alone, and gives no state.")
        return super().result(inputs)


def data_named(inputs: Inputs, names: Iterable[str]) -> list[DataSet]:
    return [inputs.data_set(name) for name in names]


def measurements_named(inputs: Inputs, names: Iterable[str], model: Model) -> list[Measurements]:
    """Return the named data. For a model of a mixture, data of a pure gas get a composition."""
    sets = data_named(inputs, names)
    return [(one.of_fluid(model.fluid) if model.mixture else one).measurements for one in sets]


def models_named(inputs: Inputs, names: Iterable[str]) -> dict[str, Model]:
    return {name: inputs.model(name) for name in names}


def fluids_named(inputs: Inputs, names: Iterable[str], most: int = 3) -> dict[str, Model]:
    """Return the named models by label, each at one composition.

    A mixture that has no fixed composition is taken at up to `most` of those that were measured.
    """
    models, found = models_named(inputs, names), {}
    for name, model in models.items():
        if not (model.mixture and model.needs_composition):
            found[name] = model
            continue
        for x in model.mixture.examples(most):
            label = f"{name}, " * (len(models) > 1) + model.mixture.text(x)
            found[label] = model.at(dict(zip(model.mixture.names, x, strict=True)))
    return found


def is_dilute(model: Model) -> bool:
    """Return whether the model was fitted to data at zero pressure alone, such as B(T)."""
    return model.data_range.get("p") == (0, 0)


def named(options: object, what: Literal["models", "data", "files"]) -> list[str]:
    """Return the names of the models, data sets or files that appear anywhere in the options."""
    found: list[str] = []
    match as_stated(options):
        case list(items):
            found = [name for item in items for name in named(item, what)]
        case dict(stated):
            for key, value in stated.items():
                if key in _NAMING_KEYS[what]:
                    found += [value] if isinstance(value, str) else value
                elif key != "figures":
                    found += named(value, what)
    return list(dict.fromkeys(found))
