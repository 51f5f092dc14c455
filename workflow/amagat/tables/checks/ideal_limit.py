"""Every gas becomes ideal as it thins. Data that do not have a wrong unit or molar mass."""

import numpy as np

from amagat.numerics.arrays import Array

_DENSEST = 4000.0  # mol/m³, up to which a few virial terms hold
_MOST_ROWS = 2000
_LEAST_MISS = 0.008  # below the 1.3 % between a bar and an atmosphere
_SERIES = ((4, 3), (4, 3, 2))  # the number of powers of 1/T in B, C, …


def false_limit(T: Array, rho: Array, Z: Array) -> float | None:
    """What Z tends to at zero density, if that is surely not 1."""
    rows = np.flatnonzero((rho > 0) & (rho < _DENSEST))
    if len(rows) < 5:
        return None
    rows = np.random.default_rng(0).choice(rows, min(len(rows), _MOST_ROWS), replace=False)
    T, rho, Z = np.round(T[rows]) + 0.5, rho[rows], Z[rows]
    if rho.min() > 0.4 * rho.max():
        return None
    (plain, _), (rich, error) = (
        _intercept(T.min() / T, rho / rho.max(), Z - 1, counts) for counts in _SERIES
    )
    is_sure = abs(rich) > _LEAST_MISS + 5 * error + 3 * abs(rich - plain)
    return 1 + rich if is_sure else None


def _intercept(x: Array, y: Array, excess: Array, counts: tuple[int, ...]) -> tuple[float, float]:
    """Of a virial series with a free constant term; and its standard error."""
    terms = [y**d * x**t for d, count in enumerate(counts, 1) for t in range(count)]
    matrix = np.column_stack([np.ones(len(x)), *terms])
    inverse = np.linalg.pinv(matrix, 1e-10)
    solution = inverse @ excess
    freedom = len(x) - round(np.einsum("ij,ji", matrix, inverse))
    if freedom < 1:
        return 0.0, np.inf
    scatter = np.linalg.norm(matrix @ solution - excess) / np.sqrt(freedom)
    return float(solution[0]), float(scatter * np.linalg.norm(inverse[0]))
