"""Every file of a ThermoML archive, through `amagat read` and the default `amagat fit`.

    python benchmarks/validation/archive.py

A refusal is a fair answer, since many files are of solids or of reactions. A traceback is not.
"""

import os
import sys
import tarfile
import tempfile
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from click.testing import CliRunner

from amagat.cli import main as amagat

PUBLIC_DATA = Path(os.environ.get("AMAGAT_PUBLIC_DATA", Path(__file__).parents[3] / "shared/data"))


def outcome(file: Path) -> str:
    for command, done in (("read", "refused by read"), ("fit", "read, and refused by fit")):
        flags = ["--out", str(file.with_suffix(""))] * (command == "fit")
        result = CliRunner().invoke(amagat, [command, str(file), *flags])
        if result.exit_code == 2:
            return done
        if result.exit_code:
            lines = traceback.format_exception(result.exception)
            print(f"{command} {file.name}:\n{''.join(lines[-3:])}", flush=True)
            return "traceback"
    return "fitted"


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
    sys.exit("traceback" in counts)


if __name__ == "__main__":
    main()
