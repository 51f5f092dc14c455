"""The virial series in pressure, each coefficient a chosen sum of powers of 1/T."""

from functools import partial

import numpy as np

from amagat.models.base import Equation, Isotherm, LinearVirial
from amagat.models.empirical.power_series import horner
from amagat.models.empirical.virial_terms import (
    Terms,
    checked_terms,
    named_exponents,
    series_latex,
    unit_power,
)
from amagat.numerics.arrays import Array
from amagat.numerics.implicit import implicit_jet
from amagat.numerics.jet import Jet, Operand, log1p, value_of

Polynomial = dict[int, Operand]  # coefficients by degree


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
    def options(self) -> dict[str, object]:
        return {"terms": self.powers}

    def _excess(self, T: Operand) -> Polynomial[Operand]:
        """Z − 1 as a polynomial in x"""
        series: Polynomial[Operand] = {}
        for name, (n, t) in self.exponents.items():
            term = self[name] * self.gas_constant ** (n - 1) * T ** (n - 1 - t)
            series[n] = series.get(n, 0.0) + term
        return series

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        series = self._excess(T)
        plain, density = {n: value_of(c) for n, c in series.items()}, value_of(rho)
        root = _root(plain, density)
        if isinstance(rho, Jet):
            slope = _slope(plain, density, root)
            x = implicit_jet(root, partial(_residual, series, rho), slope, rho.limit)
        else:
            x = root
        excess = horner(series, x)
        # αʳ = ln φ − (Z − 1) + ln Z
        return horner({n: c / n for n, c in series.items()}, x) - excess + log1p(excess)

    def first_density(self, T: Array, ideal_density: Array) -> Array:
        return ideal_density / (1 + horner(self._excess(T), ideal_density))

    def isotherm(self, T: Array) -> Isotherm:
        series = self._excess(T)

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            x = _root(series, rho)
            return x, (1 + horner(series, x)) / _slope(series, rho, x)

        return pressure_and_stiffness

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        # The volume is linear in the constants, so even the ideal gas is a fair start.
        ideal = dict.fromkeys(self.units, 0.0)
        second = {name: term for name, term in self.exponents.items() if term[0] == 1}
        fitted = linear([*second.values(), (2, 0), (2, 1)])
        return [ideal, ideal | dict(zip(second, fitted, strict=False))]


def _slope(series: Polynomial[Operand], rho: Operand, x: Operand) -> Operand:
    return 1 - rho * horner({n - 1: n * c for n, c in series.items()}, x)


def _residual(series: Polynomial[Operand], rho: Operand, x: Operand) -> Operand:
    return x - rho * (1 + horner(series, x))


def _root(series: Polynomial[Array], rho: Array) -> Array:
    """x = ρ·Z(x), on the branch that starts from the ideal gas."""
    x = 0 * rho
    with np.errstate(all="ignore"):
        for _ in range(30):
            slope = _slope(series, rho, x)
            step = _residual(series, rho, x) / np.where(np.real(slope) > 0, slope, np.nan)
            x = x - step
            if not (moving := np.abs(step) > 1e-10 * np.abs(x)).any():
                break
    return np.where(~moving & (np.real(x) >= 0), x, np.nan)
