"""Running jobs. `python -m amagat.pipeline.run STAGE STUDY NAME FOLDER LOG` runs one."""

import sys
from collections.abc import Collection
from pathlib import Path

from amagat.errors import InputError
from amagat.messages import STUDY
from amagat.pipeline.jobs import plan
from amagat.pipeline.logs import logged
from amagat.study.definition import load_study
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


def main(stage: str, study: str, name: str, folder: str, log: str) -> None:
    try:
        with logged(Path(log)):
            run_stage(Workspace(load_study(study), Path(folder)), stage, name)
    except InputError as error:
        print(f"Error: {error.message.worded(STUDY)}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main(*sys.argv[1:])
