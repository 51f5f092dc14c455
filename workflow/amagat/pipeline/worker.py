"""A process that runs one job after another, so that the imports are paid for only once.

It reads a job a line from its standard input, answers each with an exit status, and ends with that
input. `python -m amagat.pipeline.worker STAGE STUDY NAME LOG` runs one job alone.
"""

import gc
import json
import os
import signal
import sys

# BLAS threads only slow small matrices down, and their number can change the last digit.
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def main(job: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Snakemake reports the interruption
    os.environ |= dict.fromkeys(_THREADS, "1")  # before NumPy is imported
    gc.set_threshold(100_000)  # nearly all that the imports make lives to the end
    from amagat.fluids.library import load_only_what_is_used
    from amagat.pipeline.run import run_job

    load_only_what_is_used()
    if job:
        sys.exit(run_job(*job))
    with os.fdopen(os.dup(1), "w") as answers:
        os.dup2(2, 1)  # whatever a library prints is no answer
        for line in sys.stdin:
            print(run_job(*json.loads(line)), file=answers, flush=True)
    os._exit(0)  # every file is closed, and unloading the libraries takes long


if __name__ == "__main__":
    main(sys.argv[1:])
