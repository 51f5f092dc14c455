"""Whether an equation misses its data by far more than they scatter.

The scatter is what is left of the residuals once a smooth surface is taken off them.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from amagat.core.messages import Message, Setting
from amagat.fitting.data.measurements import Measurements, has_liquid
from amagat.fitting.data.weights import has_uncertainty
from amagat.fitting.result import Fit
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import rms
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model

POOR_FORM = "poor-form"
_FAR_MORE = 3.0
# Fractions of the values. A gross miss is too ragged for the surface, so its ratio is too low.
_NEGLIGIBLE, _GROSS = 1e-4, 0.02
_FEWEST_POINTS, _MOST_POINTS = 12, 250
_HIGHEST_DEGREE = 9


def lack_of_fit(fit: Fit) -> Message | None:
    """Return a warning for the data set that the equation misses worst, or None if it fits."""
    model, problem = fit.model, fit.problem
    if model.mixture or not model.formula.is_equation or model.formula.flexible:
        return None
    found = []
    sets = zip(
        problem.data, problem.split(fit.residuals), problem.split(problem.sigma), strict=True
    )
    for one, residuals, sigma in sets:
        size = rms(residuals)
        share = size / rms(one.values / sigma)
        is_as_stated = has_uncertainty(one) and size**2 < 2 * one.weight
        is_told = len(one) >= _FEWEST_POINTS and not one.is_compared
        if is_told and share > _NEGLIGIBLE and not is_as_stated:
            rows = one.sample_rows(_MOST_POINTS)
            found.append((_over_scatter(one.take(rows), residuals[rows], model), share, one.name))
    ratio, share, name = max(found, default=(0.0, 0.0, ""))
    if ratio < (_FAR_MORE if share < _GROSS else 2):
        return None
    return Message(
        POOR_FORM,
        "{equation} misses {data} by {percent:g} %, which is {times:g} times their scatter or "
        "more. To follow them as closely as they were measured, use {cure}.",
        equation=model.formula.name,
        data="these data" if len(problem.data) == 1 else f"the data of {name}",
        percent=significant(100 * share, 2),
        times=int(significant(min(ratio, 1000), 2)),
        cure=Setting("model", "auto" if has_liquid(problem.data) else "helmholtz"),
    )


def _over_scatter(data: Measurements, residuals: Array, model: Model) -> float:
    T, other = data.temperatures, data.conditions.get("rho", data.pressures)
    softness = np.ones(1)
    if data.observable.is_volumetric and other is not None:
        # An error of the equation is smooth in density, and the softer the fluid the more it shows.
        Z = data.compression_factors(model, ideal_reference=True)
        other = np.nan_to_num(other / (Z * model.conventions.gas_constant * T))
        with np.errstate(all="ignore"):
            softness = 1 / np.fmax(model.equation.isotherm(T)(other)[1], 0.05)
    axes = [x for x in (1 / T, other) if x is not None and np.ptp(x) > 1e-3 * x.max()]
    if not axes:
        return 0.0
    degree = min(_HIGHEST_DEGREE, int((len(data) / 3 * len(axes)) ** (1 / len(axes))) - 1)
    first, *second = (chebvander(2 * (x - x.min()) / np.ptp(x) - 1, degree) for x in axes)
    i, j = np.nonzero(np.add.outer(range(degree + 1), range(degree + 1)) <= degree)
    surface = (first[:, i] * second[0][:, j] if second else first) * np.reshape(softness, (-1, 1))
    # The normal equations are ten times quicker than QR, and exact enough with a slight ridge.
    normal = surface.T @ surface
    normal += 1e-12 * np.trace(normal) * np.eye(len(normal))
    left = residuals - surface @ np.linalg.solve(normal, surface.T @ residuals)
    scatter = np.sqrt(left @ left / (len(data) - len(normal)))
    return float(rms(residuals) / max(scatter, 1e-300))
