"""Fit equations of state to gas measurements.

The public interface is the names below, and what docs/python.md says of them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from amagat.core.errors import AmagatWarning, FitError, InputError

if TYPE_CHECKING:
    from amagat.api.fit import compare, fit
    from amagat.api.model import load, model
    from amagat.api.table import read

__all__ = ["AmagatWarning", "FitError", "InputError", "compare", "fit", "load", "model", "read"]

_HOMES = {"read": "table", "fit": "fit", "compare": "fit", "load": "model", "model": "model"}


def __getattr__(name: str) -> object:
    """Import on first use, so that the command line starts at once."""
    if name not in _HOMES:
        raise AttributeError(f"module 'amagat' has no attribute '{name}'")
    return getattr(import_module(f"amagat.api.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
