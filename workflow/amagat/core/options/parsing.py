"""Typed options from what a user stated, and back. An error says what to write instead."""

import re
from collections.abc import Mapping, Sequence, Sized
from dataclasses import MISSING, dataclass, fields, is_dataclass, replace
from os import PathLike
from pathlib import Path
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar, Union, cast, get_args, get_origin

from amagat.core.errors import InputError, suggestion
from amagat.core.messages import Setting
from amagat.core.options.declaration import (
    SI,
    AsText,
    Bounds,
    Distinct,
    Pattern,
    WithUnit,
    declared,
)

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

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
    """A fault in stated options. `keys` lead from the top of what was stated to the fault."""

    def __init__(self, text: str, keys: Sequence[str] = ()) -> None:
        super().__init__(text)
        self.keys = tuple(keys)


def parsed(options: type[T], stated: object, *, python: bool = False) -> T:
    """Check plain data and return it as these options.

    With `python`, a plain number in place of a value with its unit is in SI.
    """
    return cast(T, _Parser(python).parse(options, stated))


def parsed_in_file(options: type[T], stated: object, path: Path, *keys: str) -> T:
    """Parse options from a file, in which `keys` lead from the top to what is stated."""
    try:
        return parsed(options, stated)
    except OptionError as error:
        raise error.at(path.as_posix(), ".".join([*keys, *error.keys]) or "top level") from None


def parsed_arguments(options: type[T], stated: Mapping[str, object], *, python: bool = False) -> T:
    """Parse options from the flags of a command, or from the arguments of a call."""
    try:
        return parsed(options, stated, python=python)
    except OptionError as error:
        if not error.keys:
            raise
        name, inner = Setting(error.keys[0]), "".join(f", {key}" for key in error.keys[1:])
        raise InputError(
            "{name}{inner}: {why}", name=name, inner=inner, why=error.message
        ) from None


def keys_of(options: type, stated: Mapping[str, object]) -> dict[str, object]:
    """Return the stated keys that belong to these options."""
    return {key: value for key, value in stated.items() if key in declared(options)}


def stated_keys(options: "DataclassInstance") -> dict[str, object]:
    """Return the keys whose values are not the defaults."""
    return {
        one.name.rstrip("_"): value
        for one in fields(options)
        if (value := getattr(options, one.name))
        != (one.default if one.default_factory is MISSING else one.default_factory())
    }


def as_stated(value: object) -> object:
    """Return the plain data from which `parsed` makes these options again."""
    if is_dataclass(value) and not isinstance(value, type):
        value = stated_keys(value)
    if isinstance(value, Mapping):
        return {key: as_stated(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(as_stated, value))
    return value.as_posix() if isinstance(value, Path) else value


def with_changes(stated: Mapping[str, object], changes: Mapping[str, object]) -> dict[str, object]:
    """Return plain data with a value at each path, like data.pv.weight. None takes a key out."""
    content = {key: as_stated(value) for key, value in stated.items()}
    for path, value in changes.items():
        *parents, key = path.split(".")
        place = content
        for parent in parents:
            if not isinstance(inner := place.setdefault(parent, {}), dict):
                raise InputError(f"'{parent}' in {path} is no mapping. Step '{parent}' whole.")
            place = inner
        if value is None:
            place.pop(key, None)
        else:
            place[key] = as_stated(value)
    return content


def choices(
    hint: object, marks: tuple[object, ...] = ()
) -> list[tuple[object, tuple[object, ...]]]:
    """Return the plain types that an annotation allows, each with the marks that bear on it."""
    if get_origin(hint) is Annotated:
        inner, *own = get_args(hint)
        return choices(inner, (*own, *marks))
    if get_origin(hint) in (Union, UnionType):
        return [one for member in get_args(hint) for one in choices(member, marks)]
    return [] if hint is NoneType else [(hint, marks)]


def _form(hint: object) -> tuple[str, type | UnionType]:
    """Return what a message calls a type, and the kinds of stated value that it takes."""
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
        if hasattr(value, "magnitude") and hasattr(value, "units"):  # a quantity of Pint's
            value = _with_unit(value.magnitude, f"{value.units:~C}")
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


def _with_unit(magnitude: object, unit: str) -> object:
    """Write a number, or each number of an array, as text with this unit."""
    plain = magnitude.tolist() if hasattr(magnitude, "tolist") else magnitude
    if isinstance(plain, list):
        return [_with_unit(item, unit) for item in plain]
    return f"{plain!r} {unit}".strip()
