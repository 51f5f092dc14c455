"""The four curves along which one property of a fluid is that of the ideal gas.

They reach far beyond any data, so their shape tests how an equation extrapolates.
"""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from amagat.numerics.arrays import Array
from amagat.numerics.jet import Order
from amagat.thermo.curves import Absent, across_temperatures, is_stable
from amagat.thermo.model import Model
from amagat.thermo.roots import density_grid, temperature_grid
from amagat.thermo.state import State, inversion_condition

# Zero on the curve, negative on its hot side, and linear in the derivatives of αʳ
Condition: TypeAlias = Callable[[dict[Order, Array], Array], Array]

CURVES: Mapping[str, Condition] = {
    "ideal": lambda alpha, rho: -alpha[0, 1],  # Z = 1
    "Boyle": lambda alpha, rho: -alpha[0, 1] - rho * alpha[0, 2],  # (∂Z/∂ρ)T = 0
    "Joule-Thomson inversion": inversion_condition,  # (∂Z/∂T)p = 0
    "Joule inversion": lambda alpha, rho: alpha[1, 1],  # (∂Z/∂T)ρ = 0
}
_POINTS = 120


@across_temperatures
def characteristic_curve(model: Model, name: str) -> State | Absent:
    """Return the states of a named curve, from zero density to where the model's fluid ends."""
    from contourpy import contour_generator

    equation, condition = model.equation, CURVES[name]
    rho, T = density_grid(model), temperature_grid(model)
    with np.errstate(all="ignore"):
        field = condition(equation.derivatives(T[:, None], rho, (1, 2)), rho)
        lines = map(np.asarray, contour_generator(rho, np.log(T), field).lines(0.0))
        falling = np.log(T[:-1][(field[:-1, 0] > 0) & (field[1:, 0] <= 0)])
        dilute = [way for line in lines for way in (line, line[::-1]) if way[0, 0] == 0]
        if not (len(falling) and dilute):
            return Absent("it has no end at zero density within the model's temperatures")
        # Of several such ends, the one nearest the data is meant, as for the Boyle temperature.
        start = falling[np.abs(falling - np.log(model.data_range.get("T", T)[-1])).argmin()]
        corners = min(dilute, key=lambda line: abs(line[0, 1] - start))
        along = np.linspace(0, len(corners) - 1, _POINTS)
        curve = _on_curve(
            model, condition, *(np.interp(along, range(len(x)), x) for x in corners.T)
        )
        count = np.append(is_stable(model, curve), False).argmin()
    if count < 2:
        return Absent("it lies in no stable state")
    return State(equation, curve.temperature[:count], curve.density[:count])


def _on_curve(model: Model, condition: Condition, rho: Array, log_T: Array) -> State:
    """Move each state onto the curve by Newton's method in ln T. It is NaN if that fails."""
    for _ in range(10):
        alpha = model.equation.derivatives(np.exp(log_T), rho, (2, 3))
        slopes = {
            (i, j): alpha[i + 1, j] + i * alpha[i, j] for i, j in alpha if (i + 1, j) in alpha
        }
        step = condition(alpha, rho) / condition(slopes, rho)
        log_T = log_T - np.clip(step, -0.1, 0.1)
    return State(model.equation, np.where(np.abs(step) < 1e-8, np.exp(log_T), np.nan), rho)
