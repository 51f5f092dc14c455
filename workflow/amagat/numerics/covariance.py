"""The covariance of fitted constants."""

from dataclasses import dataclass

import numpy as np

from amagat.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class Covariance:
    names: tuple[str, ...]
    matrix: Array
    scaled: bool = True  # by the reduced χ²

    @property
    def errors(self) -> Array:
        return np.sqrt(np.diag(self.matrix))

    @property
    def correlation(self) -> Array:
        with np.errstate(invalid="ignore"):
            return self.matrix / np.outer(self.errors, self.errors)

    def factor(self) -> Array:
        """Return L with L·Lᵀ = matrix. It comes from the correlations, as the sizes differ."""
        values, vectors = np.linalg.eigh(np.nan_to_num(self.correlation))
        factor: Array = self.errors[:, None] * vectors * np.sqrt(np.maximum(values, 0))
        return factor

    def spread(self, gradient: Array) -> Array:
        """Return the standard uncertainty of values with these derivatives (names × n)."""
        norm: Array = np.linalg.norm(self.factor().T @ gradient, axis=0)
        return norm
