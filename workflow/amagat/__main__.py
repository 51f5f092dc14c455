"""The command as a process of its own."""

import sys

from amagat import cli
from amagat.fluids.library import load_only_what_is_used


def main() -> None:
    if sys.argv[1:2] != ["run"]:  # a project's Snakefile may hold the user's own code
        load_only_what_is_used()
    cli.main(prog_name="amagat")


if __name__ == "__main__":
    main()
