"""A hash of the code behind each stage. Snakemake cannot see a change in an imported module."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
LIBRARIES = ("numpy", "scipy", "pandas", "lmfit", "Pint", "CoolProp", "SALib", "chemicals")

# Each entry is a folder of the package, or a file.
_READING: tuple[str, ...] = (
    "options",
    "fluids",
    "tables",
    "results",
    "study",
    "thermo/reference.py",
)
_READING += ("fitting/data_set.py", "fitting/data/reference_data.py")
_FITTING = (*_READING, "numerics", "models", "thermo", "fitting", "uncertainty")
_CALCULATING = (*_FITTING, "analyses", "kinds")
_SAMPLING = (*_FITTING, "sensitivity", "kinds")
_CODE = {
    "ingest": _READING,
    "screen": _FITTING,
    "fit": _FITTING,
    "residuals": _CALCULATING,
    "derive": _CALCULATING,
    "compare": _CALCULATING,
    "shard": _SAMPLING,
    "sensitivity": _SAMPLING,
    "report": (*_FITTING, "plots", "report"),
}


@cache
def code_fingerprint(stage: str) -> str:
    digest = hashlib.sha256(_library_versions(stage == "report").encode())
    parts = [PACKAGE / name for name in _CODE[stage]]
    for path in sorted({*PACKAGE.glob("*.py"), *parts, *(x for p in parts for x in p.rglob("*"))}):
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith("."):
            digest.update(path.relative_to(PACKAGE).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _library_versions(drawing: bool) -> str:
    return " ".join(map(version, ("amagat", *LIBRARIES, *["matplotlib"] * drawing)))
