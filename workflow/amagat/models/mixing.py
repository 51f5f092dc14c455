"""Mixing rules, which make a mixture one fluid whose constants depend on the composition.

Mole fractions and the components' constants have the components on their last axis. The means here
take arrays or jets.
"""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import ClassVar, Generic, TypeVar

import numpy as np

from amagat.core.errors import InputError, suggestion
from amagat.models.base import Equation, Isotherm, LinearVirial
from amagat.models.library_terms import Block
from amagat.models.multiparameter.basis import Reducing
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Jet, Operand, Order, map_linear, value_of

KIJ_TEMPERATURE = 298.15  # at which a kij that is linear in T has the value k12
KIJ_FORMS = ("constant", "linear", "none")
_KIJ_LATEX = r"k_{ij}(T) = k_{ij} + k'_{ij}\,(T - 298.15\,\mathrm{K})"

Pure = TypeVar("Pure", bound=Equation)


def mean(x: Operand, values: Operand | Array) -> Operand:
    """Σ xᵢ·vᵢ"""
    return map_linear(lambda terms: np.einsum("...i->...", terms), x * values)


def cross_sum(x: Operand, values: Operand | Array, factors: Array) -> Operand:
    """Σ Σ xᵢ·xⱼ·fᵢⱼ·√(vᵢ·vⱼ), for a symmetric matrix of factors.

    A fitted constant may be negative. The root then has the sign of the two values, and is zero
    if they have none in common.
    """
    sign = np.sign(value_of(values).real)
    roots = x * ((values * sign + (sign == 0)) ** 0.5 * (sign != 0))
    others = map_linear(lambda terms: np.einsum("...j,...ij->...i", terms, factors), roots)
    return mean(roots * sign, others)


def quadratic_mean(x: Operand, values: Operand | Array, kij: Numbers = 0.0) -> Operand:
    """Σ Σ xᵢ·xⱼ·(1 − kᵢⱼ)·√(vᵢ·vⱼ)"""
    # The components' own terms need no root, and so keep their derivatives where a value is zero.
    unlike = 1 - np.eye(value_of(x).shape[-1])
    return mean(x * x, values) + cross_sum(x, values, unlike - kij)


def cubic_mean(x: Operand, values: Array) -> Operand:
    """(Σ xᵢ·∛vᵢ)³"""
    sign = np.where(values.real < 0, -1.0, 1.0)
    return mean(x, sign * (sign * values) ** (1 / 3)) ** 3


class OneFluid(Equation):
    """A mixture that obeys the equation of a pure fluid, with constants that depend on x."""

    @abstractmethod
    def one_fluid(self, x: Operand) -> Equation:
        """Return the pure fluid that the mixture is at these mole fractions."""

    def alphar(self, T: Operand, rho: Operand, x: Jet | Array) -> Operand:
        return self._fluid_at(x).helmholtz(T, rho)

    def _fluid_at(self, x: Jet | Array) -> Equation:
        fluid = self.one_fluid(x)  # type: ignore[type-var]  # it takes either, but not their union
        return fluid.replace(gas_constant=self.gas_constant)

    @cached_property
    def fluid(self) -> Equation:
        """The one fluid at the equation's composition."""
        return self._fluid_at(self.x)

    def derivatives(self, T: Numbers, rho: Numbers, limit: Order) -> dict[Order, Array]:
        return self.fluid.derivatives(T, rho, limit)

    def isotherm(self, T: Array) -> Isotherm:
        return self.fluid.isotherm(T)

    def natural_density_limit(self) -> Numbers:
        return self.fluid.natural_density_limit()

    def library_terms(self, reducing: Reducing) -> list[Block]:
        return self.fluid.library_terms(reducing)


class MixingRule(OneFluid, Generic[Pure]):
    """Each component has the constants of one equation, like A0(argon), and each pair a kij."""

    rule_latex: ClassVar[str]
    # A rule that also takes "linear" must apply the part of kij that rises with T.
    kij_forms: ClassVar[tuple[str, ...]] = ("constant", "none")
    has_mixing_rule = True

    def __init__(self, equation: Pure, components: Sequence[str], kij: str = "constant") -> None:
        super().__init__()
        self._set_components(components)
        if kij not in self.kij_forms:
            raise InputError(f"kij cannot be '{kij}'. {suggestion(str(kij), self.kij_forms)}")
        self._equation, self.kij = equation, kij
        self.name, self.title, self.empirical = equation.name, equation.title, equation.empirical
        self._binary_names = {pair: self.binary_names(*pair) for pair in self.pairs}
        binary: dict[str, str] = {}
        for names in self._binary_names.values():
            binary |= dict(zip(names, ("", "1/K"), strict=False))
        own = equation.units.items()
        self.units = {f"{name}({one})": unit for one in components for name, unit in own} | binary
        self.constants = dict.fromkeys(binary, 0.0)
        self.latex = "\n".join([equation.latex, self.rule_latex, *[_KIJ_LATEX] * (kij == "linear")])

    @property
    def options(self) -> dict[str, object]:
        return {"components": list(self.components), "kij": self.kij}

    @property
    def equation(self) -> Pure:
        """The equation of a pure component, without values for its constants."""
        return self._equation.replace(gas_constant=self.gas_constant)

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(len(self.components)), 2))

    def binary_names(self, i: int, j: int) -> list[str]:
        """Return the names of a pair's constants: k12, and dk12_dT if kij is linear in T."""
        names = [f"k{self.indices((i, j))}", f"dk{self.indices((i, j))}_dT"]
        return names[: {"none": 0, "constant": 1, "linear": 2}[self.kij]]

    def each(self, name: str) -> Array:
        """Return one constant of every component, with the components on the last axis."""
        return _side_by_side([self[f"{name}({one})"] for one in self.components])

    @cached_property
    def pure_equations(self) -> list[Pure]:
        """The equation of each component, with its constants."""
        pure = self.equation
        return [
            pure.with_constants({name: self[f"{name}({one})"] for name in pure.units})
            for one in self.components
        ]

    @cached_property
    def binary(self) -> tuple[Array, Array]:
        """The two symmetric matrices of kᵢⱼ = first + second·T, on the last two axes."""
        count, (i, j) = len(self.components), np.transpose(self.pairs)
        matrices: list[Array] = [np.zeros((count, count))] * 2
        for index, names in enumerate(zip(*self._binary_names.values(), strict=True)):
            values = _side_by_side([self[name] for name in names])
            matrices[index] = matrix = np.zeros((*values.shape[:-1], count, count), values.dtype)
            matrix[..., i, j] = matrix[..., j, i] = values
        return matrices[0] - matrices[1] * KIJ_TEMPERATURE, matrices[1]

    def binary_mean(self, x: Operand, values: Operand | Array) -> tuple[Operand, Operand | float]:
        """Σ Σ xᵢ·xⱼ·(1 − kᵢⱼ)·√(vᵢ·vⱼ), as first + second·T"""
        k, slope = self.binary
        rise = cross_sum(x, values, -slope) if self.kij == "linear" else 0.0
        return quadratic_mean(x, values, k), rise

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        """Give every component the starting values of the data taken as one pure fluid."""
        return [
            {f"{name}({one})": value for one in self.components for name, value in start.items()}
            for start in self.equation.starts(linear)
        ]


def _side_by_side(values: Sequence[Numbers]) -> Array:
    if any(isinstance(value, np.ndarray) for value in values):
        return np.stack(np.broadcast_arrays(*values), axis=-1)
    return np.array(values) + 0.0
