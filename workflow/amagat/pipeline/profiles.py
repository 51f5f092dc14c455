"""What Snakemake's command line and the user's profile say of how to run."""

import os
import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from amagat.core.files import read_yaml

_CORES = ("-c", "--cores", "-j", "--jobs")


def keeps_going(arguments: Sequence[str], folder: Path = Path()) -> bool:
    """Return whether Snakemake is asked to go on after a failure."""
    is_flagged = any(re.fullmatch(r"--keep-go.*|-[a-zA-Z]*k[a-zA-Z]*", word) for word in arguments)
    return is_flagged or bool(_settings(arguments, folder).get("keep-going"))


def states_cores(arguments: Sequence[str], folder: Path) -> bool:
    """Return whether Snakemake is told how many cores or jobs to use."""
    is_flagged = any(word.startswith(_CORES) for word in arguments)
    return is_flagged or bool(_settings(arguments, folder).keys() & {"cores", "jobs"})


def _settings(arguments: Sequence[str], folder: Path) -> dict[str, object]:
    """Return the settings of the profiles that are named, from where Snakemake looks for them."""
    words = [part for word in arguments for part in word.split("=", 1)]
    named = [name for flag, name in pairwise(words) if flag == "--profile"]
    home = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    found: dict[str, object] = {}
    for name in named or filter(None, [os.environ.get("SNAKEMAKE_PROFILE")]):
        places = [base / name for base in (folder, home / "snakemake", Path("/etc/xdg/snakemake"))]
        place = next(filter(Path.exists, places), None)
        files = (
            []
            if place is None
            else [place]
            if place.is_file()
            else sorted(place.glob("config*.yaml"))
        )
        if files and isinstance(content := read_yaml(files[0]), dict):
            found |= {str(key).replace("_", "-"): value for key, value in content.items()}
    return found
