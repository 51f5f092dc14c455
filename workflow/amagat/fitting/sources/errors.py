"""The bias and the scatter of each source, estimated from the residuals of a fit.

A residual is its source's shared error plus its own. The two variances of a source follow from
MacKay's rule, and are drawn towards those of its population as by a few more observations. That
gives the shared errors Student's law, so a source that is far off loses its weight. A single row
loses it by its distance from what the fit would give without it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from amagat.fitting.data.measurements import Measurements, Weighing
from amagat.fitting.data.weights import nominal_uncertainty, outlier_weights, robust_deviation
from amagat.fitting.sources.layout import Layout
from amagat.numerics.arrays import Array, Indices, Numbers
from amagat.numerics.grouped import GroupedErrors

_LEAST_WEIGHT = 1e-12
_OF_SCATTER, _OF_BIAS = 3.0, 2.0  # observations, for which a source's population counts
_USUAL_SCATTER, _USUAL_BIAS = 1.0, 2.0  # and for which what is usual counts in a population
_FARTHEST = 1.5  # in ln variance; a source that is further off moves its population no more
_FINEST_SOURCE = 0.2  # of its population's scatter; values that scatter less were smoothed
# A source's error varies in more ways than its shapes allow. So its scatter is taken for at least
# this share of its bias, and beside other sources it counts for no more than so many rows.
_OF_OWN_BIAS, _MANY_ROWS = 0.3, 30
_MOST_REDUNDANT = 10.0  # rows that count as one
_CLIPPED = 3  # scatters, at which residuals are cut before their correlation is taken
_SPARE_POINTS = 10  # the independent points stay this many more than twice those that a fit uses
_WITH_SIZE = 0.2  # a bias is expected to fall with this power of a source's number of states
_ORDINARY, _LEFT = 2.0, 0.15  # typical biases, up to which the last fit leaves only this share
_CONTRADICTING = (5.0, 3.0)  # a row lies so many of its source's scatters off, and typical errors


class Leverage(NamedTuple):
    """How much of the data a fit has used up."""

    rows: Array  # the leverage of each
    shared: Array  # for each source, how many of its shared errors the data fix


@dataclass(frozen=True, eq=False)
class SourceErrors:
    """Residuals and sizes are in units of each row's nominal σ, without the user's weight."""

    layout: Layout
    scatter: Array  # of each source, as are the next two
    bias: Array  # the standard deviation of its shared error
    redundancy: Array  # so many of its rows tell as much as one independent measurement
    typical: Array  # the scatter and the bias of each population (2 × populations)
    robust_weights: Array  # the weight that is left to each row; 0 if the fit has no value for it
    slack: Numbers = 1.0  # by source; the fit allows it only its bias over this
    # With so many degrees of freedom, a population's scatter owes nothing to what is usual.
    enough_freedom: float = np.inf

    @classmethod
    def first(cls, layout: Layout, residuals: Array, finest: Array) -> Self:
        """Take the sources of a population for equally good, as rough residuals cannot say more.

        No scatter is taken for less than the median of `finest` in its population.
        """
        owner = layout.population[layout.source]
        parts = [residuals[(owner == n) & np.isfinite(residuals)] for n in np.unique(owner)]
        sizes = np.array([robust_deviation(part) if part.size else 1.0 for part in parts])
        sizes = np.hypot(sizes, _medians(finest, owner))
        own = sizes[layout.population]
        robust_weights = _robust_weights(residuals / (2 * own[layout.source]))
        return cls(layout, own, own, np.ones(len(own)), np.array([sizes, sizes]), robust_weights)

    @cached_property
    def sqrt_weights(self) -> Array:
        """What each residual is multiplied by, before the shared errors are taken into account."""
        layout = self.layout
        variance = (self.scatter**2 * self.redundancy)[layout.source]
        return np.sqrt(layout.share * layout.weight * self.robust_weights / variance)

    @property
    def points(self) -> float:
        """The number of independent measurements."""
        return float(np.sum(self.layout.sums(self.layout.share) / self.redundancy))

    @property
    def unit(self) -> float:
        """The size of a typical error in the first population, by which all weights are scaled."""
        return float(self.typical[0, 0])

    def weighted(self, rows: Array) -> Array:
        """Return residuals or their slopes, scaled so that their errors are independent and 1."""
        rows = (rows.T * self.sqrt_weights).T
        return self._grouped.whitened(rows) if self._grouped else rows

    def leverage(self, moved: Array) -> Leverage:
        """Return what a fit has used, given a factor of the covariance of its weighted values."""
        if self._grouped is None:
            return Leverage(np.minimum(np.sum(moved**2, axis=1), 1), 0 * self.bias)
        rows, shared = self._grouped.leverages(moved)
        return Leverage(np.minimum(rows, 1), shared)

    def own_part(self, residuals: Array) -> Array:
        """Return the residuals less the likeliest shared error of their source."""
        return self._parts(residuals)[0]

    def updated(self, residuals: Array, used: Leverage, finest: Array) -> Self:
        """Return the estimate that follows from the residuals of a fit with the present weights."""
        layout, (own, shared) = self.layout, self._parts(residuals)
        typical_scatter, scatter = self._scatters(own, used, finest)
        usual = np.array([one.usual_bias for one in layout.populations])
        usual = np.where(np.isnan(usual), typical_scatter, usual)
        counts = np.full(len(usual), _USUAL_BIAS)
        # A study of many states, and with little scatter, is as a rule also the less biased.
        expected = scatter / typical_scatter[layout.population]
        expected *= np.minimum(layout.sums(layout.share), _MANY_ROWS) ** -_WITH_SIZE
        typical_bias, bias = _pooled(
            layout, shared / expected**2, used.shared, _OF_BIAS, usual, counts, self.typical[1]
        )
        bias *= expected
        # What a source states beyond its scatter, its rows must share.
        bias = np.maximum(bias, np.sqrt(np.maximum(1 - scatter**2, 0)) * layout.is_stated)
        scatter = np.maximum(scatter, _OF_OWN_BIAS * bias * layout.is_compared)
        found = replace(
            self, scatter=scatter, bias=bias, typical=np.array([typical_scatter, typical_bias])
        )
        return replace(found, robust_weights=found._judged(own, used))

    def rejudged(self, residuals: Array, used: Leverage, finest: Array) -> Self:
        """Return the estimate with each row judged anew, and the sources' ratios as they are.

        Lone sources also get one factor on their sizes. Compared ones do not, since their scatter
        is larger than their residuals show.
        """
        own, found = self.own_part(residuals), self
        if not self.layout.is_compared.any():
            squares, freedom = self._scatter_sums(own, used)
            variance = np.sum(squares / self.scatter**2) / max(freedom.sum(), 0.5)
            factor = np.hypot(variance**0.5, np.median(finest / self.scatter[self.layout.source]))
            found = replace(self, scatter=factor * self.scatter, typical=factor * self.typical)
        return replace(found, robust_weights=found._judged(own, used))

    def extended(self, layout: Layout, rows: Indices, residuals: Array) -> Self:
        """Return the estimate for a whole layout, of which this one has only the given rows."""
        whole = replace(self, layout=layout, robust_weights=_robust_weights(0 * residuals))
        if len(rows) < np.sum(~layout.is_copy):
            for _ in range(3):
                whole = replace(
                    whole,
                    robust_weights=_robust_weights(
                        whole.own_part(residuals) / self.scatter[layout.source]
                    ),
                )
        robust_weights = whole.robust_weights.copy()
        robust_weights[rows] = self.robust_weights
        return replace(whole, robust_weights=robust_weights[layout.original])

    def tightened(self) -> Self:
        """Return the estimate in which only a source that is far off may keep its whole bias.

        An ordinary bias costs so little that the slightest pull would leave all the sources of a
        quantity on one side of the equation. A user expects it to run through them.
        """
        if not self.layout.is_compiled:  # two sources have no consensus to run through
            return self
        ordinary = _ORDINARY * self.typical[1, self.layout.population]
        left = np.maximum(self.bias**2 - ordinary**2, (_LEFT * self.bias) ** 2)
        return replace(self, slack=self.bias / np.sqrt(left))

    def without_robustness(self) -> Self:
        """Return the estimate with full weight for every row that has a value."""
        return replace(self, robust_weights=np.sign(self.robust_weights))

    def with_redundancy(self, residuals: Array, used: Leverage) -> Self:
        """Count (1 + r)/(1 − r) rows as one, for the correlation r of each residual with the next.

        Measured errors run on from point to point. Taken as independent, they would be followed.
        """
        layout = self.layout
        sizes = np.nan_to_num(self.own_part(residuals)) / self.scatter[layout.source]
        # One reading stands for each state, since its share has already counted the others.
        total = np.floor(np.cumsum(layout.share[layout.order]) + 1e-6)
        rows = layout.order[np.diff(total, prepend=0) > 0]
        source, sizes = layout.source[rows], np.clip(sizes[rows], -_CLIPPED, _CLIPPED)
        products = sizes * np.append(sizes[1:] * (np.diff(source) == 0), 0)
        count, products, squares = (
            np.bincount(source, values, len(self.scatter))
            for values in (1 + 0 * sizes, products, sizes**2)
        )
        r = np.minimum(products / np.maximum(squares, 1e-300), 0.99)
        most = np.minimum(_MOST_REDUNDANT, count / (2 * layout.sums(used.rows) + _SPARE_POINTS))
        # A correlation under two standard errors, 2/√n, may be chance.
        seen = np.where(r * np.sqrt(count) > 2, np.minimum((1 + r) / (1 - r), most), 1)
        least = np.maximum(layout.is_compared * count / _MANY_ROWS, 1)
        return replace(self, redundancy=np.maximum(seen, least))

    def is_near(self, before: "SourceErrors", tolerance: float) -> bool:
        """Return whether the weights of most rows have changed by less than this fraction."""
        sizes = [np.array([one.scatter, np.hypot(one.scatter, one.bias)]) for one in (self, before)]
        if not self.layout.shapes.size:
            sizes = [one[:1] for one in sizes]
        change = np.abs(np.log(sizes[0] / sizes[1])).max(axis=0)
        population = self.layout.population
        return bool((np.bincount(population, change) / np.bincount(population)).max() < tolerance)

    def with_weighing(self, data: Sequence[Measurements], residuals: Array) -> list[Measurements]:
        """Return the data sets of the layout with these weights, in multiples of `unit`."""
        layout, source = self.layout, self.layout.source
        total = self.scatter**2 + layout.is_compared * self.bias**2
        typical = self.typical[0, layout.population] ** 2
        typical += layout.is_compared * self.typical[1, layout.population] ** 2
        least = replace(self, robust_weights=np.maximum(self.robust_weights, _LEAST_WEIGHT))
        of_own, of_typical = _CONTRADICTING
        is_off = self.robust_weights < outlier_weights(np.array(of_own))
        is_off &= ~(np.abs(residuals) < of_typical * np.sqrt(typical[source]))  # or has no value
        every = Weighing(
            self.unit,
            source,
            np.sqrt(layout.weight) / (least.sqrt_weights * self.unit),
            least._shared,
            np.broadcast_to(self.slack, len(total))[source],
            layout.share,
            self.redundancy[source],
            np.bincount(layout.original, minlength=len(source)),
            is_off,
            (typical / total)[source],
        )
        ends = np.cumsum([len(one) for one in data])
        return [
            replace(one, weighing=every.take(slice(end - len(one), end)))
            for one, end in zip(data, ends, strict=True)
        ]

    def with_nominal_sigmas(self, data: Sequence[Measurements]) -> list[Measurements]:
        """Return the data sets of a pooled layout, each with the σ that its scatter suggests."""
        firsts = np.cumsum([0, *map(len, data)])[:-1]
        factors = self.scatter[self.layout.source[firsts]] / self.typical[0, 0]
        return [
            one
            if np.isclose(factor, 1)
            else replace(one, nominal=nominal_uncertainty(one) * factor)
            for one, factor in zip(data, factors, strict=True)
        ]

    @cached_property
    def _shared(self) -> Array:
        """The shared errors at one standard deviation, in units of each row's σ."""
        sizes = (self.bias / self.slack)[self.layout.source] / np.sqrt(self.layout.weight)
        shared: Array = self.layout.shapes * (sizes * self.sqrt_weights)[:, None]
        return shared

    @cached_property
    def _grouped(self) -> GroupedErrors | None:
        if not self.layout.shapes.size:
            return None
        return GroupedErrors(self.layout.source, self._shared, len(self.scatter))

    def _parts(self, residuals: Array) -> tuple[Array, Array]:
        """Return each row's own error, and the sum of squares of each source's shared errors."""
        if self._grouped is None:
            return residuals, 0 * self.bias
        layout = self.layout
        of_rows, squares = self._grouped.shared_part(residuals * self.sqrt_weights)
        own = residuals - of_rows / np.maximum(self.sqrt_weights, 1e-300)
        weight = layout.sums(layout.weight) / layout.sums(1 + 0 * layout.weight)
        return own, squares * self.bias**2 / weight

    def _scatters(self, own: Array, used: Leverage, finest: Array) -> tuple[Array, Array]:
        """Return the scatter of each population and of each source, from the rows' own errors."""
        layout, population = self.layout, self.layout.population
        usual = np.array([one.usual_scatter for one in layout.populations])
        usual *= self.unit / usual[0]
        sums = self._scatter_sums(own, used)
        is_open = np.bincount(population, sums[1]) < self.enough_freedom
        counts = np.where(is_open & (np.arange(len(usual)) > 0), _USUAL_SCATTER, 0.0)
        typical, scatter = _pooled(layout, *sums, _OF_SCATTER, usual, counts, self.typical[0])
        is_alone = np.bincount(population)[population] == 1
        typical[population[is_alone]] = scatter[is_alone]
        # A stated uncertainty may prove too small, but no source rises above its statement.
        floor = np.where(layout.is_stated, 1, _FINEST_SOURCE) * typical[population]
        least = _medians(finest, population[layout.source])
        return np.hypot(typical, least), np.hypot(np.maximum(scatter, floor), least[population])

    def _scatter_sums(self, own: Array, used: Leverage) -> tuple[Array, Array]:
        """Return the sum of squares of each source's own errors, and its degrees of freedom."""
        layout = self.layout
        squares = layout.sums(layout.share * (self.robust_weights * np.nan_to_num(own)) ** 2)
        counted = layout.share * self.robust_weights * np.isfinite(own)
        return squares, np.maximum(layout.sums(counted - used.rows), 0.02 * layout.sums(counted))

    def _judged(self, own: Array, used: Leverage) -> Array:
        """Weigh each row by how far it lies from what the fit would give without it."""
        scatter, left = self.scatter[self.layout.source], np.maximum(1 - used.rows, 1e-6)
        fitted = used.rows / np.maximum(self.sqrt_weights, 1e-150) ** 2  # the variance of the fit
        return _robust_weights(own / np.sqrt((left * scatter) ** 2 + left * fitted))


