"""Flags that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from amagat.errors import InputError

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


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


def _sheets(context: click.Context, _flag: click.Parameter, names: tuple[str, ...]) -> Any:
    if len(names) > 1 and context.command.name != "fit":
        raise click.BadParameter("it is given twice. Give it once.")
    return list(dict.fromkeys(names)) if len(names) > 1 else next(iter(names), None)


def refuse_repeats(command: click.Command, arguments: list[str]) -> None:
    """Of a flag that takes one value, click would keep the last in silence."""
    words = [argument.partition("=")[0] for argument in arguments]
    for flag in command.params:
        takes_one = isinstance(flag, click.Option) and not (flag.multiple or flag.is_flag)
        if takes_one and sum(map(words.count, flag.opts)) > 1:
            raise InputError(f"{flag.opts[0]} is given twice. Give it once.")


def pair_option(flag: str, description: str, metavar: str = "NAME=VALUE") -> Any:
    return click.option(flag, multiple=True, metavar=metavar, callback=pairs, help=description)


def together(*options: Any) -> Callable[[Any], Any]:
    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


layout_options = together(
    click.option("--columns", help='In place of the header: "T/K,p/kPa,-,rho/(mol/L)".'),
    click.option(
        "--sheet", multiple=True, callback=_sheets, help="The workbook's sheet; fit takes several."
    ),
    click.option("--encoding", help="The text's encoding, like cp1252."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    pair_option("--given", 'A column that is constant: "T=25 degC".'),
    click.option("--ambient-pressure", help="Added to gauge pressures."),
    pair_option("--select", 'Keep some rows: "T=250 K..400 K", "phase=gas".', "NAME=RANGE"),
)

reading_options = together(
    click.option("--fluid", help="A name, formula or CAS number."),
    layout_options,
    pair_option("--uncertainty", 'For every row: "T=0.01 K", "rho=0.1 %".'),
    click.option("--coverage-factor", type=float, help="Of the stated uncertainties."),
    click.option(
        "--temperature-scale",
        type=click.Choice(["ITS-90", "IPTS-68", "IPTS-48"], case_sensitive=False),
        help="The scale of the file's temperatures.",
    ),
    click.option("--to-its90", is_flag=True, default=None, help="Convert from that scale."),
    click.option("--errata", type=FILE, help="A file of repairs to apply."),
    click.option("--molar-mass", help='For a gas that CoolProp lacks: "28.96 g/mol".'),
    click.option("--gas-constant", help="The source's own value."),
    click.option("--ice-point", help="The source's own value."),
    click.option("--calorie", help='The source\'s own value: "4.1855 J".'),
)
