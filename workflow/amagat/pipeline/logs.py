"""A job's log: why it failed, or else which files it wrote."""

import traceback
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from amagat.core.errors import InputError
from amagat.core.files import file_hash, write_text
from amagat.core.messages import STUDY

if TYPE_CHECKING:
    from amagat.pipeline.jobs import Job

_STARTED, _DONE, _REFUSED = "Started.\n", "Done.\n", "Error: "


@contextmanager
def logged(log: Path) -> Iterator[list[Path]]:
    """Keep a job's log: the files that the block lists, and any message or traceback."""
    written: list[Path] = []
    write_text(log, _STARTED)
    try:
        yield written
        write_text(log, _DONE + "".join(f"{file_hash(p)}  {p.as_posix()}\n" for p in written))
    except InputError as error:
        write_text(log, f"{_REFUSED}{error.message.worded(STUDY)}\n")
        raise
    except Exception:
        write_text(log, traceback.format_exc())
        raise


def failure(log: Path) -> InputError | RuntimeError | None:
    """Return why the job did not finish, if it did not."""
    text = log.read_text("utf-8", "replace") if log.is_file() else _STARTED
    if text.startswith(_DONE):
        return None
    if text.startswith(_REFUSED):
        return InputError(text.removeprefix(_REFUSED).strip())
    if text in (_STARTED, ""):
        return RuntimeError("The job was cut short, as by a lack of memory.")
    return RuntimeError(text.strip().rpartition("\n")[2])


def remove_leftovers(logs: Path, jobs: Collection["Job"]) -> None:
    """Remove the files of jobs that a study no longer has, unless they were changed since."""
    needed = {path for job in jobs for path in (*job.inputs, *job.outputs)}
    folder = logs.parent.resolve()
    for log in logs.glob("*.log"):
        done, _, listing = log.read_text("utf-8", "replace").partition("\n")
        lines = (line.partition("  ") for line in listing.splitlines())
        written = {Path(name): digest for digest, _, name in lines}
        if done + "\n" != _DONE or not written or written.keys() & needed:
            continue
        for path, digest in written.items():
            if folder in path.resolve().parents and path.is_file() and file_hash(path) == digest:
                path.unlink()
        log.unlink()
