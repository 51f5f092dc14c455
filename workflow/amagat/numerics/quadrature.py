"""Integrals inside a formula. The nodes lie along a last axis, of arrays and jets alike."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from amagat.numerics.jet import Jet


@cache
def gauss_legendre(low: float, high: float, count: int) -> tuple[Any, Any]:
    """Nodes and weights."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    half = (high - low) / 2
    return low + half * (nodes + 1), half * weights


def at_nodes(values: Any) -> Any:
    """With a last axis for the nodes."""
    return _linear(values, lambda array: np.asarray(array)[..., None])


def weighted_sum(values: Any, weights: Any) -> Any:
    """Over the nodes. With a matrix of weights, one sum for each column."""
    return _linear(values, lambda array: _product(array, weights))


def total(values: Any) -> Any:
    """The plain sum over the nodes."""
    return _linear(values, lambda array: _product(array, np.ones(array.shape[-1])))


def _product(array: Any, weights: Any) -> Any:
    if np.iscomplexobj(array):  # two real products take half the time of one complex one
        return _product(array.real.copy(), weights) + 1j * _product(array.imag.copy(), weights)
    # Row by row: BLAS would share a matrix product among threads, at many times the cost.
    rows = array[..., None, :] @ weights
    return rows.reshape(array.shape[:-1] + weights.shape[1:])


def _linear(values: Any, operation: Callable[[Any], Any]) -> Any:
    return values.map(operation) if isinstance(values, Jet) else operation(values)
