"""`amagat init` and `amagat run`."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from amagat.errors import InputError
from amagat.files import project_template, read_yaml

_PROJECT_PARTS = ("Snakefile", "config", "data/raw", "workflow/profiles")
_CORE_FLAGS = ("-c", "--cores")
_TALKING_FLAGS = ("-n", "--dry", "-p", "--print", "-q", "--quiet", "--verbose")


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def init(folder: Path) -> None:
    """Start a project in DIR, with the example studies."""
    template = project_template()
    parts = [template / part for part in _PROJECT_PARTS]
    found = [path for part in parts for path in (part, *sorted(part.rglob("*")))]
    copies = {folder / path.relative_to(template): path for path in found if path.is_file()}
    for target, source in copies.items():
        if target.is_symlink() or (target.exists() and target.read_bytes() != source.read_bytes()):
            raise InputError(f"{target} exists already. Choose a new folder, or move it away.")
    for target, source in copies.items():
        if not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
    click.echo(f'Started a project in {folder}. Build its reports with: amagat run "{folder}"')


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("arguments", metavar="[DIR] [SNAKEMAKE FLAGS]", nargs=-1, type=click.UNPROCESSED)
def run(arguments: tuple[str, ...]) -> None:
    """Run the workflow of the project in DIR, or repeat the fit that `amagat fit` left there.

    Further flags go to Snakemake, like -n, --keep-going or --config studies=NAME.
    """
    named = bool(arguments) and not arguments[0].startswith("-")
    folder, flags = (Path(arguments[0]), arguments[1:]) if named else (Path(), arguments)
    if (folder / "Snakefile").is_file():
        _run_workflow(folder, list(flags))
    elif (folder / "study.yaml").is_file():
        from amagat.cli.single_study import run_into
        from amagat.study.definition import load_study

        for flag in flags:
            if flag.startswith("-") and not flag.startswith(_CORE_FLAGS):
                raise InputError(f"{folder} holds one fit and no workflow. Leave out {flag}.")
        run_into(load_study(folder / "study.yaml", folder), folder)
    else:
        raise InputError(
            f"{folder} has no Snakefile and no study.yaml. Start a project with `amagat init DIR`."
        )


def _run_workflow(folder: Path, flags: list[str]) -> None:
    read_yaml(folder / "config" / "config.yaml")  # Snakemake's own loader has no limits
    defaults = ["--scheduler", "greedy"]
    if not any(flag.startswith((*_CORE_FLAGS, "-j", "--jobs", "--profile")) for flag in flags):
        defaults = ["--cores", "all", *defaults]
    # A terminal gets the progress and the errors; a log gets every job too.
    if sys.stderr.isatty() and not any(flag.startswith(_TALKING_FLAGS) for flag in flags):
        defaults = ["--quiet", "rules", "host", *defaults]
    started = time.time()
    with _sole_run(folder) as lock_flags:
        command = [sys.executable, "-m", "snakemake", *lock_flags, *defaults, *flags]
        status = subprocess.run(command, cwd=folder, check=False).returncode
    if status:
        logs = sorted(folder.glob("data/derived/*/logs/*.log"))
        texts = [log.read_text("utf-8") for log in logs if log.stat().st_mtime >= started - 1]
        if causes := [
            text[len("Error: ") :].strip() for text in texts if text.startswith("Error: ")
        ]:
            raise InputError("\n".join(causes))
        sys.exit(status)
    if (index := folder / "data" / "derived" / "index.html").exists():
        click.echo(f"Reports: {index}", err=True)


@contextmanager
def _sole_run(folder: Path) -> Iterator[list[str]]:
    """A lock that ends with the process, in place of Snakemake's, which outlives a killed run."""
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
