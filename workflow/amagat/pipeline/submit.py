"""The command of a light rule: `submit.py STAGE STUDY NAME LOG` hands its job to a worker.

It starts once for every job, so it imports nothing that takes time, not even amagat.
"""

import _socket  # the imports of `socket` would double this script's time
import os
import sys

ADDRESS = "AMAGAT_WORKERS"  # the variable that names the workers' socket


def submit(job: list[str]) -> int:
    """Run a job and return its exit status. Without a worker, it gets a process of its own."""
    try:
        workers = _socket.socket(_socket.AF_UNIX)
        workers.connect(os.environ[ADDRESS])
    except (AttributeError, KeyError, OSError):
        import subprocess

        return subprocess.call([sys.executable, "-m", "amagat.pipeline.worker", *job])
    workers.sendall(os.fsencode("\0".join(job)))
    workers.shutdown(_socket.SHUT_WR)
    answer = workers.recv(1)
    return answer[0] if answer else 1


if __name__ == "__main__":
    try:
        sys.exit(submit(sys.argv[1:]))
    except KeyboardInterrupt:  # Snakemake reports it
        sys.exit(130)
