"""Errors that many rows have in common, as columns of a regression on residuals in units of σ."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.problem import Problem
from amagat.numerics.arrays import Array, Indices
from amagat.numerics.least_squares import rms
from amagat.numerics.regression import Variance
from amagat.thermo.model import Model

_MOST_SERIES = 120  # of all sets together; beyond that, neighbouring isotherms count as one

# In units of a set's scatter. Each starts large, since a small variance cannot grow by the rule.
_OF_A_SERIES = Variance(0.2**2, 1.0, start=4.0)
_ALONG_A_SERIES = Variance(0.1**2, 2.0, start=0.25)
_OF_THE_ONLY_SOURCE = Variance(0.05**2, 1.0, start=25.0)
_OF_A_SOURCE = Variance(1.0, 1.0, start=4.0)
_ACROSS_A_SOURCE = Variance(0.5**2, 1.0, start=1.0)


class SharedError(NamedTuple):
    """Errors of one kind and one unknown size."""

    kind: Literal["series", "source"]
    columns: Array  # all rows × errors
    sets: Indices  # the data set of each column
    spread: Variance


def shared_errors(problem: Problem) -> list[SharedError]:
    """Return those of each set but for one whose sources were weighed, which has its own."""
    return [*_of_series(problem), *_of_sources(problem)]


def _of_series(problem: Problem) -> Iterator[SharedError]:
    """Yield the errors of each isotherm or run: one constant, and one that rises with pressure."""
    sigmas = problem.split(problem.sigma)
    for number, (one, sigma) in enumerate(zip(problem.data, sigmas, strict=True)):
        if one.is_compared:
            continue
        shapes = [(_level(one, sigma), _OF_A_SERIES)]
        if (p := one.columns.get("p", one.pressures)) is not None and p.any():
            shapes.append((shapes[0][0] * p / rms(p), _ALONG_A_SERIES))
        for index in _partitions(one):
            members = _members(index, max(_MOST_SERIES * len(one) // problem.points, 4))
            sets = np.full(members.shape[1], number)
            for shape, spread in shapes if len(sets) > 1 else ():
                columns = placed(members * shape[:, None], number, problem)
                yield SharedError("series", columns, sets, spread)


def _of_sources(problem: Problem) -> Iterator[SharedError]:
    """Yield the errors of each set: one as a whole and, beside other sets, a tilt and a bend."""
    data, sigmas = problem.data, problem.split(problem.sigma)
    kinds = {n: one.observable.kind for n, one in enumerate(data) if not one.is_compared}
    counts = Counter(kinds.values())
    for kind, count in counts.items():
        sets = [number for number, own in kinds.items() if own == kind]
        levels = {n: _level(data[n], sigmas[n])[:, None] for n in sets}
        columns = np.hstack([placed(levels[n], n, problem) for n in sets])
        yield SharedError(
            "source", columns, np.array(sets), _OF_A_SOURCE if count > 1 else _OF_THE_ONLY_SOURCE
        )
        tilts = [
            (placed(shape[:, None], n, problem), n)
            for n in (sets if count > 1 else ())
            for shape in _shapes(data[n], sigmas[n], problem.model)
        ]
        if tilts:
            parts, owners = zip(*tilts, strict=True)
            yield SharedError("source", np.hstack(parts), np.array(owners), _ACROSS_A_SOURCE)


def _shapes(data: Measurements, sigma: Array, model: Model) -> Iterator[Array]:
    """Yield how a source's error may vary: straight or bent along a condition, or by a wrong T."""
    for x in data.conditions.values():
        if x.std() > 0.01 * abs(x.mean()):
            x = (x - x.mean()) / x.std()
            yield from (_level(data, sigma) * shape for shape in (x, (x**2 - 1) / np.sqrt(2)))
    if "T" in data.conditions:
        slope = np.nan_to_num(data.slope(model, "T")) / sigma
        yield slope / (rms(slope) or 1.0)


def _partitions(data: Measurements) -> list[Indices]:
    """Return the ways to group rows into series: by isotherm, by composition, and by run."""
    composition = data.compositions()
    isotherm = composition * len(data) + data.isotherms()[1]
    isotherms, isotherm = np.unique(isotherm, return_inverse=True)
    found = [isotherm, composition] if 0 < composition.max() < len(isotherms) - 1 else [isotherm]
    if data.runs is None:
        return found
    labels, run = np.unique(data.runs, return_inverse=True)
    pairs = len(np.unique(run * len(isotherms) + isotherm))
    return found if pairs == len(labels) == len(isotherms) else [*found, run]


def _members(index: Indices, most: int) -> Array:
    """Return whether each row is in each series (rows × series). A lone row is in none."""
    index = np.where(np.bincount(index)[index] > 1, index, -1)
    found = np.unique(index[index >= 0])
    rank = np.searchsorted(found, index) * min(len(found), most) // max(len(found), 1)
    return 1.0 * ((rank[:, None] == np.arange(min(len(found), most))) & (index >= 0)[:, None])


def _level(data: Measurements, sigma: Array) -> Array:
    """Return an error of about one σ: a factor on each value, or an offset if they can be zero."""
    level = (np.abs(data.values) if data.has_percentages else 1.0) / sigma
    return level / np.median(level)


def placed(columns: Array, number: int, problem: Problem) -> Array:
    """Pad one set's columns with zeros, so that they span all the rows of the problem."""
    before = sum(map(len, problem.data[:number]))
    return np.pad(columns, ((before, len(problem.sigma) - before - len(columns)), (0, 0)))
