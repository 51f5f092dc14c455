"""Models by name. Every class in this package that has a `name` of its own is one."""

import inspect
import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib import import_module

import amagat.models
from amagat.errors import InputError, suggestion
from amagat.models.base import Formula


@cache
def formula_classes() -> dict[str, type[Formula]]:
    classes = {}
    for module in pkgutil.walk_packages(amagat.models.__path__, "amagat.models."):
        for member in vars(import_module(module.name)).values():
            if inspect.isclass(member) and issubclass(member, Formula) and "name" in vars(member):
                classes[member.name] = member
    return dict(sorted(classes.items()))


def formula_class(name: str) -> type[Formula]:
    classes = formula_classes()
    if name not in classes:
        raise InputError(f"There is no equation '{name}'. {suggestion(name, classes)}")
    return classes[name]


def create_formula(name: str, options: Mapping[str, object] = {}) -> Formula:
    """The named equation or correlation, as yet without values for its constants."""
    known = inspect.signature(formula_class(name)).parameters
    for option in options.keys() - known.keys():
        raise InputError(f"{name} has no option '{option}'. {suggestion(option, known)}")
    return formula_class(name)(**options)
