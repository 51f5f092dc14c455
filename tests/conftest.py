import fcntl
import os
from contextlib import chdir

import pytest

from projects import new_project

# The tests run side by side, and threads in BLAS would only contend for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """once(name, run) is a project that run(folder) has built, once for all test processes."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared

    def project(name, run):
        with (shared / f"{name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (shared / name / "data/derived/index.html").exists():
                run(shared / name)
        return shared / name

    return project


@pytest.fixture(scope="session")
def built(once):
    """built("bridgeman-1929") is that study's folder under data/derived.

    Its jobs run in this process. tests/pipeline checks that Snakemake gives the same bytes.
    """
    from amagat.api.study import load_study
    from amagat.pipeline.jobs import DERIVED, study_files
    from amagat.pipeline.run import run_remaining
    from amagat.pipeline.stored import StoredWorkspace
    from amagat.report.html.index import write_index

    def build(study):
        def run(folder):
            with chdir(new_project(folder)):
                run_remaining(StoredWorkspace(load_study(study_files()[study]), DERIVED / study))
                write_index(DERIVED / "index.html", [DERIVED / study / "report.html"])

        return once(f"project-{study}", run) / DERIVED / study

    return build


@pytest.fixture
def no_report(monkeypatch):
    """For a test of a command that never opens the page, which is most of a command's work."""
    from amagat.pipeline import run

    run_stage = run.run_stage

    def without_the_page(workspace, stage, name):
        if stage == "report":
            (workspace.folder / "report.html").write_text("not drawn")
        elif stage != "derive" or name == "model-comparison":  # which the command prints
            run_stage(workspace, stage, name)

    monkeypatch.setattr(run, "run_stage", without_the_page)
