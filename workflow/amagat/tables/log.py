"""What the reader has to tell the user about one file."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from amagat.core.errors import InputError
from amagat.core.messages import Message

_MOST_LISTED = 8


@dataclass
class Log:
    """Each method takes a Message's kind, template and values, and the lines that it concerns."""

    source: str
    noun: str = "line"  # a DataFrame has rows
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def note(
        self, kind: str, template: str, /, lines: ArrayLike | None = None, **values: object
    ) -> None:
        """With `lines`, the note is made only if there are any."""
        self._add(self.notes, kind, template, lines, values)

    def warn(
        self, kind: str, template: str, /, lines: ArrayLike | None = None, **values: object
    ) -> None:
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
        place = self.source if lines is None else f"{self.source}, {self.place(lines)}"
        if column is not None:
            place += f", column {quoted(column)}"
        return InputError(Message(kind, template, **values)).at(place)

    def quiet(self) -> "Log":
        """For a trial whose notes are not wanted."""
        return Log(self.source, self.noun)

    def place(self, lines: ArrayLike) -> str:
        """The header of a DataFrame stands above row 0."""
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
    """[3, 4, 5, 9] → 'lines 3-5, 9'"""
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
    """A file's text, made short and safe for a terminal."""
    printable = "".join(char if char.isprintable() else " " for char in text[:60])
    return f"'{printable}{'…' if len(text) > 60 else ''}'"


def listing(items: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(items))
    rest = len(distinct) - _MOST_LISTED
    return ", ".join(distinct[:_MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")
