"""The data as weighted rows, linear in the coefficients of some terms, about one estimate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from amagat.core.quantities import SATURATED
from amagat.fitting.data.measurements import Measurements, all_temperatures
from amagat.fitting.data.weights import (
    has_uncertainty,
    nominal_uncertainty,
    robust_deviation,
    robust_threshold,
    robust_weights,
    sigmas,
)
from amagat.fitting.selection.multiparameter.anchored import anchored
from amagat.fitting.selection.multiparameter.behaviour import Region
from amagat.fitting.selection.multiparameter.dome import Dome
from amagat.fitting.selection.multiparameter.phases import densities_of, placed
from amagat.fitting.selection.multiparameter.rows import linear_rows
from amagat.models.multiparameter.basis import Basis
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import Linear, rms
from amagat.thermo.model import Model

_AS_FINE_AS_DENSITY = (*SATURATED, "w")  # as a rule; the nominal σ of these is ten times as large
_FINER = 0.1  # so their σ starts at this factor
_MOST_REDUNDANT = 10.0  # rows that count as one
_MISPRINT = 0.05  # a row left with a smaller √weight does not widen the region of the data
_CLIPPED = 3  # scatters, at which residuals are cut before their correlation is taken
_SPARE_POINTS = 10  # the independent points stay this many more than twice the constants
_FAR = 6.0  # scatters; beyond it, a row that is only linear near the estimate counts for less


class _Rows(NamedTuple):
    """The linear rows of one data set, each divided by its σ."""

    linear: Linear  # the nuisances have the first columns
    residuals: Array  # of the estimate; NaN where it has no such state
    values: Array


@dataclass(frozen=True, eq=False)
class Linearisation:
    bare: Model  # gives all but the formula
    sample: Sequence[Measurements]
    loss: str
    dome: Dome
    basis: Basis
    finest: float  # the scatter is taken for no less than this fraction of the values
    nuisances: Mapping[str, float] = field(default_factory=dict)
    used: Mapping[str, float] = field(default_factory=dict)  # degrees of freedom, by `_group`
    held_factors: Mapping[str, float] | None = None
    redundancy: float = 1.0  # so many rows tell as much as one independent measurement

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
        trusted = np.isfinite(rho) & (np.concatenate(self.sqrt_weights) > _MISPRINT)
        return Region(T[trusted], rho[trusted], self.dome, self._placed[1])

    @cached_property
    def nuisance_names(self) -> list[str]:
        return list({name: None for one in self.data for name in one.nuisances})

    @property
    def points(self) -> int:
        return sum(map(len, self.sample)) - len(self.nuisance_names)

    @cached_property
    def _sets(self) -> list[_Rows]:
        return [self._rows(one) for one in self.data]

    def _rows(self, data: Measurements) -> _Rows:
        scale, offset = data.scale_and_offset(self.nuisances)
        true = replace(data, values=(data.values - offset) / scale)
        (matrix, target), residuals = linear_rows(true, self.model, self.basis, self.dome)
        slopes = data.nuisance_slopes(true.values, self.model)
        extra = [slopes.get(name, np.zeros(len(data))) / scale for name in self.nuisance_names]
        has_errors = has_uncertainty(data) and len(data.uncertainties) > 1
        sigma = sigmas(anchored(data, self.model, self.dome) if has_errors else data, self.model)
        rows = Linear(np.column_stack([*extra, matrix]), target).times(scale / sigma)
        reached = np.isfinite(residuals) & np.isfinite(rows.matrix).all(axis=1)
        rows.matrix[~reached], rows.target[~reached] = 0.0, 0.0
        return _Rows(
            rows, np.where(reached, residuals * scale / sigma, np.nan), data.values / sigma
        )

    def _spread(self, residuals: Array, used: float) -> float:
        if not (residuals := residuals[np.isfinite(residuals)]).size:
            return np.nan
        is_plain = self.loss == "linear" and self.used
        size = rms(residuals) if is_plain else robust_deviation(residuals)
        return float(size * np.sqrt(len(residuals) / max(len(residuals) - used, 0.5)))

    @cached_property
    def factors(self) -> Mapping[str, float]:
        """The factor on each group's nominal σ, so that one without a σ weighs by its scatter."""
        if self.held_factors is not None:
            return self.held_factors
        groups = [_group(one) for one in self.data]
        first, *others = sorted(set(groups), key=lambda name: (name != "", name != "p-v-T", name))
        usual = {name: _FINER if name in _AS_FINE_AS_DENSITY else 1.0 for name in (first, *others)}
        factors = {name: size / usual[first] for name, size in usual.items()}
        if not self.used:
            return factors
        spreads = {}
        for name in factors:
            own = [one.residuals for one, g in zip(self._sets, groups, strict=True) if g == name]
            residuals = np.concatenate(own)
            spreads[name] = (
                self._spread(residuals, self.used[name]),
                len(residuals) - self.used[name],
            )
        for name in others:
            # The usual ratio counts as one more point.
            ratio, freedom = spreads[name][0] / max(spreads[first][0], 1e-12), spreads[name][1]
            pooled = np.sqrt((freedom * ratio**2 + factors[name] ** 2) / (freedom + 1))
            factors[name] = float(np.nan_to_num(pooled, nan=factors[name]))
        return factors

    def _by_factor(self, parts: Sequence[Array]) -> list[Array]:
        return [x / self.factors[_group(one)] for one, x in zip(self.data, parts, strict=True)]

    @cached_property
    def residuals(self) -> list[Array]:
        return self._by_factor([one.residuals for one in self._sets])

    @cached_property
    def least_scatter(self) -> float:
        sizes = np.concatenate(self._by_factor([one.values for one in self._sets]))
        return self.finest * float(np.median(np.abs(sizes)))

    @cached_property
    def scatter(self) -> float:
        spread = self._spread(np.concatenate(self.residuals), sum(self.used.values()))
        return float(np.hypot(np.nan_to_num(spread, nan=1.0), self.least_scatter))

    @property
    def unit(self) -> float:
        """What the residuals are divided by, to be weighed against bounds and priors."""
        return float(self.scatter * np.sqrt(self.redundancy))

    def seen_redundancy(self) -> float:
        """Return (1 + r)/(1 − r), for the correlation r of each residual with the next."""
        residuals = np.clip(
            np.nan_to_num(np.concatenate(self.residuals)) / self.scatter, -_CLIPPED, _CLIPPED
        )
        r = float(residuals[1:] @ residuals[:-1]) / max(float(residuals @ residuals), 1e-300)
        most = min(_MOST_REDUNDANT, len(residuals) / (2 * sum(self.used.values()) + _SPARE_POINTS))
        # A correlation under two standard errors, 2/√n, may be chance.
        return (
            float(max(min((1 + r) / (1 - r), most), 1)) if r > 2 / np.sqrt(len(residuals)) else 1.0
        )

    @cached_property
    def sqrt_weights(self) -> list[Array]:
        """The square roots of the robust weights, so that no term follows an outlier."""
        sqrt_weights = []
        for one, residuals in zip(self.data, self.residuals, strict=True):
            sizes, weights = np.nan_to_num(residuals) / self.scatter, np.ones(len(one))
            if self.loss != "linear":
                threshold = robust_threshold(self.loss, np.zeros(1), 1.0)
                weights = robust_weights(self.loss, sizes / threshold)
            if self.loss != "linear" or not (self.used or one.observable.is_pvT):
                weights = np.minimum(weights, robust_weights("cauchy", sizes / _FAR))
            sqrt_weights.append(np.sqrt(weights))
        return sqrt_weights

    @cached_property
    def _weights(self) -> Array:
        return np.concatenate(self._by_factor(self.sqrt_weights)) / self.unit

    @cached_property
    def _measured(self) -> Linear:
        """The data over `unit`, then what is stated of their nuisances."""
        parts = [Linear.stacked([one.linear for one in self._sets]).times(self._weights)]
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
        """Return the `rows` that the data would give if they lay exactly on the estimate."""
        matrix, target = self._measured
        residuals = (
            np.nan_to_num(np.concatenate([one.residuals for one in self._sets])) * self._weights
        )
        target = np.append(
            target[: len(residuals)] + residuals, np.zeros(len(target) - len(residuals))
        )
        return Linear(matrix, target).compressed(len(self.nuisance_names))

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
        leverage = np.minimum(np.sum(spanned**2, axis=1) + np.sum(moved**2, axis=1), 1)
        used = dict.fromkeys(self.factors, 0.0)
        parts = np.split(leverage, np.cumsum([len(one) for one in self.data]))
        for one, part in zip(self.data, parts, strict=False):
            used[_group(one)] += float(part.sum())
        return replace(self, dome=Dome(estimate, self.dome.initial), nuisances=nuisances, used=used)

    def is_near(self, before: "Linearisation", tolerance: float) -> bool:
        """Return whether the estimate and the weights have stopped moving."""
        change = np.concatenate(self.residuals) - np.concatenate(before.residuals)
        is_reached_alike = np.isnan(change).sum() == np.isnan(np.concatenate(self.residuals)).sum()
        is_still = rms(np.nan_to_num(change)) < 2 * tolerance * self.scatter
        ratios = [self.scatter / before.scatter]
        ratios += [size / before.factors[name] for name, size in self.factors.items()]
        return bool(is_reached_alike and is_still and np.allclose(ratios, 1, tolerance))

    def weighed(self, data: Sequence[Measurements]) -> list[Measurements]:
        """Give all the rows of these sets their phases, weights and anchors, for the final fit."""
        found = []
        for one in placed([x.calibrated(self.nuisances) for x in data], self.model, self.dome)[0]:
            if (factor := self.factors[_group(one)]) != 1:
                one = replace(one, nominal=nominal_uncertainty(one) * factor)
            found.append(anchored(one, self.model, self.dome))
        return found


def _group(data: Measurements) -> str:
    """Return the name of the sets that keep, among themselves, the weights that the user gave."""
    return "" if has_uncertainty(data) else data.observable.kind
