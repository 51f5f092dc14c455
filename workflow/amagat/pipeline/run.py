"""Running jobs in this process."""

import sys
from collections.abc import Collection
from functools import cache
from pathlib import Path

from amagat.core.errors import InputError
from amagat.pipeline.jobs import DERIVED, Job, plan, study_files
from amagat.pipeline.logs import failure, logged, remove_leftovers
from amagat.study.definition import Study, load_study
from amagat.study.workspace import Workspace


def run_stage(workspace: Workspace, stage: str, name: str) -> None:
    if stage == "report":
        from amagat.study.report import write_report

        write_report(workspace)
    else:
        from amagat.study import stages

        getattr(stages, stage)(workspace, name)


def run_remaining(workspace: Workspace, stages: Collection[str] | None = None) -> None:
    """Each job that has no output yet, in this process and without Snakemake."""
    for job in plan(workspace.study, workspace.folder):
        wanted = stages is None or job.stage in stages
        if wanted and not all(path.exists() for path in job.outputs):
            run_stage(workspace, job.stage, job.name)


def run_job(stage: str, study_name: str, name: str, log: str) -> int:
    """A job of the project in this folder. Gives its exit status."""
    try:
        with logged(Path(log)) as written:
            study, jobs = _planned(study_name)
            run_stage(Workspace(study, DERIVED / study.name), stage, name)
            written += jobs[stage, name].outputs
            if stage == "report":  # which runs again after any change to the study
                remove_leftovers(Path(log).parent, jobs.values())
    except Exception as error:
        print(f"Error: {failure(Path(log)) or error}", file=sys.stderr, flush=True)
        return 2 if isinstance(error, InputError) else 1
    return 0


@cache
def _planned(study_name: str) -> tuple[Study, dict[tuple[str, str], Job]]:
    study = load_study(study_files()[study_name])
    return study, {(job.stage, job.name): job for job in plan(study, DERIVED / study.name)}