def _robust_weights(sizes: Array) -> Array:
    """Return the weight of residuals of so many standard deviations, or 0 for a NaN."""
    return np.nan_to_num(np.maximum(outlier_weights(sizes), _LEAST_WEIGHT))


def _medians(values: Array, group: Indices) -> Array:
    return np.array([np.median(values[group == number]) for number in range(group.max() + 1)])


def _pooled(
    layout: Layout,
    squares: Array,
    freedom: Array,
    pull: float,
    usual: Array,
    usual_freedom: Array,
    start: Array,
) -> tuple[Array, Array]:
    """Return a standard deviation for each population, and for each source.

    A source's variance is (squares + pull·v)/(freedom + pull), and the v of its population is the
    geometric mean of those. What is `usual` counts as one more source.
    """
    count, typical = len(usual), start**2
    owner = np.append(layout.population, np.arange(count))
    squares, freedom = (
        np.append(squares, usual_freedom * usual**2),
        np.append(freedom, usual_freedom),
    )
    told = np.maximum(np.bincount(owner, freedom / (freedom + pull)), 0.3)
    for _ in range(30):
        ratios = np.log((squares / typical[owner] + pull) / (freedom + pull))
        change = np.bincount(owner, np.minimum(ratios, _FARTHEST)) / told
        typical = np.maximum(typical * np.exp(np.clip(change, -3, 3)), 1e-200)
        if np.abs(change).max() < 1e-3:
            break
    own = (squares + pull * typical[owner]) / (freedom + pull)
    return np.sqrt(typical), np.sqrt(own[:-count])
