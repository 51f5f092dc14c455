"""`amagat.load` and `amagat.model`."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from numbers import Real
from pathlib import Path

import numpy as np

from amagat.analyses.display import Display
from amagat.api.methods import ModelMethods
from amagat.api.result import FinishedModels, Result, analyse
from amagat.core.errors import InputError
from amagat.core.files import write_json
from amagat.core.options.declaration import declared
from amagat.core.options.fitting import ModelOptions
from amagat.core.options.parsing import parsed_arguments
from amagat.core.options.request import requested
from amagat.core.options.substance import ConventionOptions
from amagat.exchange.model_file import load_model, model_to_dict
from amagat.fitting.fit_equation import given_model
from amagat.fluids.mixture import components_of
from amagat.fluids.substance import stated_conventions
from amagat.thermo import model as thermo

_NOT_CONSTANTS = {*declared(ConventionOptions), *declared(ModelOptions), "terms", "kij", "ideal_cp"}


class Model(thermo.Model, ModelMethods):
    @property
    def _model(self) -> thermo.Model:
        return self

    def _analyse(self, kind: str, keys: Mapping[str, object]) -> Result:
        name, display = self.formula.name, Display(conventions=self.conventions)
        return analyse(kind, keys, FinishedModels(display, {name: self}), [name])

    def save(self, path: str | Path) -> None:
        """Write the model as a fit.json.

        Parameters
        ----------
        path : str or Path

        Examples
        --------
        >>> import amagat
        >>> gas = amagat.model("van-der-waals", "argon", a=0.1355, b=3.2e-5)
        >>> gas.save("argon.json")
        >>> amagat.load("argon.json").constants == gas.constants
        True
        """
        write_json(Path(path), model_to_dict(self))

    def __repr__(self) -> str:
        constants = ", ".join(f"{name}={value}" for name, value in self.constants.items())
        return f"<{self.formula.title}{f' for {self.fluid}' if self.fluid else ''}: {constants}>"

    def _repr_html_(self) -> str:
        from amagat.report.html.notebook import model_view

        return model_view(self, Display(conventions=self.conventions))


def with_methods(plain: thermo.Model) -> Model:
    return Model(**{one.name: getattr(plain, one.name) for one in fields(plain)})


def with_stored_models(options: Mapping[str, object]) -> dict[str, object]:
    """Turn the models and fits under `pure` into plain data, like every other option."""

    def stored(source: object) -> object:
        return model_to_dict(source._model) if isinstance(source, ModelMethods) else source

    if not isinstance(pure := options.get("pure"), Mapping):
        return dict(options)
    return {**options, "pure": {name: stored(source) for name, source in pure.items()}}


def load(source: str | Path) -> Model:
    """Load a model from its fit.json, or a published set of constants.

    Parameters
    ----------
    source : str or Path
        A file, or the name of a shipped set such as "beattie-bridgeman:nitrogen".

    Returns
    -------
    Model

    Examples
    --------
    >>> import amagat
    >>> amagat.load("beattie-bridgeman:nitrogen").fluid
    'nitrogen'
    """
    return with_methods(load_model(source))


def model(equation: str, fluid: str | None = None, **constants: object) -> Model:
    """Make a model from known constants.

    Parameters
    ----------
    equation : str
        The name of the equation.
    fluid : str, optional
        A fluid, which gives the molar mass and the ideal gas; or a mixture like "argon+neon".
    **constants
        Each with its unit, or as a plain number in SI. In a mixture, each is a list or a mapping by
        component. The keys of a model and of the conventions may stand among them.

    Returns
    -------
    Model

    Examples
    --------
    >>> import amagat
    >>> argon = amagat.model("peng-robinson", "argon", Tc="150.7 K", pc="4.863 MPa", omega=0)
    >>> argon.constants["pc"]
    4863000.0
    """
    constants = _by_component(with_stored_models(constants), components_of(fluid))
    request = requested([], {key: x for key, x in constants.items() if key in _NOT_CONSTANTS})
    values = {key: x for key, x in constants.items() if key not in _NOT_CONSTANTS}
    stated = parsed_arguments(ModelOptions, {"parameters": values}, python=True).parameters
    options = replace(request.model, parameters={**request.model.parameters, **stated})
    conventions = stated_conventions(request.conventions)
    return with_methods(given_model(equation, options, conventions, fluid))


def _by_component(constants: Mapping[str, object], names: Sequence[str]) -> dict[str, object]:
    """Write out Tc={"argon": …} or Tc=[…] as Tc(argon) and so on."""
    found: dict[str, object] = {}
    for key, value in constants.items():
        if key in _NOT_CONSTANTS or not names or isinstance(value, str | Real):
            found[key] = value
        elif isinstance(value, Mapping) and value.keys() <= set(names):
            found |= {f"{key}({name})": own for name, own in value.items()}
        elif isinstance(value, list | tuple | np.ndarray) and len(value) == len(names):
            found |= {f"{key}({name})": own for name, own in zip(names, value, strict=True)}
        else:
            raise InputError(f"{key} needs a value for each of {', '.join(names)}. List them.")
    return found
