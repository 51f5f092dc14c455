"""Data to standard output, and remarks on it to standard error."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import click

from amagat.messages import COMMAND, Voice, worded

if TYPE_CHECKING:
    from amagat.fitting.outliers.slips import Slip
    from amagat.tables.table import Table


def tell(label: str, texts: Iterable[str], voice: Voice = COMMAND) -> None:
    for text in worded(texts, voice):
        click.echo(f"{label}: {text}", err=True)


def print_utf8(text: str) -> None:
    """Data, whatever the terminal's encoding."""
    click.echo(text.encode(), nl=False)


def tell_of_data(table: "Table", slips: Sequence["Slip"] = ()) -> None:
    from amagat.results.display import Display

    units = {name: column.unit for name, column in table.columns.items()}
    voice = Display(conventions=table.conventions).with_states_of(units).voice("command")
    tell("Note", (note.at(table.source) for note in table.notes), voice)
    tell("Warning", (warning.at(table.source) for warning in table.warnings), voice)
    for slip in slips:
        lead = ["For the errata file (--errata), best first:"] if slip.errata else []
        tell("Possible slip", ["\n  ".join([*worded([slip.message], voice), *lead, *slip.errata])])
