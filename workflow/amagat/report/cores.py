"""Drawing on several cores. The figures are the same on one."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import TypeVar, cast

Key = TypeVar("Key")
Product = TypeVar("Product")

_MOST_CORES = 4  # each has fonts to load, which more would not repay
_inherited: dict[object, Callable[[], object]] = {}


@contextmanager
def begun(
    tasks: Mapping[Key, Callable[[], Product]], may_fork: bool
) -> Iterator[Mapping[Key, Callable[[], Product]]]:
    """For each task, a call that gives its product. Copies of this process may work ahead."""
    if (pool := _pool(tasks) if may_fork else None) is None:
        yield tasks
        return
    try:
        futures = {key: pool.submit(_run, key).result for key in tasks}
        yield cast(Mapping[Key, Callable[[], Product]], futures)
    finally:
        pool.shutdown(cancel_futures=True)


def _pool(tasks: Mapping[Key, Callable[[], Product]]) -> ProcessPoolExecutor | None:
    is_safe = sys.platform == "linux" and threading.active_count() == 1
    cores = len(os.sched_getaffinity(0)) if is_safe else 1
    if (workers := min(cores, len(tasks), _MOST_CORES)) < 2:
        return None
    try:
        fork = multiprocessing.get_context("fork")
        return ProcessPoolExecutor(workers, fork, partial(_inherited.update, tasks.items()))
    except (OSError, NotImplementedError):  # a sandbox without semaphores
        return None


def _run(key: object) -> object:
    return _inherited[key]()
