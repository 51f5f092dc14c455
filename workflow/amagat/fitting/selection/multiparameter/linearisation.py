"""The data as weighted rows, linear in the coefficients of some terms, about one estimate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from amagat.fitting.data.measurements import Measurements, all_temperatures
from amagat.fitting.data.weights import has_uncertainty, sigmas
from amagat.fitting.selection.multiparameter.anchored import anchored
from amagat.fitting.selection.multiparameter.behaviour import Region
from amagat.fitting.selection.multiparameter.dome import Dome
from amagat.fitting.selection.multiparameter.phases import densities_of, placed
from amagat.fitting.selection.multiparameter.rows import linear_rows
from amagat.fitting.sources.errors import Leverage, SourceErrors
from amagat.fitting.sources.layout import Layout
from amagat.models.multiparameter.basis import Basis
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import Linear, rms
from amagat.thermo.model import Model

_MISPRINT = 0.02  # a row left with less weight does not widen the region of the data


class _Rows(NamedTuple):
    """The linear rows of data, each divided by its nominal σ."""

    linear: Linear  # the nuisances have the first columns
    residuals: Array  # of the estimate; NaN where it has no such state
    values: Array


@dataclass(frozen=True, eq=False)
class Linearisation:
    bare: Model  # gives all but the formula
    sample: Sequence[Measurements]
    layout: Layout
    is_robust: bool
    dome: Dome
    basis: Basis
    finest: float  # the scatter is taken for no less than this fraction of the values
    nuisances: Mapping[str, float] = field(default_factory=dict)
    # The weights of the pass that gave the estimate, and how much of the data it used up
    last: tuple[SourceErrors, Leverage] | None = None
    is_held: bool = False  # the sources keep their weights, but for one factor on them all

    @cached_property
    def model(self) -> Model:
        return replace(self.bare, formula=self.dome.estimate, gas_only=False)

    @cached_property
    def _placed(self) -> tuple[list[Measurements], bool]:
        return placed(
            [one.calibrated(self.nuisances) for one in self.sample], self.model, self.dome
        )

    @property
    def data(self) -> list[Measurements]:
        """The data sets, with the present values of their nuisances and the phase of each row."""
        return self._placed[0]

    @cached_property
    def densities(self) -> list[Array]:
        return [densities_of(one, self.model, self.dome) for one in self.data]

    @cached_property
    def region(self) -> Region:
        T, rho = all_temperatures(self.data), np.concatenate(self.densities)
        trusted = np.isfinite(rho) & (self.errors.robust_weights > _MISPRINT)
        return Region(T[trusted], rho[trusted], self.dome, self._placed[1])

    @property
    def is_linear(self) -> bool:
        """Whether the rows hold for any equation, and not only for those near the estimate."""
        return all(one.observable.is_linear for one in self.sample)

    @cached_property
    def nuisance_names(self) -> list[str]:
        return list({name: None for one in self.data for name in one.nuisances})

    @property
    def points(self) -> int:
        """The number of measured states, less that of the nuisances."""
        return round(self.layout.share.sum()) - len(self.nuisance_names)

    @cached_property
    def _all(self) -> _Rows:
        linear, residuals, values = zip(*map(self._rows, self.data), strict=True)
        return _Rows(Linear.stacked(linear), np.concatenate(residuals), np.concatenate(values))

    def _rows(self, data: Measurements) -> _Rows:
        scale, offset = data.scale_and_offset(self.nuisances)
        true = replace(data, values=(data.values - offset) / scale)
        (matrix, target), residuals = linear_rows(true, self.model, self.basis, self.dome)
        slopes = data.nuisance_slopes(true.values, self.model)
        extra = [slopes.get(name, np.zeros(len(data))) / scale for name in self.nuisance_names]
        has_errors = has_uncertainty(data) and len(data.uncertainties) > 1
        sigma = sigmas(anchored(data, self.model, self.dome) if has_errors else data, self.model)
        sigma = sigma * np.sqrt(data.weight)
        rows = Linear(np.column_stack([*extra, matrix]), target).times(scale / sigma)
        reached = np.isfinite(residuals) & np.isfinite(rows.matrix).all(axis=1)
        rows.matrix[~reached], rows.target[~reached] = 0.0, 0.0
        return _Rows(
            rows, np.where(reached, residuals * scale / sigma, np.nan), data.values / sigma
        )

    @property
    def residuals(self) -> Array:
        return self._all.residuals

    @cached_property
    def errors(self) -> SourceErrors:
        """The weights that follow from the residuals of this estimate."""
        finest = self.finest * np.abs(self._all.values)
        if self.last is None:
            return SourceErrors.first(self.layout, self.residuals, finest)
        before, used = self.last
        found = (before.rejudged if self.is_held else before.updated)(self.residuals, used, finest)
        return found if self.is_robust else found.without_robustness()

    @property
    def robust_weights(self) -> list[Array]:
        """The weight that is left to each row of each set, so that no term follows an outlier."""
        return np.split(self.errors.robust_weights, np.cumsum([len(one) for one in self.data])[:-1])

    @property
    def least_noise(self) -> float:
        """The finest scatter that the weighted rows may be taken to have."""
        scatter = self.errors.scatter[self.layout.source]
        return self.finest * float(np.median(np.abs(self._all.values) / scatter))

    def with_redundancy(self) -> "Linearisation | None":
        """Count correlated rows for less from here on. Return None if there are none."""
        assert self.last is not None
        before, used = self.last
        redundancy = self.errors.with_redundancy(self.residuals, used).redundancy
        if (redundancy == 1).all():
            return None
        return replace(self, last=(replace(before, redundancy=redundancy), used))

    def tightened(self) -> "Linearisation":
        """Hold the sources' weights from here on, and follow those that agree more closely."""
        assert self.last is not None
        return replace(self, last=(self.errors.tightened(), self.last[1]), is_held=True)

    @cached_property
    def _measured(self) -> Linear:
        """The weighted data, then what is stated of their nuisances."""
        parts = [Linear(*map(self.errors.weighted, self._all.linear))]
        priors = {name: one for data in self.data for name, one in data.nuisances.items()}
        unit = np.eye(len(priors), len(priors) + len(self.basis))
        for row, (name, one) in zip(unit, priors.items(), strict=True):
            if one.has_prior:
                gap = one.stated - self.nuisances.get(name, one.value)
                parts.append(Linear(row[None], np.array([gap])).times(1 / one.uncertainty))
        return Linear.stacked(parts)

    @cached_property
    def rows(self) -> Linear:
        """The weighted rows in the coefficients alone, after the nuisances are eliminated."""
        return self._measured.compressed(len(self.nuisance_names))

    def smoothed_rows(self) -> Linear:
        """Return the `rows` that the data would give if they lay exactly on the estimate.

        Such data have no bias, so none can make up for a term that is lacking.
        """
        (matrix, target), stated = self._all.linear, self._measured.matrix[len(self.residuals) :]
        exact = Linear(matrix, target + np.nan_to_num(self.residuals))
        parts = [exact.times(self.errors.sqrt_weights), Linear(stated, np.zeros(len(stated)))]
        return Linear.stacked(parts).compressed(len(self.nuisance_names))

    def following(self, coefficients: Array, factor: Array) -> "Linearisation":
        """Linearise about the equation with these coefficients, of covariance factor·factorᵀ."""
        estimate = Helmholtz.on_basis(self.basis, coefficients)
        estimate = estimate.replace(chosen_density_limit=self.region.density_limit)
        count, (matrix, target) = len(self.nuisance_names), self._measured
        own, terms = matrix[:, :count], matrix[:, count:]
        steps = Linear(own, target - terms @ coefficients).solved()
        known = {name: one.value for x in self.data for name, one in x.nuisances.items()}
        known |= self.nuisances
        nuisances = {key: known[key] + x for key, x in zip(self.nuisance_names, steps, strict=True)}
        spanned, moved = np.linalg.qr(own)[0], terms @ factor
        moved -= spanned @ (spanned.T @ moved)
        used = self.errors.leverage(np.hstack([spanned, moved])[: len(self.residuals)])
        dome = Dome(estimate, self.dome.initial)
        return replace(self, dome=dome, nuisances=nuisances, last=(self.errors, used))

    def misfit_of(self, other: "Linearisation") -> float:
        """Return the rms of another estimate's residuals, under the weights of this one."""
        return rms(self.errors.weighted(np.nan_to_num(other.residuals)))

    def is_near(self, before: "Linearisation", tolerance: float) -> bool:
        """Return whether the estimate and the weights have stopped moving."""
        change = self.residuals - before.residuals
        is_reached_alike = np.isnan(change).sum() == np.isnan(self.residuals).sum()
        is_still = rms(self.errors.weighted(np.nan_to_num(change))) < 2 * tolerance
        return bool(is_reached_alike and is_still and self.errors.is_near(before.errors, tolerance))

    @property
    def anchored(self) -> list[Measurements]:
        """The data sets with their phases and anchors, for the final fit."""
        return [anchored(one, self.model, self.dome) for one in self.data]
