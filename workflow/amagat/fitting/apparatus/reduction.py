"""The classic reduction: the apparatus, fitted with a virial series of its own for each isotherm.

It needs no equation of state. So it starts a fit, and shows faults that are the apparatus's alone.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from amagat.fitting.apparatus.series import MOST_SERIES, composition, series_rows
from amagat.fitting.data.measurements import Measurements, all_temperatures
from amagat.fitting.data.weights import sigmas
from amagat.numerics.arrays import Array, Indices
from amagat.numerics.least_squares import column_norms
from amagat.thermo.observables.nuisance import Nuisance

_MOST_COEFFICIENTS = 8
_MOST_STEPS = 20
_LONGEST_STEP = 0.2  # of an unknown's value
_SIGNIFICANT = 2.0  # standard errors, for a series' last coefficient


@dataclass(frozen=True, eq=False)
class Reduction:
    """p = ρRT·(1 + Bρ + Cρ² + …), with the best coefficients at the data's present densities."""

    data: Sequence[Measurements]
    series: Sequence[Indices]  # the rows of each isotherm, at one composition
    orders: Indices  # how many coefficients each has
    values: Mapping[str, float] = field(default_factory=dict)  # of the unknowns, once they move

    @cached_property
    def unknowns(self) -> dict[str, Nuisance]:
        return {
            name: replace(one, value=self.values.get(name, one.value))
            for data in self.data
            for name, one in data.nuisances.items()
        }

    @cached_property
    def density(self) -> Array:
        return np.concatenate([one.conditions["rho"] for one in self.data])

    @cached_property
    def sigma(self) -> Array:
        return np.concatenate([sigmas(one) for one in self.data])

    @cached_property
    def pressure(self) -> Array:
        """The pressure of each row, less the gauge's zero if that is fitted."""
        return np.concatenate([x.values - x.scale_and_offset(self.values)[1] for x in self.data])

    @cached_property
    def _RT(self) -> Array:
        return self.data[0].conventions.gas_constant * all_temperatures(self.data)

    @cached_property
    def _designs(self) -> list[tuple[Array, Array]]:
        """The weighted columns of each series' coefficients, with their pseudo-inverse."""
        weight, designs = self.density * self._RT / self.sigma, []
        for rows, order in zip(self.series, self.orders, strict=True):
            powers, top = np.arange(1, order + 1), self.density[rows].max()
            columns = weight[rows, None] * (self.density[rows, None] / top) ** powers
            designs.append(
                (columns * top**powers, np.linalg.pinv(columns) / top ** powers[:, None])
            )
        return designs

    @cached_property
    def _excess(self) -> Array:
        return (self.pressure - self.density * self._RT) / self.sigma

    @cached_property
    def coefficients(self) -> list[Array]:
        """B, C, … of each series"""
        pairs = zip(self.series, self._designs, strict=True)
        return [inverse @ self._excess[rows] for rows, (_, inverse) in pairs]

    def unexplained(self, columns: Array) -> Array:
        """Return the part of weighted columns that no change in the coefficients can match."""
        left = columns.copy()
        for rows, (design, inverse) in zip(self.series, self._designs, strict=True):
            left[rows] -= design @ (inverse @ columns[rows])
        return left

    @cached_property
    def residuals(self) -> Array:
        """(obs − calc)/σ"""
        return self.unexplained(self._excess)

    @cached_property
    def stiffness(self) -> Array:
        """∂p/∂ρ"""
        slope = np.empty(len(self.density))
        for rows, own in zip(self.series, self.coefficients, strict=True):
            terms = np.append(1, own * np.arange(2, len(own) + 2))
            slope[rows] = np.polynomial.polynomial.polyval(self.density[rows], terms)
        return slope * self._RT

    @cached_property
    def jacobian(self) -> Array:
        """The derivatives of calc/σ by the unknowns (rows × unknowns), at fixed coefficients."""
        ends = np.cumsum([len(one) for one in self.data])
        columns = {name: np.zeros(ends[-1]) for name in self.unknowns}
        for one, end in zip(self.data, ends, strict=True):
            rows = slice(end - len(one), end)
            here = one.observed_as(replace(one.instrument, stiffness=self.stiffness[rows]))
            for name, slope in here.nuisance_slopes(one.values).items():
                columns[name][rows] = slope / self.sigma[rows]
        return np.reshape(list(columns.values()), (len(columns), ends[-1])).T

    @property
    def freedom(self) -> int:
        return len(self.density) - len(self.unknowns) - int(self.orders.sum())

    @cached_property
    def scatter(self) -> float:
        rounding = 1e-10 * np.mean(self.pressure / self.sigma)
        return float(
            np.hypot(np.linalg.norm(self.residuals), rounding) / max(self.freedom, 1) ** 0.5
        )

    @property
    def relative_scatter(self) -> float:
        return self.scatter * float(np.median(self.sigma / self.pressure))

    def studentised(self, row: int) -> float:
        """Return how far a reading lies from what the others give, in their standard deviations."""
        own = self.unexplained(np.eye(1, len(self.density), row)[0])
        free = self.unexplained(self.jacobian / column_norms(self.jacobian))
        own -= free @ np.linalg.lstsq(free, own)[0]
        gain = float(own @ self.residuals) ** 2 / max(float(own @ own), 1e-6)
        others = self.scatter**2 * self.freedom - gain
        return float(np.sqrt(gain * (self.freedom - 1) / max(others, 1e-6 * gain)))

    @cached_property
    def _linearised(self) -> tuple[Array, Array]:
        """Gauss-Newton's step in the unknowns, and L with L·Lᵀ their covariance."""
        unknowns = self.unknowns.values()
        pull = np.array([1 / one.uncertainty for one in unknowns])
        gaps = np.nan_to_num([one.stated - one.value for one in unknowns])
        matrix = np.vstack([self.unexplained(self.jacobian) / self.scatter, np.diag(pull)])
        norms = np.hypot(np.linalg.norm(self.jacobian, axis=0) / self.scatter, pull)
        left, singular, right = np.linalg.svd(matrix / norms, full_matrices=False)
        factor = right.T / np.maximum(singular, 1e-12) / norms[:, None]
        target = left.T @ np.append(self.residuals / self.scatter, pull * gaps)
        return factor @ (target * (singular > 1e-9)), factor

    @property
    def errors(self) -> dict[str, float]:
        """The standard error of each unknown."""
        return dict(zip(self.unknowns, np.linalg.norm(self._linearised[1], axis=1), strict=True))

    @cached_property
    def coefficient_errors(self) -> list[Array]:
        """The standard errors of each series' coefficients, from the scatter and the apparatus."""
        shared = self.jacobian @ self._linearised[1]
        return [
            np.linalg.norm(np.hstack([inverse * self.scatter, inverse @ shared[rows]]), axis=1)
            for rows, (_, inverse) in zip(self.series, self._designs, strict=True)
        ]

    def solved(self, orders: Indices) -> "Reduction":
        found = replace(self, orders=orders)
        factors = [one.unit != "Pa" and not one.has_prior for one in self.unknowns.values()]
        for _ in range(_MOST_STEPS):
            values = np.array([one.value for one in found.unknowns.values()])
            step, factor = found._linearised
            if (np.abs(step) <= 1e-3 * np.linalg.norm(factor, axis=1)).all():
                break
            step = step / max(
                1, np.max(np.abs(step[factors] / values[factors]), initial=0) / _LONGEST_STEP
            )
            found = found._at(dict(zip(found.unknowns, values + step, strict=True)))
        return found

    def longer(self) -> "Reduction":
        """Solve with one more coefficient where there is room, to show the error of truncation."""
        found = self.solved(np.minimum(self.orders + 1, np.maximum(self.room, self.orders)))
        return found if found.freedom > 1 else self

    def _at(self, values: Mapping[str, float]) -> "Reduction":
        return replace(self, data=[one.calibrated(values) for one in self.data], values=values)

    @cached_property
    def room(self) -> Indices:
        """The most coefficients that each series can fix, beside the unknowns that it alone has."""
        has = np.array([self.jacobian[rows].any(axis=0) for rows in self.series])
        own = np.sum(has & (has.sum(axis=0) == 1), axis=1)
        return np.maximum([len(np.unique(self.density[rows])) for rows in self.series] - own, 0)


