"""A process that runs one job after another, so that the imports are paid for only once.

With `--channels FD…` it forks into a worker for each. A worker reads a job a line, answers with a
byte, its exit status, and ends with its channel. With `STAGE STUDY NAME LOG` it runs that job.
"""

import gc
import json
import os
import signal
import sys
from collections.abc import Callable
from importlib import import_module
from typing import NoReturn

# BLAS threads only slow small matrices down, and their number can change the last digit.
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# What nearly every study needs, and each worker would otherwise import for itself
_SHARED = (
    "amagat.api.report",
    "amagat.report.html.page",
    "lmfit",
    "matplotlib.figure",
    "matplotlib.backends.backend_pdf",
    "matplotlib.backends.backend_svg",
)


def main(arguments: list[str]) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Snakemake reports the interruption
    os.environ |= dict.fromkeys(_THREADS, "1")  # before NumPy is imported
    gc.set_threshold(100_000)  # nearly all that the imports make lives to the end
    from amagat.fluids.library import load_only_what_is_used
    from amagat.pipeline.run import run_job

    load_only_what_is_used()
    if arguments[0] != "--channels":
        sys.exit(run_job(*arguments))
    for module in _SHARED:
        import_module(module)
    gc.freeze()
    _serve(list(map(int, arguments[1:])), run_job)


def _serve(channels: list[int], run_job: Callable[..., int]) -> NoReturn:
    """Serve the first channel in this process, and the others in copies of it."""
    own, *others = channels
    child = os.fork() if others else None
    if child == 0:
        os.close(own)
        _serve(others, run_job)
    for channel in others:
        os.close(channel)
    with os.fdopen(own, "rb") as jobs:
        for line in jobs:
            os.write(own, bytes([run_job(*json.loads(line))]))
    if child:
        os.waitpid(child, 0)
    os._exit(0)  # every file is closed, and unloading the libraries takes long


if __name__ == "__main__":
    main(sys.argv[1:])
