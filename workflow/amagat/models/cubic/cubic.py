"""The form that all cubic equations share, and van der Waals's one-fluid rule for mixing them."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from amagat.core.errors import InputError
from amagat.core.units import MODERN
from amagat.models.base import Equation, Isotherm
from amagat.models.cubic.corresponding_states import CorrespondingStates
from amagat.models.library_terms import Block
from amagat.models.mixing import KIJ_FORMS, MixingRule, mean
from amagat.models.multiparameter.basis import Reducing
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Operand, log1p
from amagat.numerics.quadrature import at_nodes

INVERSE_ROOT = {"type": "Twu", "c": [0, 0.5, 1]}  # how teqp writes a(T)/a(T0) = √(T0/T)


class CubicForm(Equation):
    """p = RT/(v − b) − a(T)/((v + Δ1·b)·(v + Δ2·b))"""

    shifts: tuple[float, float]  # Δ1 and Δ2

    @property
    @abstractmethod
    def covolume(self) -> Numbers:
        """b"""

    @abstractmethod
    def attraction(self, T: Operand) -> Operand:
        """a(T)/RT"""

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        b, (first, second) = self.covolume, self.shifts
        packing, integral = rho * b, rho
        if first != second:
            integral = (log1p(first * packing) - log1p(second * packing)) / (b * (first - second))
        return -log1p(-packing) - self.attraction(T) * integral

    def isotherm(self, T: Array) -> Isotherm:
        b, attraction, (first, second) = self.covolume, self.attraction(T), self.shifts
        linear, square = (first + second) * b, first * second * b * b

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            repulsion, screening = 1 / (1 - b * rho), 1 / (1 + rho * (linear + square * rho))
            pull = attraction * rho * screening
            return rho * (repulsion - pull), repulsion**2 - pull * screening * (2 + linear * rho)

        return pressure_and_stiffness

    def natural_density_limit(self) -> Numbers:
        return 1 / self.covolume


class Cubic(CubicForm, CorrespondingStates):
    """A cubic equation of a pure fluid. Its b and a(T) are all that its mixtures need of it."""

    teqp_type: str  # the name of teqp's cubic with the same Δ1 and Δ2

    @classmethod
    def for_mixture(cls, components: Sequence[str], kij: str = "constant") -> Equation:
        return CubicMixture(cls(), components, kij)

    def teqp_component(self) -> tuple[float, float, Block]:
        """Return Tc, pc and a(T)/a(Tc), as teqp's cubics take them."""
        if min(self["a"], self["b"]) <= 0:
            raise InputError("teqp's cubics need a positive a and b. Bound them, and fit again.")
        Tc = float(self.temperature_scale)
        return Tc, self.constants_for(Tc, 1.0)["b"] / float(self["b"]), INVERSE_ROOT


class CubicMixture(MixingRule[Cubic]):
    kij_forms = KIJ_FORMS
    rule_latex = r"a = \sum_i\sum_j x_ix_j\,(1 - k_{ij})\sqrt{a_ia_j},\quad b = \sum_i x_ib_i"

    @cached_property
    def every_component(self) -> Cubic:
        """The pure equation, with the constants of all the components on a last axis."""
        return self.equation.with_constants({name: self.each(name) for name in self.equation.units})

    def one_fluid(self, x: Operand) -> Equation:
        return _MixedCubic().replace(rule=self, composition=x, shifts=self.equation.shifts)

    @property
    def temperature_limits(self) -> tuple[float, float]:
        shares = [np.mean(share.real) for share in self.fractions]
        low, high = np.dot(shares, [pure.temperature_limits for pure in self.pure_equations])
        return float(low), float(high)

    @property
    def _is_van_der_waals(self) -> bool:
        """Whether a does not depend on T, so that the mixture's a is a constant too."""
        return self.equation.teqp_type == "vdW"

    def library_terms(self, reducing: Reducing) -> list[Block]:
        if not self._is_van_der_waals or self.kij == "linear":
            raise InputError(
                f"This mixture by {self.name} cannot be exported so: CoolProp's fluid files have "
                "no term for a cubic equation, and teqp's cubics take a constant kij. Export it to "
                "teqp with a constant kij, or fit virial or beattie-bridgeman."
            )
        a, b = self.binary_mean(self.x, self.each("a"))[0], mean(self.x, self.each("b"))
        return self.equation.with_constants({"a": a, "b": b}).library_terms(reducing)

    def teqp_model(self) -> Block | None:
        k, slope = self.binary
        if self._is_van_der_waals and (k.any() or slope.any()):  # teqp's own has no kij
            return None
        if slope.any():
            raise InputError(
                "teqp's cubics take a constant kij. Fit with one, or tabulate this model."
            )
        if self.gas_constant != MODERN.gas_constant:
            raise InputError("teqp's cubics have the SI gas constant. Fit without another.")
        T, p, alpha = zip(*(pure.teqp_component() for pure in self.pure_equations), strict=True)
        critical = {"Tcrit / K": list(T), "pcrit / Pa": list(p)}
        if self._is_van_der_waals:
            return {"kind": "vdW", "model": critical}
        # The acentric factors are required, but the alpha functions stand in for them.
        rest = {"acentric": [0.0] * len(T), "alpha": list(alpha), "kmat": k.tolist()}
        return {"kind": "cubic", "model": {"type": self.equation.teqp_type} | critical | rest}


class _MixedCubic(CubicForm):
    """The one fluid of a cubic mixture. Its a(T) is mixed anew at each temperature."""

    rule: CubicMixture
    composition: Array  # or a jet

    @cached_property
    def covolume(self) -> Numbers:
        return mean(self.composition, np.asarray(self.rule.every_component.covolume))

    def attraction(self, T: Operand) -> Operand:
        own = self.rule.every_component.attraction(at_nodes(T))
        x: Operand = self.composition  # type: ignore[assignment]  # it is a jet only where T is
        constant, rise = self.rule.binary_mean(x, own)
        return constant + rise * T if self.rule.kij == "linear" else constant
