"""`amagat init` and `amagat run`."""

import re
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn
from urllib.parse import unquote

import click

from amagat.core.errors import InputError
from amagat.core.files import project_template
from amagat.pipeline.terminal import CORE_FLAGS, LOG, Run, run_snakemake

_PROJECT_PARTS = ("Snakefile", "config", "data/raw", "workflow/profiles")
_MOST_FAILURES, _MOST_HEADLINES = 8, 20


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
@click.option("--verbose", is_flag=True, help="Show Snakemake's log in place of the progress bar.")
def run(arguments: tuple[str, ...], verbose: bool) -> None:
    """Run the workflow of the project in DIR, or repeat the fit that `amagat fit` left there.

    Further flags go to Snakemake, like -n, --keep-going or --config studies=NAME.
    """
    named = bool(arguments) and not arguments[0].startswith("-")
    folder, flags = (Path(arguments[0]), arguments[1:]) if named else (Path(), arguments)
    if (folder / "Snakefile").is_file():
        _run_workflow(folder, flags, verbose)
    elif (folder / "study.yaml").is_file():
        from amagat.api.study import load_study
        from amagat.api.workspace import with_implied_quantities
        from amagat.cli.single_study import run_into

        for flag in flags:
            if flag.startswith("-") and not flag.startswith(CORE_FLAGS):
                raise InputError(f"{folder} holds one fit and no workflow. Leave out {flag}.")
        run_into(with_implied_quantities(load_study(folder / "study.yaml", folder)), folder)
    else:
        raise InputError(
            f"{folder} has no Snakefile and no study.yaml. Start a project with `amagat init DIR`."
        )


def _run_workflow(folder: Path, flags: Sequence[str], verbose: bool) -> None:
    done = run_snakemake(folder, flags, verbose)
    shown = verbose or done.said is None
    if done.status:
        _fail(done, shown)
    index = folder / "data" / "derived" / "index.html"
    is_fresh = index.exists() and index.stat().st_mtime >= done.started
    if not (is_fresh or done.ran_jobs or done.was_up_to_date):  # it was asked a question
        click.echo("" if shown else done.said, err=True, nl=False)
        return
    if done.was_up_to_date and not shown:
        click.echo("Nothing to be done: the results are up to date.", err=True)
    names_files = any(flag.startswith("data/derived/") for flag in flags)
    if index.exists() and not names_files:
        _tell_headlines(index)
        click.echo(f"Reports: {index}", err=True)


def _fail(done: Run, shown: bool) -> NoReturn:
    failed = done.failed_jobs
    for log, cause in list(failed.items())[:_MOST_FAILURES]:
        click.echo(f"Error: {cause}\n  Log: {log}", err=True)
    if len(failed) > _MOST_FAILURES:
        click.echo(f"{len(failed) - _MOST_FAILURES} more jobs failed.", err=True)
    if not failed and not shown:
        click.echo(done.own_error, err=True)
    if done.said is not None:
        click.echo(f"Snakemake's log: {done.folder / LOG}", err=True)
    is_bad_input = any(isinstance(cause, InputError) for cause in failed.values())
    sys.exit(2 if is_bad_input else done.status)


def _tell_headlines(index: Path) -> None:
    from amagat.report.html.index import ReportMetadata

    links = re.findall(r'href="([^"/]+)/report\.html"', index.read_text("utf-8"))
    names = list(dict.fromkeys(map(unquote, links)))
    for name in names[:_MOST_HEADLINES]:
        if (page := index.parent / name / "report.html").exists():
            headline = ReportMetadata(page).meta.get("headline", "")
            click.echo(f"{name:{max(map(len, names))}}  {headline}")
    if len(names) > _MOST_HEADLINES:
        click.echo(f"The index has {len(names) - _MOST_HEADLINES} more.")
