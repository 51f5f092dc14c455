"""The generic fluid that is most like the data. Its critical point is the reducing state."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from amagat.core.quantities import SATURATED
from amagat.fitting.data.measurements import Measurements, all_temperatures
from amagat.models.multiparameter.basis import Reducing
from amagat.models.multiparameter.generic import ACENTRIC_RANGE, generic_fluid
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model

_ROWS = 80  # of each set
_GOOD = 0.01  # the relative miss of a generic fluid that suits the data
# ln Tc, ln ρc and ω of fluids at large, and how widely they spread
_USUAL, _SPREAD = np.array([np.log(250.0), np.log(7e3), 0.15]), np.array([1.5, 0.8, 0.2])


def sketch_of(model: Model, data: Sequence[Measurements], critical: Reducing | None) -> Helmholtz:
    """With the critical point given, or that of the real fluid if it is known, or else fitted."""
    if real := model.real_fluid:
        known = Reducing(real.critical_temperature, real.critical_density)
        return generic_fluid(critical or known, real.acentric_factor)
    from scipy.optimize import least_squares

    data = [one.take(one.sample_rows(_ROWS)) for one in data]
    if any(one.observable.is_pvT or one.observable.is_saturated for one in data):
        data = [one for one in data if one.observable.is_pvT or one.quantity in (*SATURATED, "B")]
    held = np.log(critical) if critical else np.empty(0)

    def residuals(x: Array) -> Array:
        ln_T, ln_rho, omega = whole = np.append(held, x)
        fluid = replace(model, formula=generic_fluid(Reducing(*np.exp([ln_T, ln_rho])), omega))
        found = np.concatenate([_misses(fluid, omega, one) for one in data])
        found = np.clip(np.nan_to_num(found, nan=3.0), -30, 30) / _GOOD
        return np.append(found, 0.1 * (whole - _USUAL) / _SPREAD)

    T = all_temperatures(data)
    lowest = np.array([np.log(2.0), np.log(200.0), ACENTRIC_RANGE[0]])[len(held) :]
    highest = np.array([np.log(1e4), np.log(5e4), ACENTRIC_RANGE[1]])[len(held) :]
    starts = [
        np.clip([np.log(ratio * T.min()), np.log(rho), _USUAL[2]][len(held) :], lowest, highest)
        for ratio in (
            [1] if critical else [0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 1.1, 1.4, 1.8, 2.3]
        )
        for rho in ([1] if critical else np.geomspace(700, 2e4, 11))
    ]
    with np.errstate(all="ignore"):
        starts.sort(key=lambda x: np.log1p((residuals(x) / 10) ** 2).sum())
        ends = [
            least_squares(
                residuals, x, bounds=(lowest, highest), loss="soft_l1", ftol=1e-3, max_nfev=25
            )
            for x in starts[:3]
        ]
    *logarithms, omega = np.append(held, min(ends, key=lambda end: end.cost).x)
    return generic_fluid(critical or rounded(Reducing(*np.exp(logarithms))), omega)


def rounded(state: Reducing) -> Reducing:
    """So that it can be printed whole."""
    return Reducing(significant(state.T, 5), significant(state.rho, 4))


def _misses(fluid: Model, omega: float, data: Measurements) -> Array:
    """Roughly relative, and by formulas that need no root where that is possible."""
    equation = fluid.equation
    assert isinstance(equation, Helmholtz)
    Tc, rhoc = equation.basis.reducing
    if data.observable.is_pvT:
        T, rho, Z = data.states(fluid, ideal_reference=True)
        pressure, stiffness = equation.isotherm(T)(rho)
        excess = np.maximum(rho / rhoc - 3.8, 0)
        return np.abs(pressure / rho - Z) / np.maximum(stiffness, 0.3) + excess
    if data.quantity == "B":
        return (data.predict(fluid) - data.values) / (np.abs(data.values) + 1 / rhoc)
    if not data.observable.is_saturated:
        return (data.predict(fluid) - data.values) / np.abs(data.values).mean()
    reduced, Zc = data.temperatures / Tc, 0.287 - 0.073 * omega
    below = np.maximum(1 - reduced, 0)
    p = Zc * rhoc * equation.gas_constant * Tc * np.exp(5.373 * (1 + omega) * (1 - 1 / reduced))
    liquid = rhoc * Zc ** -(below ** (2 / 7))  # Rackett's rule; the pressure is Wilson's
    pr = p / (Zc * rhoc * equation.gas_constant * Tc)
    Z = np.maximum(
        np.sqrt(np.maximum(1 - pr / reduced**3, 0)), Zc
    )  # of the vapour, after Haggenmacher
    vapour = p / (Z * equation.gas_constant * data.temperatures)
    value = {"p_sat": p, "rho_liquid": liquid, "rho_vapour": vapour}[data.quantity]
    sureness = 1.0 if data.quantity == "rho_liquid" else 0.2 * reduced**3
    return sureness * np.abs(np.log(value / data.values)) + 3 * np.maximum(reduced - 1, 0)
