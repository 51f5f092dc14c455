"""A smooth surface through measurements of any kind, which outliers cannot pull far."""

from dataclasses import replace
from itertools import product

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import robust_threshold, robust_weights
from amagat.numerics.arrays import Array, Indices
from amagat.thermo.model import Model

_HIGHEST_DEGREE = 7
_ROWS_A_TERM = 3


def coordinates(model: Model, data: Measurements) -> tuple[Array, Array]:
    """Return axes in which the data are smoothest, and their heights: Z over 1/T and ρ for p-v-T
    data.
    """
    axes = {name: 1 / x if name in ("T", "T1") else x for name, x in data.conditions.items()}
    if data.observable.is_pvT:
        Z = data.compression_factors(model, ideal_reference=True)
        return np.array([axes["T"], axes.get("p", data.values) * axes["T"] / Z]), Z
    height = np.log(data.values) if data.quantity == "p_sat" else data.values
    return np.array(list(axes.values())), height


class Surface:
    """A polynomial under Cauchy's loss. It is linear, so it needs no start and cannot fail."""

    def __init__(self, model: Model, data: Measurements, flat: bool = False) -> None:
        self.model = model
        axes, height = coordinates(model, data)
        self.centre = (axes.max(axis=1) + axes.min(axis=1))[:, None] / 2
        self.reach = np.where(spans := np.ptp(axes, axis=1), spans / 2, np.inf)[:, None]
        self.powers = _powers([len(np.unique(x)) for x in axes], 0 if flat else len(data))
        matrix, sqrt_weights = self._basis(axes), np.ones(len(data))
        for _ in range(8):
            self.coefficients = np.linalg.lstsq(
                matrix * sqrt_weights[:, None], height * sqrt_weights
            )[0]
            misfit = height - matrix @ self.coefficients
            threshold = 2 * robust_threshold("cauchy", misfit, 1e-12 * np.abs(height).max())
            sqrt_weights = np.sqrt(robust_weights("cauchy", misfit / (threshold or 1.0)))
        self._inverse = np.linalg.pinv(matrix)

    def misfit(self, data: Measurements) -> Array:
        axes, height = coordinates(self.model, data)
        return height - self._basis(axes) @ self.coefficients

    def slope(self, data: Measurements, name: str) -> Array:
        """Return the size of the change in the misfit with the measured quantity, or with a
        condition.
        """
        values = data.conditions.get(name, data.values)
        step = 1e-6 * np.where(values == 0, np.abs(values).max(), np.abs(values))
        moved = replace(data, values=values + step)
        if name in data.conditions:
            moved = data.at(**{name: values + step})
        return np.nan_to_num(np.abs(self.misfit(moved) - self.misfit(data)) / step)

    def positions(self, data: Measurements) -> Array:
        """Return the position of each row on each axis, from −1 to 1 over the fitted rows."""
        return ((coordinates(self.model, data)[0] - self.centre) / self.reach).T

    def leverage(self, data: Measurements) -> Array:
        """Return the variance of the surface at these states, over that of one measurement."""
        basis = self._basis(coordinates(self.model, data)[0])
        return np.sum(basis @ (self._inverse @ self._inverse.T) * basis, axis=1)

    def _basis(self, axes: Array) -> Array:
        polynomials = chebvander((axes - self.centre) / self.reach, _HIGHEST_DEGREE)
        return np.prod([p[:, n] for p, n in zip(polynomials, self.powers.T, strict=True)], axis=0)


def _powers(distinct: list[int], rows: int) -> Indices:
    """Return each term's power on each axis, up to the highest degree that the rows can bear."""
    powers = np.array(list(product(*(range(min(n, _HIGHEST_DEGREE + 1)) for n in distinct))))
    degrees = powers.sum(axis=1)
    bearable = np.cumsum(np.bincount(degrees))[: _HIGHEST_DEGREE + 1] <= rows / _ROWS_A_TERM
    return powers[degrees < max(bearable.sum(), 1)]
