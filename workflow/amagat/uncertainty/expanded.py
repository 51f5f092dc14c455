"""Give a finished fit its U95: the half-width that holds the real fluid 95 times in 100."""

from dataclasses import replace

import numpy as np

from amagat.core.errors import FitError
from amagat.core.messages import Message
from amagat.fitting.result import Fit
from amagat.numerics.arrays import Array
from amagat.numerics.rounding import significant
from amagat.numerics.threads import one_thread
from amagat.thermo.surrogate.posterior import Surrogate, half_width
from amagat.uncertainty.budget import budget
from amagat.uncertainty.surrogate.estimate import UNREACHED, SurrogateFit, fit_surrogate
from amagat.uncertainty.surrogate.mixtures import with_held_as_data
from amagat.uncertainty.surrogate.stated_errors import stated_shifts

# A known error has about the 95th percentile of a normal one whose deviation is this much smaller.
_AS_A_DEVIATION = 0.75
_LEAST_INFORMATION = 0.1  # a combination of constants that the data fix less than this is not kept


def with_expanded_uncertainty(fit: Fit) -> Fit:
    """Return the same fit, whose model has a surrogate or the reason why it has none."""
    if fit.model.statistics.surrogate is not None:
        return fit
    surrogate: Surrogate | Message
    try:
        surrogate = _estimated(fit)
    except (FitError, np.linalg.LinAlgError) as failure:
        reason = failure.reason if isinstance(failure, FitError) else UNREACHED
        surrogate = Message("no-U95", "There is no U95: {reason}.", reason=reason)
    return replace(fit, model=fit.model.with_statistics(surrogate=surrogate))


def _estimated(fit: Fit) -> Surrogate:
    import scipy.linalg  # noqa: F401 (its BLAS must be loaded to be held to one thread)

    if not fit.model.formula.is_equation:
        raise FitError(f"{fit.model.formula.name} is a correlation, not an equation of state")
    with one_thread(), np.errstate(all="ignore"):
        found = fit_surrogate(with_held_as_data(fit))
        surrogate = _condensed(fit, found)
        return replace(surrogate, budget=budget(fit, found, surrogate))


def _condensed(fit: Fit, found: SurrogateFit) -> Surrogate:
    """Return the surrogate for fit.json: without nuisances and shared errors, and rounded."""
    posterior, count = found.posterior, len(found.problem.free)
    deviations = _rounded(posterior.deviations[:count], 3)
    factor = posterior.factor[:count] / posterior.deviations[:count, None]
    directions, spreads, _ = np.linalg.svd(factor, full_matrices=False)
    information = np.sqrt(np.maximum(spreads**-2.0 - 1, 0))
    directions *= np.copysign(1, directions[0])  # a sign that the decomposition leaves open
    rows = (information * directions).T[information > _LEAST_INFORMATION][::-1]
    rows = np.round(rows * deviations / posterior.deviations[:count], 3)
    shifts = _rounded(stated_shifts(found), 7)
    if found.untaken.any():  # whose terms cancel each other, so it is not rounded
        shifts = np.vstack([shifts, _AS_A_DEVIATION * found.untaken])
    nuisances = _of_nuisances(fit, found, shifts)
    return Surrogate(
        found.equation, deviations, rows, shifts[:, :count], found.others, nuisances=nuisances
    )


def _of_nuisances(fit: Fit, found: SurrogateFit, shifts: Array) -> dict[str, float]:
    names = list(found.problem.nuisances)
    rows = slice(len(found.problem.free), len(found.problem.names))
    spread = np.linalg.norm(np.hstack([found.posterior.factor[rows], shifts.T[rows]]), axis=1)
    widths = half_width([fit.values[name] for name in names] - found.unknowns[rows], spread)
    return dict(zip(names, _rounded(widths, 3).tolist(), strict=True))


def _rounded(values: Array, digits: int) -> Array:
    return np.reshape([significant(x, digits) for x in values.flat], values.shape)
