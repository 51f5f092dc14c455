"""What a state of a mixture has beyond that of a pure fluid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from amagat.models.mixing.rule import MixtureEquation
from amagat.numerics.arrays import Array, Numbers
from amagat.thermo.density.solver import solve_density
from amagat.thermo.state import State


@dataclass(frozen=True, eq=False)
class MixtureState(State):
    """Its `fugacity_coefficient` is that of the whole: ln φ = Σ xᵢ·ln φᵢ."""

    equation: MixtureEquation
    pure_phase: str = "stable"  # of the components from which excess properties are reckoned

    @property
    def composition(self) -> dict[str, Numbers]:
        return dict(zip(self.equation.components, self.equation.fractions, strict=True))

    @cached_property
    def fugacity_coefficients(self) -> dict[str, Array]:
        """ln φᵢ = ∂(n·αʳ)/∂nᵢ − ln Z"""
        T, rho, Z = self.temperature, self.density, self.compression_factor
        return {
            name: np.exp(self.equation.chemical_potential(T, rho, index)) / Z
            for index, name in enumerate(self.equation.components)
        }

    @property
    def excess_volume(self) -> Array:
        """vᴱ = v − Σ xᵢ·vᵢ(T, p)"""
        return self._excess("residual_volume")

    @property
    def excess_enthalpy(self) -> Array:
        """hᴱ = h − Σ xᵢ·hᵢ(T, p)"""
        return self._excess("enthalpy_departure")

    @property
    def residual_volume(self) -> Array:
        """v − RT/p = αρ/Z, which is B at zero pressure"""
        return self._alpha[0, 1] / self.compression_factor

    def _excess(self, name: str) -> Array:
        total: Array = getattr(self, name)
        for share, pure in zip(self.equation.fractions, self._pure_states, strict=True):
            total = total - np.where(share == 0, 0, share * getattr(pure, name))
        return total

    @cached_property
    def _pure_states(self) -> list["MixtureState"]:
        T, states = self.temperature, []
        for index in range(len(self.equation.components)):
            pure = self.equation.pure(index)
            rho, _ = solve_density(pure, T, self.pressure, self.pure_phase)
            states.append(MixtureState(pure, T, rho, isothermal=self.isothermal))
        return states
