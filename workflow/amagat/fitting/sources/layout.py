"""Which source each row is from, which rows repeat others, and how a source may be wrong."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from amagat.core.quantities import SATURATED
from amagat.fitting.data.measurements import Measurements, take_rows
from amagat.fitting.data.weights import has_uncertainty, nominal_uncertainty
from amagat.numerics.arrays import Array, Indices, Mask

_FEWEST_COMPILED = 3  # sources of one quantity, from which the data are taken for a compilation
# How far laboratories typically lie apart, as a fraction, by quantity and whether it is a liquid's
_USUAL_BIAS = {
    ("p-v-T", True): 5e-4,
    ("p-v-T", False): 2e-3,
    ("rho_liquid", False): 1e-3,
    ("rho_vapour", False): 1e-2,
    ("p_sat", False): 3e-3,
    **{(name, is_liquid): 1e-2 for name in ("cp", "cv") for is_liquid in (True, False)},
    **{("w", is_liquid): 1e-3 for is_liquid in (True, False)},
}
_AS_FINE_AS_DENSITY = (*SATURATED, "w")  # as a rule; the nominal σ of these is ten times as large
_FINER = 0.1
_SAME_T, _SAME_OTHER = 2e-4, 1e-3  # fractions within which two rows are of one state
_TILT, _BEND = 0.6, 0.3  # of a source's error across its range, beside its bias
_WIDE_T, _WIDE_OTHER = 0.08, 0.5  # relative spreads of a range that shows a whole tilt


class Population(NamedTuple):
    """Sources that are expected to err alike. Sizes are in units of their rows' nominal σ."""

    is_stated: bool  # the σ are the user's
    usual_scatter: float  # beside that of the other populations
    usual_bias: float  # NaN if nothing is known of it


@dataclass(frozen=True, eq=False)
class Layout:
    """The rows are those of some data sets, one set after another."""

    populations: Sequence[Population]  # the first sets the scale of the others
    population: Indices  # of each source
    source: Indices  # of each row, as are all that follow
    weight: Array  # the user's
    share: Array  # 1/n for each of n readings of one state
    original: Indices  # the first row that says exactly the same
    shapes: Array  # rows × the ways in which its source may be wrong; none for a lone source
    order: Indices  # puts each source's neighbouring states side by side
    is_compiled: bool = False  # some quantity has enough sources to show what is typical

    @classmethod
    def of(cls, data: Sequence[Measurements]) -> "Layout":
        """Take each observer's values of a quantity for a source, or else each data set's."""
        keys: list[_Key] = []
        index = []
        for own, numbers in map(_source_keys, data):
            index.append(len(keys) + numbers)
            keys += own
        original = _originals(data)
        # A copy belongs to the source of its original, so a source of copies alone drops out.
        used, index_of_used = np.unique(np.concatenate(index)[original], return_inverse=True)
        names: dict[_Key, int] = {}
        source = np.array([names.setdefault(keys[n], len(names)) for n in used])[index_of_used]
        counts = Counter(key.kind for key in names)
        is_compiled = max(counts.values()) >= _FEWEST_COMPILED
        populations, population = _populations(list(names), is_compiled)
        is_compared = np.array([is_compiled or counts[key.kind] > 1 for key in names])[source]
        is_compared &= _by_row(data, [one.apparatus is None for one in data]) > 0
        states = np.concatenate(list(map(_states, data)))
        share = _shares(data, source, original)
        shapes = _shapes(source, states, share) * is_compared[:, None]
        return cls(
            populations,
            population,
            source,
            _by_row(data, [one.weight for one in data]),
            share,
            original,
            shapes if is_compared.any() else shapes[:, :0],
            _neighbours_first(data, source, states),
            is_compiled,
        )

    @classmethod
    def pooled(cls, data: Sequence[Measurements]) -> "Layout":
        """Take all the rows of a quantity for one source, whose errors are independent."""
        keys = [_key(one, "", False) for one in data]
        keys = [key._replace(kind="") if key.is_stated else key for key in keys]
        names, rows = list(dict.fromkeys(keys)), np.arange(sum(map(len, data)))
        source = np.repeat([names.index(key) for key in keys], list(map(len, data)))
        weight, none = _by_row(data, [one.weight for one in data]), np.empty((len(rows), 0))
        return cls(
            *_populations(names, False), source, weight, np.ones(len(rows)), rows, none, rows
        )

    @property
    def is_copy(self) -> Mask:
        """Whether each row repeats an earlier one exactly."""
        found: Mask = self.original != np.arange(len(self.original))
        return found

    @cached_property
    def is_compared(self) -> Mask:
        """Whether each source has others beside it, so that its bias can be told."""
        return self.sums(np.abs(self.shapes).sum(axis=1)) > 0

    @property
    def is_stated(self) -> Mask:
        """Whether each source's σ are the user's."""
        return np.array([one.is_stated for one in self.populations])[self.population]

    def sample(self, most: int) -> tuple["Layout", Indices]:
        """Return the layout of up to `most` rows a population, without copies, and those rows."""
        rows = np.flatnonzero(~self.is_copy)
        owner = self.population[self.source[rows]]
        parts = (rows[owner == number] for number in range(len(self.populations)))
        rows = np.sort(np.concatenate([own[evenly_drawn(self.source[own], most)] for own in parts]))
        place = np.full(len(self.source), -1)
        place[rows] = np.arange(len(rows))
        taken = replace(
            self,
            source=self.source[rows],
            weight=self.weight[rows],
            share=np.bincount(self.original, self.share, len(place))[rows].astype(float),
            original=np.arange(len(rows)),
            shapes=self.shapes[rows],
            order=place[self.order][place[self.order] >= 0],
        )
        return taken, rows

    def sums(self, values: Array) -> Array:
        """Return the sum of the rows' values in each source."""
        return np.bincount(self.source, values, len(self.population)).astype(float)


