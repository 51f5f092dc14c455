"""Running one study into a folder of its own, without Snakemake."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import click
import yaml

from amagat.cli.messages import tell, tell_of_data
from amagat.cli.ownership import check_owned, publish
from amagat.cli.summary import comparison_summary, fit_summary
from amagat.core.errors import FitError, InputError
from amagat.core.files import write_text
from amagat.core.messages import COMMAND
from amagat.core.options.parsing import as_stated
from amagat.pipeline.run import run_remaining
from amagat.study import stages
from amagat.study.definition import Study
from amagat.study.workspace import Workspace

STUDY_FILE = "study.yaml"
DETAILS = "details"
_HEADLINE_FILES = ("fit.json", "residuals.csv", "report.html")


def run_into(study: Study, out: Path) -> None:
    """Nothing is written to `out` unless all of it can be."""
    sources = [study.locate(file) for file in study.files()]
    check_owned(out, [*_HEADLINE_FILES, *[STUDY_FILE] * bool(study.originals)], sources)
    with tempfile.TemporaryDirectory() as scratch:
        staged = Path(scratch)
        workspace = Workspace(study, staged / DETAILS, may_fork=True)
        for name, entry in study.data.items():
            stages.ingest(workspace, name)
            if entry.file:
                stages.screen(workspace, name)
            tell_of_data(workspace.data_set(name).table, workspace.slips(name))
        if study.originals:
            workspace = _without_failed_fits(_with_speeds_named(workspace))
            _write_study(workspace.study, staged)
        run_remaining(workspace, ("fit", "residuals"))
        click.echo(fit_summary(workspace))
        run_remaining(workspace)
        main = workspace.study.main
        if comparison := comparison_summary(workspace):
            click.echo(f"\n{comparison}")
        shutil.copyfile(workspace.fit_path(main), staged / "fit.json")
        (workspace.folder / "report.html").rename(staged / "report.html")
        if main in study.fitted:
            (workspace.folder / "residuals" / f"{main}.csv").rename(staged / "residuals.csv")
        publish(staged, out, sources)
    click.echo(f"\nReport: {out / 'report.html'}")


def _with_speeds_named(workspace: Workspace) -> Workspace:
    """A study gets the results of speeds of sound only if it says beforehand that it has some."""
    study = workspace.study
    speeds = {
        name: replace(entry, quantity="w")
        for name, entry in study.data.items()
        if workspace.data_set(name).measurements.quantity == "w"
    }
    settings = replace(study.settings, data={**study.settings.data, **speeds})
    return replace(workspace, study=replace(study, settings=settings))


def _without_failed_fits(workspace: Workspace) -> Workspace:
    """In a comparison, an equation that cannot be fitted is named and the others go on."""
    study, failures = workspace.study, {}
    for name in study.models:
        try:
            stages.fit(workspace, name)
        except FitError as failure:
            reason = failure.message.worded(COMMAND)
            failures[name] = f"{name} could not be fitted. " * (len(study.models) > 1) + reason
    if len(failures) == len(study.models):
        raise InputError("\n".join(failures.values()))
    if not failures:
        return workspace
    tell("Warning", failures.values())
    models = {name: model for name, model in study.models.items() if name not in failures}
    settings = replace(study.settings, models=models, comment="\n\n".join(failures.values()))
    return replace(workspace, study=replace(study, settings=settings))


def _write_study(study: Study, folder: Path) -> None:
    text = yaml.safe_dump(as_stated(study.settings), sort_keys=False, allow_unicode=True, width=100)
    write_text(folder / STUDY_FILE, "# `amagat run` on this folder repeats the fit.\n" + text)
    for file, original in study.originals.items():
        (folder / file).parent.mkdir(exist_ok=True)
        shutil.copyfile(original, folder / file)
