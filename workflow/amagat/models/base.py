"""What every model gives. An equation of state is one function: its residual Helmholtz energy."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from typing import ClassVar, Protocol, Self

import numpy as np

from amagat.core.errors import InputError, suggestion
from amagat.core.units import MODERN
from amagat.numerics.arrays import Array, Conditions, Numbers, Phase
from amagat.numerics.jet import Operand, Order, orders_up_to, value_of, variables

# Denser than any gas or liquid that these equations describe, in mol/m³.
DENSITY_CEILING = 1e5
# Small enough that its square vanishes, so the imaginary part is the exact derivative.
COMPLEX_STEP = 1e-60

# ρ → (p/RT, (∂p/∂ρ)/RT)
Isotherm = Callable[[Array], tuple[Array, Array]]


class LinearVirial(Protocol):
    """The data of a fit, as a linear problem from which starting values come."""

    typical_temperature: float

    def __call__(self, terms: Sequence[tuple[int, float]]) -> Sequence[float]:
        """Given terms (d, t), the k of αʳ = Σ k·ρᵈ·T⁻ᵗ that fit the data best."""


@cache
def _cached(owner: type) -> set[str]:
    """The attributes that follow from the constants, which a changed copy must work out anew."""
    return {name for name in dir(owner) if isinstance(getattr(owner, name, None), cached_property)}


class Formula(ABC):
    """A formula with named constants, in SI. Instances are never changed, only copied.

    Constants may be arrays that broadcast with the states. Formulas must be analytic in their
    constants, temperature and density (no abs, no clipping), since derivatives with respect to
    constants are taken by a complex step.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    latex: str  # lines of mathematics, separated by newlines
    units: Mapping[str, str]  # of each constant
    fixed: Mapping[str, float] = {}  # constants that a fit holds unless told otherwise

    def __init__(self) -> None:
        self.constants: dict[str, Numbers] = dict(self.fixed)
        self.gas_constant = MODERN.gas_constant
        self.unperturbed: Self | None = None

    @property
    def options(self) -> dict[str, object]:
        """The keyword arguments that build this formula again."""
        return {}

    def __getitem__(self, name: str) -> Numbers:
        return self.constants[name]

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        """Candidate starting values for a fit."""
        return []

    def replace(self, **attributes: object) -> Self:
        changed = object.__new__(type(self))
        kept = {key: value for key, value in vars(self).items() if key not in _cached(type(self))}
        vars(changed).update(kept | attributes)
        return changed

    def with_constants(self, constants: Mapping[str, Numbers]) -> Self:
        for name in constants.keys() - self.units.keys():
            raise InputError(
                f"{self.name} has no constant '{name}'. {suggestion(name, self.units)}"
            )
        return self.replace(constants=self.constants | dict(constants))

    def perturbed(self, names: Sequence[str]) -> Self:
        """A stack of copies along a new first axis, each with a complex step in one constant."""
        steps = 1j * COMPLEX_STEP * np.eye(len(names))[:, :, None]
        pairs = zip(names, steps, strict=True)
        stepped = {name: self[name] + step for name, step in pairs if name in self.constants}
        return self.replace(constants=self.constants | stepped, unperturbed=self)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The shape of the constants: () unless some are arrays."""
        shapes = {value.shape for value in self.constants.values() if isinstance(value, np.ndarray)}
        return np.broadcast_shapes(*shapes) if shapes else ()

    @property
    def arrays(self) -> dict[str, Array]:
        """Those constants that are arrays."""
        return {
            name: value
            for name, value in self.constants.items()
            if isinstance(value, np.ndarray) and value.ndim
        }

    def map_arrays(self, function: Callable[[Array], Array]) -> Self:
        """Reshape or index those constants that are arrays."""
        return self.with_constants({name: function(value) for name, value in self.arrays.items()})


class Equation(Formula):
    """An equation of state."""

    # An empirical equation means nothing far beyond the densities it was fitted to, and its
    # density limit is a choice. The limit of any other is a pole or the like, and cannot move.
    empirical: ClassVar[bool] = False
    has_liquid: ClassVar[bool] = True
    chosen_density_limit: float | None = None
    # Another equation of the same fluid, whose root says which of this one's is meant
    guide: "Equation | None" = None

    @abstractmethod
    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        """αʳ = (a − a°)/RT, for jets or arrays."""

    def natural_density_limit(self) -> Numbers:
        return DENSITY_CEILING

    @cached_property
    def density_limit(self) -> Numbers:
        """No state is sought beyond it."""
        return self.chosen_density_limit or self.natural_density_limit().real

    @property
    def density_floor(self) -> Numbers:
        """Nor is a state sought below this, in a theory of the dense fluid."""
        return 0.0

    def densities(self, fractions: Array) -> Array:
        """At these fractions of the way from the floor to the limit."""
        floor = self.density_floor
        return floor + fractions * (self.density_limit - floor)

    @property
    def temperature_limits(self) -> tuple[float, float]:
        """Where to look for the Boyle, inversion and critical temperatures."""
        return 2.0, 1e4

    def derivatives(self, T: Numbers, rho: Numbers, limit: Order) -> dict[Order, Array]:
        """Tⁱ·∂ⁱ⁺ʲαʳ/∂Tⁱ∂ρʲ by (i, j). Without factors of ρ, they stay finite at zero density."""
        alpha = self.helmholtz(*variables(T, rho, limit))
        zero = 0 * value_of(alpha)  # gives a constant the shape of the states, and their NaNs
        return {order: alpha.derivative(*order) + zero for order in orders_up_to(limit)}

    def first_density(self, T: Array, ideal_density: Array) -> Array:
        """Where the density solver starts."""
        return ideal_density

    def isotherm(self, T: Array) -> Isotherm:
        """What the density solver iterates on."""

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            alpha = self.derivatives(T, rho, (0, 2))
            excess = rho * alpha[0, 1]
            return rho * (1 + excess), 1 + 2 * excess + rho * rho * alpha[0, 2]

        return pressure_and_stiffness


class Correlation(Formula):
    """A formula for some measured quantities that is no equation of state."""

    quantities: ClassVar[tuple[str, ...]]

    @abstractmethod
    def predict(self, quantity: str, conditions: Conditions, phase: Phase) -> Array:
        """`quantity` at the conditions; `phase` is "gas", "liquid" or "", for all or for each."""
