"""What the annotation of an option can say, and the types that many options share.

Options are the fields of frozen dataclasses. Nothing here imports NumPy, so that `--help` is quick.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cache
from typing import Annotated, Literal, TypeAlias, get_type_hints


@dataclass(frozen=True)
class Flag:
    """The option is also a flag of the command line, with this help."""

    help: str
    metavar: str | None = None


@dataclass(frozen=True)
class Bounds:
    """Limits on a number, or on the length of a list or mapping. `open` leaves out the ends."""

    low: float = float("-inf")
    high: float = float("inf")
    open: bool = False


@dataclass(frozen=True)
class Pattern:
    regex: str
    description: str


@dataclass(frozen=True)
class Distinct:
    """No item of the list may repeat."""


class SI(float):
    """A plain number from Python, which needs no unit."""


@dataclass(frozen=True)
class WithUnit:
    """A number with its unit, like 300 K."""


@dataclass(frozen=True)
class AsText:
    """YAML turns 0.0002 and 2020 into numbers. Here they are taken as they were written."""


Text: TypeAlias = Annotated[str, AsText()]
Value: TypeAlias = Annotated[str | float, WithUnit()]
Name: TypeAlias = Annotated[
    str,
    Pattern(
        "[A-Za-z0-9][A-Za-z0-9_-]{0,79}",
        "letters, digits, hyphens and underscores, starting with a letter or digit",
    ),
]
Names: TypeAlias = Annotated[Sequence[Name], Bounds(1), Distinct()]
Positive: TypeAlias = Annotated[float, Bounds(0, open=True)]
Level: TypeAlias = Annotated[float, Bounds(0, 1, open=True)]
Seed: TypeAlias = Annotated[int, Bounds(0)]
PhaseChoice: TypeAlias = Literal["stable", "gas", "liquid"]
Method: TypeAlias = Literal["exact", "pressure-series"]  # of a finite expansion


@dataclass(frozen=True, kw_only=True)
class Range:
    from_: Value  # a trailing underscore is no part of the key
    to: Value
    points: Annotated[int, Bounds(2, 100_000)] = 25
    spacing: Literal["linear", "log"] = "linear"


Values: TypeAlias = Value | Annotated[Sequence[Value], Bounds(1)] | Range
Grid: TypeAlias = Mapping[str, Values]  # every combination is a state


@dataclass(frozen=True, kw_only=True)
class StatedState:
    T: Value
    p: Value


@cache
def declared(options: type) -> dict[str, tuple[str, object]]:
    """Return the field and the annotation of each key."""
    hints = get_type_hints(options, include_extras=True)
    return {one.name.rstrip("_"): (one.name, hints[one.name]) for one in fields(options)}
