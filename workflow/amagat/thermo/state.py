"""Every property of a fluid, from the residual Helmholtz energy αʳ(T, ρ). In SI, by the mole."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from amagat.core.errors import MissingPropertyError
from amagat.core.messages import Message, Setting
from amagat.fluids.ideal_gas import SOME_HEAT_CAPACITY, ZERO_PRESSURE, IdealGas
from amagat.models.base import Equation
from amagat.numerics.arrays import Array, Numbers, Objects
from amagat.numerics.jet import Order, exp, log, orders_up_to, sqrt
from amagat.thermo.density.solver import BLOCK, REASONS, Codes, solve_density

_THIN = 1e-3  # mol/m³
ISOTHERMAL = Message(
    "isothermal",
    "The fit has no dependence on temperature, so it gives no μ, Cp, Cv, speed of sound, enthalpy, "
    "entropy or expansivity. Fit several isotherms to have them.",
)


def inversion_condition(alpha: dict[Order, Array], rho: Array) -> Array:
    """T·αρT − αρ − ρ·αρρ, which has the sign of μ; T·dB/dT − B at zero density"""
    return alpha[1, 1] - alpha[0, 1] - rho * alpha[0, 2]


def _derivatives(equation: Equation, T: Array, rho: Array, limit: Order) -> dict[Order, Array]:
    """Return the derivatives of αʳ. Many states are taken a block at a time, to fit the cache."""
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
    temperature: Array
    density: Array
    ideal_gas: IdealGas | None = None
    molar_mass: float | None = None
    given_pressure: Array | None = None
    reason_code: Codes | int = 0
    isothermal: bool = False
    components: Sequence[str] = ()  # their names, where the equation has none
    pure_phase: str = "stable"  # of the pure components, from which excess properties are reckoned

    @classmethod
    def dilute(cls, equation: Equation, T: Array, ideal_gas: IdealGas | None = None) -> "State":
        """Return the state in the limit of zero density."""
        return cls(equation, T, np.zeros(()), ideal_gas)

    @property
    def reason(self) -> Objects:
        """Why a state is NaN; empty where it is not."""
        return np.take(np.array(list(REASONS.values()), object), self.reason_code)

    @cached_property
    def _alpha(self) -> dict[Order, Array]:
        return _derivatives(self.equation, self.temperature, self.density, (2, 2))

    @property
    def _thermal(self) -> dict[Order, Array]:
        """The derivatives of αʳ, for a property that an isothermal model cannot give."""
        if self.isothermal:
            raise MissingPropertyError(ISOTHERMAL)
        return self._alpha

    @cached_property
    def _dilute(self) -> dict[Order, Array]:
        zero = np.zeros(np.shape(self.temperature))
        return _derivatives(self.equation, self.temperature, zero, (0, 2))

    @property
    def _RT(self) -> Array:
        return self.equation.gas_constant * self.temperature

    @property
    def _ideal(self) -> IdealGas:
        if self.ideal_gas is None:
            raise MissingPropertyError(
                "This needs the ideal-gas heat capacity. Name a fluid that CoolProp knows, or "
                "give {cp}, or find it from w, Cp or μ with {fit}.",
                cp=SOME_HEAT_CAPACITY,
                fit=Setting("ideal_cp", "fit"),
            )
        return self.ideal_gas

    @cached_property
    def stiffness(self) -> Array:
        """(∂p/∂ρ)/RT = 1 + 2ρ·αρ + ρ²·αρρ"""
        return 1 + self.density * (2 * self._alpha[0, 1] + self.density * self._alpha[0, 2])

    @cached_property
    def thermal_pressure(self) -> Array:
        """(∂p/∂T)/(ρR) = 1 + ρ·αρ + ρT·αρT"""
        return 1 + self.density * (self._alpha[0, 1] + self._thermal[1, 1])

    @cached_property
    def compression_factor(self) -> Array:
        """Z = 1 + ρ·αρ"""
        alpha: dict[Order, Array] | None = vars(self).get("_alpha")
        # Else the one derivative is cheaper than all six.
        alpha = alpha or _derivatives(self.equation, self.temperature, self.density, (0, 1))
        return 1 + self.density * alpha[0, 1]

    @property
    def pressure(self) -> Array:
        """p = Z·ρRT"""
        if self.given_pressure is not None:
            return self.given_pressure + 0 * self.density
        return self.compression_factor * self.density * self._RT

    @property
    def volume(self) -> Array:
        """v = 1/ρ"""
        with np.errstate(divide="ignore"):
            return 1 / self.density

    @property
    def pressure_volume(self) -> Array:
        """pv = Z·RT"""
        return self.compression_factor * self._RT

    @property
    def second_virial(self) -> Array:
        """B = αρ at zero density"""
        return self._dilute[0, 1]

    @property
    def third_virial(self) -> Array:
        """C = αρρ at zero density"""
        return self._dilute[0, 2]

    @property
    def ideal_cp(self) -> Array:
        return self._ideal.cp(self.temperature)

    @property
    def acoustic_virial(self) -> Array:
        """βa = 2B + 2(γ − 1)·T·dB/dT + (γ − 1)²/γ·T²·d²B/dT², with the γ of the ideal gas"""
        # B's curvature is a third derivative of αʳ. This takes it from αTT just off zero density.
        thin = replace(self, density=np.full(np.shape(self.temperature), _THIN))._thermal
        gamma = self.ideal_cp / (self.ideal_cp - self.equation.gas_constant)
        slope, curvature = thin[1, 1], thin[2, 0] / _THIN
        return 2 * thin[0, 1] + 2 * (gamma - 1) * slope + (gamma - 1) ** 2 / gamma * curvature

    @cached_property
    def _caloric(self) -> Array | None:
        """cv, cp and μ of a long row of states, by blocks whose temporaries stay in the cache."""
        T, rho, equation = self.temperature, self.density, self.equation
        if np.size(rho) <= BLOCK or not np.shape(T) == rho.shape == (rho.size,):
            return None
        is_real = not equation.unperturbed and np.result_type(T, rho).kind == "f"
        if equation.shape or self.isothermal or self._ideal.fitted or not is_real:
            return None
        results = np.empty((3, rho.size))
        for start in range(0, rho.size, BLOCK):
            rows = slice(start, start + BLOCK)
            part = State(equation, T[rows], rho[rows], self.ideal_gas)
            for row, values in zip(results, (part.cv, part.cp, part.joule_thomson), strict=True):
                row[rows] = values
        return results

    @cached_property
    def cv(self) -> Array:
        """cv = cp° − R·(1 + 2T·αT + T²·αTT)"""
        if self._caloric is not None:
            return self._caloric[0]
        residual = 1 + 2 * self._thermal[1, 0] + self._thermal[2, 0]
        return self._ideal.cp(self.temperature) - self.equation.gas_constant * residual

    @cached_property
    def cp(self) -> Array:
        """cp = cv + T·(∂p/∂T)²/(ρ²·∂p/∂ρ)"""
        if self._caloric is not None:
            return self._caloric[1]
        return self.cv + self.equation.gas_constant * self.thermal_pressure**2 / self.stiffness

    @property
    def inversion_condition(self) -> Array:
        return inversion_condition(self._thermal, self.density)

    @property
    def joule_thomson_cp(self) -> Array:
        """μ·cp = T·(∂v/∂T)p − v"""
        return self.inversion_condition / self.stiffness

    @property
    def joule_thomson(self) -> Array:
        """μ = (∂T/∂p)h"""
        if self._caloric is not None:
            return self._caloric[2]
        return self.joule_thomson_cp / self.cp

    @property
    def speed_of_sound(self) -> Array:
        """w² = (cp/cv)·(∂p/∂ρ)/M"""
        ratio = self.cp / self.cv
        if self.molar_mass is None:
            raise MissingPropertyError(
                "The speed of sound needs a molar mass. Give {mass}.", mass=Setting("molar_mass")
            )
        return sqrt(ratio * self._RT * self.stiffness / self.molar_mass)

    @property
    def enthalpy_departure(self) -> Array:
        """h − h°(T) = RT·(ρ·αρ − T·αT)"""
        return self._RT * (self.density * self._alpha[0, 1] - self._thermal[1, 0])

    @property
    def entropy_departure(self) -> Array:
        """s − s°(T, p) = R·(ln Z − α − T·αT)"""
        residual = self._alpha[0, 0] + self._thermal[1, 0]
        return self.equation.gas_constant * (log(self.compression_factor) - residual)

    @property
    def enthalpy(self) -> Array:
        """h, zero for the ideal gas at 298.15 K"""
        return self._ideal.enthalpy(self.temperature) + self.enthalpy_departure

    @property
    def entropy(self) -> Array:
        """s, zero for the ideal gas at 298.15 K and 1 atm"""
        with np.errstate(divide="ignore"):
            compression = self.equation.gas_constant * log(self.pressure / ZERO_PRESSURE)
        return self._ideal.entropy(self.temperature) - compression + self.entropy_departure

    @property
    def fugacity_coefficient(self) -> Array:
        """ln φ = α + Z − 1 − ln Z"""
        return exp(self._alpha[0, 0] + self.compression_factor - 1) / self.compression_factor

    @property
    def fugacity(self) -> Array:
        """f = φ·p"""
        return self.fugacity_coefficient * self.pressure

    @property
    def expansivity(self) -> Array:
        """(∂v/∂T)p / v"""
        return self.thermal_pressure / (self.stiffness * self.temperature)

    @property
    def compressibility(self) -> Array:
        """−(∂v/∂p)T / v"""
        return self.volume / (self._RT * self.stiffness)

    @property
    def residual_volume(self) -> Array:
        """v − RT/p = αρ/Z, which is B at zero pressure"""
        return self._alpha[0, 1] / self.compression_factor

    # By component

    @property
    def composition(self) -> dict[str, Numbers]:
        """The mole fraction of each component."""
        names = self.components or self.equation.components
        if len(names) != len(self.equation.components):
            raise MissingPropertyError(
                "The model was fitted to one composition, so it knows nothing of the components. "
                "Fit three or more compositions, of which the pure gases may be two."
            )
        return dict(zip(names, self.equation.fractions, strict=True))

    @cached_property
    def fugacity_coefficients(self) -> dict[str, Array]:
        """ln φᵢ = ∂(n·αʳ)/∂nᵢ − ln Z. That of the whole mixture is ln φ = Σ xᵢ·ln φᵢ."""
        (potentials,) = self.equation.amount_derivatives(self.temperature, self.density)
        return dict(zip(self.composition, exp(potentials) / self.compression_factor, strict=True))

    @cached_property
    def fugacity_slopes(self) -> Array:
        """n·(∂ln φᵢ/∂nⱼ) at constant T and p = 1 + Fᵢⱼ − Pᵢ·Pⱼ/Σ xₖ·Pₖ, on the first two axes.

        Fᵢⱼ = n·∂²(n·αʳ)/∂nᵢ∂nⱼ, and Pᵢ = (V/RT)·∂p/∂nᵢ = 1 + Σ xⱼ·Fᵢⱼ.
        """
        _, F = self.equation.amount_derivatives(self.temperature, self.density, order=2)
        P = 1 + np.sum([x * row for x, row in zip(self.composition.values(), F, strict=True)], 0)
        slopes: Array = 1 + F - P[:, None] * P / self.stiffness
        return slopes

    @property
    def excess_volume(self) -> Array:
        """vᴱ = v − Σ xᵢ·vᵢ(T, p)"""
        return self._excess("residual_volume")

    @property
    def excess_enthalpy(self) -> Array:
        """hᴱ = h − Σ xᵢ·hᵢ(T, p)"""
        return self._excess("enthalpy_departure")

    def _excess(self, name: str) -> Array:
        total: Array = getattr(self, name)
        for share, pure in zip(self.composition.values(), self._pure_states, strict=True):
            total = total - np.where(share == 0, 0, share * getattr(pure, name))
        return total

    @cached_property
    def _pure_states(self) -> list["State"]:
        T, states = self.temperature, []
        for pure in map(self.equation.pure, range(len(self.equation.components))):
            rho, _ = solve_density(pure, T, self.pressure, self.pure_phase)
            states.append(State(pure, T, rho, isothermal=self.isothermal))
        return states
