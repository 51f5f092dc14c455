"""Fit equations of state to gas measurements.

The public interface is `read`, `fit`, `load` and the two errors. All else may change.
"""

from typing import TYPE_CHECKING, Any

from amagat.errors import FitError, InputError

if TYPE_CHECKING:
    from amagat.api import fit, read
    from amagat.thermo.model_file import load_model as load

__all__ = ["FitError", "InputError", "fit", "load", "read"]


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts at once."""
    if name == "load":
        from amagat.thermo.model_file import load_model

        return load_model
    if name in ("read", "fit"):
        from amagat import api

        return getattr(api, name)
    raise AttributeError(f"module 'amagat' has no attribute '{name}'")
