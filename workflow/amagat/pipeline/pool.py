"""The workers of one run of the workflow, and the socket at which its rules reach them."""

import atexit
import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from queue import LifoQueue
from threading import Thread

from amagat.pipeline import submit

WORKER = (sys.executable, "-m", "amagat.pipeline.worker")
SUBMIT = (sys.executable, "-I", "-S", submit.__file__)
_MOST_WORKERS = 4  # more would spend longer on their imports than they save


def open_pool() -> None:
    """For as long as this process lives. Where it cannot be opened, the jobs only take longer."""
    with suppress(AttributeError, OSError):  # Windows has no such sockets
        folder = tempfile.mkdtemp(prefix="amagat-")  # which no other user may enter
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        listener = socket.socket(socket.AF_UNIX)
        listener.bind(str(Path(folder, "workers")))
        listener.listen()
        os.environ[submit.ADDRESS] = listener.getsockname()
        Thread(target=_Pool().serve, args=[listener], daemon=True).start()


class _Pool:
    """A worker is started only when a job finds the others busy."""

    def __init__(self) -> None:
        self._idle: LifoQueue[subprocess.Popen[str] | None] = LifoQueue()
        for _ in range(_MOST_WORKERS):
            self._idle.put(None)
        atexit.register(self._close)

    def _close(self) -> None:
        for worker in filter(None, list(self._idle.queue)):
            worker.communicate()

    def serve(self, listener: socket.socket) -> None:
        while True:
            Thread(target=self._answer, args=[listener.accept()[0]], daemon=True).start()

    def _answer(self, rule: socket.socket) -> None:
        with suppress(ConnectionError), rule, rule.makefile("rb") as request:
            rule.sendall(bytes([self._run(os.fsdecode(request.read()).split("\0"))]))

    def _run(self, job: Sequence[str]) -> int:
        worker, status = self._idle.get(), ""
        try:
            pipe = subprocess.PIPE
            worker = worker or subprocess.Popen(WORKER, stdin=pipe, stdout=pipe, text=True)
            assert worker.stdin and worker.stdout
            print(json.dumps(job), file=worker.stdin, flush=True)
            status = worker.stdout.readline()
        finally:
            self._idle.put(worker if status else None)  # one that has died is replaced
        return int(status or 1)
