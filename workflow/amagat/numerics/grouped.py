"""Errors that the rows of a group share, as generalised least squares needs them.

In units of each row's own σ, the covariance is C = I + U·Uᵀ. U has a few columns for each group,
which are zero outside it. So any power of C takes only a small eigenproblem for each group.
"""

import numpy as np

from amagat.numerics.arrays import Array, Indices


class GroupedErrors:
    """The covariance of rows that each belong to one `group`, and have its columns in `shapes`."""

    def __init__(self, group: Indices, shapes: Array, groups: int = 0) -> None:
        from scipy.sparse import csr_array

        rows, width = shapes.shape
        gram = np.zeros((max(groups, group.max(initial=0) + 1), width, width))
        np.add.at(gram, group, shapes[:, :, None] * shapes[:, None, :])
        values, vectors = np.linalg.eigh(gram)
        self._group, self._values = group, np.maximum(values, 0)
        self._shapes = np.einsum("ij,ijk->ik", shapes, vectors[group])  # orthogonal in each group
        places = width * group[:, None] + np.arange(width)
        self._columns = csr_array(
            (self._shapes.ravel(), places.ravel(), width * np.arange(rows + 1)), (rows, values.size)
        )

    def whitened(self, rows: Array) -> Array:
        """Return C^(−1/2)·rows, whose errors are independent. A NaN stays in its own row."""
        root = np.sqrt(1 + self._values)
        return self._changed(rows, -1 / (root * (1 + root)))

    def coloured(self, rows: Array) -> Array:
        """Return C^(1/2)·rows, which undoes `whitened`."""
        return self._changed(rows, 1 / (1 + np.sqrt(1 + self._values)))

    def shared_part(self, residuals: Array) -> tuple[Array, Array]:
        """Return the likeliest shared error of each row, and its sum of squares in each group."""
        sizes = self._columns.T @ np.nan_to_num(residuals) / (1 + self._values.ravel())
        return self._columns @ sizes, np.sum(sizes.reshape(self._values.shape) ** 2, axis=1)

    def through_shared(self, gains: Array) -> Array:
        """Return what each shared error does to results with these gains by the whitened rows."""
        found: Array = self._columns.T @ self.whitened(gains)
        return found

    def leverages(self, moved: Array) -> tuple[Array, Array]:
        """Return the leverage of each row, and how many shared errors of each group the data fix.

        `moved` is a factor of the covariance that a fit leaves in its whitened values.
        """
        shrinkage = 1 / (1 + self._values)
        of_rows = np.sum(self._shapes**2 * shrinkage[self._group], axis=1)
        of_rows += np.sum(self.whitened(moved) ** 2, axis=1)
        mimicked = np.sum((self._columns.T @ moved) ** 2, axis=1).reshape(shrinkage.shape)
        return of_rows, np.maximum(np.sum((self._values - mimicked) * shrinkage, axis=1), 0)

    def _changed(self, rows: Array, factors: Array) -> Array:
        if not self._values.size:
            return rows
        sums = self._columns.T @ np.where(np.isfinite(rows), rows, 0)
        changed: Array = rows + self._columns @ (sums.T * factors.ravel()).T
        return changed
