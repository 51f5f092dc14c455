"""Models by name. Every class in this package that has a `name` of its own is one."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module

import amagat.models
from amagat.core.errors import InputError, suggestion
from amagat.core.options.fitting import Weights
from amagat.models.base import Formula

AUTO = "auto"  # in place of an equation's name: the one that suits the data
DEFAULT_EQUATION = "beattie-bridgeman"


@cache
def formula_classes(mixtures: bool = False) -> dict[str, type[Formula]]:
    """Return every formula by its name or, with `mixtures`, those that say how they mix."""
    classes = {}
    for module in pkgutil.walk_packages(amagat.models.__path__, "amagat.models."):
        for member in vars(import_module(module.name)).values():
            if inspect.isclass(member) and issubclass(member, Formula) and "name" in vars(member):
                classes[member.name] = member
    return {
        name: classes[name] for name in sorted(classes) if _mixes(classes[name]) or not mixtures
    }


def _mixes(kind: type[Formula]) -> bool:
    return any("for_mixture" in vars(base) for base in kind.__mro__ if base is not Formula)


def formula_class(name: str, mixtures: bool = False) -> type[Formula]:
    if name == AUTO:
        raise InputError("auto chooses an equation for data to be fitted. Name an equation.")
    if name not in (classes := formula_classes()):
        raise InputError(f"There is no equation '{name}'. {suggestion(name, [*classes, AUTO])}")
    if mixtures and name not in (classes := formula_classes(mixtures)):
        raise InputError(
            f"{name} has no mixing rule, so it serves for one composition only. "
            f"Choose from: {', '.join(classes)}."
        )
    return classes[name]


def describes_liquid(name: str) -> bool:
    """Return whether the named equation is meant for a liquid too, as the choice of auto is."""
    return name == AUTO or formula_class(name).describes_liquid()


def fits_all_quantities(name: str) -> bool:
    """Return whether the named equation is offered every quantity of a file unasked."""
    return name == AUTO or formula_class(name).fits_all_quantities


def default_weights(name: str) -> Weights:
    """Return how a fit of the named equation weighs its data, unless it is told otherwise."""
    return "sources" if name == AUTO else formula_class(name).default_weights


def _constructor(name: str, mixtures: bool) -> Callable[..., Formula]:
    kind = formula_class(name, mixtures)
    return kind.for_mixture if mixtures else kind


def option_names(name: str, mixtures: bool = False) -> tuple[str, ...]:
    """Return the keys that the named equation takes under `options`, when it is fitted."""
    own = inspect.signature(_constructor(name, mixtures)).parameters
    return (*own, *formula_class(name).fit_options)


def create_formula(name: str, options: Mapping[str, object] = {}) -> Formula:
    """Return the named equation or correlation, as yet without values for its constants."""
    construct = _constructor(name, "components" in options)
    known = inspect.signature(construct).parameters
    for option in options.keys() - known.keys():
        raise InputError(f"{name} has no option '{option}'. {suggestion(option, known)}")
    return construct(**options)
