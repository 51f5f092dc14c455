"""Density at a given temperature and pressure: a stable root, or NaN with a reason.

Newton's method runs on all states at once. A survey of the isotherms shows up to what density each
rises steadily, and a root below that is the right one. The other states go to a search of the
branches.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from amagat.errors import InputError
from amagat.models.base import Equation, Isotherm

# "gas-first" takes the liquid only where no vapour exists, even a metastable one.
PHASES = ("stable", "gas", "liquid", "gas-first")

BLOCK = 8192  # states at a time, so that the temporaries stay in the processor's cache
# Fractions of the density limit; closer together at low density, where the vapour ends.
_NODES = (np.linspace(0, 1, 49) ** 1.5 * (1 - 1e-9))[:, None]
_SURVEYED_TEMPERATURES = 32
_SOFT = 0.05  # below this (∂p/∂ρ)/RT, a loop may hide between nodes


class Reason(IntEnum):
    NONE = 0
    BAD_INPUT = 1
    TOO_DENSE = 2
    NO_GAS = 3
    NO_LIQUID = 4
    UNSTABLE = 5


REASONS = {
    Reason.NONE: "",
    Reason.BAD_INPUT: "the temperature must be above 0 K, and pressure and density not negative",
    Reason.TOO_DENSE: "the state lies beyond the model's density limit",
    Reason.NO_GAS: "the model has no gas at this pressure: its isotherm turns over below it",
    Reason.NO_LIQUID: "the model has no liquid at this temperature and pressure",
    Reason.UNSTABLE: "the state is unstable: pressure falls as density rises",
}


class Roots(NamedTuple):
    density: Any
    reason: Any


def solve_density(equation: Equation, T: Any, p: Any, phase: Any = "stable") -> Roots:
    """`phase` is one of PHASES, or an array of them. Where there is one root, any phase gets it."""
    with np.errstate(all="ignore"):
        if equation.unperturbed or np.iscomplexobj(T) or np.iscomplexobj(p):
            # One Newton step from the real root carries the complex step through the solve.
            real = solve_density(equation.unperturbed or equation, np.real(T), np.real(p), phase)
            pressure, stiffness = equation.isotherm(T)(real.density)
            miss = pressure - p / (equation.gas_constant * T)
            return Roots(real.density - 1j * (miss.imag / stiffness.real), real.reason)

        shape = np.broadcast_shapes(np.shape(T), np.shape(p), np.shape(phase), equation.shape)

        def flat(values: Any) -> Any:
            return (
                values.ravel() if values.shape == shape else np.broadcast_to(values, shape).ravel()
            )

        equation = equation.map_arrays(flat) if equation.shape else equation
        T, p = flat(np.asarray(T, float)), flat(np.asarray(p, float))
        density, reason = np.full(T.size, np.nan), np.full(T.size, Reason.BAD_INPUT, np.int8)
        valid = (T > 0) & (p >= 0) & (T + p < np.inf)
        for name in [str(phase)] if np.ndim(phase) == 0 else np.unique(phase):
            if name not in PHASES:
                raise InputError(f"The phase must be gas, liquid or stable, not '{name}'.")
            chosen = valid if np.ndim(phase) == 0 else valid & flat(np.asarray(phase) == name)
            if chosen.any():
                rows = slice(None) if chosen.all() else chosen
                density[rows], reason[rows] = _solve(_take(equation, rows), T[rows], p[rows], name)
        return Roots(density.reshape(shape), reason.reshape(shape))


def _take(equation: Equation, rows: Any) -> Equation:
    return equation.map_arrays(lambda values: values[rows]) if equation.shape else equation


def _solve(equation: Equation, T: Any, p: Any, phase: str) -> Roots:
    target = p / (equation.gas_constant * T)
    density, reason = np.empty(T.size), np.zeros(T.size, np.int8)
    for start in range(0, T.size, BLOCK):
        rows = slice(start, start + BLOCK)
        density[rows] = _newton(_take(equation, rows), T[rows], target[rows])
    doubtful = np.flatnonzero(~(density <= _safe_density(equation, T, phase)))
    for start in range(0, doubtful.size, BLOCK // 8):
        some = doubtful[start : start + BLOCK // 8]
        density[some], reason[some] = _search(_take(equation, some), T[some], target[some], phase)
    return Roots(density, reason)


def _newton(equation: Equation, T: Any, target: Any) -> Any:
    """From the ideal gas; NaN where it has not settled."""
    isotherm, limit = equation.isotherm(T), equation.density_limit
    rho = np.minimum(target, 0.7 * limit)
    for iteration in range(12):
        pressure, stiffness = isotherm(rho)
        step = (pressure - target) / stiffness
        rho = np.minimum(rho - step, 0.99 * limit)
        # Convergence is quadratic, so a step of 1e-8 leaves an error near 1e-16.
        if iteration > 1 and (settled := np.abs(step) <= 1e-8 * rho).all():
            return rho
    return np.where(settled, rho, np.nan)


def _safe_density(equation: Equation, T: Any, phase: str) -> Any:
    """The density up to which a root is surely the one asked for."""
    if equation.shape:
        blocks = [slice(start, start + BLOCK // 8) for start in range(0, T.size, BLOCK // 8)]
        return np.concatenate([_survey(_take(equation, rows), T[rows], phase) for rows in blocks])
    if T.size <= 16 * _SURVEYED_TEMPERATURES:
        distinct, index = np.unique(T, return_inverse=True)
        if distinct.size <= _SURVEYED_TEMPERATURES:
            return _survey(equation, distinct, phase)[index]
    low, high = T.min(), T.max()
    nodes = low * (high / low) ** np.linspace(0, 1, _SURVEYED_TEMPERATURES)
    safe = _survey(equation, nodes, phase)
    if safe.min() == safe.max():
        return safe[0]
    return np.minimum(safe[:-1], safe[1:])[np.searchsorted(nodes[1:-1], T)]


def _survey(equation: Equation, T: Any, phase: str) -> Any:
    _, stiffness = equation.isotherm(T)(_NODES * equation.density_limit)
    first_soft = _first(~(stiffness > _SOFT))
    safe = _NODES[first_soft - 1, 0] * equation.density_limit
    if phase in ("gas", "gas-first"):
        return safe
    if phase == "liquid":
        return np.where(first_soft == len(_NODES), safe, -1.0)
    rises_again = _first(np.diff(stiffness, axis=0) > 0, first_soft) < len(_NODES) - 1
    return np.where(rises_again, -1.0, safe)


def _first(condition: Any, start: Any = 0) -> Any:
    """The first row from `start` on where each column is true; the number of rows if none."""
    condition = condition & (np.arange(len(condition))[:, None] >= start)
    return np.where(condition.any(axis=0), condition.argmax(axis=0), len(condition))


class Branches(NamedTuple):
    """The densities that bound the first two rising parts of each isotherm."""

    gas_end: Any
    liquid_start: Any  # NaN where there is no second part
    liquid_end: Any
    monotonic: Any


def branches(equation: Equation, T: Any) -> Branches:
    isotherm = equation.isotherm(T)
    nodes = _NODES * equation.density_limit * np.ones(T.size)
    _, stiffness = isotherm(nodes)
    _expose_narrow_loops(isotherm, nodes, stiffness)
    stable = stiffness > 0
    gas_end = _first(~stable)
    liquid_start = _first(stable, gas_end)
    crossings = np.array([gas_end, liquid_start, _first(~stable, liquid_start)])
    found = crossings < len(nodes)
    columns, after = np.arange(T.size), np.minimum(crossings, len(nodes) - 1)
    low, high = nodes[after - 1, columns], nodes[after, columns]
    falls = np.array([[True], [False], [True]])
    for _ in range(26 if found.any() else 0):  # pressure is flat at a spinodal, so this is ample
        middle = (low + high) / 2
        before = (isotherm(middle)[1] > 0) == falls
        low, high = np.where(before, middle, low), np.where(before, high, middle)
    ends = np.where(found, np.where(falls, low, high), nodes[-1])
    return Branches(ends[0], np.where(found[1], ends[1], np.nan), ends[2], ~found[0])


def _expose_narrow_loops(isotherm: Isotherm, nodes: Any, stiffness: Any) -> None:
    """Move the node at the first minimum of stiffness onto that minimum, in place."""
    columns = np.arange(nodes.shape[1])
    dip = (np.diff(stiffness, axis=0) > 0) & (stiffness[:-1] < _SOFT)
    lowest = np.clip(_first(dip), 1, len(nodes) - 2)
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


def root_between(isotherm: Isotherm, target: Any, low: Any, high: Any) -> Any:
    """The density at which p/RT = target on one rising branch; NaN if it has none."""
    inside = (isotherm(low)[0] <= target) & (target <= isotherm(high)[0])
    rho = np.where((low <= target) & (target < high) & (low == 0), target, (low + high) / 2)
    for _ in range(80):
        pressure, stiffness = isotherm(rho)
        low, high = np.where(pressure < target, rho, low), np.where(pressure > target, rho, high)
        trial = rho - (pressure - target) / stiffness
        trial = np.where((trial >= low) & (trial <= high), trial, (low + high) / 2)
        moving, rho = np.abs(trial - rho) > 1e-13 * rho, trial
        if not (moving & inside).any():
            break
    return np.where(inside, rho, np.nan)


def reduced_gibbs(equation: Equation, T: Any, rho: Any) -> Any:
    """g/RT, but for a function of temperature alone"""
    alpha = equation.derivatives(T, rho, (0, 1))
    return alpha[0, 0] + rho * alpha[0, 1] + np.log(rho)


def _search(equation: Equation, T: Any, target: Any, phase: str) -> Roots:
    parts = branches(equation, T)
    gas, liquid = root_between(
        equation.isotherm(T),
        target,
        np.array([np.zeros(T.size), parts.liquid_start]),
        np.array([parts.gas_end, parts.liquid_end]),
    )
    if phase == "gas":
        density, reason = gas, Reason.NO_GAS
    elif phase == "liquid":
        density, reason = np.where(parts.monotonic, gas, liquid), Reason.NO_LIQUID
    else:
        condenses = np.isnan(gas)
        if phase == "stable":
            condenses |= reduced_gibbs(equation, T, liquid) < reduced_gibbs(equation, T, gas)
        density = np.where(condenses, liquid, gas)
        reason = np.where(np.isnan(parts.liquid_start), Reason.NO_GAS, Reason.TOO_DENSE)  # type: ignore[assignment]
    reasons = np.where(parts.monotonic, Reason.TOO_DENSE, reason)
    return Roots(density, np.where(np.isnan(density), reasons, Reason.NONE))
