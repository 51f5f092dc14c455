"""Running jobs in this process."""

import sys
from collections.abc import Collection
from functools import cache
from pathlib import Path

from amagat.api.study import Study, load_study
from amagat.api.workspace import with_implied_quantities
from amagat.core.errors import InputError
from amagat.pipeline import stages
from amagat.pipeline.jobs import DERIVED, Job, plan, study_files
from amagat.pipeline.logs import failure, logged, remove_leftovers
from amagat.pipeline.stored import StoredWorkspace


def run_stage(workspace: StoredWorkspace, stage: str, name: str) -> None:
    getattr(stages, stage)(workspace, name)


def run_remaining(workspace: StoredWorkspace, only: Collection[str] | None = None) -> None:
    """Run each job that has no output yet, without Snakemake. `only` names the stages to run."""
    for job in plan(workspace.study, workspace.folder):
        wanted = only is None or job.stage in only
        if wanted and not all(path.exists() for path in job.outputs):
            run_stage(workspace, job.stage, job.name)


def run_job(stage: str, study_name: str, name: str, log: str) -> int:
    """Run one job of the project in the working folder, and return its exit status."""
    try:
        with logged(Path(log)) as written:
            study, jobs = _planned(study_name)
            run_stage(StoredWorkspace(study, DERIVED / study_name), stage, name)
            written += jobs[stage, name].outputs
            if stage == "report":  # which runs again after any change to the study
                remove_leftovers(Path(log).parent, jobs.values())
    except Exception as error:
        print(f"Error: {failure(Path(log)) or error}", file=sys.stderr, flush=True)
        return 2 if isinstance(error, InputError) else 1
    return 0


@cache
def _planned(study_name: str) -> tuple[Study, dict[tuple[str, str], Job]]:
    study = with_implied_quantities(load_study(study_files()[study_name]))
    return study, {(job.stage, job.name): job for job in plan(study, DERIVED / study_name)}
