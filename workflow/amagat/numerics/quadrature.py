"""Integrals inside a formula. The nodes lie along a last axis, of arrays and jets alike."""

from functools import cache

import numpy as np

from amagat.numerics.arrays import Array
from amagat.numerics.jet import Operand, map_linear


@cache
def gauss_legendre(low: float, high: float, count: int) -> tuple[Array, Array]:
    """Return the nodes and the weights of Gauss-Legendre quadrature."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    half = (high - low) / 2
    return low + half * (nodes + 1), half * weights


def at_nodes(values: Operand) -> Operand:
    """Add a last axis, along which the values broadcast with the nodes."""
    return map_linear(lambda array: array[..., None], values)


def weighted_sum(values: Operand, weights: Array) -> Operand:
    """Sum over the nodes with these weights. A matrix of weights gives a sum for each column."""
    return map_linear(lambda array: _product(array, weights), values)


def total(values: Operand) -> Operand:
    """Sum over the nodes, without weights."""
    return map_linear(lambda array: _product(array, np.ones(array.shape[-1])), values)


def _product(array: Array, weights: Array) -> Array:
    if np.iscomplexobj(array):  # two real products take half the time of one complex one
        return _product(array.real.copy(), weights) + 1j * _product(array.imag.copy(), weights)
    # Row by row: BLAS would share a matrix product among threads, at many times the cost.
    rows = array[..., None, :] @ weights
    return rows.reshape(array.shape[:-1] + weights.shape[1:])
