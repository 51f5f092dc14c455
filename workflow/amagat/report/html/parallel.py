"""Tasks that run ahead in forked copies of this process, as the figures of a report do."""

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

_MOST_CORES = 4  # each worker must load the fonts, which more workers would not repay
# A worker inherits the tasks when it is forked, since closures cannot be pickled.
_inherited: dict[object, Callable[[], object]] = {}


@contextmanager
def started_in_parallel(
    tasks: Mapping[Key, Callable[[], Product]], may_fork: bool
) -> Iterator[Mapping[Key, Callable[[], Product]]]:
    """Yield, for each task, a call that waits for its product.

    Without `may_fork`, or where forking is unsafe, each task runs when it is called.
    """
    if (pool := _pool(tasks) if may_fork else None) is None:
        yield tasks
        return
    try:
        futures = {key: pool.submit(_run, key).result for key in tasks}
        yield cast(Mapping[Key, Callable[[], Product]], futures)
    finally:
        pool.shutdown(cancel_futures=True)


def _pool(tasks: Mapping[Key, Callable[[], Product]]) -> ProcessPoolExecutor | None:
    """Return a pool of forked workers, or None where there cannot be two of them."""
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
