"""Bayesian linear regression that takes the sizes of its priors and its noise from the data.

Unknowns come in groups of one variance, and so do rows. Each variance is set where the marginal
likelihood is greatest, by MacKay's rule v = Σu²/γ, in which γ counts the unknowns of the group
that the data fix. An expected size enters as a few more unknowns, and stands where data are silent.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from amagat.numerics.arrays import Array, Indices
from amagat.numerics.least_squares import triangular_factor

_MOST_ROUNDS = 40
_SETTLED = 0.03  # a change in the logarithm of any variance


@dataclass(frozen=True)
class Variance:
    """What is expected of the variance of a group, before the data are seen."""

    expected: float = 1.0
    weight: float = np.inf  # as of so many observations; infinite for a variance that is known
    least: float = 0.0
    start: float | None = None
    most: float = np.inf


@dataclass(frozen=True, eq=False)
class Regression:
    design: Array  # rows × unknowns
    target: Array
    row_group: Indices
    noise: Sequence[Variance]
    column_group: Indices
    priors: Sequence[Variance]
    # The group of rows in whose noise a column's size is reckoned; −1 for none
    column_unit: Indices
    sizes: Array  # of each unknown, where its group's variance is 1
    # How many independent measurements each group of rows stands for; by default, one a row
    counts: Array | None = None

    @classmethod
    def simple(
        cls,
        design: Array,
        target: Array,
        noise: Variance,
        prior: Variance,
        sizes: Array,
        count: float,
    ) -> "Regression":
        """Return the regression with one group of rows and one group of unknowns."""
        rows, columns = (np.zeros(length, int) for length in design.shape)
        return cls(
            design, target, rows, [noise], columns, [prior], columns - 1, sizes, np.array([count])
        )


@dataclass(frozen=True, eq=False)
class Posterior:
    mean: Array
    deviations: Array  # of each unknown's prior
    factor: Array  # F with F·Fᵀ the covariance
    noise: Array  # the variance of each group of rows
    scatter: Array  # the same by the residuals alone
    freedom: Array  # the degrees of freedom of each group of rows
    variances: Array  # of each group of unknowns


def solve_regression(problem: Regression, start: Posterior | None = None) -> Posterior:
    """Return the posterior at the likeliest variances, which are sought from those of `start`."""
    rows, row_group = _compressed(problem)
    counts = problem.counts
    if counts is None:
        counts = np.bincount(problem.row_group, minlength=len(problem.noise)).astype(float)
    noise = start.noise if start else _starts(problem.noise)
    variances = start.variances if start else _starts(problem.priors)
    for _ in range(_MOST_ROUNDS):
        units = np.append(noise, 1.0)[problem.column_unit]
        deviations = problem.sizes * np.sqrt(variances[problem.column_group] * units)
        weighted = rows / np.sqrt(noise)[row_group, None]
        design, target = weighted[:, :-1] * deviations, weighted[:, -1]
        factor, mean = ridge(design, target)

        leverage = np.sum((design @ factor) ** 2, axis=1)
        freedom = np.maximum(counts - np.bincount(row_group, leverage, len(noise)), 1e-6)
        squares = noise * np.bincount(row_group, (design @ mean - target) ** 2, len(noise))
        fixed = np.bincount(problem.column_group, 1 - np.sum(factor**2, axis=1), len(variances))
        sizes = variances * np.bincount(problem.column_group, mean**2, len(variances))
        found = Posterior(
            deviations * mean,
            deviations,
            deviations[:, None] * factor,
            noise,
            squares / freedom,
            freedom,
            variances,
        )
        noise = _updated(problem.noise, squares, freedom)
        variances = _updated(problem.priors, sizes, fixed.astype(float))
        change = np.log(np.append(noise / found.noise, variances / found.variances))
        if np.abs(change).max() < _SETTLED:
            break
    return found


def ridge(design: Array, target: Array) -> tuple[Array, Array]:
    """Return a factor of the covariance, and the mean, where noise and priors have unit variance.

    It works by QR, since the normal equations would square a condition that reaches 10⁸.
    """
    from scipy.linalg.lapack import dtpqrt, dtrtri

    count = design.shape[1]
    prior = np.diag(np.append(np.ones(count), 0.0))
    triangle = dtpqrt(0, min(16, count), prior, np.column_stack([design, target]))[0]
    factor: Array = dtrtri(triangle[:count, :count])[0]
    return factor, factor @ triangle[:count, count]


def _compressed(problem: Regression) -> tuple[Array, Indices]:
    """Return rows of design and target with the same sums of squares, and the group of each.

    No group is left with more rows than it has columns.
    """
    both = np.column_stack([problem.design, problem.target])
    parts = []
    for group in range(len(problem.noise)):
        own = both[problem.row_group == group]
        used = own.any(axis=0)
        if len(own) > used.sum():
            triangle = triangular_factor(own[:, used])
            own = np.zeros((len(triangle), len(used)))
            own[:, used] = triangle
        parts.append(own)
    return np.vstack(parts), np.repeat(np.arange(len(parts)), [len(own) for own in parts])


def _starts(variances: Sequence[Variance]) -> Array:
    return np.array([one.start or one.expected for one in variances])


def _updated(variances: Sequence[Variance], squares: Array, counts: Array) -> Array:
    expected, weight, *limits = np.array(
        [(s.expected, s.weight, s.least, s.most) for s in variances]
    ).T
    found: Array = np.clip(expected + (squares - counts * expected) / (counts + weight), *limits)
    return found
