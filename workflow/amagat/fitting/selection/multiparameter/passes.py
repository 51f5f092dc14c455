"""Choose the terms: make the data linear about an estimate, search the bank, and repeat."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import (
    has_uncertainty,
    nominal_uncertainty,
    robust_deviation,
    robust_threshold,
    robust_weights,
    sigmas,
)
from amagat.fitting.restraints import Restraints
from amagat.fitting.selection.multiparameter import behaviour
from amagat.fitting.selection.multiparameter.dome import Dome
from amagat.fitting.selection.multiparameter.form import Form
from amagat.fitting.selection.multiparameter.phases import (
    densities_of,
    labelled,
    liquid_rows,
    with_soft_rows,
)
from amagat.fitting.selection.multiparameter.rows import is_volumetric, linear_rows
from amagat.fitting.selection.multiparameter.sketch import rounded, sketch_of
from amagat.fitting.selection.subsets import Linear, Subset, SubsetSearch
from amagat.models.multiparameter.basis import Basis, Term
from amagat.models.multiparameter.forms import BANK, BELLS
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array
from amagat.quantities import SATURATED
from amagat.thermo.model import Model

_MOST_ROWS = 4000  # of a data set; the final fit has them all
_MOST_TERMS = 50
_SEARCHING_PASSES, _MOST_PASSES = 9, 20
_RESTARTS = 20
_FINEST = 3e-6  # no term is added to explain less than this fraction of the values
_SETTLED = 0.03  # a relative change of the scatter
_MOST_WATCHED = 40  # states of the data that get a bound of their own


@dataclass(frozen=True, eq=False)
class Selection:
    """What the final fit starts from."""

    equation: Helmholtz
    restraints: Restraints
    nuisances: Mapping[str, float]
    data: list[Measurements]  # all the rows, with their phases and weights
    region: behaviour.Region
    sketch: Helmholtz


def select_terms(
    model: Model,
    data: Sequence[Measurements],
    form: Form,
    loss: str = "linear",
    fixed: Mapping[str, float] = {},
    start: Helmholtz | None = None,
) -> Selection:
    """`model` gives all but the formula, and `fixed` has coefficients of listed terms by name."""
    sample = [one.take(one.sample_rows(_MOST_ROWS)) for one in data]
    sketch = sketch_of(model, sample, form.critical.state if form.critical else None)
    step = _Pass(model, sample, form, loss, fixed, sketch, start or sketch)
    searches, thorough = _SEARCHING_PASSES * (not form.terms), 0
    for number in range(_MOST_PASSES):
        is_searching = number < searches
        found = step.subset(is_searching, _RESTARTS * bool(thorough))
        before, step = step, step.following(found)
        if not form.reducing and not model.real_fluid and number in (1, 3):
            step = step.recentred()
        is_steady = abs(step.scatter / before.scatter - 1) < _SETTLED
        if is_searching:
            if thorough and (step.terms == before.terms or thorough == 3):
                searches = number
            thorough += bool(thorough or is_steady or number >= searches - 3)
        elif is_steady and step.has_settled(before):
            break
    return step.selection(data)


@dataclass(frozen=True, eq=False)
class _Pass:
    """The linear problem about one estimate. Its rows are in units of the scatter."""

    bare: Model
    sample: list[Measurements]
    form: Form
    loss: str
    fixed: Mapping[str, float]
    sketch: Helmholtz
    estimate: Helmholtz
    terms: tuple[Term, ...] = ()  # as chosen so far
    nuisances: Mapping[str, float] = field(default_factory=dict)
    factors: Mapping[str, float] = field(default_factory=dict)  # on the nominal σ, by `_group`
    used: Mapping[str, float] = field(default_factory=dict)  # degrees of freedom, likewise

    @cached_property
    def dome(self) -> Dome:
        return Dome(self.estimate, self.sketch)

    @cached_property
    def model(self) -> Model:
        return replace(self.bare, formula=self.estimate, gas_only=False)

    def _placed(self, data: Sequence[Measurements]) -> tuple[list[Measurements], bool]:
        """With the nuisances so far and with their phases; and whether there is any liquid."""
        data = [one.calibrated(self.nuisances) for one in data]
        sets = [(one, liquid_rows(one, self.model, self.dome)) for one in data]
        has_liquid = any(
            one.quantity in SATURATED
            or (rows & (one.temperatures < 0.995 * self.dome.critical.T)).any()
            for one, rows in sets
        )
        if has_liquid:
            return [labelled(one, rows) for one, rows in sets], True
        return [
            replace(one, phase="gas") if one.pressures is not None else one for one in data
        ], False

    @cached_property
    def _sample(self) -> tuple[list[Measurements], bool]:
        return self._placed(self.sample)

    @property
    def data(self) -> list[Measurements]:
        return self._sample[0]

    @cached_property
    def _densities(self) -> list[Array]:
        return [densities_of(one, self.model, self.dome) for one in self.data]

    @cached_property
    def region(self) -> behaviour.Region:
        T, rho = (
            np.concatenate([x.temperatures for x in self.data]),
            np.concatenate(self._densities),
        )
        # A misprinted density must not stretch it.
        trusted = np.concatenate(self._roots) > 0.05 if self.loss != "linear" else np.isfinite(rho)
        return behaviour.Region(T[trusted], rho[trusted], self.dome, self._sample[1])

    @cached_property
    def basis(self) -> Basis:
        reducing, (Tc, rhoc) = self.form.reducing or self.sketch.basis.reducing, self.dome.critical
        T, rho = (
            np.concatenate([x.temperatures for x in self.data]),
            np.concatenate(self._densities),
        )
        near = np.sum((np.abs(T / Tc - 1) < 0.1) & (np.abs(rho / rhoc - 1) < 0.6)) >= 5
        with_bells = near or any(term.is_gaussian for term in self.terms)
        return Basis(self.form.terms or BANK + BELLS * bool(with_bells), reducing)

    @cached_property
    def _nuisance_names(self) -> list[str]:
        return list({name: None for one in self.data for name in one.nuisances})

    @cached_property
    def _sets(self) -> list[tuple[Linear, Array, Array]]:
        """Of each set, over σ: the rows (nuisances first), the estimate's misses, the values."""
        found = []
        for one in self.data:
            scale, offset = one.scale_and_offset(self.nuisances)
            true = replace(one, values=(one.values - offset) / scale)
            (matrix, target), misses = linear_rows(true, self.model, self.basis, self.dome)
            stiffness = one.slope(self.model, "rho") if one.apparatus else None
            slopes = one.nuisance_slopes(true.values, stiffness)
            extra = [slopes.get(name, np.zeros(len(one))) / scale for name in self._nuisance_names]
            has_errors = has_uncertainty(one) and len(one.uncertainties) > 1
            sigma = sigmas(
                with_soft_rows(one, self.model, self.dome) if has_errors else one, self.model
            )
            rows = Linear(np.column_stack([*extra, matrix]), target).times(scale / sigma)
            reached = np.isfinite(misses) & np.isfinite(rows.matrix).all(axis=1)
            rows.matrix[~reached], rows.target[~reached] = 0.0, 0.0
            found.append(
                (rows, np.where(reached, misses * scale / sigma, np.nan), one.values / sigma)
            )
        return found

    def _spread(self, misses: Array, used: float) -> float:
        misses = misses[np.isfinite(misses)]
        if not misses.size:
            return np.nan
        is_plain = self.loss == "linear" and self.terms
        size = np.sqrt(np.mean(misses**2)) if is_plain else robust_deviation(misses)
        return float(size * np.sqrt(len(misses) / max(len(misses) - used, 1)))

    @cached_property
    def _factors(self) -> dict[str, float]:
        """Quantities with no stated uncertainty weigh against each other by their own scatter."""
        groups = [_group(one) for one in self.data]
        names = sorted(set(groups), key=lambda name: (name != "", name != "p-v-T", name))
        if len(names) == 1 or not self.terms:
            return {name: 0.1 if name in SATURATED and name != names[0] else 1.0 for name in names}
        spreads, trust = {}, {}
        for name in names:
            own = np.concatenate(
                [s[1] for s, g in zip(self._sets, groups, strict=True) if g == name]
            )
            spreads[name] = self._spread(own, self.used[name])
            freedom = max(len(own) - self.used[name], 0)
            trust[name] = freedom / (freedom + 2)
        first = max(spreads[names[0]], 1e-12)
        ratios = {name: (spreads[name] / first) ** trust[name] for name in names}
        return {
            name: float(np.clip(np.nan_to_num(r, nan=1), 0.05, 30)) for name, r in ratios.items()
        }

    @cached_property
    def _misses(self) -> list[Array]:
        sets = zip(self.data, self._sets, strict=True)
        return [misses / self._factors[_group(one)] for one, (_, misses, _) in sets]

    @cached_property
    def _least_scatter(self) -> float:
        sets = zip(self.data, self._sets, strict=True)
        sizes = np.concatenate([size / self._factors[_group(one)] for one, (*_, size) in sets])
        return float(np.median(np.abs(sizes))) * (1e-11 if self.form.terms else _FINEST)

    @cached_property
    def scatter(self) -> float:
        spread = self._spread(np.concatenate(self._misses), sum(self.used.values()))
        return float(np.hypot(np.nan_to_num(spread, nan=1.0), self._least_scatter))

    @cached_property
    def _roots(self) -> list[Array]:
        """Of the robust weights. No term is chosen to follow a point that the loss sets aside."""
        roots = []
        for one, misses in zip(self.data, self._misses, strict=True):
            sizes, weights = np.nan_to_num(misses) / self.scatter, np.ones(len(one))
            if self.loss != "linear":
                threshold = robust_threshold(self.loss, np.zeros(1), 1.0)
                weights = robust_weights(self.loss, sizes / threshold)
            if self.loss != "linear" or not (self.terms or is_volumetric(one)):
                weights = np.minimum(weights, robust_weights("cauchy", sizes / 6))
            roots.append(np.sqrt(weights))
        return roots

    @cached_property
    def _weighted(self) -> list[Linear]:
        sets = zip(self.data, self._sets, self._roots, strict=True)
        return [
            rows.times(roots / (self._factors[_group(one)] * self.scatter))
            for one, (rows, *_), roots in sets
        ]

    @cached_property
    def _measured(self) -> Linear:
        """The data, and what is stated of their nuisances."""
        priors = {name: one for data in self.data for name, one in data.nuisances.items()}
        unit, parts = np.eye(len(priors), len(priors) + len(self.basis)), list(self._weighted)
        for row, (name, one) in zip(unit, priors.items(), strict=True):
            if one.has_prior:
                gap = one.stated - self.nuisances.get(name, one.value)
                parts.append(Linear(row[None], np.array([gap])).times(1 / one.uncertainty))
        return Linear.stacked(parts)

    @cached_property
    def _held(self) -> Linear:
        names = [f"n{number}" for number in range(1, len(self.basis) + 1)]
        unit = np.eye(len(names))[[names.index(name) for name in self.fixed]]
        parts = [Linear(unit, np.array(list(self.fixed.values()))).times(1e9)]
        if point := self.form.critical:
            state = self.dome.critical._replace(T=point.T, rho=point.rho or self.dome.critical.rho)
            Z = point.p and point.p / (state.rho * self.model.conventions.gas_constant * state.T)
            parts.append(behaviour.held_point(self.basis, state, Z, point.rho is not None))
        return Linear.stacked(parts)

    @cached_property
    def _likeness(self) -> Linear:
        return behaviour.likeness(self.basis, self.region)

    @cached_property
    def _bounds(self) -> Linear:
        if self.estimate is self.sketch:  # whose two-phase region may be far from the fluid's
            return Linear(np.empty((0, len(self.basis))), np.empty(0))
        found, (Tc, rhoc) = [behaviour.bounds(self.basis, self.region)], self.dome.critical
        has_saturation = any(one.quantity in SATURATED for one in self.data)
        for one, rho, roots in zip(self.data, self._densities, self._roots, strict=True):
            T, p, trusted = one.temperatures, one.pressures, roots > 0.3
            if one.quantity in SATURATED:
                if (
                    not self.form.critical and trusted.any()
                ):  # there are two phases up to the hottest
                    hottest = T[trusted].max(keepdims=True)
                    loop = behaviour.stable_states(
                        self.basis, hottest, np.array([rhoc]), 0 * hottest
                    )
                    found += [loop.times(-1)] * bool(hottest > 0.97 * Tc)
                continue
            _, stiffness = self.estimate.isotherm(T)(rho)
            softest = np.argsort(np.where(trusted, stiffness, np.inf))[:_MOST_WATCHED]
            softest = softest[trusted[softest] & (stiffness[softest] < 0.3)]
            margin = np.full(len(softest), 0.0 if is_volumetric(one) else 0.003)
            found.append(behaviour.stable_states(self.basis, T[softest], rho[softest], margin))
            if self.region.has_liquid and not has_saturation and p is not None:
                rows = np.flatnonzero(trusted & (0.98 * Tc > T) & (p > 0))
                target = p / (self.model.conventions.gas_constant * T)
                is_liquid = np.broadcast_to(one.phase, len(one)) == "liquid"
                if rows.size:
                    phases = behaviour.own_phases(
                        self.basis, self.dome, T[rows], target[rows], is_liquid[rows]
                    )
                    found.append(phases)
        return Linear.stacked(found)

    @cached_property
    def _data_rows(self) -> Linear:
        return self._measured.compressed(len(self._nuisance_names))

    def _search(self, *rows: Linear) -> SubsetSearch:
        points = sum(map(len, self.data)) - len(self._nuisance_names)
        floor = points * (self._least_scatter / self.scatter) ** 2
        most = min(_MOST_TERMS, max(points // 2, min(2, points - 1))) + len(self._held.target)
        return SubsetSearch(Linear.stacked(rows).compressed(), self._bounds, points, floor, most)

    def subset(self, is_searching: bool, restarts: int = 0) -> Subset:
        search = self._search(self._data_rows, self._held, self._likeness)
        place = {term: column for column, term in enumerate(self.basis.terms)}
        chosen = [place[term] for term in self.form.terms or self.terms]
        if not is_searching and (found := search.solve(chosen, strict=False)):
            return found
        return search.best(chosen, restarts)

    def following(self, found: Subset) -> "_Pass":
        terms = tuple(self.basis.terms[column] for column in found.chosen)
        estimate = Helmholtz.from_terms(terms, self.basis.reducing, found.coefficients)
        estimate = estimate.replace(chosen_density_limit=self.region.density_limit)
        count = len(self._nuisance_names)
        kept = [*range(count), *(count + column for column in found.chosen)]
        matrix, target = self._measured.columns(kept)
        steps = Linear(matrix[:, :count], target - matrix[:, count:] @ found.coefficients).solved()
        known = {name: one.value for x in self.data for name, one in x.nuisances.items()}
        known |= self.nuisances
        nuisances = {
            name: known[name] + x for name, x in zip(self._nuisance_names, steps, strict=True)
        }
        loose = np.pad(self._likeness.columns(found.chosen).matrix, ((0, 0), (count, 0)))
        leverage = np.sum(np.linalg.qr(np.vstack([matrix, loose]))[0] ** 2, axis=1)
        used = dict.fromkeys(self._factors, 0.0)
        parts = np.split(leverage, np.cumsum([len(one) for one in self.data]))
        for one, part in zip(self.data, parts, strict=False):
            used[_group(one)] += float(part.sum())
        return replace(self, estimate=estimate, terms=terms, nuisances=nuisances, used=used)

    def recentred(self) -> "_Pass":
        """Reduced by the estimate's own critical point, if the data are near enough to tell it."""
        (Tc, rhoc), region = self.dome.critical, self.region
        if not region.has_liquid and not ((1.1 * Tc > region.T) & (region.rho > rhoc)).any():
            return self
        return replace(self, sketch=sketch_of(self.bare, self.sample, rounded(self.dome.critical)))

    def has_settled(self, before: "_Pass") -> bool:
        change = np.concatenate(self._misses) - np.concatenate(before._misses)
        return bool(np.nanmedian(np.abs(change)) < 0.05 * self.scatter)

    def selection(self, data: Sequence[Measurements]) -> Selection:
        found = self.subset(is_searching=False)
        last, chosen = self.following(found), found.chosen
        held = self._held.take(np.arange(len(self.fixed), len(self._held.target)))
        rows = held.columns(chosen)
        if not self._behaves_unaided(found):
            loose = self._likeness.columns(chosen).compressed()
            pressed = self._bounds.take(found.active).columns(chosen)
            # The last row of a triangle is what no coefficient can mend.
            rows = Linear.stacked([rows, loose.take(np.arange(len(chosen))), pressed])
        placed, _ = last._placed(data)
        weighed = [
            replace(one, nominal=nominal_uncertainty(one) * self._factors[_group(one)])
            if self._factors[_group(one)] != 1
            else one
            for one in placed
        ]
        return Selection(
            last.estimate,
            Restraints(tuple(last.estimate.units), *rows.times(self.scatter)),
            last.nuisances,
            [with_soft_rows(one, last.model, last.dome) for one in weighed],
            replace(self.region, dome=last.dome),
            self.sketch,
        )

    def _behaves_unaided(self, found: Subset) -> bool:
        """Whether plain least squares breaks no bound, and strays little more from the sketch."""
        plain = self._search(self._data_rows, self._held).solve(found.chosen)
        if plain is None or plain.active.size:
            return False
        loose = self._likeness.columns(found.chosen)
        strays, least = (np.sum(loose.misses(one.coefficients) ** 2) for one in (plain, found))
        return bool(strays < least + 2)


def _group(data: Measurements) -> str:
    """Sets of one group keep the weights against each other that the user gave them."""
    return "" if has_uncertainty(data) else "p-v-T" if is_volumetric(data) else data.quantity
