"""The critical point: the top of the region in which pressure falls as density rises."""

from dataclasses import dataclass

import numpy as np

from amagat.models.base import Equation
from amagat.numerics.arrays import Array, Mask
from amagat.numerics.implicit import implicit_root
from amagat.thermo.curves import Absent, across_temperatures
from amagat.thermo.model import Model
from amagat.thermo.roots import density_grid, temperature_grid
from amagat.thermo.state import State

ONE_PHASE = Absent("a mixture is taken as one phase, so its phase equilibrium is not calculated")


@dataclass(frozen=True)
class CriticalPoint:
    temperature: Array
    pressure: Array
    density: Array
    compression_factor: Array


@across_temperatures
def critical_point(model: Model) -> CriticalPoint | Absent:
    """Find the critical point of a pure fluid.

    Of several, it is the one of lowest density, since an empirical equation's others are false.
    That of a multiparameter equation is the one near its reducing state.

    Parameters
    ----------
    model : Model

    Returns
    -------
    CriticalPoint
        Its T, p, ρ and Z. It is `Absent`, with the reason, if the model has none.

    Examples
    --------
    >>> import amagat
    >>> gas = amagat.model("van-der-waals", "argon", a=0.1355, b=3.2e-5)
    >>> print(critical_point(gas).compression_factor.round(6))  # 3/8
    0.375
    """
    if model.mixture:
        return ONE_PHASE
    if (real := model.unperturbed.equation).basis is not None:
        T, rho = real.basis.reducing
        near = _from_starts(model, np.full(5, T), rho * np.linspace(0.8, 1.2, 5), hottest=True)
        is_near = not isinstance(near, Absent) and np.allclose(near.temperature.real, T, 0.1)
        if model.gas_only and not real.guide and not (is_near and _has_data_near(model, T, rho)):
            return Absent("the model is for the gas only, and its data are far from that point")
        if is_near:
            return near
    with np.errstate(all="ignore"):
        peaks = _peaks_of_spinodal(model)
    if not peaks[0].size:
        return Absent("no isotherm has a loop that closes as the temperature rises")
    return _from_starts(model, *peaks)


def _has_data_near(model: Model, T: float, rho: float) -> bool:
    (coldest, _), (_, highest) = (model.data_range.get(name, (0.0, np.inf)) for name in "Tp")
    return coldest < 1.1 * T and highest > 0.25 * rho * model.conventions.gas_constant * T


def _from_starts(
    model: Model, T: Array, rho: Array, hottest: bool = False
) -> CriticalPoint | Absent:
    real = model.unperturbed.equation
    with np.errstate(all="ignore"):
        for _ in range(25):
            in_T, in_rho, is_top = _newton_step(real, T, rho)
            T, rho = T * (1 - np.clip(in_T, -0.1, 0.1)), rho * (1 - np.clip(in_rho, -0.2, 0.2))
            if (settled := np.hypot(in_T, in_rho) < 1e-9).all():
                break
        within = (real.density_floor < rho) & (rho < real.density_limit)
        found = np.flatnonzero(settled & is_top & within & (State(real, T, rho).pressure > 0))
    if not found.size:
        return Absent("its isotherms have no level inflection at a positive pressure")
    chosen = found[T[found].argmax() if hottest else rho[found].argmin()]
    T, rho = T[chosen], rho[chosen]
    in_T, in_rho, _ = _newton_step(model.equation, T, rho)  # each has the slope 1/T or 1/ρ
    T, rho = implicit_root(T, in_T, 1 / T), implicit_root(rho, in_rho, 1 / rho)
    state = State(model.equation, T, rho)
    return CriticalPoint(state.temperature, state.pressure, state.density, state.compression_factor)


def _peaks_of_spinodal(model: Model) -> tuple[Array, Array]:
    """Return rough T and ρ of each maximum of the spinodal, above which a density is stable."""
    T, rho = temperature_grid(model), density_grid(model)
    _, stiffness = model.unperturbed.equation.isotherm(T[:, None])(rho)
    below, above = stiffness[:-1], stiffness[1:]
    crossing = T[:-1, None] + np.diff(T)[:, None] * below / (below - above)
    spinodal = np.where((below < 0) & (above >= 0), crossing, 0).max(axis=0)
    peaks = np.flatnonzero((spinodal[1:-1] > spinodal[:-2]) & (spinodal[1:-1] >= spinodal[2:])) + 1
    return spinodal[peaks], rho[peaks]


def _newton_step(equation: Equation, T: Array, rho: Array) -> tuple[Array, Array, Mask]:
    """Return relative steps in T and ρ towards s = ∂s/∂ρ = 0, where s is the stiffness.

    The third result says whether the point is a maximum of the spinodal.
    """
    a = {(i, j): value * rho**j for (i, j), value in equation.derivatives(T, rho, (1, 4)).items()}
    stiffness, stiffness_T = 1 + 2 * a[0, 1] + a[0, 2], 2 * a[1, 1] + a[1, 2]
    slope, slope_T = (2 * a[i, 1] + 4 * a[i, 2] + a[i, 3] for i in (0, 1))
    curvature = 6 * a[0, 2] + 6 * a[0, 3] + a[0, 4]
    determinant = stiffness_T * curvature - slope * slope_T
    return (
        (stiffness * curvature - slope**2) / determinant,
        (slope * stiffness_T - stiffness * slope_T) / determinant,
        (stiffness_T.real > 0) & (curvature.real > 0),
    )