def evenly_drawn(source: Indices, most: int) -> Indices:
    """Return up to `most` rows, in order. Only the largest sources lose some, drawn at random."""
    rows = np.random.default_rng(0).permutation(len(source))
    rows = rows[np.argsort(source[rows], kind="stable")]
    rank = np.arange(len(rows)) - np.searchsorted(source[rows], source[rows])
    return np.sort(rows[np.argsort(rank, kind="stable")][:most])


def without_copies(data: Sequence[Measurements]) -> list[Measurements]:
    """Return the data sets without the rows that repeat an earlier one exactly."""
    return take_rows(data, np.unique(_originals(data)))


class _Key(NamedTuple):
    label: str
    kind: str
    is_liquid: bool
    is_stated: bool
    nominal: float  # the relative σ that the rows get if they state none; 0 if it is not relative


def _key(data: Measurements, label: str, is_liquid: bool) -> _Key:
    nominal = nominal_uncertainty(data) if label and data.is_relative else 0.0
    return _Key(label, data.observable.kind, is_liquid, has_uncertainty(data), nominal)


def _source_keys(data: Measurements) -> tuple[list[_Key], Indices]:
    """Return the sources of a data set, and which of them each row is from."""
    labels, index = np.unique(data.source_labels, return_inverse=True)
    is_liquid = np.broadcast_to(data.phase == "liquid", len(data)) & (data.pressures is not None)
    mostly = 2 * np.bincount(index, is_liquid) > np.bincount(index)
    keys = [_key(data, str(label), bool(x)) for label, x in zip(labels, mostly, strict=True)]
    return keys, index


def _populations(keys: Sequence[_Key], is_compiled: bool) -> tuple[list[Population], Indices]:
    """Return the populations, with stated uncertainties and p-v-T first, and each source's own."""
    own = [
        _Key("", "", False, True, 0) if key.is_stated else key._replace(label="") for key in keys
    ]
    names = sorted(set(own), key=lambda key: (not key.is_stated, key.kind != "p-v-T", key))

    def population(key: _Key) -> Population:
        usual = _USUAL_BIAS.get((key.kind, key.is_liquid), np.nan) / (key.nominal or np.nan)
        return Population(
            key.is_stated,
            _FINER if key.kind in _AS_FINE_AS_DENSITY else 1.0,
            (1.0 if key.is_stated else usual) if is_compiled else np.nan,
        )

    return list(map(population, names)), np.array([names.index(key) for key in own])


