"""Observables by the name of their quantity. Each class in this package lists its own `names`."""

import inspect
import pkgutil
from functools import cache
from importlib import import_module

import amagat.thermo.observables as package
from amagat.core.quantities import quantity
from amagat.thermo.observables.base import Observable
from amagat.thermo.observables.state import StateProperty


@cache
def _classes() -> dict[str, type[Observable]]:
    classes: dict[str, type[Observable]] = {}
    for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
        for member in vars(import_module(module.name)).values():
            if inspect.isclass(member) and issubclass(member, Observable):
                classes |= dict.fromkeys(vars(member).get("names", ()), member)
    return classes


def observable(name: str) -> Observable:
    """Return the observable of a quantity. A plain property of `State` needs no class."""
    default = StateProperty if quantity(name).attribute else Observable
    return _classes().get(name, default)(name)
