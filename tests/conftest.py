import fcntl
import os

import pytest

from projects import amagat, new_project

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
    """built("bridgeman-1929") is that study's folder under data/derived, made by Snakemake."""

    def build(study):
        def run(folder):
            amagat("run", new_project(folder), "--config", f"studies={study}")

        return once(f"project-{study}", run) / "data/derived" / study

    return build
