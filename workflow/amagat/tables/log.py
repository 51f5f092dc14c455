"""What the reader has to tell the user about one file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from amagat.errors import InputError

_MOST_LISTED = 8


@dataclass
class Log:
    source: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, text: str, lines: Any = None) -> None:
        """With `lines`, the note is made only if there are any."""
        _add(self.notes, text, lines)

    def warn(self, text: str, lines: Any = None) -> None:
        _add(self.warnings, text, lines)

    def error(self, text: str, lines: Any = None, column: str | None = None) -> InputError:
        place = self.source if lines is None else f"{self.source}, {line_ranges(lines)}"
        if column is not None:
            place += f", column {quoted(column)}"
        return InputError(f"{place}: {text}")


def _add(messages: list[str], text: str, lines: Any) -> None:
    if lines is None or np.size(lines):
        message = text if lines is None else f"{line_ranges(lines).capitalize()}: {text}"
        if message not in messages:
            messages.append(message)


def line_ranges(lines: Any) -> str:
    """[3, 4, 5, 9] → 'lines 3-5, 9'"""
    distinct = np.unique(lines).astype(int)
    if len(distinct) == 1:
        return f"line {distinct[0]}"
    breaks = np.flatnonzero(np.diff(distinct) > 1)
    firsts, lasts = distinct[np.r_[0, breaks + 1]], distinct[np.r_[breaks, -1]]
    shown = list(zip(firsts[:_MOST_LISTED], lasts[:_MOST_LISTED], strict=True))
    text = ", ".join(f"{first}-{last}" if last > first else f"{first}" for first, last in shown)
    rest = np.count_nonzero(distinct > shown[-1][1])
    return f"lines {text}" + (f" and {rest:,} more" if rest else "")


def quoted(text: str) -> str:
    """A file's text, made short and safe for a terminal."""
    printable = "".join(char if char.isprintable() else " " for char in text[:60])
    return f"'{printable}{'…' if len(text) > 60 else ''}'"


def listing(items: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(items))
    rest = len(distinct) - _MOST_LISTED
    return ", ".join(distinct[:_MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")
