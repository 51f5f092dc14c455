"""Components whose constants are held from models of their own."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from amagat.fitting.result import Constraint, Fit, FitSettings
from amagat.models.base import Equation
from amagat.numerics.covariance import Covariance
from amagat.thermo.mixing import pure_constants
from amagat.thermo.model import Model


def holding(settings: FitSettings, formula: Equation) -> FitSettings:
    """Return the settings with the held components' constants fixed, unless the user set them."""
    constants, _ = pure_constants(formula, settings.pure)
    held = {name: Constraint(value, fixed=True) for name, value in constants.items()}
    return replace(settings, constraints=held | dict(settings.constraints))


def with_held_covariance(fit: Fit, pure: Mapping[int, Model], stated: Mapping[str, object]) -> Fit:
    """Widen the fit's covariance by the uncertainty of the held components.

    An error h in the held constants moves the fitted ones by S·h, with S = −J⁺·∂r/∂h.
    """
    problem, formula, own = fit.problem, fit.model.equation, fit.model.covariance
    assert own is not None
    constants, held = pure_constants(formula, pure)
    names = [name for name in (held.names if held else ()) if name not in stated]
    if held is None or not names:
        return fit
    wide = replace(problem, free=(*names, *problem.free))
    jacobian = wide.evaluate(np.append([constants[name] for name in names], fit.unknowns)).jacobian
    by_held, by_fitted = np.hsplit(jacobian, [len(names)])
    norms = np.linalg.norm(fit.jacobian, axis=0)
    sizes = [
        np.linalg.norm(one / norms, axis=1, keepdims=True) for one in (fit.jacobian, by_fitted)
    ]
    sqrt_weights = sizes[0] / np.maximum(sizes[1], 1e-300)  # of the robust loss
    slopes = -np.linalg.lstsq(fit.jacobian / norms, by_held * sqrt_weights)[0] / norms[:, None]
    factor = held.factor()[[held.names.index(name) for name in names]]
    shifts, count = slopes @ factor, len(own.names)
    both = np.vstack([shifts[:count], factor])
    matrix = both @ both.T + np.pad(own.matrix, (0, len(names)))
    model = fit.model.with_statistics(
        covariance=Covariance((*own.names, *names), matrix, own.scaled)
    )
    return replace(fit, model=model, covariance=fit.covariance + shifts @ shifts.T)
