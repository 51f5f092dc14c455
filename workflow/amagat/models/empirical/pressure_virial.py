"""The virial series in pressure, each coefficient a chosen sum of powers of 1/T."""

from typing import Any

import numpy as np

from amagat.models.base import Equation, Isotherm, LinearVirial
from amagat.models.empirical.power_series import horner
from amagat.models.empirical.virial import (
    Terms,
    checked_terms,
    named_exponents,
    series_latex,
    unit_power,
)
from amagat.numerics.jet import Jet, value_of

Polynomial = dict[int, Any]  # coefficients by degree


class PressureVirial(Equation):
    """pv = RT + B·p + C·p² + …, with B = Σ Bₜ·T⁻ᵗ: the constant C2 multiplies p²/T².

    The series gives the Gibbs energy. Its Helmholtz energy needs the pressure at a given density,
    found here as x = p/RT, and is NaN at a density that no pressure reaches.
    """

    name = "pressure-virial"
    title = "Virial series in pressure"
    empirical = True
    has_liquid = False

    def __init__(self, terms: Terms = {"B": (0, 1, 2), "C": (1, 2, 3)}) -> None:
        super().__init__()
        self.powers = checked_terms(terms)
        self.exponents = named_exponents(self.powers)
        self.units = {
            name: f"m^3{unit_power('K', t)}/"
            + (f"(mol{unit_power('Pa', n - 1)})" if n > 1 else "mol")
            for name, (n, t) in self.exponents.items()
        }
        self.latex = "\n".join(series_latex("pv = RT", "p", self.powers))

    @property
    def options(self) -> dict[str, Any]:
        return {"terms": self.powers}

    def _excess(self, T: Any) -> Polynomial:
        """Z − 1 as a polynomial in x"""
        series: Polynomial = {}
        for name, (n, t) in self.exponents.items():
            term = self[name] * self.gas_constant ** (n - 1) * T ** (n - 1 - t)
            series[n] = series.get(n, 0.0) + term
        return series

    def helmholtz(self, T: Any, rho: Any) -> Any:
        series = self._excess(T)
        x = _root({n: value_of(c) for n, c in series.items()}, value_of(rho))
        if isinstance(rho, Jet):  # each Newton step doubles the number of exact derivatives
            for _ in range(max(rho.limit).bit_length()):
                x = x - _miss(series, rho, x) / _slope(series, rho, x)
        excess = horner(series, x)
        # αʳ = ln φ − (Z − 1) + ln Z
        return horner({n: c / n for n, c in series.items()}, x) - excess + np.log1p(excess)

    def first_density(self, T: Any, ideal_density: Any) -> Any:
        return ideal_density / (1 + horner(self._excess(T), ideal_density))

    def isotherm(self, T: Any) -> Isotherm:
        series = self._excess(T)

        def pressure_and_stiffness(rho: Any) -> tuple[Any, Any]:
            x = _root(series, rho)
            return x, (1 + horner(series, x)) / _slope(series, rho, x)

        return pressure_and_stiffness

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        # The volume is linear in the constants, so even the ideal gas is a fair start.
        ideal = dict.fromkeys(self.units, 0.0)
        second = {name: term for name, term in self.exponents.items() if term[0] == 1}
        fitted = linear([*second.values(), (2, 0), (2, 1)])
        return [ideal, ideal | dict(zip(second, fitted, strict=False))]


def _slope(series: Polynomial, rho: Any, x: Any) -> Any:
    return 1 - rho * horner({n - 1: n * c for n, c in series.items()}, x)


def _miss(series: Polynomial, rho: Any, x: Any) -> Any:
    return x - rho * (1 + horner(series, x))


def _root(series: Polynomial, rho: Any) -> Any:
    """x = ρ·Z(x), on the branch that starts from the ideal gas."""
    x = 0 * rho
    with np.errstate(all="ignore"):
        for _ in range(30):
            slope = _slope(series, rho, x)
            step = _miss(series, rho, x) / np.where(np.real(slope) > 0, slope, np.nan)
            x = x - step
            if not (moving := np.abs(step) > 1e-10 * np.abs(x)).any():
                break
    return np.where(~moving & (np.real(x) >= 0), x, np.nan)
