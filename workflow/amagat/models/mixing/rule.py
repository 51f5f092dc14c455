"""What every equation for mixtures shares. At one composition it is one more αʳ(T, ρ)."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import ClassVar, Self

import numpy as np

from amagat.core.errors import InputError, suggestion
from amagat.core.messages import Setting
from amagat.fluids.mixture import Fractions, fraction_name
from amagat.models.base import Equation, Isotherm, LinearVirial
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Jet, Operand, Order, value_of

KIJ_TEMPERATURE = 298.15  # at which a kij that is linear in T has the value k12
_KIJ_FORMS = ("constant", "linear", "none")
KIJ_LATEX = r"k_{ij}(T) = k_{ij} + k'_{ij}\,(T - 298.15\,\mathrm{K})"


class MixtureEquation(Equation):
    """The mole fractions are kept among the constants, so they too may be arrays of the states."""

    def __init__(self, components: Sequence[str]) -> None:
        super().__init__()
        if isinstance(components, str) or len(components) < 2:
            raise InputError("A mixture needs two or more components. List them by name.")
        self.components = tuple(components)
        self._columns = tuple(map(fraction_name, components))

    @property
    def has_composition(self) -> bool:
        return self._columns[0] in self.constants

    @property
    def fractions(self) -> Fractions:
        if not self.has_composition:
            raise InputError(
                "This model is of the mixture {fluid}, and needs a composition. Give {cure}.",
                fluid="+".join(self.components),
                cure=Setting("x", {self.components[-1]: 0.1}),
            )
        return [self[name] for name in self._columns]

    def at(self, x: Fractions) -> Self:
        """At these mole fractions, which may carry a complex step."""
        own = {name: _compact(share) for name, share in zip(self._columns, x, strict=True)}
        real = self.unperturbed or (self if any(map(np.iscomplexobj, x)) else None)
        real = real and real.at([share.real for share in x])
        guide = self.guide
        if isinstance(guide, MixtureEquation):
            guide = guide.at([share.real for share in x])
        return self.replace(constants=self.constants | own, unperturbed=real, guide=guide)

    def pure(self, index: int) -> Self:
        return self.at([float(i == index) for i in range(len(self.components))])

    def with_constants(self, constants: Mapping[str, Numbers]) -> Self:
        super().with_constants(dict.fromkeys(constants.keys() - self._columns, 0.0))
        return self.replace(constants=self.constants | dict(constants))

    def indices(self, members: Iterable[int]) -> str:
        """'12' for the first and second components; '1.12' among more than nine."""
        return ("." if len(self.components) > 9 else "").join(str(i + 1) for i in members)

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(len(self.components)), 2))

    @property
    def has_B12(self) -> bool:
        return len(self.components) == 2 and self.knows_cross_virial()

    @property
    def is_cross_only(self) -> bool:
        """Whether it knows nothing of the components themselves."""
        return False

    def knows_cross_virial(self, i: int = 0, j: int = 1) -> bool:
        return True

    def second_virial(self, T: Array) -> Array:
        return self.derivatives(T, 0.0, (0, 1))[0, 1]

    def cross_virial(self, T: Array, i: int = 0, j: int = 1) -> Array:
        """Bij, from B = Σ Σ xi·xj·Bij for each of the two and for their equal mixture."""

        def B(share: float) -> Array:
            x = [share * (k == i) + (1 - share) * (k == j) for k in range(len(self.components))]
            return self.at(x).second_virial(T)

        if not self.knows_cross_virial(i, j):
            return np.nan * T
        return 2 * B(0.5) - (B(0) + B(1)) / 2

    def chemical_potential(self, T: Array, rho: Array, index: int) -> Array:
        """μʳ/RT = ∂(n·αʳ)/∂nᵢ at constant T and V, by a jet in the amount that is added."""

        def growing(value: Numbers, slope: Numbers) -> Jet:
            return Jet({(0, 0): value, (0, 1): slope}, (0, 1))

        pairs = enumerate(zip(self._columns, self.fractions, strict=True))
        x = {name: growing(share, (i == index) - share) for i, (name, share) in pairs}
        richer = self.replace(constants=self.constants | x)
        alpha = richer.helmholtz(Jet({(0, 0): T}, (0, 1)), growing(rho, rho))
        return value_of(alpha) + alpha.derivative(0, 1)


def _compact(share: Numbers) -> Numbers:
    """One number where all states share it, which the density solver is quicker with."""
    values = np.asarray(share)
    if not values.size or (values.ndim and (values != values.flat[0]).any()):
        return values
    number: float = values.flat[0].item()
    return number


class OneFluid(MixtureEquation):
    """A mixture that is a fluid of its own, with constants that depend on the composition."""

    @abstractmethod
    def mixed(self) -> Equation: ...

    @cached_property
    def one_fluid(self) -> Equation:
        return self.mixed().replace(gas_constant=self.gas_constant)

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        return self.one_fluid.helmholtz(T, rho)

    def derivatives(self, T: Numbers, rho: Numbers, limit: Order) -> dict[Order, Array]:
        return self.one_fluid.derivatives(T, rho, limit)

    def isotherm(self, T: Array) -> Isotherm:
        return self.one_fluid.isotherm(T)

    def natural_density_limit(self) -> Numbers:
        return self.one_fluid.natural_density_limit()


class MixingRule(MixtureEquation):
    """Each component has the constants of one equation, like A0(argon), and each pair a kij."""

    equation: ClassVar[type[Equation]]
    rule_latex: ClassVar[str]

    def __init__(self, components: Sequence[str], kij: str = "constant") -> None:
        super().__init__(components)
        if kij not in _KIJ_FORMS:
            raise InputError(f"kij cannot be '{kij}'. {suggestion(str(kij), _KIJ_FORMS)}")
        self.kij, pure = kij, self.equation()
        binary: dict[str, str] = {}
        for pair in self.pairs:
            binary |= dict(zip(self.binary_names(*pair), ("", "1/K"), strict=False))
        own = {f"{name}({one})": unit for one in components for name, unit in pure.units.items()}
        self.units = own | binary
        self.constants = dict.fromkeys(binary, 0.0)
        self.latex = "\n".join([pure.latex, self.rule_latex, *[KIJ_LATEX] * (kij == "linear")])

    @property
    def options(self) -> dict[str, object]:
        return {"components": list(self.components), "kij": self.kij}

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        """As if all components were one fluid."""
        return [
            {f"{name}({one})": value for one in self.components for name, value in start.items()}
            for start in self.equation().replace(gas_constant=self.gas_constant).starts(linear)
        ]

    def binary_names(self, i: int, j: int) -> list[str]:
        names = [f"k{self.indices((i, j))}", f"dk{self.indices((i, j))}_dT"]
        return names[: {"none": 0, "constant": 1, "linear": 2}[self.kij]]

    def binary(self, i: int, j: int) -> tuple[Numbers, Numbers]:
        """kij = first + second·T"""
        k, slope, *_ = (*map(self.__getitem__, self.binary_names(i, j)), 0.0, 0.0)
        return k - slope * KIJ_TEMPERATURE, slope

    @cached_property
    def pure_equations(self) -> list[Equation]:
        pure = self.equation().replace(gas_constant=self.gas_constant)
        return [
            pure.with_constants({name: self[f"{name}({one})"] for name in pure.units})
            for one in self.components
        ]

    def of_each(self, name: str) -> list[Numbers]:
        return [self[f"{name}({one})"] for one in self.components]

    def mean(self, values: Sequence[Numbers]) -> Numbers:
        """Σ x·value"""
        return sum(x * value for x, value in zip(self.fractions, values, strict=True))

    def quadratic_mean(self, values: Sequence[Numbers], k: bool = False) -> tuple[Numbers, Numbers]:
        """Σ Σ xi·xj·(1 − kij)·√(vi·vj) = first + second·T; kij counts only with `k`."""
        x = self.fractions
        slope: Numbers = 0.0
        total = sum(share * share * value for share, value in zip(x, values, strict=True))
        for i, j in self.pairs:
            cross = 2 * x[i] * x[j] * geometric_mean(np.asarray(values[i]), np.asarray(values[j]))
            constant, rise = self.binary(i, j) if k else (0.0, 0.0)
            total, slope = total + cross * (1 - constant), slope - cross * rise
        return total, slope


def geometric_mean(first: Operand, second: Operand) -> Operand:
    """√(first·second), with their sign; zero if they have none in common."""
    signs = np.sign(value_of(first).real), np.sign(value_of(second).real)
    product = signs[0] * signs[1]
    return (first * second * product + (product == 0) * 1.0) ** 0.5 * (
        (signs[0] + signs[1]) / 2 * (product != 0)
    )
