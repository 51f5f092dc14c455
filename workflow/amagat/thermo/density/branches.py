"""The rising parts of an isotherm, on which its stable states lie."""

from typing import NamedTuple

import numpy as np

from amagat.models.base import Equation, Isotherm
from amagat.numerics.arrays import Array, Indices, Mask

# Fractions of the range of density; closer together at low density, where the vapour ends.
NODES = (np.linspace(0, 1, 49) ** 1.5 * (1 - 1e-9))[:, None]
SOFT = 0.05  # below this (∂p/∂ρ)/RT, a loop may hide between nodes


def _first_row(condition: Mask, start: Indices | int = 0) -> Indices:
    """Return the first row from `start` on where each column is true, or else the row count."""
    condition = condition & (np.arange(len(condition))[:, None] >= start)
    return np.where(condition.any(axis=0), condition.argmax(axis=0), len(condition))


class Branches(NamedTuple):
    """The gas is the first rising part of each isotherm, and the liquid the last."""

    low: Array  # the densities at which they start: a row for the gas, a row for the liquid
    high: Array  # and end. A branch that is missing has NaN
    monotonic: Mask


def branches(equation: Equation, T: Array) -> Branches:
    isotherm = equation.isotherm(T)
    nodes = equation.densities(NODES) * np.ones(T.size)
    _, stiffness = isotherm(nodes)
    _expose_narrow_loops(isotherm, nodes, stiffness)
    stable, count = stiffness > 0, len(nodes)
    rises = stable[1:] & ~stable[:-1]
    liquid_start = np.where(rises.any(axis=0), count - 1 - _first_row(rises[::-1]), count)
    crossings = np.array([_first_row(~stable), liquid_start, _first_row(~stable, liquid_start)])
    found = crossings < count
    columns, after = np.arange(T.size), np.clip(crossings, 1, count - 1)
    low, high = nodes[after - 1, columns], nodes[after, columns]
    falls = np.array([[True], [False], [True]])
    for _ in range(26 if found.any() else 0):  # pressure is flat at a spinodal, so this is ample
        middle = (low + high) / 2
        before = (isotherm(middle)[1] > 0) == falls
        low, high = np.where(before, middle, low), np.where(before, high, middle)
    ends = np.where(found, np.where(falls, low, high), nodes[-1])
    present = np.array([stable[0], found[1]])
    low, high = np.where(present, [[nodes[0], ends[1]], ends[::2]], np.nan)
    return Branches(low, high, ~found[0])


def _expose_narrow_loops(isotherm: Isotherm, nodes: Array, stiffness: Array) -> None:
    """Move the node at the first minimum of stiffness onto that minimum, in place."""
    columns = np.arange(nodes.shape[1])
    dip = (np.diff(stiffness, axis=0) > 0) & (stiffness[:-1] < SOFT)
    lowest = np.clip(_first_row(dip), 1, len(nodes) - 2)
    suspect = dip.any(axis=0) & (stiffness[lowest, columns] > 0)
    if not suspect.any():
        return
    best, reach = nodes[lowest, columns], nodes[lowest, columns] - nodes[lowest - 1, columns]
    for _ in range(7):
        trial = best + reach * np.linspace(-1, 1, 9)[:, None]
        _, values = isotherm(trial)
        best, least = trial[values.argmin(axis=0), columns], values.min(axis=0)
        reach = reach / 4
    place = lowest[suspect], columns[suspect]
    nodes[place], stiffness[place] = best[suspect], least[suspect]


def root_between(
    isotherm: Isotherm, target: Array, low: Array, high: Array, near: Array | float = np.nan
) -> Array:
    """Return the density at which p/RT = target on one rising branch; NaN if it has none."""
    inside = (isotherm(low)[0] <= target) & (target <= isotherm(high)[0])
    rho = np.where(np.isnan(near), (low + high) / 2, near)
    is_far = np.isnan(near) | (near > 5 * target)
    rho = np.where((low == 0) & (target >= 0) & (target < high) & is_far, target, rho)
    for _ in range(80):
        pressure, stiffness = isotherm(rho)
        low, high = np.where(pressure < target, rho, low), np.where(pressure > target, rho, high)
        trial = rho - (pressure - target) / stiffness
        is_newton = (trial >= low) & (trial <= high)  # whose error is the square of its step
        trial = np.where(is_newton, trial, (low + high) / 2)
        moving, rho = np.abs(trial - rho) > np.where(is_newton, 1e-9, 1e-13) * rho, trial
        if not (moving & inside).any():
            break
    return np.where(inside, rho, np.nan)


def reduced_gibbs(equation: Equation, T: Array, rho: Array) -> Array:
    """g/RT, but for a function of temperature alone"""
    alpha = equation.derivatives(T, rho, (0, 1))
    return alpha[0, 0] + rho * alpha[0, 1] + np.log(rho)
