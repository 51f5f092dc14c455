"""Errors that are the user's to mend. The command line prints them without a traceback."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Self

from amagat.core.messages import Message


class InputError(ValueError):
    """Bad input. It names the file, the place and the cure.

    `text` is a Message, or the template of one: InputError("Give {cure}.", cure=Setting("fluid")).
    """

    def __init__(self, text: str, /, **values: object) -> None:
        self.message = text if isinstance(text, Message) else Message("error", text, **values)
        self.places: tuple[str, ...] = ()  # the outermost first
        super().__init__(self.message)

    def at(self, *places: str) -> Self:
        """Return the same error, with the place where it arose in front."""
        self.message, self.places = self.message.at(", ".join(places)), (*places, *self.places)
        self.args = (self.message,)
        return self

    def after(self, earlier: Message) -> Self:
        """Return the same error, with what was tried before it on a line in front."""
        template = "{earlier}\n{message}"
        self.message = Message(self.message.kind, template, earlier=earlier, message=self.message)
        self.args = (self.message,)
        return self


class FitError(InputError):
    """A fit that did not converge, or whose constants the data cannot separate."""

    def __init__(self, reason: str, cure: str = "", /, **values: object) -> None:
        """Take a `reason`: a clause without a full stop, which can stand as a table's note."""
        self.reason = Message("fit-failed", reason, **values)
        super().__init__(Message("fit-failed", f"{reason}. {cure}" if cure else reason, **values))


class MissingPropertyError(InputError):
    """A property needs a molar mass or an ideal-gas heat capacity that the model lacks."""


class AmagatWarning(UserWarning):
    """A Message for a caller in Python, where what is returned has no place for one."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put this place in front of any InputError that the block raises."""
    try:
        yield
    except InputError as error:
        raise error.at(place) from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known word, or else lists them."""
    by_lower = {name.lower(): name for name in known}
    if word.lower() in by_lower:
        return f"Did you mean '{by_lower[word.lower()]}'?"
    if close := get_close_matches(word.lower(), by_lower, n=1):
        return f"Did you mean '{by_lower[close[0]]}'?"
    return f"Choose from: {', '.join(by_lower.values())}." if by_lower else "None is defined."
