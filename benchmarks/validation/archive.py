"""Every file of a ThermoML archive, through `amagat read`, `amagat fit` and their advice.

    python benchmarks/validation/archive.py

A refusal is a fair answer, since many files are of solids or of reactions. A traceback is not,
and neither is advice that has been followed already.
"""

import os
import re
import shlex
import sys
import tarfile
import tempfile
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import chain
from pathlib import Path

from click.testing import CliRunner

from amagat.cli import main as amagat

PUBLIC_DATA = Path(os.environ.get("AMAGAT_PUBLIC_DATA", Path(__file__).parents[3] / "shared/data"))
TRACEBACK = "traceback"
CIRCLE = "advised in a circle"


def advice(refusal: str) -> list[str]:
    """Return the first --model or --select that a refusal advises, as a shell would split it."""
    found = re.search(r"""--model [\w-]*\w|--select (?:".*?"|'.*?'|\S+=\S*\w)""", refusal)
    return shlex.split(found[0]) if found else []


def outcome(file: Path) -> str:
    """Return how far a file gets when each refusal is answered with the flag that it advises."""
    fit = ["fit", str(file), "--out", str(file.with_suffix(""))]
    words = ["read", str(file)]
    followed: list[list[str]] = []
    while True:
        result = CliRunner().invoke(amagat, words)
        if result.exit_code not in (0, 2):
            lines = traceback.format_exception(result.exception)
            print(f"{shlex.join(words)}:\n{''.join(lines[-3:])}", flush=True)
            return TRACEBACK
        if words[0] == "read":
            if result.exit_code:
                return "refused by read"
            words = fit
            continue
        if not result.exit_code:
            return "fitted as advised" if followed else "fitted by default"
        flag = advice(result.output.rpartition("Error: ")[2])
        if not flag:
            return "refused by fit, with no other equation or rows to advise"
        if flag in followed:
            print(f"{shlex.join(words)}: {shlex.join(flag)} is advised again", flush=True)
            return CIRCLE
        followed.append(flag)
        # Two equations would be compared, so the latest takes the place of any before it.
        models = [one for one in followed if one[0] == "--model"]
        selections = [one for one in followed if one[0] == "--select"]
        words = [*fit, *chain(*selections, *models[-1:])]


def main() -> None:
    archives = sorted((PUBLIC_DATA / "thermoml-archive").glob("*.tgz"))
    if not archives:
        print("Skipped: there is no thermoml-archive under AMAGAT_PUBLIC_DATA.")
        return
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        for archive in archives:
            with tarfile.open(archive) as packed:
                packed.extractall(folder, filter="data")
        counts = Counter(pool.map(outcome, sorted(Path(folder).rglob("*.xml"))))
    for name, count in counts.most_common():
        print(f"{count:5d}  {name}")
    sys.exit(TRACEBACK in counts or CIRCLE in counts)


if __name__ == "__main__":
    main()
