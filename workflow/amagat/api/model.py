"""`amagat.load` and `amagat.model`."""

from dataclasses import fields, replace
from pathlib import Path

from amagat.api.memory import Memory
from amagat.api.methods import ModelMethods
from amagat.files import write_json
from amagat.fitting.fit_equation import given_model
from amagat.fluids.substance import stated_conventions
from amagat.options.declaration import declared
from amagat.options.fitting import ModelOptions
from amagat.options.parsing import parsed_arguments
from amagat.options.request import requested
from amagat.options.substance import ConventionOptions
from amagat.results.display import Display
from amagat.thermo import model as thermo
from amagat.thermo.model_file import load_model, model_to_dict

_NOT_CONSTANTS = {*declared(ConventionOptions), *declared(ModelOptions), "terms", "ideal_cp"}


class Model(thermo.Model, ModelMethods):
    @property
    def _memory(self) -> Memory:
        return Memory(Display(conventions=self.conventions), {self.formula.name: self})

    def save(self, path: str | Path) -> None:
        """Write a fit.json."""
        write_json(Path(path), model_to_dict(self))

    def __repr__(self) -> str:
        constants = ", ".join(f"{name}={value}" for name, value in self.constants.items())
        return f"<{self.formula.title}{f' for {self.fluid}' if self.fluid else ''}: {constants}>"

    def _repr_html_(self) -> str:
        from amagat.report.views import model_view

        return model_view(self, self._memory.display)


def with_methods(plain: thermo.Model) -> Model:
    return Model(**{one.name: getattr(plain, one.name) for one in fields(plain)})


def load(source: str | Path) -> Model:
    """A model from its fit.json, or a shipped set such as "beattie-bridgeman:nitrogen"."""
    return with_methods(load_model(source))


def model(equation: str, fluid: str | None = None, **constants: object) -> Model:
    """An equation with known constants, each with its unit or as a plain number in SI.

    The keys of a model and of the conventions may stand among them.
    """
    request = requested([], {key: x for key, x in constants.items() if key in _NOT_CONSTANTS})
    values = {key: x for key, x in constants.items() if key not in _NOT_CONSTANTS}
    stated = parsed_arguments(ModelOptions, {"parameters": values}, python=True).parameters
    options = replace(request.model, parameters={**request.model.parameters, **stated})
    conventions = stated_conventions(request.conventions)
    return with_methods(given_model(equation, options, conventions, fluid))
