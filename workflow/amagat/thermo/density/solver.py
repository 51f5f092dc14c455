"""Density at a given temperature and pressure: a stable root, or NaN with a reason.

Newton's method runs on all states at once. A survey of the isotherms shows up to what density each
rises steadily, and a root below that is the right one. For many states among loops, the saturation
at a few temperatures says which branch is meant. The other states go to a search of the branches.
"""

from enum import IntEnum
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from amagat.core.errors import InputError
from amagat.models.base import Equation
from amagat.numerics.arrays import Array, Numbers, Phase, Rows
from amagat.numerics.implicit import implicit_root
from amagat.thermo.density.binodal import MANY, Nodes
from amagat.thermo.density.branches import NODES, SOFT, branches, reduced_gibbs, root_between

# "gas-first" takes the liquid only where no vapour exists, even a metastable one.
PHASES = ("stable", "gas", "liquid", "gas-first")

BLOCK = 12288  # states at a time, so that the temporaries stay in the processor's cache
_MOST_STEPS = 12
_SURVEYED = np.linspace(0, 1, 32)  # fractions of the range of ln T

Kind = TypeVar("Kind", bound=np.generic)


class Reason(IntEnum):
    NONE = 0
    BAD_INPUT = 1
    TOO_DENSE = 2
    NO_GAS = 3
    NO_LIQUID = 4
    UNSTABLE = 5
    TOO_DILUTE = 6
    TWO_PHASES = 7


REASONS = {
    Reason.NONE: "",
    Reason.BAD_INPUT: "the temperature must be above 0 K, and pressure and density not negative",
    Reason.TOO_DENSE: "the state lies beyond the model's density limit",
    Reason.NO_GAS: "the model has no gas at this pressure: its isotherm turns over below it",
    Reason.NO_LIQUID: "the model has no liquid at this temperature and pressure",
    Reason.UNSTABLE: "the state is unstable: pressure falls as density rises",
    Reason.TOO_DILUTE: "the model is a theory of the dense fluid, and this state is too dilute",
    Reason.TWO_PHASES: "the state is in two phases; name a phase to have a metastable one",
}


Codes = NDArray[np.int8]  # a Reason for each state


class Roots(NamedTuple):
    density: Array
    reason: Codes


def renamed_phase(phase: Phase, old: tuple[str, ...], new: str) -> Phase:
    """Replace each of the `old` names by the `new`, in one phase or in an array of them."""
    if isinstance(phase, str):
        return new if phase in old else phase
    return np.where(np.isin(phase, old), new, phase)


def solve_density(equation: Equation, T: Numbers, p: Numbers, phase: Phase = "stable") -> Roots:
    """Return the density at each T and p, and the reason wherever it is NaN.

    `phase` is one of PHASES, or an array of them. Where there is one root, any phase gets it.
    """
    T, p = np.asarray(T), np.asarray(p)
    with np.errstate(all="ignore"):
        if equation.unperturbed or np.iscomplexobj(T) or np.iscomplexobj(p):
            real = solve_density(equation.unperturbed or equation, T.real, p.real, phase)
            pressure, stiffness = equation.isotherm(T)(real.density.astype(complex))  # cast once
            residual = pressure - p / (equation.gas_constant * T)
            return Roots(implicit_root(real.density, residual, stiffness), real.reason)

        if equation.guide:
            return _followed(equation, T, p, solve_density(equation.guide, T, p, phase))

        T, p, one_phase = np.asarray(T, float), np.asarray(p, float), isinstance(phase, str)
        shape = np.broadcast(T, p, 0 if one_phase else phase, np.empty(equation.shape)).shape

        def flat(values: NDArray[Kind]) -> NDArray[Kind]:
            return (
                values.ravel() if values.shape == shape else np.broadcast_to(values, shape).ravel()
            )

        equation = equation.map_arrays(flat) if equation.shape else equation
        T, p = flat(T), flat(p)
        density, reason = np.full(T.size, np.nan), np.full(T.size, Reason.BAD_INPUT, np.int8)
        valid = (T > 0) & (p >= 0) & (T + p < np.inf)
        for name in [str(phase)] if one_phase else np.unique(phase).tolist():
            if name not in PHASES:
                raise InputError(f"The phase must be gas, liquid or stable, not '{name}'.")
            chosen = valid if one_phase else valid & flat(np.asarray(phase) == name)
            if count := np.count_nonzero(chosen):
                rows = slice(None) if count == T.size else chosen
                density[rows], reason[rows] = _solve(_take(equation, rows), T[rows], p[rows], name)
        return Roots(density.reshape(shape), reason.reshape(shape))


def _followed(equation: Equation, T: Array, p: Array, start: Roots) -> Roots:
    """Return the stable root next to the guide's. The steps pass over any falling part."""
    T, p, rho = np.broadcast_arrays(T, p, start.density)
    isotherm, target = equation.isotherm(T), p / (equation.gas_constant * T)
    reach, last = np.array(0.15), 0 * rho
    for _ in range(40):
        pressure, stiffness = isotherm(rho)
        step = (pressure - target) / np.maximum(stiffness, 1e-3)
        reach = np.where(step * last < 0, reach / 2, reach)
        rho, last = rho - np.clip(step, -reach * rho, reach * rho), step
        if not (moving := np.abs(step) > 1e-8 * rho).any():
            break
    return Roots(np.where(moving, np.nan, rho), np.where(moving, Reason.UNSTABLE, start.reason))


