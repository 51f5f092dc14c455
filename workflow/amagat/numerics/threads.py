"""Linear algebra on one thread.

Small matrices are many times slower on several busy cores than on one, and their rounding then
depends on the number of cores.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from amagat.numerics.arrays import Array

_NEVER_SHARED = 200_000  # multiplications; BLAS keeps a smaller product on one thread by itself


@cache
def _libraries(with_scipy: bool) -> Any:
    """Those loaded so far. SciPy brings a BLAS of its own, so they are sought again once it has."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    with _libraries("scipy.linalg" in sys.modules).limit(limits=1, user_api="blas"):
        yield


def matrix_product(left: Array, right: Array) -> Array:
    if len(left) * right.size < _NEVER_SHARED:
        return left @ right
    with one_thread():
        return left @ right
