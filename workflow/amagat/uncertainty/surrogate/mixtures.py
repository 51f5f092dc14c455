"""How any mixture's αʳ may run with composition, before its data are seen."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.result import Fit
from amagat.fluids.mixture import SAME_COMPOSITION, Mixture, fraction_name
from amagat.numerics.arrays import Array, Indices
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable
from amagat.thermo.surrogate.mixture import Monomials
from amagat.uncertainty.surrogate import prior

# By the degree in composition: a coefficient's size over that of the pure fluid's, and how many
# terms all its monomials have together. The sizes were tuned on the pairs that
# benchmarks/validation/mixtures.py keeps for that.
_SIZES = (1.0, 1.5, 1.5, 1.0, 1.0)
_MOST_TERMS = (200, 100, 70, 40, 24)
# In theory a term of δᵈ has no degree above d + 1. Errors of composition and of the sample look
# as if it had, so it gets one that is this much smaller.
_BEYOND_THEORY = 0.03
_FEWEST_TERMS = 12  # of a monomial


def composition_prior(mixture: Mixture) -> tuple[Monomials, Indices, Array, Indices]:
    """Return the monomials and, for each constant, its index in TERMS, deviation and family."""
    count = len(mixture.names)
    points = np.array(mixture.measured or np.eye(count))
    centre = points.mean(axis=0)
    # The directions in which a composition can move, the measured ones first
    directions = np.linalg.svd(np.eye(count) - 1 / count)[2][:-1]
    axes = np.linalg.svd((points - centre) @ directions.T)[2] @ directions / np.sqrt(2)
    axes *= np.copysign(1, axes[np.arange(len(axes)), np.abs(axes.round(9)).argmax(axis=1)])[
        :, None
    ]
    measured = max(int(np.sum(np.ptp(points @ axes.T, axis=0) > SAME_COMPOSITION)), 1)
    powers = np.array([term.d for term in prior.TERMS])
    largest = np.argsort(-prior.DEVIATIONS, kind="stable")
    factors, places = [], []
    for degree, most in enumerate(_MOST_TERMS):
        own = list(
            combinations_with_replacement(range(count - 1 if degree < 2 else measured), degree)
        )
        if degree < 3 or most >= _FEWEST_TERMS * len(own):
            terms = largest[: max(most // len(own), _FEWEST_TERMS)]
            factors += own
            places += [np.sort(terms)] * len(own)
    counts = list(map(len, places))
    place, degrees = np.concatenate(places), np.repeat(list(map(len, factors)), counts)
    family = np.where(degrees, prior.FAMILY.max() + degrees, prior.FAMILY[place])
    is_beyond = degrees > powers[place] + 1
    family[is_beyond] = family.max() + 1
    sizes = np.take(_SIZES, degrees) * np.where(is_beyond, _BEYOND_THEORY, 1.0)
    monomials = Monomials(mixture.names, centre.tolist(), axes.tolist(), factors, counts)
    return monomials, place, prior.DEVIATIONS[place] * sizes, family


def with_held_as_data(fit: Fit) -> Fit:
    """Add to the data, for each held component that has a U95, a few values as good as that."""
    problem = fit.problem
    further = [one for index, pure in fit.settings.pure.items() for one in _data(fit, index, pure)]
    if not further:
        return fit
    stated = np.concatenate([one.uncertainties[one.quantity] for one in further])
    sigma = np.insert(problem.sigma, problem.points, stated)
    return replace(fit, problem=replace(problem, data=[*problem.data, *further], sigma=sigma))


def _data(fit: Fit, index: int, pure: Model) -> Iterator[Measurements]:
    assert fit.model.mixture is not None
    if pure.why_no_expanded_uncertainty:
        return
    names, (low, high) = fit.model.mixture.names, pure.data_range["T"]
    states = {"T": np.unique(np.linspace(low, high, 6))}
    if highest := pure.data_range["p"][1]:
        T, p = np.meshgrid(states["T"], highest * np.linspace(0.1, 1, 6))
        states = {"T": T.ravel(), "p": p.ravel()}
    name = "Z" if highest else "B"
    data = Measurements(f"pure {names[index]}", observable(name), states, states["T"], phase="gas")
    with np.errstate(all="ignore"):
        values, widths = data.predict(pure), pure.expanded_uncertainty(data.predict)
    assert widths is not None
    x = {fraction_name(one): np.full(len(data), float(one == names[index])) for one in names}
    data = replace(data.at(**x), values=values, uncertainties={name: widths / 2})
    if (usable := np.isfinite(values) & (widths > 0)).any():
        yield data.take(usable)
