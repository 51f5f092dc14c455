"""Linear algebra on one thread.

Small matrices are many times slower on several busy cores than on one, and their rounding then
depends on the number of cores.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from amagat.numerics.arrays import Array

_NEVER_SHARED = 200_000  # multiplications; BLAS keeps a smaller product on one thread by itself
_NARROWEST = 100  # columns of a piece


@cache
def _libraries(with_scipy: bool) -> Any:
    """Return the BLAS libraries loaded so far. They are sought again once SciPy brings its own."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    with _libraries("scipy.linalg" in sys.modules).limit(limits=1, user_api="blas"):
        yield


def matrix_product(left: Array, right: Array) -> Array:
    """Multiply a small matrix by a wide one, in pieces too small to start several threads."""
    if len(left) * right.size < _NEVER_SHARED:
        return left @ right
    if (width := _NEVER_SHARED // left.size) < _NARROWEST:
        with one_thread():
            return left @ right
    product = np.empty((len(left), right.shape[1]), np.result_type(left, right))
    for start in range(0, right.shape[1], width):
        np.matmul(left, right[:, start : start + width], out=product[:, start : start + width])
    return product
