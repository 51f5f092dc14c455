"""Every property of a fluid, from the residual Helmholtz energy αʳ(T, ρ). In SI, by the mole."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from amagat.errors import MissingPropertyError
from amagat.fluids.ideal_gas import ZERO_PRESSURE, IdealGas
from amagat.models.base import Equation
from amagat.numerics.jet import Order, orders_up_to
from amagat.thermo.density import BLOCK, REASONS

ISOTHERMAL = (
    "The fit has no dependence on temperature, so it gives no μ, Cp, Cv, speed of sound, enthalpy, "
    "entropy or expansivity. Fit several isotherms to have them."
)


def inversion_condition(alpha: dict[Order, Any], rho: Any) -> Any:
    """T·αρT − αρ − ρ·αρρ, which has the sign of μ; T·dB/dT − B at zero density"""
    return alpha[1, 1] - alpha[0, 1] - rho * alpha[0, 2]


def _derivatives(equation: Equation, T: Any, rho: Any, limit: Order) -> dict[Order, Any]:
    """A block of states at a time, where there are many."""
    if np.size(rho) <= BLOCK or equation.shape or np.iscomplexobj(T) or np.iscomplexobj(rho):
        return equation.derivatives(T, rho, limit)
    T, rho = np.broadcast_arrays(T, rho)
    results = {order: np.empty(rho.shape) for order in orders_up_to(limit)}
    T, rho = T.ravel(), rho.ravel()
    for start in range(0, rho.size, BLOCK):
        rows = slice(start, start + BLOCK)
        for order, values in equation.derivatives(T[rows], rho[rows], limit).items():
            results[order].ravel()[rows] = values
    return results


@dataclass(frozen=True, eq=False)
class State:
    """One state or an array of them. Where there is none, properties are NaN; see `reason`."""

    equation: Equation
    temperature: Any
    density: Any
    ideal_gas: IdealGas | None = None
    molar_mass: float | None = None
    given_pressure: Any = None
    reason_code: Any = 0
    isothermal: bool = False

    @property
    def reason(self) -> Any:
        """Why a state is NaN; empty where it is not."""
        return np.array(list(REASONS.values()), dtype=object)[self.reason_code]

    @cached_property
    def _alpha(self) -> dict[Order, Any]:
        return _derivatives(self.equation, self.temperature, self.density, (2, 2))

    @property
    def _thermal(self) -> dict[Order, Any]:
        """The same, for a property that takes a derivative by T."""
        if self.isothermal:
            raise MissingPropertyError(ISOTHERMAL)
        return self._alpha

    @cached_property
    def _dilute(self) -> dict[Order, Any]:
        zero = np.zeros(np.shape(self.temperature))
        return _derivatives(self.equation, self.temperature, zero, (0, 2))

    @property
    def _RT(self) -> Any:
        return self.equation.gas_constant * self.temperature

    @property
    def _ideal(self) -> IdealGas:
        if self.ideal_gas is None:
            raise MissingPropertyError(
                "This needs the ideal-gas heat capacity. Name a fluid that CoolProp knows, or "
                'give --ideal-cp "29.1 J/(mol*K)" (ideal_gas in a study file).'
            )
        return self.ideal_gas

    @cached_property
    def stiffness(self) -> Any:
        """(∂p/∂ρ)/RT = 1 + 2ρ·αρ + ρ²·αρρ"""
        return 1 + self.density * (2 * self._alpha[0, 1] + self.density * self._alpha[0, 2])

    @cached_property
    def thermal_pressure(self) -> Any:
        """(∂p/∂T)/(ρR) = 1 + ρ·αρ + ρT·αρT"""
        return 1 + self.density * (self._alpha[0, 1] + self._thermal[1, 1])

    @cached_property
    def compression_factor(self) -> Any:
        """Z = 1 + ρ·αρ"""
        alpha = vars(self).get("_alpha")  # else the one derivative is cheaper than all six
        alpha = alpha or _derivatives(self.equation, self.temperature, self.density, (0, 1))
        return 1 + self.density * alpha[0, 1]

    @property
    def pressure(self) -> Any:
        """p = Z·ρRT"""
        if self.given_pressure is not None:
            return self.given_pressure + 0 * self.density
        return self.compression_factor * self.density * self._RT

    @property
    def volume(self) -> Any:
        """v = 1/ρ"""
        with np.errstate(divide="ignore"):
            return 1 / self.density

    @property
    def pressure_volume(self) -> Any:
        """pv = Z·RT"""
        return self.compression_factor * self._RT

    @property
    def second_virial(self) -> Any:
        """B = αρ at zero density"""
        return self._dilute[0, 1]

    @property
    def third_virial(self) -> Any:
        """C = αρρ at zero density"""
        return self._dilute[0, 2]

    @cached_property
    def cv(self) -> Any:
        """cv = cp° − R·(1 + 2T·αT + T²·αTT)"""
        residual = 1 + 2 * self._thermal[1, 0] + self._thermal[2, 0]
        return self._ideal.cp(self.temperature) - self.equation.gas_constant * residual

    @cached_property
    def cp(self) -> Any:
        """cp = cv + T·(∂p/∂T)²/(ρ²·∂p/∂ρ)"""
        return self.cv + self.equation.gas_constant * self.thermal_pressure**2 / self.stiffness

    @property
    def inversion_condition(self) -> Any:
        return inversion_condition(self._thermal, self.density)

    @property
    def joule_thomson_cp(self) -> Any:
        """μ·cp = T·(∂v/∂T)p − v"""
        return self.inversion_condition / self.stiffness

    @property
    def joule_thomson(self) -> Any:
        """μ = (∂T/∂p)h"""
        return self.joule_thomson_cp / self.cp

    @property
    def speed_of_sound(self) -> Any:
        """w² = (cp/cv)·(∂p/∂ρ)/M"""
        ratio = self.cp / self.cv
        if self.molar_mass is None:
            raise MissingPropertyError(
                "The speed of sound needs a molar mass. Give --molar-mass "
                "(conventions.molar_mass in a study file)."
            )
        return np.sqrt(ratio * self._RT * self.stiffness / self.molar_mass)

    @property
    def enthalpy_departure(self) -> Any:
        """h − h°(T) = RT·(ρ·αρ − T·αT)"""
        return self._RT * (self.density * self._alpha[0, 1] - self._thermal[1, 0])

    @property
    def entropy_departure(self) -> Any:
        """s − s°(T, p) = R·(ln Z − α − T·αT)"""
        residual = self._alpha[0, 0] + self._thermal[1, 0]
        return self.equation.gas_constant * (np.log(self.compression_factor) - residual)

    @property
    def enthalpy(self) -> Any:
        """h, zero for the ideal gas at 298.15 K"""
        return self._ideal.enthalpy(self.temperature) + self.enthalpy_departure

    @property
    def entropy(self) -> Any:
        """s, zero for the ideal gas at 298.15 K and 1 atm"""
        with np.errstate(divide="ignore"):
            compression = self.equation.gas_constant * np.log(self.pressure / ZERO_PRESSURE)
        return self._ideal.entropy(self.temperature) - compression + self.entropy_departure

    @property
    def fugacity_coefficient(self) -> Any:
        """ln φ = α + Z − 1 − ln Z"""
        return np.exp(self._alpha[0, 0] + self.compression_factor - 1) / self.compression_factor

    @property
    def fugacity(self) -> Any:
        """f = φ·p"""
        return self.fugacity_coefficient * self.pressure

    @property
    def expansivity(self) -> Any:
        """(∂v/∂T)p / v"""
        return self.thermal_pressure / (self.stiffness * self.temperature)

    @property
    def compressibility(self) -> Any:
        """−(∂v/∂p)T / v"""
        return self.volume / (self._RT * self.stiffness)
