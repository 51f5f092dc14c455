"""The line on which μ = 0, followed through the plane of density and temperature."""

from dataclasses import dataclass

import numpy as np

from amagat.models.base import Equation
from amagat.numerics.arrays import Array, Numbers
from amagat.thermo.model import Model
from amagat.thermo.roots import density_grid, temperature_grid
from amagat.thermo.state import State, inversion_condition


def inversion_slopes(equation: Equation, T: Array, rho: Array) -> tuple[Array, Array, Array]:
    """Return the inversion condition, and its derivatives by ln T and by ρ."""
    alpha = equation.derivatives(T, rho, (2, 3))
    return (
        inversion_condition(alpha, rho),
        alpha[2, 1] - rho * alpha[1, 2],
        alpha[1, 2] - 2 * alpha[0, 2] - rho * alpha[0, 3],
    )


@dataclass(frozen=True, eq=False)
class InversionLine:
    """A polygon near the line, from its end of lower density."""

    equation: Equation
    density: Array
    log_temperature: Array

    def at(self, fractions: Numbers) -> State:
        """Return the states on the line itself, at these fractions of its length."""
        width, height = np.ptp(self.density), np.ptp(self.log_temperature)
        sides = np.hypot(np.diff(self.density) / width, np.diff(self.log_temperature) / height)
        corners = np.cumsum([0, *sides]) / sides.sum()
        rho, log_T = (
            np.interp(np.asarray(fractions), corners, x)
            for x in (self.density, self.log_temperature)
        )
        width = width * (rho > self.density[0])  # the first point keeps its density
        for _ in range(12):  # Newton's method, by the shortest way to the line
            residual, by_T, by_rho = inversion_slopes(self.equation, np.exp(log_T), rho)
            step = residual / ((height * by_T) ** 2 + (width * by_rho) ** 2)
            rho, log_T = rho - step * width**2 * by_rho, log_T - step * height**2 * by_T
            if (settled := np.abs(step * residual) < 1e-18).all():
                break
        return State(self.equation, np.where(settled, np.exp(log_T), np.nan), rho)


def inversion_lines(model: Model) -> list[InversionLine]:
    """Return every line of μ = 0 that lies within the model's limits."""
    from contourpy import contour_generator

    rho, T = density_grid(model), temperature_grid(model)
    condition = inversion_condition(model.equation.derivatives(T[:, None], rho, (1, 2)), rho)
    polygons = map(np.asarray, contour_generator(rho, np.log(T), condition).lines(0.0))
    return [
        InversionLine(
            model.equation, *(corners if corners[0, 0] < corners[-1, 0] else corners[::-1]).T
        )
        for corners in polygons
        if np.ptp(corners, axis=0).all()
    ]
