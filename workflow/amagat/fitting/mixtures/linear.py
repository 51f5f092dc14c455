"""The linear virial problem of a mixture: each pure term times a weight in composition."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from amagat.fitting.apparatus.burnett import Burnett
from amagat.fitting.apparatus.drift import drift_warnings
from amagat.fitting.apparatus.stated import names_by_row
from amagat.fitting.mixtures.coverage import in_rows
from amagat.fitting.solving.linear import LinearProblem
from amagat.fluids.mixture import Fractions
from amagat.models.empirical.virial_mixture import VirialMixture
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.least_squares import least_squares


def linear_start(
    linear: LinearProblem, series: VirialMixture, given: Mapping[str, float]
) -> dict[str, float]:
    """Return the `given` constants, and the others that suit them in the linear problem."""
    names, powers = list(series.units), sorted({(d, t) for d, t, _ in series.exponents.values()})

    def share(name: str, x: Fractions) -> Numbers:
        return series.shares(x)[name]

    further = [[in_rows(partial(share, name), one) for one in linear.data] for name in names]
    matrix, target, scales = linear.rows(powers, further)
    place = [powers.index((d, t)) for d, t, _ in series.exponents.values()]
    columns = matrix[:, place] * matrix[:, len(powers) :] / (scales * [d for d, _ in powers])[place]
    values, free = np.array([given.get(name, 0.0) for name in names]), ~np.isin(names, list(given))
    values[free] = least_squares(columns[:, free], target - columns @ values, 1e-11)
    return dict(zip(names, values.tolist(), strict=True))


def drift_columns(linear: LinearProblem) -> list[list[Array]]:
    """Return a column for the N of each run but one, if N drifts; terms would else imitate it."""
    runs = [one for one in linear.data if isinstance(one.apparatus, Burnett)]
    if not runs or "drift-between-runs" not in (one.kind for one in drift_warnings(runs, {})):
        return []
    parts = [
        (
            names_by_row("N", "each-run", one),
            one.instrument.slope("N") * one.instrument.stiffness / sigma,
        )
        if isinstance(one.apparatus, Burnett)
        else (np.full(len(one), ""), 0 * sigma)
        for one, sigma in zip(linear.data, linear.sigmas, strict=True)
    ]
    # One run for each N that is fitted is already free.
    spare: dict[str, str] = {}
    for one in runs:
        pairs = zip(one.instrument.symbols["N"], names_by_row("N", "each-run", one), strict=True)
        spare |= {list(one.instrument.unknowns)[place]: run for place, run in pairs}
    every = dict.fromkeys(name for names, _ in parts for name in names.tolist() if name)
    return [
        [(names == run) * slope for names, slope in parts]
        for run in every
        if run not in spare.values()
    ]
