"""Gas and liquid in equilibrium: equal in temperature, pressure and Gibbs energy."""

from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import ArrayLike

from amagat.models.base import Equation
from amagat.numerics.arrays import Array
from amagat.numerics.implicit import implicit_root
from amagat.thermo.arguments import taking_units
from amagat.thermo.critical import ONE_PHASE, critical_point
from amagat.thermo.curves import Absent
from amagat.thermo.density.binodal import coexisting_densities, followed
from amagat.thermo.model import Model
from amagat.thermo.state import State


@dataclass(frozen=True, eq=False)
class Saturation:
    temperature: Array
    pressure: Array
    gas_density: Array
    liquid_density: Array

    def of(self, name: str) -> Array:
        """Return p_sat, rho_liquid or rho_vapour by its name."""
        densities = {"rho_liquid": self.liquid_density, "rho_vapour": self.gas_density}
        return self.pressure if name == "p_sat" else densities[name]


@taking_units
def saturation(model: Model, T: ArrayLike) -> Saturation | Absent:
    """Find the gas and the liquid of a pure fluid that are in equilibrium.

    Parameters
    ----------
    model : Model
    T : array_like
        The temperature in K.

    Returns
    -------
    Saturation
        The pressure and both densities, with NaN at a temperature that has one phase. It is
        `Absent`, with the reason, if the model has none.

    Examples
    --------
    >>> import amagat
    >>> gas = amagat.model("van-der-waals", "argon", a=0.1355, b=3.2e-5)
    >>> point = critical_point(gas)
    >>> print((saturation(gas, 0.9 * point.temperature).pressure / point.pressure).round(3))
    0.647
    """
    if model.mixture:
        return ONE_PHASE
    if not model.has_liquid:
        return Absent("the model is for the gas only")
    found = coexistence(model.equation, T)
    if np.isnan(found.pressure).all():
        return Absent("the model has no liquid beside its gas at this temperature")
    return found


def coexistence(equation: Equation, T: ArrayLike, near: Array | None = None) -> Saturation:
    """Return an equation's own two phases, whether or not its liquid means anything.

    `near` has rough densities of the gas and of the liquid, which spare the search for them.
    """
    T, real = np.asarray(T) + 0.0, equation.unperturbed or equation
    shape = np.broadcast_shapes(T.shape, real.shape)

    def flat(values: Array) -> Array:
        return np.broadcast_to(values, shape).ravel()

    with np.errstate(all="ignore"):
        states = real.map_arrays(flat), flat(T.real)
        if near is None:
            both = coexisting_densities(*states)
        else:
            both = followed(*states, np.array(list(map(flat, near))))
        gas, liquid = both.reshape(2, *shape)
        # Maxwell's rule is stationary in both densities, so it carries any complex step.
        work = _helmholtz(equation, T, liquid) - _helmholtz(equation, T, gas)
        target, isotherm = work / (1 / gas - 1 / liquid), equation.isotherm(T)

        def stepped(rho: Array) -> Array:
            pressure, stiffness = isotherm(rho)
            return implicit_root(rho, pressure - target, stiffness)

        if np.iscomplexobj(target):
            gas, liquid = stepped(gas), stepped(liquid)
        return Saturation(T[()], target * equation.gas_constant * T, gas, liquid)


def saturation_at_pressure(model: Model, p: Array) -> Saturation:
    """Return the saturated states at each pressure, with NaN where the model has one phase."""
    equation, critical = model.equation, critical_point(model)
    if isinstance(critical, Absent):
        return Saturation(*np.full((4, *np.shape(p)), np.nan))
    # Newton's method in 1/T, in which ln p is nearly straight, from the critical point.
    state = State(equation, critical.temperature, critical.density)
    slope = state.temperature * state.thermal_pressure / state.compression_factor
    with np.errstate(all="ignore"):
        T, residual = (
            state.temperature,
            np.log(np.where(p < state.pressure, state.pressure / p, np.nan)),
        )
        for _ in range(20):
            found = coexistence(equation, T := 1 / (1 / T + residual / slope))
            residual = np.log(found.pressure / p)
            if not (np.abs(residual) > 1e-10).any():
                break
            phases = State(equation, T, np.array([found.gas_density, found.liquid_density]))
            latent, swelling = (x[0] - x[1] for x in (phases.enthalpy_departure, phases.volume))
            slope = T * latent / (swelling * found.pressure)  # Clapeyron's −d ln p/d(1/T)
    return Saturation(*np.where(np.abs(residual) <= 1e-10, astuple(found), np.nan))


def _helmholtz(equation: Equation, T: Array, rho: Array) -> Array:
    """a/RT, but for a function of temperature alone"""
    return equation.helmholtz(T, rho) + np.log(rho)
