"""Roots of a property of a model, which carry the complex step of its constants."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from amagat.numerics.arrays import COMPLEX_STEP, Array
from amagat.numerics.implicit import implicit_root
from amagat.thermo.model import Model

# (model, unknown, *conditions) → a value that is zero at the root
Residual = Callable[..., Array]


def temperature_grid(model: Model) -> Array:
    """Return the temperatures at which a search for roots samples its signs."""
    return np.geomspace(*model.unperturbed.equation.temperature_limits, 100)


def density_grid(model: Model) -> Array:
    return model.unperturbed.equation.densities(np.linspace(0, 1 - 1e-6, 80) ** 1.5)


def rising_temperature(model: Model, residual: Residual, *conditions: Array) -> Array:
    """Return the T at which the residual rises through zero, nearest the data or else hottest."""
    grid = temperature_grid(model)
    return rising_root(model, residual, grid, model.data_range.get("T", grid)[-1], *conditions)


def rising_root(
    model: Model, residual: Residual, grid: Array, near: float, *conditions: Array
) -> Array:
    """Return the rising zero of the residual on the grid that is nearest to `near`, or NaN."""
    from scipy.optimize.elementwise import find_root

    real, given = model.unperturbed, [np.real(np.asarray(values)) + 0.0 for values in conditions]
    # Constants that are arrays travel with the conditions, of which the solver drops those done.
    own, ideal = real.formula.arrays, {k: x for k, x in real.ideal_constants.items() if np.ndim(x)}
    columns = [*own.values(), *ideal.values(), *given]

    def at(x: Array, *columns: Array) -> Array:
        remaining = iter(columns)
        formula = real.formula.with_arrays(dict(zip(own, remaining, strict=False)))
        constants = dict(zip(ideal, remaining, strict=False))
        return residual(replace(real, formula=formula).with_constants(constants), x, *remaining)

    with np.errstate(all="ignore"):
        values = at(grid, *(np.asarray(column)[..., None] for column in columns))
        crosses = (values[..., :-1] < 0) & (values[..., 1:] >= 0)
        cell = np.where(crosses, np.abs(np.log(grid[1:] / near)), np.inf).argmin(axis=-1)
        bracket = np.where(crosses.any(axis=-1), [grid[cell], grid[cell + 1]], np.nan)
        root = find_root(at, tuple(bracket), args=columns).x
        stepped = residual(real, root + 1j * COMPLEX_STEP, *given)
        slope = stepped.imag / COMPLEX_STEP
        # A jump, as between two phases, changes sign too.
        root = np.where(np.abs(stepped.real) <= 1e-8 * root * slope, root, np.nan)
        return implicit_root(root, residual(model, root, *conditions), slope)[()]
