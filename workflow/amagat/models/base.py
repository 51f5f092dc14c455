"""What every model gives. An equation of state is one function, αʳ(T, ρ, x)."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from typing import ClassVar, Protocol, Self

import numpy as np

from amagat.core.errors import InputError, suggestion
from amagat.core.messages import Setting
from amagat.core.options.fitting import Weights
from amagat.core.units import MODERN
from amagat.fluids.mixture import Fractions, fraction_name
from amagat.models.library_terms import Block
from amagat.models.multiparameter.basis import Basis, Reducing
from amagat.numerics.arrays import COMPLEX_STEP, Array, Conditions, Numbers, Phase
from amagat.numerics.jet import (
    Jet,
    Operand,
    Order,
    added_amounts,
    orders_up_to,
    value_of,
    variables,
)

# Denser than any gas or liquid that these equations describe, in mol/m³.
DENSITY_CEILING = 1e5

# ρ → (p/RT, (∂p/∂ρ)/RT)
Isotherm = Callable[[Array], tuple[Array, Array]]


class LinearVirial(Protocol):
    """The data of a fit, as a linear problem from which starting values come."""

    typical_temperature: float

    def __call__(self, terms: Sequence[tuple[int, float]]) -> Sequence[float]:
        """Given terms (d, t), return the k of αʳ = Σ k·ρᵈ·T⁻ᵗ that fit the data best."""


@cache
def _cached(owner: type) -> set[str]:
    """Return the names of the cached properties, which a changed copy must work out anew."""
    return {name for name in dir(owner) if isinstance(getattr(owner, name, None), cached_property)}


class Formula(ABC):
    """A formula with named constants, in SI. Instances are never changed, only copied.

    Constants may be arrays that broadcast with the states. Formulas must be analytic in their
    constants, temperature and density (no abs, no clipping), since derivatives with respect to
    constants are taken by a complex step.

    The arguments of the constructor are the formula's `options`, as a study file gives them.
    """

    name: str
    title: str
    latex: str  # lines of mathematics, separated by newlines
    units: Mapping[str, str]  # of each constant
    fixed: Mapping[str, float] = {}  # constants that a fit holds unless told otherwise
    fit_options: ClassVar[tuple[str, ...]] = ()  # options that steer a fit, and are not stored
    is_equation: ClassVar[bool] = False  # an equation of state, and not a correlation
    quantities: tuple[str, ...] = ()  # those that a correlation gives; for its class, that it can
    fits_all_quantities: ClassVar[bool] = False  # it implies --quantity all
    components: tuple[str, ...] = ("",)  # a pure fluid has one, which needs no name
    # It can follow any fluid in all its phases, as closely as they are measured.
    flexible: bool = False
    default_weights: ClassVar[Weights] = "equal"  # of a fit whose options name none
    # The terms of a multiparameter equation, whose constants are their coefficients
    basis: Basis | None = None

    def __init__(self) -> None:
        self.constants: dict[str, Numbers] = dict(self.fixed)
        self.gas_constant = MODERN.gas_constant
        self.unperturbed: Self | None = None

    @classmethod
    def for_mixture(cls, components: Sequence[str]) -> "Equation":
        """Return the equation with its mixing rule. The arguments are the options of that rule."""
        raise NotImplementedError

    @classmethod
    def describes_liquid(cls) -> bool:
        """Return whether it is meant for the liquid and for saturation, as well as for the gas."""
        return False

    @property
    def is_mixture(self) -> bool:
        """Whether its composition can vary."""
        return len(self.components) > 1

    @property
    def options(self) -> dict[str, object]:
        """The keyword arguments that build this formula again."""
        return {}

    def __getitem__(self, name: str) -> Numbers:
        return self.constants[name]

    def as_equation(self) -> "Equation":
        """Return the formula for work that needs an equation of state, or refuse a correlation."""
        raise InputError(f"{self.name} is a correlation, and this needs an equation of state.")

    def predict(self, quantity: str, conditions: Conditions, phase: Phase) -> Array:
        """Return one of a correlation's `quantities` in the `phase` "gas", "liquid" or ""."""
        raise NotImplementedError

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        """Return candidate starting values for a fit."""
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
        """Return copies stacked on a new first axis, each with a complex step in one constant."""
        steps = 1j * COMPLEX_STEP * np.eye(len(names))[:, :, None]
        pairs = zip(names, steps, strict=True)
        stepped = {name: self[name] + step for name, step in pairs if name in self.constants}
        return self.replace(constants=self.constants | stepped, unperturbed=self)

    @property
    def arrays(self) -> dict[str, Array]:
        """The inputs that differ from state to state, and so must be indexed with the states."""
        return {
            name: value
            for name, value in self.constants.items()
            if isinstance(value, np.ndarray) and value.ndim
        }

    def with_arrays(self, arrays: Mapping[str, Array]) -> Self:
        """Return a copy with other values for all its `arrays`."""
        return self.with_constants(arrays)

    def map_arrays(self, function: Callable[[Array], Array]) -> Self:
        """Return a copy whose `arrays` are reshaped or indexed by the function."""
        return self.with_arrays({name: function(value) for name, value in self.arrays.items()})

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The shape to which its `arrays` broadcast, which is () if it has none."""
        shapes = {value.shape for value in self.arrays.values()}
        return np.broadcast_shapes(*shapes) if shapes else ()


class Correlation(Formula):
    """A formula that gives some measured quantities directly, and is no equation of state."""

    @abstractmethod
    def predict(self, quantity: str, conditions: Conditions, phase: Phase) -> Array: ...


class Equation(Formula):
    """An equation of state, given by its residual Helmholtz energy αʳ = (a − a°)/RT.

    A subclass writes `alphar(T, rho, x)`, or `helmholtz(T, rho)` if it knows one component only.
    The solvers work along isotherms of one composition, which `at` sets.
    """

    is_equation = True
    # An empirical equation means nothing far beyond the densities it was fitted to, and its
    # density limit is a choice. The limit of any other is a pole or the like, and cannot move.
    empirical: bool = False
    has_liquid: bool = True
    # The root that a measurement gets if it names no phase. Only an equation whose saturation is
    # as good as its densities should ask for the "stable" one.
    default_phase: str = "gas-first"
    # It has a kij for each pair, and so a B12 whether or not that was measured.
    has_mixing_rule: bool = False

    chosen_density_limit: float | None = None
    # Another equation of the same fluid, whose root says which of this one's is meant
    guide: "Equation | None" = None
    # The mole fractions, with the components on the last axis; None until a mixture is given some
    _x: Array | None = np.ones(1)

    @classmethod
    def describes_liquid(cls) -> bool:
        return cls.flexible or (cls.has_liquid and not cls.empirical)

    def as_equation(self) -> Self:
        return self

    # The function

    def alphar(self, T: Operand, rho: Operand, x: Jet | Array) -> Operand:
        """αʳ(T, ρ, x), for jets or arrays. The components lie along the last axis of x."""
        return self.helmholtz(T, rho)

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        """αʳ(T, ρ) at the equation's composition, for jets or arrays."""
        return self.alphar(T, rho, self.x)

    def derivatives(self, T: Numbers, rho: Numbers, limit: Order) -> dict[Order, Array]:
        """Return Tⁱ·∂ⁱ⁺ʲαʳ/∂Tⁱ∂ρʲ by (i, j).

        Without factors of ρ, they stay finite at zero density.
        """
        alpha = self.helmholtz(*variables(T, rho, limit))
        zero = 0 * value_of(alpha)  # gives a constant the shape of the states, and their NaNs
        return {order: alpha.derivative(*order) + zero for order in orders_up_to(limit)}

    def amount_derivatives(self, T: Numbers, rho: Numbers, order: int = 1) -> list[Array]:
        """Return ∂(n·αʳ)/∂nᵢ and, with `order` 2, n·∂²(n·αʳ)/∂nᵢ∂nⱼ, at constant T and V.

        One pass of a jet gives them all. The components lie along the first axes.
        """
        axes = max(np.ndim(T), np.ndim(rho), len(self.shape))
        density, x = added_amounts(rho, self.x, axes, order)
        alpha = self.alphar(Jet({(0, 0): T}, x.limit), density, x)
        zero = np.zeros((len(self.components), *[1] * axes)) * alpha.value
        if order == 1:
            return [alpha.value + alpha.derivative(1, 0) + zero]
        slopes = alpha.derivative(0, 1) + zero
        # The jet moves x along straight lines, and added amounts move it along curves. The
        # difference is 2ρ·∂αʳ/∂ρ, and ρ·∂αʳ/∂ρ is the mean of the slopes.
        excess = sum(share * slope for share, slope in zip(self.fractions, slopes, strict=True))
        return [alpha.value + slopes, alpha.derivative(1, 1) + 2 * excess + zero[:, None] + zero]

    def isotherm(self, T: Array) -> Isotherm:
        """Return the function of density on which the solvers iterate."""

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            alpha = self.derivatives(T, rho, (0, 2))
            excess = rho * alpha[0, 1]
            return rho * (1 + excess), 1 + 2 * excess + rho * rho * alpha[0, 2]

        return pressure_and_stiffness

    def second_virial(self, T: Array) -> Array:
        return self.derivatives(T, 0.0, (0, 1))[0, 1]

    # Where its states lie

    def natural_density_limit(self) -> Numbers:
        """Return the density of the equation's pole, or that at which it stops making sense."""
        return DENSITY_CEILING

    @cached_property
    def density_limit(self) -> Numbers:
        """No state is sought beyond this density."""
        return self.chosen_density_limit or self.natural_density_limit().real

    @property
    def density_floor(self) -> Numbers:
        """No state is sought below this density, which only a theory of the dense fluid sets."""
        return 0.0

    def densities(self, fractions: Array) -> Array:
        """Return the densities at these fractions of the way from the floor to the limit."""
        floor = self.density_floor
        return floor + fractions * (self.density_limit - floor)

    @property
    def temperature_limits(self) -> tuple[float, float]:
        """The range in which the Boyle, inversion and critical temperatures are sought."""
        return 2.0, 1e4

    def first_density(self, T: Array, ideal_density: Array) -> Array:
        """Return the density from which the solver starts."""
        return ideal_density

    # Its composition

    def _set_components(self, components: Sequence[str]) -> None:
        if isinstance(components, str) or len(components) < 2:
            raise InputError("A mixture needs two or more components. List them by name.")
        self.components, self._x = tuple(components), None

    @property
    def has_composition(self) -> bool:
        return self._x is not None

    @property
    def x(self) -> Array:
        """The mole fractions, with the components on the last axis."""
        if self._x is None:
            raise InputError(
                "This model is of the mixture {fluid}, and needs a composition. Give {cure}.",
                fluid="+".join(self.components),
                cure=Setting("x", {self.components[-1]: 0.1}),
            )
        return self._x

    @property
    def fractions(self) -> Fractions:
        """The mole fraction of each component, as a number or an array."""
        return self.x.tolist() if self.x.ndim == 1 else list(np.moveaxis(self.x, -1, 0))

    def at(self, fractions: Fractions) -> Self:
        """Return the equation at these mole fractions, which may carry a complex step."""
        x = np.stack(np.broadcast_arrays(*fractions), axis=-1)
        rows = x.reshape(-1, len(fractions))
        if len(rows) and (rows == rows[0]).all():  # the solver is quicker with one composition
            x = rows[0]
        parts = [share.real for share in fractions]
        real = self.unperturbed or (self if np.iscomplexobj(x) else None)
        guide = self.guide and self.guide.at(parts)
        return self.replace(_x=x, unperturbed=real and real.at(parts), guide=guide)

    def pure(self, index: int) -> Self:
        """Return the equation at the composition of one pure component."""
        return self.at([float(i == index) for i in range(len(self.components))])

    @property
    def arrays(self) -> dict[str, Array]:
        if self._x is None or self._x.ndim == 1:
            return super().arrays
        names = map(fraction_name, self.components)
        return super().arrays | dict(zip(names, np.moveaxis(self._x, -1, 0), strict=True))

    def with_arrays(self, arrays: Mapping[str, Array]) -> Self:
        changed = self.with_constants({k: one for k, one in arrays.items() if k in self.units})
        if fractions := [one for name, one in arrays.items() if name not in self.units]:
            return changed.replace(_x=np.stack(np.broadcast_arrays(*fractions), axis=-1))
        return changed

    def indices(self, members: Iterable[int]) -> str:
        """Return a subscript like '12' for the first two components, or '1.12' among over nine."""
        return ("." if len(self.components) > 9 else "").join(str(i + 1) for i in members)

    def component_constants(self, index: int, pure: Formula) -> dict[str, str]:
        """Map the constants of one component to the names that they have in its own equation."""
        return {f"{name}({self.components[index]})": name for name in pure.units}

    @property
    def has_B12(self) -> bool:
        return len(self.components) == 2 and self.knows_cross_virial()

    @property
    def is_cross_only(self) -> bool:
        """Whether it has cross coefficients alone, and knows nothing of the pure components."""
        return False

    def knows_cross_virial(self, i: int = 0, j: int = 1) -> bool:
        return True

    def cross_virial(self, T: Array, i: int = 0, j: int = 1) -> Array:
        """Return bij, from B = Σ Σ xi·xj·Bij for the two components and for their equal mixture."""

        def B(share: float) -> Array:
            x = [share * (k == i) + (1 - share) * (k == j) for k in range(len(self.components))]
            return self.at(x).second_virial(T)

        if not self.knows_cross_virial(i, j):
            return np.nan * T
        return 2 * B(0.5) - (B(0) + B(1)) / 2

    # What a fit and an export ask of it

    def usual_constants(self, Tc: float, pc: float, omega: float) -> dict[str, float]:
        """Return the constants that follow from a critical point, or none if they do not."""
        return {}

    def library_terms(self, reducing: Reducing) -> list[Block]:
        """Return αʳ as the terms of CoolProp and teqp, in τ = Tr/T and δ = ρ/ρr."""
        raise InputError(
            f"{self.name} cannot be exported: there is no exact mapping onto the terms of "
            "CoolProp or teqp. Fit helmholtz, virial, beattie-bridgeman or benedict-webb-rubin, or "
            "tabulate this model."
        )

    def teqp_model(self) -> Block | None:
        """Return teqp's own model of this equation for every composition, or None."""
        return None
