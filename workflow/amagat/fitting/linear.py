"""The linear virial problem, which gives starting values and shows what terms the data support."""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from string import ascii_uppercase
from typing import Any

import numpy as np

from amagat.fitting.measurements import Measurements
from amagat.fitting.weights import sigmas
from amagat.models.virial import Virial
from amagat.quantities import VOLUMETRIC
from amagat.thermo.model import Model

Terms = Sequence[tuple[int, float]]

_MOST_ROWS = 2000
_TYPICAL_DENSITY = 5e3  # mol/m³, to bring the columns to like sizes
_TYPICAL_COVOLUME = 4e-5  # m³/mol, for data that are blind to the constant part of B
_MOST_POWERS = (5, 4, 3, 3, 2, 2)  # of 1/T, in B, C, D, …
_FINEST = 1e-6  # no term is added to explain less than this fraction of the values


class LinearProblem:
    """Weighted rows of αʳ = Σ k·ρᵈ·T⁻ᵗ.

    They are exact for p-v-T data, B and C. Any other quantity is linearised about the ideal gas.
    """

    def __init__(self, model: Model, data: Sequence[Measurements]) -> None:
        self.model = model
        self.data = [one.take(one.sample_rows(_MOST_ROWS)) for one in data]
        self.temperatures = np.concatenate([one.temperatures for one in self.data])
        self.typical_temperature = float(self.temperatures.mean())
        self.sigmas = [sigmas(one) for one in self.data]

    def __call__(self, terms: Terms) -> list[float]:
        matrix, target, scales = self.rows(terms)
        prior = np.array([_TYPICAL_COVOLUME * (term == (1, 0)) for term in terms]) / scales
        solution = prior + np.linalg.lstsq(matrix, target - matrix @ prior, rcond=1e-11)[0]
        return list(np.where(matrix.any(axis=0) | (prior != 0), solution, 0) * scales)

    def rows(self, terms: Terms) -> tuple[Any, Any, Any]:
        """The matrix and target, and the k that one unit of each column stands for."""
        scales = np.array([self.typical_temperature**t / _TYPICAL_DENSITY**d for d, t in terms])
        parts = [self._rows(*pair, terms) for pair in zip(self.data, self.sigmas, strict=True)]
        matrix = np.concatenate([part[0] for part in parts]) * scales
        target = np.concatenate([part[1] for part in parts])
        usable = np.isfinite(target) & np.isfinite(matrix).all(axis=1)
        return matrix[usable], target[usable], scales

    def _rows(self, data: Measurements, sigma: Any, terms: Terms) -> tuple[Any, Any]:
        if data.quantity in (*VOLUMETRIC, "p"):
            T, Z = data.conditions["T"], data.compression_factors(self.model, ideal_reference=True)
            p = data.conditions.get("p", data.values)
            rho = p / (Z * self.model.conventions.gas_constant * T)
            weight = data.values / (sigma * Z)
            columns = np.array([d * weight * rho**d * T**-t for d, t in terms])
            return columns.T, weight * (Z - 1)
        names = [f"{ascii_uppercase[d]}{int(t) if t == int(t) else t}" for d, t in terms]
        series = Virial(_by_letter(terms)).with_constants(dict.fromkeys(names, 0.0))
        ideal = Model(series, self.model.conventions, self.model.ideal_gas)
        if data.quantity in ("p_sat", "T_inversion"):  # the ideal gas has neither
            return np.empty((0, len(terms))), np.empty(0)
        values, gradient = ideal.gradient(data.predict, names)
        return (gradient / sigma).T * [d for d, _ in terms], (data.values - values) / sigma


def _by_letter(terms: Terms) -> dict[str, list[float]]:
    letters: dict[str, list[float]] = {}
    for d, t in terms:
        letters.setdefault(ascii_uppercase[d], []).append(t)
    return letters


def supported_terms(model: Model, data: Sequence[Measurements]) -> list[dict[str, list[float]]]:
    """Choices of virial terms, best first by BIC.

    Each coefficient has the powers 0, 1, … of 1/T: no more than there are isotherms, nor than the
    coefficient before it has. Terms that the data cannot see are left out.
    """
    problem = LinearProblem(model, data)
    pooled = Measurements("", "T", {"T": problem.temperatures}, problem.temperatures)
    isotherms = len(pooled.isotherms()[0])
    every = [(d, t) for d, most in enumerate(_MOST_POWERS, 1) for t in range(most)]
    matrix, target, _ = problem.rows(every)
    norms = np.linalg.norm(matrix, axis=0)
    degrees = np.array([d for d, _ in every])
    visible = norms > 1e-10 * np.array([norms[degrees == d].max() for d in degrees])
    count = len(target)
    signal = np.concatenate(
        [m.values / s for m, s in zip(problem.data, problem.sigmas, strict=True)]
    )
    floor = _FINEST**2 * float(signal @ signal)
    scores: dict[tuple[int, ...], float] = {}
    sizes = range(min(isotherms, max(_MOST_POWERS)), -1, -1)
    for counts in combinations_with_replacement(sizes, len(_MOST_POWERS)):
        chosen = tuple(i for i, (d, t) in enumerate(every) if t < counts[d - 1] and visible[i])
        size = len(chosen)
        if not size or chosen in scores or size > max(count // 2, min(2, count - 1)):
            continue
        columns = matrix[:, chosen] / norms[list(chosen)]
        solution, _, rank, _ = np.linalg.lstsq(columns, target, rcond=1e-7)
        if rank == size:
            squares = float(np.sum((columns @ solution - target) ** 2)) + floor
            # BIC, with the small-sample factor of AICc
            penalty = size * max(np.log(count), 2) * count / max(count - size - 1, 1)
            scores[chosen] = count * np.log(squares) + penalty
    return [
        _by_letter([every[i] for i in chosen]) for chosen in sorted(scores, key=scores.__getitem__)
    ]
