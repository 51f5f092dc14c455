"""Loading CoolProp, which happens on first use.

Its import takes seconds, nearly all of them to prepare the saturation curves ("superancillaries")
of every fluid. A process that is amagat's alone prepares only those of the fluids that it uses,
and gets the same numbers.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from types import ModuleType

_WITHOUT_CURVES = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
_is_sole_user = False


def load_only_what_is_used() -> None:
    """Make CoolProp load each fluid's curves only when the fluid is used.

    Never call this where a user's code may run: it holds for all CoolProp in the process.
    """
    global _is_sole_user
    is_shared = "CoolProp" in sys.modules or "IPython" in sys.modules  # as under %run
    _is_sole_user = not is_shared and _WITHOUT_CURVES not in os.environ


@cache
def coolprop() -> ModuleType:
    """Give it a fluid's name only as `find_fluid` returns it."""
    if _is_sole_user:
        with _without_curves():
            import CoolProp
    import CoolProp.CoolProp

    library: ModuleType = CoolProp.CoolProp
    return library


@cache
def loaded_fluid(name: str) -> str:
    """Return CoolProp's whole definition of the fluid, as JSON.

    From here on it is ready for use.
    """
    library = coolprop()
    definition: str = library.get_fluid_param_string(name, "JSON")
    if _is_sole_user:
        library.set_config_bool(library.OVERWRITE_FLUIDS, True)
        library.add_fluids_as_JSON("HEOS", definition)
    return definition


@contextmanager
def _without_curves() -> Iterator[None]:
    """Set CoolProp to skip its curves, and hide the notice that its C++ code prints."""
    os.environ[_WITHOUT_CURVES] = "1"
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        output = os.dup(1)
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(output, 1)
            os.close(output)
            del os.environ[_WITHOUT_CURVES]
