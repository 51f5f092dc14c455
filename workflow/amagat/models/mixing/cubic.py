"""The cubic equations, with van der Waals's one-fluid rule."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from amagat.models.base import Equation, Isotherm
from amagat.models.cubic.peng_robinson import PengRobinson
from amagat.models.cubic.redlich_kwong import RedlichKwong
from amagat.models.cubic.van_der_waals import VanDerWaals
from amagat.models.mixing.rule import MixingRule, geometric_mean
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Operand, log1p


class CubicMixture(MixingRule):
    """p = RT/(v − b) − a(T)/((v + Δ1·b)·(v + Δ2·b))"""

    shifts: ClassVar[tuple[float, float]]  # Δ1 and Δ2
    rule_latex = r"a = \sum_i\sum_j x_ix_j\,(1 - k_{ij})\sqrt{a_ia_j},\quad b = \sum_i x_ib_i"

    @abstractmethod
    def pure_attraction(self, pure: Equation, T: Operand) -> Operand:
        """a(T)/RT"""

    @property
    def covolume(self) -> Numbers:
        return self.mean([1 / pure.natural_density_limit() for pure in self.pure_equations])

    def attraction(self, T: Operand) -> Operand:
        """a(T)/RT"""
        x, own = self.fractions, [self.pure_attraction(pure, T) for pure in self.pure_equations]
        total = sum((a * (share * share) for share, a in zip(x, own, strict=True)), 0 * T)
        for i, j in self.pairs:
            k, slope = self.binary(i, j)
            total = total + geometric_mean(own[i], own[j]) * (1 - k - T * slope) * (2 * x[i] * x[j])
        return total

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        b, (first, second) = self.covolume, self.shifts
        packing, spread = rho * b, rho
        if first != second:
            spread = (log1p(first * packing) - log1p(second * packing)) / (b * (first - second))
        return -log1p(-packing) - self.attraction(T) * spread

    def isotherm(self, T: Array) -> Isotherm:
        b, attraction, (first, second) = self.covolume, self.attraction(T), self.shifts

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            packing = b * rho
            crowding = 1 / (1 - packing)
            screening = 1 / ((1 + first * packing) * (1 + second * packing))
            pull = attraction * rho * screening
            softening = pull * screening * (2 + (first + second) * packing)
            return rho * (crowding - pull), crowding**2 - softening

        return pressure_and_stiffness

    def natural_density_limit(self) -> Numbers:
        return 1 / self.covolume

    @property
    def temperature_limits(self) -> tuple[float, float]:
        shares = [np.mean(share.real) for share in self.fractions]
        low, high = np.dot(shares, [pure.temperature_limits for pure in self.pure_equations])
        return float(low), float(high)


class VanDerWaalsMixture(CubicMixture):
    name, title, equation = VanDerWaals.name, VanDerWaals.title, VanDerWaals
    shifts = (0, 0)

    def pure_attraction(self, pure: Equation, T: Operand) -> Operand:
        return pure["a"] / self.gas_constant / T


class RedlichKwongMixture(CubicMixture):
    name, title, equation = RedlichKwong.name, RedlichKwong.title, RedlichKwong
    shifts = (1, 0)

    def pure_attraction(self, pure: Equation, T: Operand) -> Operand:
        return pure["a"] / self.gas_constant * T**-1.5


class PengRobinsonMixture(CubicMixture):
    name, title, equation = PengRobinson.name, PengRobinson.title, PengRobinson
    shifts = (1 + 2**0.5, 1 - 2**0.5)

    def pure_attraction(self, pure: Equation, T: Operand) -> Operand:
        assert isinstance(pure, PengRobinson)
        return pure.attraction(T) * pure.covolume
