"""Data to standard output, and remarks on it to standard error."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import click

from amagat.messages import COMMAND, worded

if TYPE_CHECKING:
    from amagat.tables.table import Table


def tell(label: str, texts: Iterable[str]) -> None:
    for text in worded(texts, COMMAND):
        click.echo(f"{label}: {text}", err=True)


def print_utf8(text: str) -> None:
    """Data, whatever the terminal's encoding."""
    click.echo(text.encode(), nl=False)


def tell_of_data(table: "Table", slips: Sequence[Mapping[str, Any]] = ()) -> None:
    def sourced(texts: Sequence[str]) -> list[str]:
        return [
            text if table.source in text else f"{table.source}: {text}"
            for text in worded(texts, COMMAND)
        ]

    tell("Note", sourced(table.notes))
    tell("Warning", sourced(table.warnings))
    for slip in slips:
        lead = ["For the errata file (--errata), best first:"] if slip["errata"] else []
        tell("Possible slip", ["\n  ".join([slip["message"], *lead, *slip["errata"]])])
