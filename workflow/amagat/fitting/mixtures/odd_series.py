"""An isotherm of one mixture that the others contradict, as when it bears a wrong label."""

import numpy as np

from amagat.core.amounts import amount
from amagat.core.messages import Message, Setting
from amagat.fitting.result import Fit
from amagat.fitting.solving.linear import is_linear
from amagat.fluids.mixture import fractions_in
from amagat.numerics.arrays import Indices

_FEWEST_SERIES, _MOST_SERIES = 8, 200
_LEAST_GAIN = 1.4  # in the rms residual, which one of many series cannot bring by chance
_FEWEST_DEGREES = 30  # of freedom
_ODD = (
    "the series at {T} and {x} disagrees with the others: without it, their residuals would be "
    "{gain:.2g} times smaller. It may pull B12 far off. Check its temperature and composition, or "
    "leave it out{cure}."
)


def odd_series(fit: Fit) -> list[Message]:
    """Return a warning if one series contradicts the others.

    Each series is left out in turn, in the linear problem at the minimum.
    """
    problem, every = fit.problem, np.arange(len(fit.residuals))
    series = [
        (one, own, rows[own])
        for one, rows in zip(problem.data, problem.split(every), strict=True)
        for index in [one.compositions() * len(one) + one.isotherms()[1]]
        for own in (index == number for number in np.unique(index))
        if fractions_in(one.conditions)
    ]
    if (
        not _FEWEST_SERIES <= len(series) <= _MOST_SERIES
        or fit.is_exact
        or not is_linear(problem.data)
    ):
        return []
    basis = np.linalg.qr(fit.jacobian / np.linalg.norm(fit.jacobian, axis=0))[0]

    def variance(rows: Indices) -> float:
        own, residuals = basis[rows], fit.residuals[rows]
        pull = own.T @ residuals
        step, _, rank, _ = np.linalg.lstsq(np.eye(len(pull)) - own.T @ own, pull, rcond=1e-8)
        freedom = problem.known - len(rows) - rank
        squares = fit.chi_square - residuals @ residuals - pull @ step
        return (
            float(max(squares, 1e-6 * fit.chi_square) / freedom)
            if freedom >= _FEWEST_DEGREES
            else np.inf
        )

    data, own, rows = min(series, key=lambda one: variance(one[2]))
    gain = np.sqrt(fit.chi_square / fit.degrees_of_freedom / variance(rows))
    if gain < _LEAST_GAIN:
        return []
    assert fit.model.mixture is not None
    x = fit.model.mixture.text(values[own][0] for values in fractions_in(data.conditions).values())
    T = amount("T", float(data.temperatures[own].mean()), 5)
    runs, cure = set(data.runs[own]) if data.runs is not None else set(), ""
    if len(runs) == 1 and not (run := str(runs.pop())).isdigit():  # else the file has no labels
        cure = Message("cure", " with {select}", select=Setting("select", {"run!": run}))
    return [
        Message("odd-series", _ODD, T=T, x=x, gain=gain, cure=cure).at(data.source or data.name)
    ]
