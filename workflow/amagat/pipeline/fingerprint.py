"""A hash of the code behind each stage. Snakemake cannot see a change in an imported module."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
LIBRARIES = ("numpy", "scipy", "pandas", "lmfit", "Pint", "CoolProp", "SALib", "chemicals")

# Each entry is a folder of the package, or a file.
_RUNNING = ("api/study.py", "api/workspace.py", "pipeline/stages.py", "pipeline/stored.py")
_READING: tuple[str, ...] = (*_RUNNING, "core", "fluids", "tables", "thermo/reference.py")
_READING += ("thermo/prediction.py", "thermo/observables")
_READING += ("fitting/data_set.py", "fitting/data/reference_data.py", "fitting/data/accounting.py")
_FITTING = (*_READING, "numerics", "models", "thermo", "exchange", "fitting", "uncertainty")
_CALCULATING = (*_FITTING, "analyses")
CODE = {
    "ingest": _READING,
    "screen": _FITTING,
    "fit": _FITTING,
    "residuals": _CALCULATING,
    "derive": _CALCULATING,
    "compare": _CALCULATING,
    "shard": _CALCULATING,
    "sensitivity": _CALCULATING,
    "report": (*_CALCULATING, "report", "api/report.py"),
}


@cache
def code_fingerprint(stage: str) -> str:
    parts = (*sorted(path.name for path in PACKAGE.glob("*.py")), *CODE[stage])
    hashes = [_library_versions(stage == "report"), *map(_hash_of, parts)]
    return hashlib.sha256(" ".join(hashes).encode()).hexdigest()[:16]


@cache
def _hash_of(part: str) -> str:
    digest = hashlib.sha256()
    for path in (PACKAGE / part, *sorted((PACKAGE / part).rglob("[!.]*"))):
        if "__pycache__" not in path.parts and path.is_file():
            digest.update(path.relative_to(PACKAGE).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


@cache
def _library_versions(drawing: bool) -> str:
    return " ".join(map(version, ("amagat", *LIBRARIES, *["matplotlib"] * drawing)))
