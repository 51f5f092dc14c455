"""The Boyle temperature and the Joule-Thomson inversion curve."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from amagat.thermo.model import Model
from amagat.thermo.state import State

_SCAN = 120  # temperatures at which signs are sampled


@dataclass(frozen=True)
class Absent:
    """The answer where a model has no such point or curve."""

    reason: str


@dataclass(frozen=True, eq=False)
class InversionCurve:
    """Points with μ = 0, in order of rising density."""

    temperature: Any
    pressure: Any
    density: Any
    nose: int | None  # the index of the highest pressure, if the curve turns
    end: str  # why it stops


def boyle_temperature(model: Model) -> float | Absent:
    """Where B rises through zero."""
    root = _rising_root(model, lambda T: State(model.equation, T, 0.0).second_virial)
    return Absent("B(T) does not rise through zero") if root is None else root


def inversion_temperature(model: Model) -> float | Absent:
    """Where μ falls through zero at zero pressure."""
    root = _rising_root(model, lambda T: _heating(model, T, 0 * T))
    return Absent("μ at zero pressure does not fall through zero") if root is None else root


def inversion_curve(model: Model, points: int = 150) -> InversionCurve | Absent:
    """From zero density round the nose, if there is one, to where the model's fluid ends."""
    start = inversion_temperature(model)
    if isinstance(start, Absent):
        return start
    limit = model.equation.density_limit * (1 - 1e-6)
    T, p, rho, end = _trace(model, np.linspace(0, limit, points), start)
    if len(rho) < points / 2:  # it ended early: spend the points on the part that exists
        T, p, rho, end = _trace(
            model, np.linspace(0, rho[-1] + limit / (points - 1), points), start
        )
    nose = int(p.argmax())
    if nose in (0, len(p) - 1):
        return InversionCurve(T, p, rho, None, end)
    for reach in (1, 1e-1, 1e-2, 1e-3, 1e-4):
        around = rho[nose] + reach * rho[1] * np.linspace(-1, 1, 21)
        near = _solve(model, around, T[nose + 1], T[nose - 1])
        pressures = State(model.equation, near, around).pressure
        best = np.argmax(np.nan_to_num(pressures))
        if pressures[best] > p[nose]:
            T[nose], p[nose], rho[nose] = near[best], pressures[best], around[best]
    return InversionCurve(T, p, rho, nose, end)


def _heating(model: Model, T: Any, rho: Any) -> Any:
    with np.errstate(all="ignore"):
        return -State(model.equation, T, rho).inversion_condition


def _solve(model: Model, rho: Any, low: Any, high: Any) -> Any:
    from scipy.optimize.elementwise import find_root

    return find_root(lambda T, rho: _heating(model, T, rho), (low, high), args=(rho,)).x


def _rising_root(model: Model, function: Callable[[Any], Any]) -> float | None:
    """Of several, the one nearest the model's data; without data, the hottest."""
    from scipy.optimize.elementwise import find_root

    T = np.geomspace(*model.equation.temperature_limits, _SCAN)
    with np.errstate(all="ignore"):
        values = function(T)
    crossings = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    if not crossings.size:
        return None
    wanted = model.data_range.get("T", T)[-1]
    index = crossings[np.abs(np.log(T[crossings] / wanted)).argmin()]
    return float(find_root(function, (T[index], T[index + 1])).x)


def _trace(model: Model, rho: Any, start: float) -> tuple[Any, Any, Any, str]:
    grid = np.geomspace(*model.equation.temperature_limits, _SCAN)
    heating = _heating(model, grid, rho[:, None])
    crosses = (heating[:, :-1] < 0) & (heating[:, 1:] >= 0)
    cells = [int(np.searchsorted(grid, start)) - 1]
    for row in crosses[1:]:  # follow the crossing nearest the last one
        found = np.flatnonzero(row)
        if not found.size or np.abs(found - cells[-1]).min() > _SCAN / 12:
            break
        cells.append(found[np.abs(found - cells[-1]).argmin()])
    end = "the model's density limit" if len(cells) == len(rho) else "the last zero of μ"
    rho = rho[: len(cells)]
    T = _solve(model, rho, grid[cells], grid[np.add(cells, 1)])
    p = State(model.equation, T, rho).pressure
    # The curve is physical only while it is the stable state at its own T and p.
    stable = np.isclose(model.state(T, p).density, rho, rtol=1e-6)
    if not stable.all():
        count = int(stable.argmin())
        T, p, rho, end = T[:count], p[:count], rho[:count], "the last stable state"
    return T, p, rho, end
