"""The workers of one run of the workflow, and the socket at which its rules reach them."""

import atexit
import hashlib
import json
import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from queue import LifoQueue
from threading import Lock, Thread
from typing import IO

from amagat.pipeline import submit

WORKER = (sys.executable, "-m", "amagat.pipeline.worker")
SUBMIT = (sys.executable, "-I", "-S", submit.__file__)
_MOST_WORKERS = 4


def open_pool() -> None:
    """Start workers for the project in this folder, unless it has some, until this process ends."""
    if not os.environ.get(submit.ADDRESS, "").endswith(_socket_name(Path())):
        stack = ExitStack()
        atexit.register(stack.close)
        os.environ |= stack.enter_context(pool(Path()))


@contextmanager
def pool(folder: Path, log: IO[str] | None = None, ahead: bool = False) -> Iterator[dict[str, str]]:
    """Run a pool of workers, and yield the environment by which a rule finds it.

    Without a pool, the jobs only take longer.

    The workers start with the first job, or else `ahead` of it.
    """
    with ExitStack() as stack:
        try:
            private = stack.enter_context(tempfile.TemporaryDirectory(prefix="amagat-"))
            listener = stack.enter_context(socket.socket(socket.AF_UNIX))
            listener.bind(address := str(Path(private, _socket_name(folder))))
            listener.listen()
        except (AttributeError, OSError):  # Windows has no such sockets
            address = ""
        else:
            workers = stack.enter_context(closing(_Workers(folder, log)))
            Thread(target=workers.serve, args=[listener, ahead], daemon=True).start()
        yield {submit.ADDRESS: address}


def _socket_name(folder: Path) -> str:
    return hashlib.sha256(bytes(folder.resolve())).hexdigest()[:12]


class _Workers:
    """The workers of a pool. Each is behind a channel that takes a job and returns its status."""

    def __init__(self, folder: Path, log: IO[str] | None) -> None:
        self._folder, self._log, self._lock = folder, log, Lock()
        self._idle: LifoQueue[socket.socket] = LifoQueue()
        self._channels: list[socket.socket] = []
        self._processes: list[subprocess.Popen[bytes]] = []
        self._has_worked = False

    def serve(self, listener: socket.socket, ahead: bool) -> None:
        with suppress(OSError):  # the pool was closed
            if ahead:
                self._fill()
            while True:
                Thread(target=self._answer, args=[listener.accept()[0]], daemon=True).start()

    def close(self) -> None:
        with self._lock:
            for channel in self._channels:
                channel.close()
            for process in self._processes:
                if not self._has_worked:  # it may still be at its imports
                    process.kill()
                process.wait()

    def _fill(self) -> None:
        """Start one process for all the workers that are lacking, if none is idle."""
        with self._lock:
            lacking = _MOST_WORKERS - len(self._channels) if self._idle.empty() else 0
            # Only on Linux is it safe to fork the numerical libraries.
            count = lacking if sys.platform == "linux" else min(lacking, 1)
            if not (pairs := [socket.socketpair() for _ in range(count)]):
                return
            ends = [theirs.fileno() for _, theirs in pairs]
            command = [*WORKER, "--channels", *map(str, ends)]
            self._processes.append(
                subprocess.Popen(
                    command, stdout=self._log, stderr=self._log, cwd=self._folder, pass_fds=ends
                )
            )
            for ours, theirs in pairs:
                theirs.close()
                self._channels.append(ours)
                self._idle.put(ours)

    def _answer(self, rule: socket.socket) -> None:
        with suppress(OSError), rule, rule.makefile("rb") as request:
            rule.sendall(self._run(os.fsdecode(request.read()).split("\0")))

    def _run(self, job: Sequence[str]) -> bytes:
        self._has_worked = True
        self._fill()
        channel, status = self._idle.get(), b""
        with suppress(OSError):
            channel.sendall(json.dumps(job).encode() + b"\n")
            status = channel.recv(1)
        if status:
            self._idle.put(channel)
        else:  # the worker has died, and another job may be waiting for it
            self._channels.remove(channel)
            channel.close()
            self._fill()
        return status
