"""Writing into a user's folder without overwriting what amagat did not write.

A manifest in the folder holds the hash of each file that amagat put there.
"""

import shutil
import signal
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from amagat.core.errors import InputError
from amagat.core.files import file_hash, read_json, write_json

MANIFEST = ".amagat.json"
_PENDING, _JOURNAL = ".amagat-pending", ".amagat-journal.json"  # only while files are moved in


def check_owned(out: Path, names: Iterable[str], sources: Sequence[Path]) -> None:
    """Refuse if any of these files exists and is an input, or is not as amagat left it."""
    written = _manifest(out)
    for name in names:
        path = out / name
        if not (path.exists() or path.is_symlink()):
            continue
        if _is_source(path, sources):
            raise InputError(f"{path} is an input, and would be overwritten. Choose another --out.")
        if not path.is_file() or file_hash(path) not in written.get(name, ()):
            raise InputError(
                f"{path} exists, and amagat did not write it as it stands. Choose another folder, "
                "or move that file away."
            )


def publish(staged: Path, out: Path, sources: Sequence[Path]) -> None:
    """Put the staged files into `out`, and remove what is left of an earlier run; or do neither.

    All that can fail for lack of room is done first, in a hidden folder inside `out`. Only renames
    follow, and they are undone if one fails or the user interrupts them.
    """
    files = (path for path in sorted(staged.rglob("*")) if path.is_file())
    hashes = {path.relative_to(staged).as_posix(): file_hash(path) for path in files}
    changed = [name for name, digest in hashes.items() if not _holds(out / name, [digest])]
    check_owned(out, changed, sources)
    earlier, outdated = _manifest(out), []
    # The study file and its inputs stay when `amagat run` repeats them.
    keep = [*sources, out / "study.yaml"]
    for name in sorted(earlier.keys() - hashes.keys()):
        path = out / name
        if _is_source(path, keep):
            hashes[name] = earlier[name][0]
        elif out.resolve() in path.resolve().parents and _holds(path, earlier[name]):
            outdated.append(name)

    is_new, new, old = not out.exists(), out / _PENDING / "new", out / _PENDING / "old"
    shutil.rmtree(out / _PENDING, ignore_errors=True)
    try:
        for name in [*changed, *outdated]:
            for folder in (new, old):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
        for name in changed:
            shutil.move(staged / name, new / name)
        write_json(new / MANIFEST, {"format_version": 1, "files": dict(sorted(hashes.items()))})
        # If the process is killed among the renames, this lets the next run overwrite either file.
        both = {name: [*earlier.get(name, ()), hashes.get(name, "")] for name in hashes | earlier}
        write_json(out / _JOURNAL, both)
        with _stopping_deferred():
            _exchange(out, new, old, [*changed, *outdated, MANIFEST])
        (out / _JOURNAL).unlink()
    finally:
        shutil.rmtree(out / _PENDING, ignore_errors=True)
        if is_new and not (out / MANIFEST).exists():
            shutil.rmtree(out, ignore_errors=True)


def _exchange(out: Path, new: Path, old: Path, names: Sequence[str]) -> None:
    """Move these files from `out` to `old`, and from `new` to `out`, or else leave all in place."""
    moves = [(out / name, old / name) for name in names if (out / name).exists()]
    moves += [(new / name, out / name) for name in names if (new / name).exists()]
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
    except BaseException:
        for source, target in reversed(moves):
            if not source.exists():
                target.replace(source)
        raise


@contextmanager
def _stopping_deferred() -> Iterator[None]:
    """Hold back Ctrl-C, a hang-up and a request to terminate until the block has ended."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    names = [name for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
    numbers = [getattr(signal, name) for name in names]
    before = [signal.signal(one, lambda number, _: received.append(number)) for one in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
        for number in received[:1]:
            signal.raise_signal(number)


def _manifest(out: Path) -> dict[str, list[str]]:
    """Return the hashes that each file may have: its own, and any from a run that was killed."""
    found: dict[str, list[str]] = {}
    if (out / MANIFEST).is_file():
        content = read_json(out / MANIFEST)
        files = content.get("files") if isinstance(content, dict) else None
        found = {name: [one] for name, one in files.items()} if isinstance(files, dict) else {}
    journal = read_json(out / _JOURNAL) if (out / _JOURNAL).is_file() else {}
    for name, digests in journal.items() if isinstance(journal, dict) else ():
        found[name] = [*found.get(name, ()), *digests]
    return found


def _holds(path: Path, digests: Sequence[str]) -> bool:
    return path.is_file() and file_hash(path) in digests


def _is_source(path: Path, sources: Sequence[Path]) -> bool:
    return path.exists() and any(source.exists() and path.samefile(source) for source in sources)
