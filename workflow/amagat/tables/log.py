"""The notes, warnings and errors that the reader gives about one file."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from amagat.core.errors import InputError
from amagat.core.messages import Message

_MOST_LISTED = 8  # items in a message; more would bury its advice
_MAX_QUOTED = 60  # characters, so that a message about a long cell stays readable


@dataclass
class Log:
    """A collector of the messages about one file.

    Each method takes the kind, template and values of a Message, and the file's lines that it
    concerns. If `lines` is given but empty, no note or warning is added, so a caller need not test
    for that. A message that is already there is not added again.
    """

    source: str
    noun: str = "line"  # a DataFrame has rows
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def note(
        self, kind: str, template: str, /, lines: ArrayLike | None = None, **values: object
    ) -> None:
        """Record something that was assumed, skipped or dropped."""
        self._add(self.notes, kind, template, lines, values)

    def warn(
        self, kind: str, template: str, /, lines: ArrayLike | None = None, **values: object
    ) -> None:
        """Record something that may make the result wrong."""
        self._add(self.warnings, kind, template, lines, values)

    def error(
        self,
        kind: str,
        template: str,
        /,
        lines: ArrayLike | None = None,
        column: str | None = None,
        **values: object,
    ) -> InputError:
        """Return an error, for the caller to raise, that names the file, lines and column."""
        place = self.source if lines is None else f"{self.source}, {self.place(lines)}"
        if column is not None:
            place += f", column {quoted(column)}"
        return InputError(Message(kind, template, **values)).at(place)

    def quiet(self) -> "Log":
        """Return an empty log of the same file, for a trial whose messages are discarded."""
        return Log(self.source, self.noun)

    def place(self, lines: ArrayLike) -> str:
        """Return words such as 'lines 3-5'. Negative lines are the header of a DataFrame."""
        return "header" if np.max(lines) < 0 else line_ranges(lines, self.noun)

    def _add(
        self,
        messages: list[Message],
        kind: str,
        template: str,
        lines: ArrayLike | None,
        values: dict[str, object],
    ) -> None:
        if lines is not None:
            if not np.size(lines):
                return
            template = "{lines}: " + template
            values = {"lines": self.place(lines).capitalize(), **values}
        if (message := Message(kind, template, **values)) not in messages:
            messages.append(message)


def line_ranges(lines: ArrayLike, noun: str = "line") -> str:
    """Write line numbers such as 3, 4, 5 and 9 as 'lines 3-5, 9'."""
    distinct = np.unique(np.asarray(lines)).astype(int)
    if len(distinct) == 1:
        return f"{noun} {distinct[0]}"
    breaks = np.flatnonzero(np.diff(distinct) > 1)
    firsts, lasts = distinct[np.r_[0, breaks + 1]], distinct[np.r_[breaks, -1]]
    shown = list(zip(firsts[:_MOST_LISTED], lasts[:_MOST_LISTED], strict=True))
    text = ", ".join(f"{first}-{last}" if last > first else f"{first}" for first, last in shown)
    rest = np.count_nonzero(distinct > shown[-1][1])
    return f"{noun}s {text}" + (f" and {rest:,} more" if rest else "")


def quoted(text: str) -> str:
    """Return text from a file in quotes, shortened and without control characters."""
    printable = "".join(char if char.isprintable() else " " for char in text[:_MAX_QUOTED])
    return f"'{printable}{'…' if len(text) > _MAX_QUOTED else ''}'"


def listing(items: Iterable[str]) -> str:
    """Return the distinct items joined by commas. A long list ends in 'and 5 more'."""
    distinct = list(dict.fromkeys(items))
    rest = len(distinct) - _MOST_LISTED
    return ", ".join(distinct[:_MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")
