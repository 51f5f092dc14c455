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
_PRIOR_WEIGHT = 0.1  # of those usual values, beside one measurement
_LOWEST = np.array([np.log(2.0), np.log(200.0), ACENTRIC_RANGE[0]])  # bounds, wider than any fluid
_HIGHEST = np.array([np.log(1e4), np.log(5e4), ACENTRIC_RANGE[1]])
# The grid of starts: Tc over the coldest measurement, and ρc in mol/m³
_TRIED_TEMPERATURES = (0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 1.1, 1.4, 1.8, 2.3)
_TRIED_DENSITIES = np.geomspace(700, 2e4, 11)
_STARTS, _EVALUATIONS, _TOLERANCE = 3, 25, 1e-3  # the best starts that are refined, and how far
_RANKING_SCALE = 10  # in units of _GOOD; a larger residual counts less and less in ranking starts
_NO_STATE, _LARGEST = 3.0, 30  # the residual of a row without a value, and the most of any row
_DENSEST, _LEAST_STIFFNESS = 3.8, 0.3  # ρ/ρc of any liquid; and s, to turn an error in Z into ρ
_ROUGH_VAPOUR = 0.2  # the weight of a vapour's pressure or density at Tc; it falls as (T/Tc)³
_SUPERCRITICAL = 3  # the residual for each unit of T/Tc by which saturated data lie above Tc
_ZC = (0.287, 0.073)  # Zc = the first − the second times ω
_WILSON = 5.373  # in Wilson's ln(p/pc) = 5.373·(1 + ω)·(1 − Tc/T)


def initial_estimate(
    model: Model, data: Sequence[Measurements], critical: Reducing | None
) -> Helmholtz:
    """Return the generic fluid at the given critical point, the known one, or a fitted one."""
    if real := model.real_fluid:
        known = Reducing(real.critical_temperature, real.critical_density)
        return generic_fluid(critical or known, real.acentric_factor)
    from scipy.optimize import least_squares

    data = [one.take(one.sample_rows(_ROWS)) for one in data]
    if any(one.observable.is_pvT or one.quantity in SATURATED for one in data):
        data = [one for one in data if one.observable.is_pvT or one.quantity in (*SATURATED, "B")]
    held = np.log(critical) if critical else np.empty(0)

    def residuals(x: Array) -> Array:
        ln_T, ln_rho, omega = whole = np.append(held, x)
        fluid = replace(model, formula=generic_fluid(Reducing(*np.exp([ln_T, ln_rho])), omega))
        found = np.concatenate([_rough_residuals(fluid, omega, one) for one in data])
        found = np.clip(np.nan_to_num(found, nan=_NO_STATE), -_LARGEST, _LARGEST) / _GOOD
        return np.append(found, _PRIOR_WEIGHT * (whole - _USUAL) / _SPREAD)

    T = all_temperatures(data)
    lowest, highest = _LOWEST[len(held) :], _HIGHEST[len(held) :]
    starts = [
        np.clip([np.log(ratio * T.min()), np.log(rho), _USUAL[2]][len(held) :], lowest, highest)
        for ratio in ([1] if critical else _TRIED_TEMPERATURES)
        for rho in ([1] if critical else _TRIED_DENSITIES)
    ]
    with np.errstate(all="ignore"):
        starts.sort(key=lambda x: np.log1p((residuals(x) / _RANKING_SCALE) ** 2).sum())
        ends = [
            least_squares(
                residuals,
                x,
                bounds=(lowest, highest),
                loss="soft_l1",
                ftol=_TOLERANCE,
                max_nfev=_EVALUATIONS,
            )
            for x in starts[:_STARTS]
        ]
    *logarithms, omega = np.append(held, min(ends, key=lambda end: end.cost).x)
    return generic_fluid(critical or rounded(Reducing(*np.exp(logarithms))), omega)


def rounded(state: Reducing) -> Reducing:
    """Round a reducing state, so that a report can print all its digits."""
    return Reducing(significant(state.T, 5), significant(state.rho, 4))


def _rough_residuals(fluid: Model, omega: float, data: Measurements) -> Array:
    """Return roughly relative residuals, by formulas that need no root wherever there are any."""
    equation = fluid.equation
    assert isinstance(equation, Helmholtz)
    Tc, rhoc = equation.basis.reducing
    if data.observable.is_pvT:
        T, rho, Z = data.states(fluid, ideal_reference=True)
        pressure, stiffness = equation.isotherm(T)(rho)
        excess = np.maximum(rho / rhoc - _DENSEST, 0)
        return np.abs(pressure / rho - Z) / np.maximum(stiffness, _LEAST_STIFFNESS) + excess
    if data.quantity == "B":
        return (data.predict(fluid) - data.values) / (np.abs(data.values) + 1 / rhoc)
    if data.quantity not in SATURATED:
        return (data.predict(fluid) - data.values) / np.abs(data.values).mean()
    reduced, Zc = data.temperatures / Tc, _ZC[0] - _ZC[1] * omega
    below = np.maximum(1 - reduced, 0)
    p = Zc * rhoc * equation.gas_constant * Tc * np.exp(_WILSON * (1 + omega) * (1 - 1 / reduced))
    liquid = rhoc * Zc ** -(below ** (2 / 7))  # Rackett's rule
    pr = p / (Zc * rhoc * equation.gas_constant * Tc)
    Z = np.maximum(np.sqrt(np.maximum(1 - pr / reduced**3, 0)), Zc)  # Haggenmacher's, of the vapour
    vapour = p / (Z * equation.gas_constant * data.temperatures)
    value = {"p_sat": p, "rho_liquid": liquid, "rho_vapour": vapour}[data.quantity]
    weight = 1.0 if data.quantity == "rho_liquid" else _ROUGH_VAPOUR * reduced**3
    return weight * np.abs(np.log(value / data.values)) + _SUPERCRITICAL * np.maximum(
        reduced - 1, 0
    )
