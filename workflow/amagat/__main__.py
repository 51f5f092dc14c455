"""The command as a process of its own."""

import gc
import sys

from amagat import cli
from amagat.fluids.library import load_only_what_is_used


def main() -> None:
    if sys.argv[1:2] != ["run"]:  # a project's Snakefile may hold the user's own code
        load_only_what_is_used()
    # The imports make a million objects that live to the end, and searching them is wasted time.
    gc.set_threshold(100_000)
    try:
        cli.main(prog_name="amagat")
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
