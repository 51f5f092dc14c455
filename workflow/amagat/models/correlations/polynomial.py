"""A polynomial of its own for each measured property, as a paper smooths its results."""

from collections.abc import Mapping, Sequence

import numpy as np

from amagat.core.errors import InputError, suggestion
from amagat.core.quantities import QUANTITIES, SATURATED
from amagat.models.correlations.properties import (
    FORMS_OF_DENSITY,
    SLOPES_OF_DENSITY,
    Density,
    PropertyCorrelation,
    Ranges,
    is_degree,
    power_series,
)
from amagat.numerics.arrays import Array

_PROPERTIES = ("rho", "cv", "cp", "w", "mu_JT", "mu_cp", *SLOPES_OF_DENSITY, *SATURATED)
# These rise by decades with T. By Clausius and Clapeyron, their logarithm is nearly linear in 1/T.
LOGARITHMIC = ("p_sat", "rho_vapour")
_SYMBOLS = {
    "rho": r"\rho",
    "cv": "C_v",
    "cp": "C_p",
    "w": "w",
    "mu_JT": r"\mu",
    "mu_cp": r"\mu C_p",
    "expansivity": r"\alpha",
    "compressibility": r"\kappa",
    "p_sat": r"\ln (p_s/\mathrm{Pa})",
    "rho_liquid": r"\rho'",
    "rho_vapour": r"\ln (\rho''\,\mathrm{m^3/mol})",
}


class Polynomial(PropertyCorrelation):
    """y = Σ yᵢⱼ·(T/T0 − 1)ⁱ·(p/p0 − 1)ʲ for each property y, with a T0 and a p0 of its own.

    For the pressure and the density of the saturated vapour, ln y = Σ yᵢ·(T0/T − 1)ⁱ. `degrees`
    lists, for each property, the degree in T that goes with each power of p: {"w": [2, 1]}.
    """

    name = "polynomial"
    title = "Polynomial correlation"
    quantities = (*FORMS_OF_DENSITY, *_PROPERTIES[1:])

    def __init__(
        self,
        degrees: Mapping[str, int | Sequence[int]] = {"rho": 2},
        ranges: Ranges | None = None,
        phase: str = "",
    ) -> None:
        self.degrees = _checked(degrees)
        units: dict[str, str] = {}
        fixed = {}
        for name, own in self.degrees.items():
            unit = "" if name in LOGARITHMIC else QUANTITIES[name].unit
            units |= dict.fromkeys(self.terms(name), unit) | {f"T0({name})": "K"}
            fixed[f"T0({name})"] = 298.15
            if len(own) > 1:
                units[f"p0({name})"], fixed[f"p0({name})"] = "Pa", 1e5
        self.units, self.fixed = units, fixed
        self.latex = "\n".join(map(self._latex, self.degrees))
        super().__init__(ranges, phase)
        self.quantities = self.given_quantities()

    @property
    def options(self) -> dict[str, object]:
        return {"degrees": self.degrees, "ranges": self.ranges, "phase": self.phase}

    @property
    def dependences(self) -> dict[str, tuple[str, ...]]:
        return {
            name: ("T",) * any(own) + ("p",) * (len(own) > 1) for name, own in self.degrees.items()
        }

    def terms(self, name: str) -> dict[str, tuple[int, int]]:
        """Return the powers of T and of p that go with each constant of a property."""
        own = self.degrees[name]
        return {
            f"{name}{i}" + f"{j}" * (len(own) > 1): (i, j)
            for j, degree in enumerate(own)
            for i in range(degree + 1)
        }

    def variables(self, name: str, T: Array, p: Array) -> tuple[Array, Array]:
        """Return the reduced temperature and pressure in which a property is a polynomial."""
        T0 = self[f"T0({name})"]
        y = p / self[f"p0({name})"] - 1 if len(self.degrees[name]) > 1 else 0 * p
        return T0 / T - 1 if name in LOGARITHMIC else T / T0 - 1, y

    def function(self, quantity: str, T: Array, p: Array) -> Array:
        value = self._series(quantity, T, p)[0]
        if quantity in LOGARITHMIC:
            return np.exp(value)
        can_be_negative = QUANTITIES[quantity].residual == "absolute" or quantity == "expansivity"
        return value if can_be_negative else np.where(value.real > 0, value, np.nan)

    def density(self, T: Array, p: Array) -> Density:
        rho, by_T, by_p = self._series("rho", T, p)
        p0 = self.constants.get("p0(rho)", np.nan)
        return Density(rho, -by_T / (rho * self["T0(rho)"]), by_p / (rho * p0))

    def _series(self, name: str, T: Array, p: Array) -> tuple[Array, Array, Array]:
        """Return the polynomial, and its derivatives by the two reduced variables."""
        x, y = self.variables(name, T, p)
        terms = self.terms(name).items()
        rows = [
            power_series([self[key] for key, (_, j) in terms if j == power], x)
            for power in range(len(self.degrees[name]))
        ]
        value, by_y = power_series([row for row, _ in rows], y)
        return value, power_series([slope for _, slope in rows], y)[0], by_y

    def _latex(self, name: str) -> str:
        letter = r"\mathrm{" + name.replace("_", r"\_") + "}"
        letter = _SYMBOLS[name] if name in ("rho", "w") else letter
        x = "(T_0/T - 1)^i" if name in LOGARITHMIC else "(T/T_0 - 1)^i"
        if len(self.degrees[name]) > 1:
            return rf"{_SYMBOLS[name]} = \sum_{{i,j}} {letter}_{{ij}}\,{x}\,(p/p_0 - 1)^j"
        return rf"{_SYMBOLS[name]} = \sum_i {letter}_i\,{x}"


def _checked(degrees: Mapping[str, int | Sequence[int]]) -> dict[str, list[int]]:
    fault = InputError(
        "The degrees of polynomial are whole numbers from 0 to 9, by property: one for a function "
        "of T, or one for each power of p. Write them like {p_sat: 2, w: [2, 1]}."
    )
    if not (isinstance(degrees, Mapping) and degrees):
        raise fault
    found = {}
    for name, stated in degrees.items():
        if name not in _PROPERTIES:
            raise InputError(f"polynomial gives no '{name}'. {suggestion(name, _PROPERTIES)}")
        found[name] = own = list(stated) if isinstance(stated, Sequence) else [stated]
        if not (0 < len(own) <= (1 if name in SATURATED else 10) and all(map(is_degree, own))):
            raise fault
    return found