def _take(equation: Equation, rows: Rows) -> Equation:
    return equation.map_arrays(lambda values: values[rows]) if equation.shape else equation


def _solve(equation: Equation, T: Array, p: Array, phase: str) -> Roots:
    target = p / (equation.gas_constant * T)
    density, reason = np.empty(T.size), np.zeros(T.size, np.int8)
    low, high = equation.density_floor, _safe_density(equation, T, phase)
    first = np.minimum(equation.first_density(T, target), 0.7 * equation.density_limit)
    if not equation.shape and np.count_nonzero(looped := high < 0) >= MANY:
        window = Nodes(equation, T[looped]).window(target[looped], phase)
        low = np.full(T.size, low)
        low[looped], high[looped] = window.low, window.high
        first[looped] = np.fmax(first[looped], window.start)
    for start in range(0, T.size, BLOCK):
        rows = slice(start, start + BLOCK)
        density[rows] = _newton(_take(equation, rows), T[rows], target[rows], first[rows])
    sure = (density >= low) & (density <= high)
    unsure = np.flatnonzero(~sure)
    for start in range(0, unsure.size, BLOCK // 8):
        some = unsure[start : start + BLOCK // 8]
        density[some], reason[some] = _search(_take(equation, some), T[some], target[some], phase)
    return Roots(density, reason)


def _newton(equation: Equation, T: Array, target: Array, rho: Array) -> Array:
    """Return the density by Newton's method from `rho`, or NaN where it has not settled."""
    isotherm, limit = equation.isotherm(T), equation.density_limit
    density, rows = np.full(T.size, np.nan), np.arange(T.size)
    for iteration in range(_MOST_STEPS):
        pressure, stiffness = isotherm(rho)
        step = (pressure - target) / stiffness
        rho = np.minimum(rho - step, 0.99 * limit)
        if iteration < 2:
            continue
        # Convergence is quadratic, so a step of 1e-8 leaves an error near 1e-16.
        settled = np.abs(step) <= 1e-8 * rho
        if (count := np.count_nonzero(settled)) == len(rows):
            break
        if count > 0.6 * len(rows) + 500 and iteration < _MOST_STEPS - 1:  # go on with the rest
            density[rows], rest = rho, np.flatnonzero(~settled)
            equation, rows, rho, target = _take(equation, rest), rows[rest], rho[rest], target[rest]
            isotherm, limit = equation.isotherm(T[rows]), equation.density_limit
    if len(rows) == T.size == count:
        return rho
    density[rows] = np.where(settled, rho, np.nan)
    return density


def _safe_density(equation: Equation, T: Array, phase: str) -> Array:
    """Return the density up to which a root is surely the one asked for, or −1 if none is."""
    if equation.shape:
        blocks = [slice(start, start + BLOCK // 8) for start in range(0, T.size, BLOCK // 8)]
        return np.concatenate([_survey(_take(equation, rows), T[rows], phase) for rows in blocks])
    if T.size <= 2 * _SURVEYED.size:
        return _survey(equation, T, phase)
    low, high = T.min(), T.max()
    nodes = low * (high / low) ** _SURVEYED
    safe = _survey(equation, nodes, phase)
    if 0 < safe.min() == safe.max():
        return safe[:1]
    return np.minimum(safe[:-1], safe[1:])[np.searchsorted(nodes[1:-1], T)]


def _survey(equation: Equation, T: Array, phase: str) -> Array:
    nodes = equation.densities(NODES)
    _, stiffness = equation.isotherm(T)(nodes)
    firm = np.logical_and.accumulate(stiffness > SOFT)
    safe: Array = np.where(firm, nodes, -1.0).max(axis=0)
    if phase in ("gas", "gas-first"):
        return safe
    if phase == "liquid":
        return np.where(firm[-1], safe, -1.0)
    rises_again = (~firm[:-1] & (stiffness[1:] > stiffness[:-1])).any(axis=0)
    return np.where(rises_again, -1.0, safe)


def _search(equation: Equation, T: Array, target: Array, phase: str) -> Roots:
    parts = branches(equation, T)
    isotherm = equation.isotherm(T)
    gas, liquid = root_between(isotherm, target, parts.low, parts.high)
    reason: Reason | Codes
    if phase == "gas":
        density, reason = gas, Reason.NO_GAS
    elif phase == "liquid":
        density, reason = np.where(parts.monotonic, gas, liquid), Reason.NO_LIQUID
    else:
        condenses = np.isnan(gas)
        if phase == "stable":
            condenses |= reduced_gibbs(equation, T, liquid) < reduced_gibbs(equation, T, gas)
        density = np.where(condenses, liquid, gas)
        reason = np.where(np.isnan(parts.low[1]), Reason.NO_GAS, Reason.TOO_DENSE)
    reasons = np.where(parts.monotonic, Reason.TOO_DENSE, reason)
    reasons = np.where(target < isotherm(parts.low[0])[0], Reason.TOO_DILUTE, reasons)
    return Roots(density, np.where(np.isnan(density), reasons, Reason.NONE))
