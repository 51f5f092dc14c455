"""The densities of gas and liquid that coexist, and what they tell of the states between nodes."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from amagat.models.base import Equation
from amagat.numerics.arrays import Array
from amagat.thermo.density.branches import Branches, branches, reduced_gibbs, root_between

MANY = 150  # states, from which on it pays to search at nodes only


def coexisting_densities(equation: Equation, T: Array) -> Array:
    """Return a row of gas densities and one of liquid densities, with NaN for one phase."""
    T = np.where(T > 0, T, np.nan)
    if equation.shape or np.isfinite(T).sum() < MANY:
        return _searched(equation, T, branches(equation, T))
    both = Nodes(equation, T).followed()
    if (rest := np.isnan(both).any(axis=0)).any():
        both[:, rest] = _searched(equation, T[rest], branches(equation, T[rest]))
    return both


def _searched(equation: Equation, T: Array, parts: Branches) -> Array:
    """Find the coexisting densities by Newton's method in ln p, where the branches overlap."""
    isotherm = equation.isotherm(T)
    low = np.maximum(isotherm(parts.low)[0].max(axis=0), 0)
    high = isotherm(parts.high)[0].min(axis=0)
    target, both = (low + high) / 2, np.nan * parts.low
    for _ in range(60):
        both = root_between(isotherm, target, parts.low, parts.high, both)
        gas, liquid = reduced_gibbs(equation, T, both)
        low, high = np.where(gas < liquid, target, low), np.where(gas < liquid, high, target)
        step = (gas - liquid) / (target / both[0] - target / both[1])
        settled = (np.abs(gas - liquid) < 1e-11) | (np.abs(step) < 1e-8)
        trial = target * np.exp(-step)
        target = np.where(settled | ((low < trial) & (trial < high)), trial, (low + high) / 2)
        if (settled | np.isnan(step) | ~(high - low > 1e-13 * high)).all():
            break
    return np.where(settled, root_between(isotherm, target, parts.low, parts.high, both), np.nan)


def followed(equation: Equation, T: Array, both: Array) -> Array:
    """Return the coexisting densities near `both`, or NaN where there are no two phases."""
    isotherm = equation.isotherm(T)
    for _ in range(8):
        gas, liquid = equation.helmholtz(T, both) + np.log(both)
        pressure, stiffness = isotherm(both)
        step = (pressure - (liquid - gas) / (1 / both[0] - 1 / both[1])) / stiffness
        both = both - step
        if not (moving := np.abs(step) > 1e-9 * both).any():
            break
    are_phases = (~moving & (stiffness > 0)).all(axis=0) & (both[1] > 1.001 * both[0])
    return np.where(are_phases, both, np.nan)


class Window(NamedTuple):
    """A root between `low` and `high` is the one that is sought."""

    low: Array
    high: Array
    start: Array  # NaN for that of the ideal gas


class Nodes:
    """The isotherms at a few temperatures, among which many lie."""

    def __init__(self, equation: Equation, T: Array) -> None:
        self._equation, self._T = equation, T
        known = np.sort(T[np.isfinite(T)])
        crowded = known[np.linspace(0, len(known) - 1, 16).astype(int)]
        self._nodes = np.sort(np.append(crowded, np.geomspace(known[0], known[-1], 34)[1:-1]))
        self._cell = np.searchsorted(self._nodes[1:-1], T)
        self._parts = branches(equation, self._nodes)

    @cached_property
    def _coexisting(self) -> Array:
        return _searched(self._equation, self._nodes, self._parts)

    def _between(self, values: Array) -> Array:
        """Interpolate between the nodes, for values whose logarithm is nearly straight in 1/T."""
        return np.exp(np.interp(-1 / self._T, -1 / self._nodes, np.log(values)))

    def _shared(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Return the densities that a branch has at both ends of each state's cell."""
        return np.maximum(low[:-1], low[1:])[self._cell], np.minimum(high[:-1], high[1:])[
            self._cell
        ]

    def followed(self) -> Array:
        """Return the coexisting densities by Newton's method; NaN where they may be others."""
        both = followed(
            self._equation, self._T, np.array(list(map(self._between, self._coexisting)))
        )
        low, high = np.stack(list(map(self._shared, *self._parts[:2])), axis=1)
        return np.where((low < both) & (both < high), both, np.nan)

    def window(self, target: Array, phase: str) -> Window:
        """Return the densities between which the root of p/RT = `target` is surely this phase's."""
        low, high, monotonic = self._parts
        is_single = (monotonic[:-1] & monotonic[1:])[self._cell]
        gas, liquid = self._shared(low[0], high[0]), self._shared(low[1], high[1])
        is_liquid = np.full(len(target), phase == "liquid") & ~is_single
        is_gas = ~is_liquid
        start = self._between(0.7 * low[1] + 0.3 * high[1])
        if phase == "stable":
            saturated = self._equation.isotherm(self._nodes)(self._coexisting[0])[0]
            margin = (0.005 + 0.05 * np.abs(np.diff(np.log(saturated))))[self._cell]
            height = np.log(target / self._between(saturated))
            is_liquid, is_gas = height > margin, is_single | (height < -margin)
            start = self._between(self._coexisting[1])
            # In the cell of the critical point, the densities at its colder end are safe bounds.
            (edge,) = np.nonzero((~monotonic[:-1] & monotonic[1:])[self._cell])
            colder = self._cell[edge]
            is_liquid[edge] = target[edge] > saturated[colder]
            is_gas[edge] = ~is_liquid[edge]
            gas[1][edge], liquid[0][edge] = self._coexisting[:, colder]
            liquid[1][edge] = np.minimum(high[1, colder], high[0, colder + 1])
            start[edge] = liquid[0][edge]
        ends = np.where(is_gas, gas, np.where(is_liquid, liquid, np.nan))
        return Window(ends[0], ends[1], np.where(is_liquid, start, np.nan))
