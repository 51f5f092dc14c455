"""The `amagat` command. Each subcommand imports what it needs only when it runs."""

import errno
import os
import sys

import click

from amagat.cli.encoding import spell_out_what_is_lacking
from amagat.cli.evaluate import evaluate, throttle
from amagat.cli.fit import fit, read
from amagat.cli.models import diff, export
from amagat.cli.options import refuse_repeats
from amagat.cli.project import init, run
from amagat.core.errors import InputError
from amagat.core.messages import COMMAND


class Refusal(click.ClickException):
    exit_code = 2


class Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spell_out_what_is_lacking()  # before --help is printed
        return super().parse_args(ctx, args)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command:
            refuse_repeats(command, arguments)
        return name, command, arguments

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise Refusal(error.message.worded(COMMAND)) from None
        except OSError as error:
            if error.errno == errno.EPIPE or not error.strerror:  # click deals with a closed pipe
                raise
            is_full = error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
            cure = "Make room, and run the command again." if is_full else "Check the path."
            _discard_unwritten_output()
            place = error.filename or "A write failed"
            raise Refusal(f"{place}: {error.strerror}. {cure}") from None


def _discard_unwritten_output() -> None:
    """Keep Python from failing once more, at its exit, on output that cannot be written."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(
    cls=Commands,
    commands=[read, fit, evaluate, throttle, diff, export, init, run],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="amagat")
def main() -> None:
    """Fit equations of state to gas measurements.

    MODEL is a fit.json, or a shipped set such as beattie-bridgeman:nitrogen.
    """
