"""Data to standard output, and remarks on it to standard error."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import click

from amagat.core.messages import COMMAND, Voice, worded
from amagat.core.units import Conventions

if TYPE_CHECKING:
    from amagat.fitting.outliers.slips import Slip
    from amagat.tables.table import Table


def tell(label: str, texts: Iterable[str], voice: Voice = COMMAND) -> None:
    for text in worded(texts, voice):
        click.echo(f"{label}: {text}", err=True)


def print_utf8(text: str) -> None:
    """Print data as UTF-8, whatever the terminal's encoding."""
    click.echo(text.encode(), nl=False)


def in_units(units: Mapping[str, str], conventions: Conventions) -> Voice:
    """Return the voice that words amounts in the units of the user's own columns or flags."""
    from amagat.analyses.display import Display
    from amagat.core.quantities import QUANTITIES

    own = {name: unit for name, unit in units.items() if unit and name in QUANTITIES}
    display = Display(own, conventions)
    display = display if conventions.molar_mass else display.by_mole()
    return display.with_states_of(own).voice("command")


def voice_of(table: "Table") -> Voice:
    return in_units({name: one.unit for name, one in table.columns.items()}, table.conventions)


def tell_of_data(
    table: "Table", slips: Sequence["Slip"] = (), told: set[str] | None = None
) -> None:
    """Print what is to be said of a table, but for what is in `told`, and add it to that."""
    voice, told = voice_of(table), set() if told is None else told
    for label, messages in (("Note", table.notes), ("Warning", table.warnings)):
        placed = [message.at(table.source) for message in messages]
        tell(label, [message for message in placed if message not in told], voice)
        told.update(placed)
    for slip in slips:
        lead = ["For the errata file (--errata), best first:"] if slip.errata else []
        tell("Possible slip", ["\n  ".join([*worded([slip.message], voice), *lead, *slip.errata])])
