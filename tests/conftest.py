import fcntl
import os

import pytest

from projects import amagat, new_project

# The tests run side by side, and threads in BLAS would only contend for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """built("bridgeman-1929") is that study's folder under data/derived, made once by Snakemake."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared

    def build(study):
        project = shared / f"project-{study}"
        with (shared / f"{study}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (project / "data/derived/index.html").exists():
                amagat("run", new_project(project), "--config", f"studies={study}")
        return project / "data/derived" / study

    return build
