"""The rows that the surrogate sees, in a data set for each source."""

from dataclasses import replace

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.problem import Problem
from amagat.fitting.restraints import Restraints
from amagat.fitting.sources.layout import evenly_drawn
from amagat.numerics.arrays import Indices

_MOST_ROWS = 2000  # of a source. By then its shared errors outweigh its scatter.
_MOST_COMPARED = 4000  # rows of a set whose sources were weighed
_MOST_OBSERVERS, _FEWEST_ROWS = 24, 3  # in one set; its lesser observers count as one


def by_source(problem: Problem) -> Problem:
    """Split each data set by observer, and drop the copies and the restraints.

    The parts of a set keep its name, and so share its nuisances. A set whose sources were weighed
    against each other stays whole, since it already has their errors.
    """
    data, sigmas = [], []
    for one, sigma in zip(problem.data, problem.split(problem.sigma), strict=True):
        if weighing := one.weighing:
            whole, is_original = weighing.for_uncertainty, weighing.copies > 0
            sigma = sigma * (whole.factor / weighing.factor)
            # The surrogate has unknowns of its own for the errors that run on within a lone source.
            sigma /= 1 if one.is_compared else np.sqrt(weighing.redundancy)
            one, sigma = replace(one, weighing=whole).take(is_original), sigma[is_original]
        for rows in _sources(one) if len(one) else ():
            data.append(one.take(rows))
            sigmas.append(sigma[rows])
    problem = replace(problem, data=data, restraints=Restraints())
    stated = [one.uncertainty for one in problem.priors.values()]
    return replace(problem, sigma=np.concatenate([*sigmas, stated]))


def _sources(data: Measurements) -> list[Indices]:
    every = np.arange(len(data))
    if data.apparatus:  # which needs all its rows, or it might lose an unknown
        return [every]
    if data.weighing and data.is_compared:
        return [evenly_drawn(data.weighing.source, _MOST_COMPARED)]
    parts = [every]
    if data.observers is not None:
        _, index, counts = np.unique(data.observers, return_inverse=True, return_counts=True)
        largest = np.argsort(-counts, kind="stable")[:_MOST_OBSERVERS]
        index = np.where(np.isin(index, largest) & (counts[index] >= _FEWEST_ROWS), index, -1)
        parts = [every[index == number] for number in np.unique(index)]
    return [rows[data.take(rows).sample_rows(_MOST_ROWS)] for rows in parts]
