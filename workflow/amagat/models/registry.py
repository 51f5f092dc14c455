"""Models by name. Every class in this package that has a `name` of its own is one."""

import inspect
import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib import import_module

import amagat.models
from amagat.core.errors import InputError, suggestion
from amagat.models.base import Formula
from amagat.models.mixing.rule import MixtureEquation


@cache
def formula_classes(mixtures: bool = False) -> dict[str, type[Formula]]:
    """An equation for mixtures has the name of that for pure fluids."""
    classes = {}
    for module in pkgutil.walk_packages(amagat.models.__path__, "amagat.models."):
        for member in vars(import_module(module.name)).values():
            if inspect.isclass(member) and issubclass(member, Formula) and "name" in vars(member):
                classes[member.name, issubclass(member, MixtureEquation)] = member
    return {name: classes[name, mixed] for name, mixed in sorted(classes) if mixed == mixtures}


def formula_class(name: str, mixtures: bool = False) -> type[Formula]:
    if name not in (classes := formula_classes()):
        raise InputError(f"There is no equation '{name}'. {suggestion(name, classes)}")
    if mixtures and name not in (classes := formula_classes(mixtures)):
        raise InputError(
            f"{name} has no mixing rule, so it serves for one composition only. "
            f"Choose from: {', '.join(classes)}."
        )
    return classes[name]


def option_names(name: str, mixtures: bool = False) -> tuple[str, ...]:
    """Return the keys that the named equation takes under `options`."""
    return tuple(inspect.signature(formula_class(name, mixtures)).parameters)


def create_formula(name: str, options: Mapping[str, object] = {}) -> Formula:
    """The named equation or correlation, as yet without values for its constants."""
    kind = formula_class(name, "components" in options)
    known = inspect.signature(kind).parameters
    for option in options.keys() - known.keys():
        raise InputError(f"{name} has no option '{option}'. {suggestion(option, known)}")
    return kind(**options)
