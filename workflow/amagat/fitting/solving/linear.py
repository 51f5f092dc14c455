"""The linear virial problem, which gives starting values and shows what terms the data support."""

from collections.abc import Mapping, Sequence
from string import ascii_uppercase

import numpy as np

from amagat.fitting.data.measurements import Measurements, all_temperatures
from amagat.fitting.data.weights import grouped_errors, sigmas
from amagat.models.empirical.virial import Virial
from amagat.models.empirical.virial_mixture import VirialMixture
from amagat.numerics.arrays import Array, Numbers
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable
from amagat.thermo.observables.volumetric import AmagatUnits

Terms = Sequence[tuple[int, float]]

_MOST_ROWS = 2000
_TYPICAL_DENSITY = 5e3  # mol/m³, to bring the columns to like sizes
_TYPICAL_COVOLUME = 4e-5  # m³/mol, for data that are blind to the constant part of B


def is_linear(data: Sequence[Measurements]) -> bool:
    """Return whether the linear problem is exact for these data."""
    return all(one.observable.is_linear for one in data)


def by_letter(terms: Terms) -> dict[str, list[float]]:
    letters: dict[str, list[float]] = {}
    for d, t in terms:
        letters.setdefault(ascii_uppercase[d], []).append(t)
    return letters


class LinearProblem:
    """Weighted rows of αʳ = Σ k·ρᵈ·T⁻ᵗ.

    They are exact for p-v-T data, B and C. Any other quantity is linearised about the virial
    series with the constants `about`, which is the ideal gas if there are none.
    """

    def __init__(
        self, model: Model, data: Sequence[Measurements], about: Mapping[str, float] = {}
    ) -> None:
        self.model, self.about = model, about
        self.data = [one.take(one.sample_rows(_MOST_ROWS)) for one in data]
        self.typical_temperature = float(all_temperatures(self.data).mean())
        self.sigmas = [sigmas(one) for one in self.data]

    def __call__(self, terms: Terms) -> list[float]:
        matrix, target, scales = self.rows(terms)
        prior = np.array([_TYPICAL_COVOLUME * (term == (1, 0)) for term in terms]) / scales
        solution = prior + np.linalg.lstsq(matrix, target - matrix @ prior, rcond=1e-11)[0]
        return list(np.where(matrix.any(axis=0) | (prior != 0), solution, 0) * scales)

    def rows(
        self, terms: Terms, further: Sequence[Sequence[Array]] = ()
    ) -> tuple[Array, Array, Array]:
        """Return the matrix and target, and the k that one unit of each term's column stands for.

        The matrix ends with the `further` columns, each a list of parts by data set.
        """
        scales = np.array([self.typical_temperature**t / _TYPICAL_DENSITY**d for d, t in terms])
        parts = [self._rows(*pair, terms) for pair in zip(self.data, self.sigmas, strict=True)]
        matrix = np.concatenate([part[0] for part in parts]) * scales
        target = np.concatenate([part[1] for part in parts])
        lengths = [len(part[1]) for part in parts]
        for column in further:
            pieces = [piece[:length] for piece, length in zip(column, lengths, strict=True)]
            matrix = np.column_stack([matrix, np.concatenate(pieces)])
        if shared := grouped_errors([x for x, n in zip(self.data, lengths, strict=True) if n]):
            matrix, target = shared.whitened(matrix), shared.whitened(target)
        usable = np.isfinite(target) & np.isfinite(matrix).all(axis=1)
        return matrix[usable], target[usable], scales

    def nuisances(self) -> list[list[Array]]:
        """Return the column of each nuisance, and of each constant of a fitted ideal gas."""
        slopes = [one.nuisance_slopes(one.values) | self._ideal_slopes(one) for one in self.data]
        return [
            [own.get(name, 0) / sigma for own, sigma in zip(slopes, self.sigmas, strict=True)]
            for name in dict.fromkeys(name for own in slopes for name in own)
        ]

    def _ideal_slopes(self, data: Measurements) -> dict[str, Array]:
        names = list(self.model.ideal_constants)
        if not names or is_linear([data]):
            return {}
        terms = [(d, t) for d in range(1, 8) for t in range(6)]
        _, gradient = self._reference(terms, data).gradient(data.predict, names)
        # About the ideal gas μ is zero, whatever its heat capacity.
        return dict(zip(names, gradient, strict=True)) if np.nan_to_num(gradient).any() else {}

    def _reference(self, terms: Terms, data: Measurements) -> Model:
        """Return the virial series about which the data are linearised.

        A mixture is taken row by row as the pure fluid that it is at that composition.
        """
        series, model = Virial(by_letter(terms)), self.model.under(data.conditions)
        constants: dict[str, Numbers] = {name: self.about.get(name, 0.0) for name in series.units}
        if self.about and isinstance(model.formula, VirialMixture) and model.fractions:
            own = model.formula.coefficients(model.fractions)
            constants = {name: own.get(term, 0.0) for name, term in series.exponents.items()}
        return Model(series.with_constants(constants), model.conventions, model.ideal_gas)

    def common_scale(self) -> list[Array]:
        """Return the column of one factor on all the data."""
        return [one.values / sigma for one, sigma in zip(self.data, self.sigmas, strict=True)]

    def _rows(self, data: Measurements, sigma: Array, terms: Terms) -> tuple[Array, Array]:
        if data.observable.is_pvT:
            return self._volumetric_rows(data, sigma, terms)
        if not data.observable.has_ideal_value:
            return np.empty((0, len(terms))), np.empty(0)
        names = [f"{ascii_uppercase[d]}{int(t) if t == int(t) else t}" for d, t in terms]
        data = data.observed_as(observable("B")) if data.quantity == "B12" else data
        reference = self._reference(terms, data)
        values, gradient = reference.gradient(data.predict, names)
        linear = sum(reference.formula[n] * slope for n, slope in zip(names, gradient, strict=True))
        target = data.values - values + linear
        return (gradient / sigma).T * [d for d, _ in terms], target / sigma

    def _volumetric_rows(
        self, data: Measurements, sigma: Array, terms: Terms
    ) -> tuple[Array, Array]:
        conventions = self.model.conventions
        T, rho, Z = data.states(self.model, ideal_reference=True)
        columns = np.array([d * rho**d * T**-t for d, t in terms])
        if isinstance(data.observable, AmagatUnits) and not data.observable.is_ideal:
            # Z is then the true Z over that of the reference state.
            T0, p0 = data.observable.reference_state(conventions)
            rho0 = p0 / (conventions.gas_constant * T0)
            columns -= np.outer([d * rho0**d * T0**-t for d, t in terms], Z)
        weight = data.values / (sigma * Z)
        return (columns * weight).T, weight * (Z - 1)
