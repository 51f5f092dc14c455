"""Whether a solution is a minimum, whether the data fix it, and its covariance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from amagat.numerics.arrays import Array, Mask
from amagat.numerics.least_squares import triangular_factor

# Below this ratio of singular values, rounding alone would decide a combination of constants.
_SINGULAR = 1e-10


@dataclass(frozen=True, eq=False)
class Convergence:
    inseparable: tuple[str, ...]
    converged: bool
    covariance: Array  # (JᵀJ)⁻¹, unscaled; NaN if some unknowns are inseparable
    step: Array  # that Gauss-Newton would still take


def check_convergence(
    names: Sequence[str],
    residuals: Array,
    jacobian: Array,
    signal: float = 0,
    at_bound: Mask | bool = False,
) -> Convergence:
    """Judge a solution by its weighted residuals and Jacobian.

    `signal` is the norm of obs/σ, which sets the level of rounding in the residuals.
    """
    norms = np.linalg.norm(jacobian, axis=0)
    norms[norms == 0] = 1.0
    triangle = triangular_factor(np.column_stack([jacobian / norms, residuals]))
    matrix, target = triangle[: len(names), :-1], triangle[: len(names), -1]
    _, singular, directions = np.linalg.svd(matrix)
    if (null := singular <= _SINGULAR * singular[0]).any():
        involved = np.linalg.norm(directions[null], axis=0) > 1e-4
        unknown = np.full_like(directions, np.nan)
        return Convergence(tuple(np.array(names)[involved].tolist()), False, unknown, unknown[0])
    # At a minimum, one more Gauss-Newton step would move the fit by a sliver of a standard error.
    inside, step = ~np.broadcast_to(at_bound, len(names)), np.zeros(len(names))
    step[inside] = np.linalg.lstsq(matrix[:, inside], target)[0]
    scatter = np.linalg.norm(residuals) / np.sqrt(max(len(residuals) - len(names), 1))
    factor = directions.T / singular / norms[:, None]
    converged = np.linalg.norm(matrix @ step) <= 0.02 * scatter + 1e-12 * signal
    return Convergence((), bool(converged), factor @ factor.T, step / norms)
