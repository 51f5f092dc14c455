"""Running Snakemake for a person: one progress bar, and its log in a file."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from amagat.core.errors import InputError
from amagat.core.files import project_template, read_yaml
from amagat.pipeline.logs import failure
from amagat.pipeline.pool import pool
from amagat.pipeline.profiles import states_cores

LOG = Path(".snakemake/log/latest.log")
CORE_FLAGS = ("-c", "--cores")
_PROFILE = "profiles/default"
# With these the user says what Snakemake is to print, or needs the terminal.
_TALKING = re.compile(r"-[a-zA-Z]*[npq][a-zA-Z]*|--(dry|print|quiet|debug).*")
# Lines of Snakemake's log
_PLANNED = re.compile(r"total +(\d+)\s*")
_FINISHED = re.compile(r"(\d+) of (\d+) steps \(.*\) done\s*")
_UP_TO_DATE = re.compile(r"^Nothing to be done", re.MULTILINE)
_ERROR = re.compile(r"^(\S*(Error|Exception)\b|\S+: error:)", re.MULTILINE)
_MOST_LINES = 20  # of an error


@dataclass(frozen=True)
class Run:
    folder: Path
    status: int
    started: float
    said: str | None  # Snakemake's log; None if it spoke to the terminal itself

    @property
    def ran_jobs(self) -> bool:
        return any(map(_FINISHED.fullmatch, (self.said or "").splitlines()))

    @property
    def was_up_to_date(self) -> bool:
        return bool(_UP_TO_DATE.search(self.said or ""))

    @property
    def failed_jobs(self) -> dict[Path, InputError | RuntimeError]:
        """Return the cause of each failure in this run, by the path of the job's log."""
        logs = sorted(self.folder.glob("data/derived/*/logs/*.log"))
        fresh = [log for log in logs if log.stat().st_mtime >= self.started]
        return {log: cause for log in fresh if (cause := failure(log))}

    @property
    def own_error(self) -> str:
        """What Snakemake said of a failure that was no job's."""
        said = self.said or ""
        error = _ERROR.search(said)
        lines = said[error.start() :].splitlines() if error else said.splitlines()[-_MOST_LINES:]
        return "\n".join(lines[:_MOST_LINES])


def run_snakemake(folder: Path, flags: Sequence[str], verbose: bool = False) -> Run:
    """Run Snakemake on a project. Its standard output, which answers questions, is left alone."""
    read_yaml(folder / "config" / "config.yaml")  # Snakemake's own loader has no limits
    defaults = [f"--workflow-profile={_profile(folder)}"]
    if not states_cores(flags, folder):
        defaults = ["--cores=all", *defaults]
    environment = os.environ | {"PYTHONIOENCODING": f"{sys.stdout.encoding}:backslashreplace"}
    with _sole_run(folder) as lock_flags:
        command = [sys.executable, "-m", "snakemake", *lock_flags, *defaults, *flags]
        started = time.time() - 0.05  # a file system's clock is coarser
        if any(map(_TALKING.fullmatch, flags)):
            return Run(folder, subprocess.call(command, cwd=folder, env=environment), started, None)
        (folder / LOG).parent.mkdir(parents=True, exist_ok=True)
        (folder / LOG).write_bytes(b"")
        # With everything to do, the workers may as well start while Snakemake plans.
        is_clean = not (folder / "data" / "derived").exists()
        with (
            (folder / LOG).open("a", 1, "utf-8") as log,
            pool(folder, log, ahead=is_clean) as workers,
            subprocess.Popen(
                command,
                cwd=folder,
                env=environment | workers,
                stderr=subprocess.PIPE,
                encoding=sys.stdout.encoding,
                errors="replace",
            ) as snakemake,
        ):
            lines = _outlasting_interruption(snakemake.stderr or ())
            for line in lines if verbose or not sys.stderr.isatty() else _with_bar(lines):
                log.write(line)
                sys.stderr.write(line * verbose)
        said = (folder / LOG).read_text("utf-8", "replace")
        return Run(folder, snakemake.returncode, started, said)


def _profile(folder: Path) -> Path:
    """Return the project's profile, or the package's for an older project that has none."""
    places = (folder / _PROFILE, folder / "workflow" / _PROFILE)
    found = next(filter(Path.is_dir, places), project_template() / "workflow" / _PROFILE)
    return found.resolve()


def _outlasting_interruption(lines: Iterable[str]) -> Iterator[str]:
    """Yield Snakemake's lines to their end, even after Ctrl-C, so that it can clear up."""
    try:
        for line in lines:  # noqa: UP028 (`yield from` would close the pipe)
            yield line
    except KeyboardInterrupt:
        yield from lines
        raise


def _with_bar(lines: Iterable[str]) -> Iterator[str]:
    from tqdm import tqdm

    shape = "{percentage:3.0f} %|{bar}| {n_fmt} of {total_fmt} jobs, {elapsed}"
    with tqdm(bar_format="Reading the studies", leave=False, dynamic_ncols=True) as bar:
        for line in lines:
            if planned := _PLANNED.fullmatch(line):
                bar.total, bar.bar_format = int(planned[1]), shape
            elif finished := _FINISHED.fullmatch(line):
                bar.n, bar.total, bar.bar_format = int(finished[1]), int(finished[2]), shape
            if planned or finished:
                bar.refresh()
            yield line


@contextmanager
def _sole_run(folder: Path) -> Iterator[list[str]]:
    """Hold a lock that ends with the process. Snakemake's own would outlive a killed run."""
    if os.name != "posix":
        yield []
        return
    import fcntl

    (folder / ".snakemake").mkdir(exist_ok=True)
    with (folder / ".snakemake" / "amagat.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: the workflow is running already. Wait for it.") from None
        except OSError:  # a file system without locks
            yield []
        else:
            yield ["--nolock"]
