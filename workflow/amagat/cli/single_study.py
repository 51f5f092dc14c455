"""Running one study into a folder of its own, without Snakemake."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import click
import yaml

from amagat.api.default_equation import default_or_auto
from amagat.api.report import DETAILS, INPUTS
from amagat.api.request import with_copied_files, with_equation
from amagat.api.study import STUDY_FILE, Study
from amagat.cli.messages import tell, tell_of_data, voice_of
from amagat.cli.ownership import check_owned, publish
from amagat.cli.summary import comparison_summary, fit_summary
from amagat.core.errors import FitError, InputError
from amagat.core.files import write_text
from amagat.core.options.parsing import as_stated
from amagat.pipeline import stages
from amagat.pipeline.run import run_remaining
from amagat.pipeline.stored import StoredWorkspace

_MAIN_FILES = ("fit.json", "residuals.csv", "report.html")


def run_into(study: Study, out: Path, is_named: bool = True) -> None:
    """Run a study, print its summary, and write all its files to `out`, or else none.

    A study that the flags of a command made also gets a study file, and copies of its inputs.
    Unless its equation `is_named` by the user, auto may take the place of that.
    """
    if study.path is None:
        sources = list(with_copied_files(study, INPUTS)[1].values())
        check_owned(out, [*_MAIN_FILES, STUDY_FILE], sources)
    else:
        sources = [study.locate(file) for file in study.files()]
        check_owned(out, _MAIN_FILES, sources)
    with tempfile.TemporaryDirectory() as scratch:
        staged = Path(scratch)

        def workspace_of(own: Study) -> StoredWorkspace:
            workspace = StoredWorkspace(own, staged / DETAILS, may_fork=True)
            return workspace if own.path else workspace.informed_by_data()

        if is_named:
            workspace = workspace_of(study)
        else:
            workspace = default_or_auto(lambda name: workspace_of(with_equation(study, name)))
        told: set[str] = set()
        for name, entry in workspace.study.data.items():
            stages.ingest(workspace, name)
            if entry.file:
                stages.screen(workspace, name)
            tell_of_data(workspace.data_set(name).table, workspace.slips(name), told)
        if study.path is None:
            workspace = _without_failed_fits(workspace)
            _write_study(workspace.study, staged)
        run_remaining(workspace, ("fit", "residuals"))
        workspace = workspace.informed_by_fits()
        click.echo(fit_summary(workspace))
        run_remaining(workspace)
        main = workspace.study.main
        if comparison := comparison_summary(workspace):
            click.echo(f"\n{comparison}")
        shutil.copyfile(workspace.fit_path(main), staged / "fit.json")
        workspace.report_path.rename(staged / "report.html")
        if main in workspace.study.fitted:
            workspace.paths(f"residuals/{main}")[0].rename(staged / "residuals.csv")
        publish(staged, out, sources)
    click.echo(f"\nReport: {out / 'report.html'}")


def _without_failed_fits(workspace: StoredWorkspace) -> StoredWorkspace:
    """Fit each model. Warn of any that fails, and return the workspace of the others."""
    study, failures = workspace.study, {}
    voice = voice_of(workspace.read(next(iter(study.data))).table)
    for name in study.models:
        try:
            stages.fit(workspace, name)
        except FitError as failure:
            reason = failure.message.worded(voice)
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
    settings, originals = with_copied_files(study, INPUTS)
    text = yaml.safe_dump(as_stated(settings), sort_keys=False, allow_unicode=True, width=100)
    write_text(folder / STUDY_FILE, "# `amagat run` on this folder repeats the fit.\n" + text)
    for file, original in originals.items():
        (folder / file).parent.mkdir(exist_ok=True)
        shutil.copyfile(original, folder / file)
