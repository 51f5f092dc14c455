"""What the correlations share that give properties of one phase as functions of T and p."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from amagat.core.errors import InputError
from amagat.core.quantities import QUANTITIES
from amagat.models.base import Correlation
from amagat.numerics.arrays import Array, Conditions, Mask, Numbers, Phase

# By property, and then by T and p: the lowest and the highest value that was measured
Ranges: TypeAlias = Mapping[str, Mapping[str, Sequence[float]]]

FORMS_OF_DENSITY = ("rho", "v", "pv", "Z")
SLOPES_OF_DENSITY = {"expansivity": "T", "compressibility": "p"}

# How far from its one isotherm or isobar a property still counts as being on it. A liquid hardly
# feels the difference between the ambient pressures of two laboratories.
_SAME_TEMPERATURE = 0.05  # K
_SAME_PRESSURE, _AMBIENT_SPREAD = 0.02, 3e4  # a fraction; and Pa, for a liquid


class Density(NamedTuple):
    """The density in mol/m³, with its slopes: −(∂ln ρ/∂T)p in 1/K, and (∂ln ρ/∂p)T in 1/Pa."""

    rho: Array
    expansivity: Array
    compressibility: Array


class PropertyCorrelation(Correlation):
    """Explicit functions for some properties, each of which knows the range of its data.

    A property that was measured at one temperature or one pressure has no value at any other.
    """

    fits_all_quantities = True
    default_weights = "sources"

    def __init__(self, ranges: Ranges | None, phase: str) -> None:
        super().__init__()
        try:
            self.ranges = {
                name: {axis: (float(low), float(high)) for axis, (low, high) in own.items()}
                for name, own in (ranges or {}).items()
            }
        except (AttributeError, TypeError, ValueError):
            raise InputError(
                f"The ranges of {self.name} are in SI, like {{rho: {{T: [280, 340], p: [1e5, "
                "1e7]}}. Correct them, or leave them out."
            ) from None
        if phase not in ("gas", "liquid", ""):
            raise InputError(f"The phase of {self.name} is gas or liquid. Correct it.")
        self.phase = phase

    @classmethod
    def describes_liquid(cls) -> bool:
        return True

    @property
    @abstractmethod
    def dependences(self) -> Mapping[str, tuple[str, ...]]:
        """The names of the conditions, among T and p, on which each fitted property depends."""

    @abstractmethod
    def density(self, T: Array, p: Array) -> Density: ...

    def function(self, quantity: str, T: Array, p: Array) -> Array:
        """Return a property, other than the density, that has a function of its own."""
        raise NotImplementedError

    def given_quantities(self) -> tuple[str, ...]:
        """Return the properties that have functions, and those that follow from the density's."""
        names = set(self.dependences)
        if (axes := self.dependences.get("rho")) is not None:
            names |= set(FORMS_OF_DENSITY)
            names |= {name for name, axis in SLOPES_OF_DENSITY.items() if axis in axes}
        return tuple(name for name in QUANTITIES if name in names)

    def origin(self, quantity: str) -> str:
        """Return the property from whose function the quantity comes."""
        return quantity if quantity in self.dependences else "rho"

    def limits(self, name: str) -> dict[str, tuple[float, float]]:
        """Return the T or p beyond which a function, as it does not depend on it, has no value."""
        limits = {}
        for axis, (low, high) in self.ranges.get(name, {}).items():
            if axis not in self.dependences[name]:
                margin = _SAME_PRESSURE * high + _AMBIENT_SPREAD * (self.phase == "liquid")
                margin = _SAME_TEMPERATURE if axis == "T" else margin
                limits[axis] = (low - margin, high + margin)
        return limits

    def is_other_phase(self, phase: Phase) -> Mask:
        """Return where a phase is asked for that is not the one that was measured."""
        other = {"gas": "liquid", "liquid": "gas"}.get(self.phase)
        return np.isin(phase, [other] if other else [])

    def predict(self, quantity: str, conditions: Conditions, phase: Phase) -> Array:
        needs_pressure = "p" in QUANTITIES[quantity].conditions
        if needs_pressure and "p" not in conditions:
            raise InputError(f"{self.name} gives {quantity} at a given T and p. Give the pressure.")
        T = np.asarray(conditions["T"])
        T, p = np.broadcast_arrays(T, conditions["p"]) if needs_pressure else (T, np.zeros(T.shape))
        holds = (T.real > 0) & (p.real >= 0) & ~(self.is_other_phase(phase) & needs_pressure)
        for axis, (low, high) in self.limits(self.origin(quantity)).items():
            given = {"T": T, "p": p}[axis].real
            holds = holds & (low <= given) & (given <= high)
        with np.errstate(all="ignore"):
            values = self._values(quantity, T, p)
        return np.where(holds, values, np.nan)

    def _values(self, quantity: str, T: Array, p: Array) -> Array:
        if self.origin(quantity) != "rho":
            return self.function(quantity, T, p)
        density = self.density(T, p)
        rho = np.where(density.rho.real > 0, density.rho, np.nan)
        if quantity in SLOPES_OF_DENSITY:
            slope: Array = getattr(density, quantity)
            return slope + 0 * rho
        forms = {"rho": rho, "v": 1 / rho, "pv": p / rho, "Z": p / (rho * self.gas_constant * T)}
        return forms[quantity]


def power_series(coefficients: Sequence[Numbers], x: Array) -> tuple[Array, Array]:
    """Return Σ cᵢ·xⁱ and its derivative by x, by Horner's rule."""
    value = slope = 0 * x
    for coefficient in reversed(coefficients):
        value, slope = value * x + coefficient, slope * x + value
    return value, slope


def is_degree(value: object) -> bool:
    """Return whether the value can be the degree of a polynomial."""
    return type(value) is int and 0 <= value <= 9
