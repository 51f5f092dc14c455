"""What every linear fit needs."""

import numpy as np

from amagat.numerics.arrays import Array


def rms(values: Array) -> float:
    """The root mean square. That of a table's column leaves out its empty cells."""
    return float(np.sqrt((values**2).mean()))


def column_norms(matrix: Array) -> Array:
    """To scale the columns by, so never zero."""
    return np.maximum(np.linalg.norm(matrix, axis=0), 1e-300)


def least_squares(matrix: Array, target: Array, rcond: float | None = None) -> Array:
    """The solution, whatever the sizes of the columns."""
    norms = column_norms(matrix)
    return np.linalg.lstsq(matrix / norms, target, rcond)[0] / norms


def triangular_factor(matrix: Array) -> Array:
    """R of matrix = Q·R. It has the same sums of squares in no more rows than columns."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))