def _by_row(data: Sequence[Measurements], values: Sequence[float]) -> Array:
    return np.repeat(np.array(values, float), list(map(len, data)))


def _originals(data: Sequence[Measurements]) -> Indices:
    """Return for each row the first with the same state, value, uncertainty and weight."""
    kinds: dict[object, list[int]] = {}
    for number, one in enumerate(data):
        # Rows with unknowns of their own, such as a scale, tell something that no other set does.
        kind = (one.name if one.nuisances else "", one.weight, *one.columns, *one.uncertainties)
        kinds.setdefault(kind, []).append(number)
    original = np.arange(sum(map(len, data)))
    places = np.split(original.copy(), np.cumsum([len(one) for one in data]))
    for numbers in kinds.values():
        rows = np.concatenate([places[number] for number in numbers])
        columns = [[*data[n].columns.values(), *data[n].uncertainties.values()] for n in numbers]
        table = np.nan_to_num(np.concatenate(columns, axis=1))
        _, first, index = np.unique(table, axis=1, return_index=True, return_inverse=True)
        original[rows] = rows[first[index.ravel()]]
    return original


def _shares(data: Sequence[Measurements], source: Indices, original: Indices) -> Array:
    """Return 1/n for each row, if its source has n rows at that state."""
    from scipy.spatial import KDTree

    width = max(len(one.conditions) for one in data)
    places = []
    for one in data:
        own = np.zeros((len(one), width + 1))
        for column, (name, values) in enumerate(one.conditions.items()):
            tolerance = _SAME_T if name.startswith("T") else _SAME_OTHER
            own[:, column] = np.arcsinh(np.nan_to_num(values) * 1e12) / tolerance
        # The readings of an apparatus are steps of a run, and none repeats another.
        own[:, -1] = 2 * np.arange(len(one)) * bool(one.apparatus)
        places.append(own)
    rows = np.unique(original)
    points = np.column_stack([np.concatenate(places), 2 * source])[rows]
    readings = np.ones(len(source))
    readings[rows] = KDTree(points).query_ball_point(points, 1, p=np.inf, return_length=True)
    share: Array = 1 / (readings * np.bincount(original, minlength=len(source)))[original]
    return share


def _states(data: Measurements) -> Array:
    """Return the temperature of each row, and its pressure or density if that is a condition."""
    other = data.conditions.get("rho") if data.pressures is None else data.pressures
    T = data.temperatures
    return np.nan_to_num(np.column_stack([T, 0 * T if other is None else other]))


def _shapes(source: Indices, states: Array, share: Array) -> Array:
    """Return a bias, a tilt along each condition, a bend along each, and a twist.

    A source with a narrow range shows only a part of its tilt, and less of its bend.
    """

    def mean(values: Array) -> Array:
        means: Array = np.bincount(source, share * values) / np.bincount(source, share)
        return means[source]

    tilts = []
    for values, wide in zip(states.T, (_WIDE_T, _WIDE_OTHER), strict=True):
        centre = mean(values)
        spread = np.sqrt(mean((values - centre) ** 2))
        tilts.append((values - centre) / np.maximum(np.maximum(spread, wide * abs(centre)), 1e-300))
    x, y = tilts
    bends = [(bend - mean(bend)) * _BEND for bend in (x * x, y * y, np.sqrt(2) * x * y)]
    return np.column_stack([np.ones(len(x)), _TILT * x, _TILT * y, *bends])


def _neighbours_first(data: Sequence[Measurements], source: Indices, states: Array) -> Indices:
    isotherms = np.concatenate([one.isotherms()[1] for one in data])
    compositions = np.concatenate([one.compositions() for one in data])
    return np.lexsort((states[:, 1], isotherms, compositions, source))