def reduce(data: Sequence[Measurements]) -> Reduction | None:
    """Reduce with as many coefficients as the data support. Return None without isotherms."""
    # A scale on the pressures could not be told from one on the densities.
    data = [replace(x.observed(), systematic=tuple(set(x.systematic) - {"scale"})) for x in data]
    if not all(map(len, data)) or len(series := series_rows(data)) > MOST_SERIES:
        return None
    trials = [Reduction(data, series, np.zeros(len(series), int))]
    most = trials[0].room - (trials[0].room > 1)
    for order in range(1, min(_MOST_COEFFICIENTS, most.max()) + 1):
        trial = trials[-1].solved(np.minimum(most, order))
        if trial.freedom < 1 or min(map(criterion, trials[-2:])) > min(map(criterion, trials)):
            break
        trials.append(trial)
    if len(trials) == 1:
        return None
    best = min(trials[1:], key=criterion)
    while True:  # the thinner isotherms need fewer
        pairs = zip(best.coefficients, best.coefficient_errors, strict=True)
        idle = [len(own) > 2 and abs(own[-1]) < _SIGNIFICANT * error[-1] for own, error in pairs]
        if not any(idle):
            return best
        best = best.solved(best.orders - np.array(idle))


def reduced_isotherms(data: Measurements, coefficients: int | None = None) -> pd.DataFrame:
    """Return B and C of each isotherm, in SI.

    Their errors count the apparatus and the terms left out.
    """
    rows, found = [], reduce([data])
    if found and coefficients:
        found = found.solved(np.minimum(found.room, coefficients))
    if found and found.freedom > 0:
        longer = found if coefficients else found.longer()
        for number, series in enumerate(found.series):
            own = found.data[0].take(series)
            row = {"T": own.temperatures.mean()} | {k: x[0] for k, x in composition(own).items()}
            row |= {"points": len(own), "coefficients": found.orders[number], "note": ""}
            values, others = found.coefficients[number], longer.coefficients[number]
            for index, letter in enumerate("BC"[: len(values)]):
                errors = (one.coefficient_errors[number][index] for one in (found, longer))
                error = np.hypot(max(errors), others[index] - values[index])
                row |= {letter: values[index], f"u({letter})": error}
            rows.append(row)
    frame = pd.DataFrame(rows)
    return frame.assign(**{name: np.nan for name in ("T", "B", "C") if name not in frame})


def criterion(reduction: Reduction) -> float:
    """Return Akaike's criterion, corrected for small samples (AICc)."""
    points, freedom = len(reduction.density), max(reduction.freedom, 1)
    penalty = 2 * (points - freedom) * points / max(freedom - 1, 0.5)
    return float(points * np.log(reduction.scatter**2 * freedom) + penalty)
