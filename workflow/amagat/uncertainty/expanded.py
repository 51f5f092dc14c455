"""Give a finished fit its U95: the half-width that holds the real fluid 95 times in 100."""

from dataclasses import replace

import numpy as np

from amagat.errors import FitError
from amagat.fitting.result import Fit
from amagat.messages import Message
from amagat.models.base import Equation
from amagat.numerics.arrays import Array
from amagat.numerics.threads import one_thread
from amagat.thermo.surrogate import Surrogate
from amagat.uncertainty.model_error import SurrogateFit, fit_surrogate

_LEAST_INFORMATION = 0.1  # a combination of constants that the data fix less than this is not kept


def with_expanded_uncertainty(fit: Fit) -> Fit:
    """The same fit, whose model has a surrogate or the reason why it has none."""
    if fit.model.surrogate is not None:
        return fit
    try:
        if not isinstance(fit.model.formula, Equation):
            raise FitError(
                "{name} is a correlation, and no equation of state", name=fit.model.formula.name
            )
        with one_thread(), np.errstate(all="ignore"):
            found = fit_surrogate(fit)
            surrogate = _surrogate(found, np.zeros((0, len(found.problem.free))))
    except FitError as failure:
        reason = Message("no-U95", "There is no U95: {reason}.", reason=failure.reason)
        return replace(fit, model=replace(fit.model, surrogate=reason))
    return replace(fit, model=replace(fit.model, surrogate=surrogate))


def _surrogate(found: SurrogateFit, shifts: Array) -> Surrogate:
    problem, posterior, count = found.problem, found.posterior, len(found.problem.free)
    deviations = _rounded(posterior.deviations[:count], 3)
    factor = posterior.factor[:count] / posterior.deviations[:count, None]
    directions, spreads, _ = np.linalg.svd(factor, full_matrices=False)
    information = np.sqrt(np.maximum(spreads**-2.0 - 1, 0))
    rows = (information * directions).T[information > _LEAST_INFORMATION][::-1]
    rows *= deviations / posterior.deviations[:count]
    return Surrogate(found.equation, deviations, np.round(rows, 3), shifts, found.others)


def _rounded(values: Array, digits: int) -> Array:
    return np.reshape([float(f"{x:.{digits}g}") for x in values.flat], values.shape)
