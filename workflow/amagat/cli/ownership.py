"""Writing into a user's folder without overwriting what amagat did not write.

A manifest in the folder holds the hash of each file that amagat put there.
"""

import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from amagat.core.errors import InputError
from amagat.core.files import file_hash, read_json, replacing, write_json

MANIFEST = ".amagat.json"


def check_owned(out: Path, names: Iterable[str], sources: Sequence[Path]) -> None:
    """Refuse if any of these files exists and is an input, or is not as amagat left it."""
    written = _manifest(out)
    for name in names:
        path = out / name
        if not (path.exists() or path.is_symlink()):
            continue
        if _is_source(path, sources):
            raise InputError(f"{path} is an input, and would be overwritten. Choose another --out.")
        if not path.is_file() or written.get(name) != file_hash(path):
            raise InputError(
                f"{path} exists, and amagat did not write it as it stands. Choose another folder, "
                "or move that file away."
            )


def publish(staged: Path, out: Path, sources: Sequence[Path]) -> None:
    """Move the staged files into `out`, and remove what is left of an earlier run."""
    files = (path for path in sorted(staged.rglob("*")) if path.is_file())
    hashes = {path.relative_to(staged).as_posix(): file_hash(path) for path in files}
    changed = [name for name, digest in hashes.items() if not _holds(out / name, digest)]
    check_owned(out, changed, sources)
    earlier = _manifest(out)
    for name in changed:
        with replacing(out / name) as scratch:
            shutil.move(staged / name, scratch)
    # The study file and its inputs stay when `amagat run` repeats them.
    keep = [*sources, out / "study.yaml"]
    for name in sorted(earlier.keys() - hashes.keys()):
        path = out / name
        if _is_source(path, keep):
            hashes[name] = earlier[name]
        elif out.resolve() in path.resolve().parents and _holds(path, earlier[name]):
            path.unlink()
    write_json(out / MANIFEST, {"format_version": 1, "files": dict(sorted(hashes.items()))})


def _manifest(out: Path) -> dict[str, str]:
    if not (out / MANIFEST).is_file():
        return {}
    content = read_json(out / MANIFEST)
    files = content.get("files") if isinstance(content, dict) else None
    return files if isinstance(files, dict) else {}


def _holds(path: Path, digest: str) -> bool:
    return path.is_file() and file_hash(path) == digest


def _is_source(path: Path, sources: Sequence[Path]) -> bool:
    return path.exists() and any(source.exists() and path.samefile(source) for source in sources)
