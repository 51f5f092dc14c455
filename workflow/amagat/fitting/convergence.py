"""Whether a solution is a minimum, whether the data fix it, and its covariance."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

# Below this ratio of singular values, rounding alone would decide a combination of constants.
_SINGULAR = 1e-10


@dataclass(frozen=True, eq=False)
class Verdict:
    inseparable: tuple[str, ...]
    converged: bool
    covariance: Any  # (JᵀJ)⁻¹, unscaled
    step: Any = None  # that Gauss-Newton would still take


def judge(
    names: Sequence[str], residuals: Any, jacobian: Any, signal: float = 0, at_bound: Any = False
) -> Verdict:
    """`signal` is the norm of obs/σ, which sets the level of rounding in the residuals."""
    norms = np.linalg.norm(jacobian, axis=0)
    norms[norms == 0] = 1.0
    triangle: Any = np.linalg.qr(np.column_stack([jacobian / norms, residuals]), mode="r")
    matrix, target = triangle[: len(names), :-1], triangle[: len(names), -1]
    _, singular, directions = np.linalg.svd(matrix)
    if (blind := singular <= _SINGULAR * singular[0]).any():
        involved = np.linalg.norm(directions[blind], axis=0) > 1e-4
        return Verdict(tuple(np.array(names)[involved].tolist()), False, None)
    # At a minimum, one more Gauss-Newton step would move the fit by a sliver of a standard error.
    inside, step = ~np.broadcast_to(at_bound, len(names)), np.zeros(len(names))
    step[inside] = np.linalg.lstsq(matrix[:, inside], target)[0]
    scatter = np.linalg.norm(residuals) / np.sqrt(max(len(residuals) - len(names), 1))
    factor = directions.T / singular / norms[:, None]
    converged = np.linalg.norm(matrix @ step) <= 0.02 * scatter + 1e-12 * signal
    return Verdict((), bool(converged), factor @ factor.T, step / norms)


def failure_reason(failure: Exception) -> str:
    """The heart of a message, without the file before it and the cure after it."""
    return str(failure).split(": ", 1)[-1].partition(". ")[0]
