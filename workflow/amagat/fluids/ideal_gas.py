"""The ideal-gas heat capacity, with its exact integrals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from amagat.core.files import Json
from amagat.core.messages import Message, Setting
from amagat.core.units import STANDARD_ATMOSPHERE
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.rounding import significant

# The ideal gas has zero enthalpy and entropy here.
ZERO_TEMPERATURE = 298.15
ZERO_PRESSURE = STANDARD_ATMOSPHERE

HEAT_CAPACITY_UNIT = "J/(mol*K)"
SOME_HEAT_CAPACITY = Setting("ideal_cp", "29.1 J/(mol*K)")
NO_HEAT_CAPACITY = Message(
    "no-heat-capacity",
    "The ideal-gas heat capacity is not known, so Cp, Cv, μ and the speed of sound are left out. "
    "Name a fluid that CoolProp knows ({fluid}), or give {cp}.",
    fluid=Setting("fluid"),
    cp=SOME_HEAT_CAPACITY,
)


@dataclass(frozen=True)
class IdealGas:
    """cp° = Σ c·Tᵗ + Σ n·x²·y/(1 − y)², with x = θ/T and y = q·exp(−x), in J/(mol·K).

    q = 1 is a Planck-Einstein mode; other values cover the hyperbolic forms of reference equations.
    """

    powers: tuple[tuple[Numbers, float], ...]  # (c, t)
    modes: tuple[tuple[Numbers, float, float], ...] = ()  # (n, θ, q)
    source: str = ""
    temperature_range: tuple[float, float] | None = None
    mixing_entropy: Numbers = 0.0
    fitted: bool = False  # its coefficients are then constants of the model

    @classmethod
    def from_polynomial(
        cls,
        coefficients: Sequence[float],
        origin: float = 0.0,
        temperature_range: tuple[float, float] | None = None,
    ) -> "IdealGas":
        """cp° = Σ coefficients[i]·(T − origin)ⁱ"""
        shifted = np.polynomial.Polynomial(coefficients)(np.polynomial.Polynomial([-origin, 1]))
        powers = tuple((float(c), float(t)) for t, c in enumerate(shifted.coef))
        return cls(powers, (), "polynomial", temperature_range)

    @classmethod
    def from_dict(cls, content: Json) -> "IdealGas":
        limits = content.get("temperature_range")
        return cls(
            tuple((c, t) for c, t in content["powers"]),
            tuple((n, theta, q) for n, theta, q in content["modes"]),
            content.get("source", ""),
            (limits[0], limits[1]) if limits else None,
            content.get("mixing_entropy", 0.0),
            content.get("fitted", False),
        )

    @property
    def constants(self) -> dict[str, Numbers]:
        """cp0, cp1, …: the coefficient of each term, if they are fitted."""
        terms = (*self.powers, *self.modes) if self.fitted else ()
        return {f"cp{index}": term[0] for index, term in enumerate(terms)}

    @property
    def latex(self) -> list[str]:
        """The lines that say what a fitted one's constants mean."""
        terms = [
            rf"\mathrm{{cp{i}}}\,E({m[1]:g}\,\mathrm{{K}}/T)" for i, m in enumerate(self.modes, 1)
        ]
        lines = [r"C_p^\circ = " + " + ".join([r"\mathrm{cp0}", *terms])]
        lines += [r"E(x) = \frac{x^2 e^x}{(e^x - 1)^2}"] * bool(terms)
        return lines if self.fitted else []

    def with_modes(self, thetas: Array) -> "IdealGas":
        """Add Planck-Einstein terms at these temperatures, with coefficients of zero."""
        empty = ((0.0, significant(theta, 3), 1.0) for theta in thetas)
        return replace(self, modes=(*self.modes, *empty))

    @property
    def loosened(self) -> "IdealGas":
        """A fitted one gains terms that its data did not call for, but may not rule out."""
        if not (self.fitted and self.temperature_range):
            return self
        low, high = self.temperature_range
        return self.with_modes(np.geomspace(low / 2, 20 * high, 8))

    def with_constants(self, constants: Mapping[str, Numbers]) -> "IdealGas":
        values = (constants.get(name, own) for name, own in self.constants.items())
        powers = tuple((next(values), t) for _, t in self.powers)
        return replace(self, powers=powers, modes=tuple((next(values), *x[1:]) for x in self.modes))

    def cp(self, T: Numbers) -> Array:
        total: Array = 0.0 * np.asarray(T) + sum(c * _power(T, t) for c, t in self.powers)
        for n, theta, q in self.modes:
            minus_x = -theta / T
            y = np.exp(minus_x) if q == 1 else q * np.exp(minus_x)
            ratio = minus_x / (1 - y)
            total = total + n * y * ratio * ratio
        return total

    def enthalpy(self, T: Numbers) -> Array:
        """∫ cp° dT from 298.15 K"""
        return self._enthalpy(T) - self._enthalpy(ZERO_TEMPERATURE)

    def entropy(self, T: Numbers) -> Array:
        """∫ cp°/T dT from 298.15 K, with any entropy of mixing"""
        return self._entropy(T) - self._entropy(ZERO_TEMPERATURE) + self.mixing_entropy

    def _enthalpy(self, T: Numbers) -> Array:
        total: Array = 0.0 * np.asarray(T) + sum(c * _integral(T, t) for c, t in self.powers)
        for n, theta, q in self.modes:
            y = q * np.exp(-theta / T)
            total = total + n * theta * y / (1 - y)
        return total

    def _entropy(self, T: Numbers) -> Array:
        total: Array = 0.0 * np.asarray(T) + sum(c * _integral(T, t - 1) for c, t in self.powers)
        for n, theta, q in self.modes:
            y = q * np.exp(-theta / T)
            total = total + n * (theta / T * y / (1 - y) - np.log1p(-y))
        return total


def _power(T: Numbers, t: float) -> Numbers:
    # NumPy's general power is several times slower than a product.
    if t in (0, 1):
        return T if t else 1.0
    return T * _power(T, t - 1) if t in (2, 3, 4, 5) else T**t


def _integral(T: Numbers, t: float) -> Numbers:
    """∫ Tᵗ dT"""
    return np.log(T) if t == -1 else _power(T, t + 1) / (t + 1)
