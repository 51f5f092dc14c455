"""Errors that are the user's to mend. The command line prints them without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cure."""


class FitError(InputError):
    """A fit that did not converge, or whose constants the data cannot separate."""


class MissingPropertyError(InputError):
    """A property needs a molar mass or an ideal-gas heat capacity that the model lacks."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them."""
    by_lower = {name.lower(): name for name in known}
    if word.lower() in by_lower:
        return f"Did you mean '{by_lower[word.lower()]}'?"
    if close := get_close_matches(word.lower(), by_lower, n=1):
        return f"Did you mean '{by_lower[close[0]]}'?"
    return f"Choose from: {', '.join(by_lower.values())}." if by_lower else "None is defined."
