"""Typed options from what a user stated, and back. An error says what to write instead."""

import re
from collections.abc import Mapping, Sequence, Sized
from dataclasses import MISSING, dataclass, fields, is_dataclass, replace
from os import PathLike
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Literal, TypeVar, Union, cast, get_args, get_origin

from amagat.errors import InputError, suggestion
from amagat.options.declaration import SI, AsText, Bounds, Distinct, Pattern, WithUnit, declared

T = TypeVar("T")

_MAPPING, _LIST = "a mapping, like {key: value}", "a list, like [a, b]"
_FORMS: dict[object, tuple[str, type | UnionType]] = {
    Mapping: (_MAPPING, Mapping),
    Sequence: (_LIST, list | tuple),
    str: ("text", str),
    Path: ("a path", str | PathLike),
    float: ("a number (write 1.0e-3, not 1e-3)", int | float),
    int: ("a whole number", int),
    bool: ("true or false", bool),
    object: ("anything", object),
}


class OptionError(InputError):
    """`keys` lead from the top of what was stated to the fault."""

    def __init__(self, text: str, keys: Sequence[str] = ()) -> None:
        super().__init__(text)
        self.keys = tuple(keys)


def parsed(options: type[T], stated: object, *, python: bool = False) -> T:
    """With `python`, a plain number in place of a value with its unit is in SI."""
    return cast(T, _Parser(python).parse(options, stated))


def parsed_apart(stated: Mapping[str, object], *groups: type) -> list[dict[str, object]]:
    """One flat mapping as the keys of each of several dataclasses."""
    known = [key for group in groups for key in declared(group)]
    for key in (key for key in stated if key not in known):
        raise OptionError(f"there is no option '{key}'. {suggestion(key, sorted(known))}")
    return [{key: x for key, x in stated.items() if key in declared(group)} for group in groups]


def as_stated(value: object) -> object:
    """The plain data from which `parsed` makes these options again, without the defaults."""
    if is_dataclass(value) and not isinstance(value, type):
        defaults = {
            one.name: one.default if one.default_factory is MISSING else one.default_factory()
            for one in fields(value)
        }
        own = {name: getattr(value, name) for name in defaults}
        return {name.rstrip("_"): as_stated(x) for name, x in own.items() if x != defaults[name]}
    if isinstance(value, Mapping):
        return {key: as_stated(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(as_stated, value))
    return value.as_posix() if isinstance(value, Path) else value


def choices(
    hint: object, marks: tuple[object, ...] = ()
) -> list[tuple[object, tuple[object, ...]]]:
    """The plain types that an annotation allows, each with the marks that bear on it."""
    if get_origin(hint) is Annotated:
        inner, *own = get_args(hint)
        return choices(inner, (*own, *marks))
    if get_origin(hint) in (Union, UnionType):
        return [one for member in get_args(hint) for one in choices(member, marks)]
    return [] if hint is NoneType else [(hint, marks)]


def _form(hint: object) -> tuple[str, type | UnionType]:
    """What a type is called, and the stated values that it takes."""
    if isinstance(hint, type) and is_dataclass(hint):
        return _MAPPING, Mapping | hint
    if get_origin(hint) is Literal:
        return "one of " + ", ".join(map(str, get_args(hint))), type(get_args(hint)[0])
    return _FORMS[get_origin(hint) or hint]


@dataclass(frozen=True)
class _Parser:
    python: bool
    keys: tuple[str, ...] = ()

    def parse(self, hint: object, value: object) -> object:
        if hasattr(value, "tolist"):
            value = value.tolist()
        allowed = choices(hint)
        for kind, marks in allowed:
            if AsText() in marks and kind is str and type(value) in (int, float):
                return str(value)
            is_flag = isinstance(value, bool) and kind in (int, float)
            if isinstance(value, _form(kind)[1]) and not is_flag:
                return self._marked(self._built(kind, value), marks)
        if isinstance(value, float) and value.is_integer() and int in dict(allowed):
            return self.parse(hint, int(value))
        wanted = " or ".join(dict.fromkeys(_form(kind)[0] for kind, _ in allowed))
        raise self._error(
            f"{'nothing' if value is None else f'{value!r:.60}'} is given. Write {wanted}."
        )

    def _built(self, kind: object, value: object) -> object:
        arguments = get_args(kind)
        if get_origin(kind) is Literal and value not in arguments:
            known = suggestion(str(value), map(str, arguments))
            raise self._error(f"'{value}' is not allowed. {known}")
        if kind is object:
            return value
        if isinstance(value, Mapping):
            if isinstance(kind, type) and is_dataclass(kind):
                return self._options(kind, value)
            return {
                self.parse(arguments[0], key): self._under(key).parse(arguments[1], item)
                for key, item in value.items()
            }
        if isinstance(value, list | tuple):
            return tuple(self._under(i).parse(arguments[0], item) for i, item in enumerate(value))
        return Path(cast(str, value)) if kind is Path else value

    def _options(self, options: type, stated: Mapping[str, object]) -> object:
        known = declared(options)
        # A misspelt key also makes the right one missing, and is the better thing to report.
        for key in (str(key) for key in stated if key not in known):
            raise self._error(f"there is no key '{key}'. {suggestion(key, known)}")
        for key, one in zip(known, fields(options), strict=True):
            if key not in stated and one.default is MISSING and one.default_factory is MISSING:
                raise self._error(f"the key '{key}' is missing. Add it.")
        values = {known[k][0]: self._under(k).parse(known[k][1], x) for k, x in stated.items()}
        try:
            return options(**values)
        except InputError as error:  # from the checks of several keys together
            raise OptionError(error.message, self.keys) from None

    def _marked(self, value: object, marks: Sequence[object]) -> object:
        for mark in marks:
            match mark, value:
                case Pattern(), str() if not re.fullmatch(mark.regex, str(value)):
                    raise self._error(f"'{value}' is not allowed. Use {mark.description}.")
                case Distinct(), tuple(items) if len(set(items)) < len(items):
                    raise self._error("an item is repeated. Give each once.")
                case Bounds() as bounds, int(size) | float(size):
                    self._require_within(bounds, size, f"{size} is given. Write a number")
                case Bounds() as bounds, Sized() as items:
                    text = f"{len(items)} items are given. Give a number of them"
                    self._require_within(bounds, len(items), text)
                case WithUnit(), int(number) | float(number) if self.python:
                    value = SI(number)
        return value

    def _require_within(self, bounds: Bounds, size: float, text: str) -> None:
        low, high = bounds.low, bounds.high
        if not (low < size < high if bounds.open else low <= size <= high):
            words = ("above", "below") if bounds.open else ("from", "up to")
            ends = [f"{w} {x:,}" for w, x in zip(words, (low, high), strict=True) if abs(x) < 1e300]
            raise self._error(f"{text} {(' and ' if bounds.open else ' ').join(ends)}.")

    def _under(self, key: object) -> "_Parser":
        return replace(self, keys=(*self.keys, str(key)))

    def _error(self, text: str) -> OptionError:
        return OptionError(text, self.keys)
