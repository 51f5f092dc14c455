"""Flags, each made from the declaration of its option."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Literal, TypeVar, get_args, get_origin

import click

from amagat.core.errors import InputError
from amagat.core.options.declaration import Flag, declared
from amagat.core.options.parsing import choices

Function = TypeVar("Function", bound=Callable[..., None])

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_TYPES: dict[object, click.Path | type] = {Path: FILE, float: float, int: int}


def flags_of(*groups: type, repeatable: Collection[str] = ()) -> Callable[[Function], Function]:
    """Return a flag for each field that is marked as one.

    A flag that is not given is None or empty.
    """
    options = []
    for group in groups:
        for one, (key, (_, hint)) in zip(fields(group), declared(group).items(), strict=True):
            kind, marks = choices(hint)[0]
            for flag in (mark for mark in marks if isinstance(mark, Flag)):
                options.append(_option(key, kind, flag, one.default is True, key in repeatable))

    def decorate(command: Function) -> Function:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _option(
    key: str, kind: object, flag: Flag, is_on: bool, multiple: bool
) -> Callable[[Function], Function]:
    name = key.replace("_", "-")
    if kind is bool:
        switch = f"--{name}/--no-{name}" if is_on else f"--{name}"
        return click.option(switch, is_flag=True, default=None, help=flag.help)
    if get_origin(kind) is Mapping:
        metavar = flag.metavar or "NAME=VALUE"
        return click.option(
            f"--{name}", multiple=True, metavar=metavar, callback=pairs, help=flag.help
        )
    if isinstance(kind, type) and is_dataclass(kind):
        keys = list(declared(kind))
        return click.option(
            f"--{name}",
            nargs=len(keys),
            metavar=flag.metavar,
            callback=lambda _, __, texts: texts and dict(zip(keys, texts, strict=True)),
            help=flag.help,
        )
    if get_origin(kind) is Sequence:
        (kind, _), multiple = choices(get_args(kind)[0])[0], True
    words = (
        click.Choice(get_args(kind), case_sensitive=False) if get_origin(kind) is Literal else None
    )
    return click.option(
        f"--{name}",
        type=words or _TYPES.get(kind),
        multiple=multiple,
        metavar=flag.metavar,
        callback=(lambda _, __, texts: list(dict.fromkeys(texts))) if multiple else None,
        help=flag.help,
    )


def pairs(_context: click.Context, flag: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    """Repeated NAME=VALUE"""
    found = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals and value):
            raise click.BadParameter(f"write '{text}' as {flag.metavar}.")
        if name in found:
            raise click.BadParameter(f"{name} is given twice. Give it once.")
        found[name] = value
    return found


def composition_option(*aliases: str) -> Callable[[Function], Function]:
    return click.option(
        "--x",
        *aliases,
        "x",
        multiple=True,
        metavar="COMPONENT=FRACTION",
        callback=pairs,
        help='A mole fraction, for a mixture: "hydrogen=0.1". One component may be left out.',
    )


def refuse_repeats(command: click.Command, arguments: list[str]) -> None:
    """Refuse a repeated flag that takes one value, since click would keep the last in silence."""
    words = [argument.partition("=")[0] for argument in arguments]
    for flag in command.params:
        takes_one = isinstance(flag, click.Option) and not (flag.multiple or flag.is_flag)
        if takes_one and sum(map(words.count, flag.opts)) > 1:
            raise InputError(f"{flag.opts[0]} is given twice. Give it once.")
