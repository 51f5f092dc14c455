"""The combining rules of Beattie (1929), and of Benedict, Webb and Rubin (1942)."""

from collections.abc import Sequence

import numpy as np

from amagat.models.base import Equation
from amagat.models.empirical.beattie_bridgeman import BeattieBridgeman
from amagat.models.empirical.benedict_webb_rubin import BenedictWebbRubin
from amagat.models.empirical.power_series import PowerSeries, Term
from amagat.models.mixing.rule import MixingRule, OneFluid
from amagat.numerics.arrays import Numbers

_A0_LATEX = r"A_0 = \sum_i\sum_j x_ix_j\,(1 - k_{ij})\sqrt{A_{0i}A_{0j}}"


class Series(PowerSeries):
    """Any terms, for the one fluid that a mixture is."""

    def __init__(self, terms: Sequence[Term], limit: Equation | None = None) -> None:
        super().__init__()
        self._given, self._limit = list(terms), limit

    def terms(self) -> list[Term]:
        return self._given

    def natural_density_limit(self) -> Numbers:
        return (
            self._limit.natural_density_limit() if self._limit else super().natural_density_limit()
        )


class BeattieBridgemanMixture(MixingRule, OneFluid):
    name, title, equation = BeattieBridgeman.name, BeattieBridgeman.title, BeattieBridgeman
    empirical = True
    rule_latex = _A0_LATEX + r",\quad y = \sum_i x_iy_i \quad (y = a, B_0, b, c)"

    def mixed(self) -> Equation:
        A0, rise = self.quadratic_mean(self.of_each("A0"), k=True)
        constants = {name: self.mean(self.of_each(name)) for name in ("a", "B0", "b", "c")}
        R = self.gas_constant
        pure = BeattieBridgeman().replace(constants=constants | {"A0": A0}, gas_constant=R)
        if self.kij != "linear":
            return pure
        further = [(-rise / R, 1, 0.0), (rise * constants["a"] / (2 * R), 2, 0.0)]
        return Series([*pure.terms(), *further], pure)


class BenedictWebbRubinMixture(MixingRule, OneFluid):
    name, title, equation = BenedictWebbRubin.name, BenedictWebbRubin.title, BenedictWebbRubin
    empirical = True
    rule_latex = "\n".join(
        [
            _A0_LATEX + r",\quad B_0 = \sum_i x_iB_{0i}",
            r"y = \left(\sum_i x_iy_i^{1/2}\right)^2 \quad (y = C_0, \gamma),\quad "
            r"y = \left(\sum_i x_iy_i^{1/3}\right)^3 \quad (y = a, b, c, \alpha)",
        ]
    )

    def mixed(self) -> Equation:
        A0, rise = self.quadratic_mean(self.of_each("A0"), k=True)
        # What grows with T in A0/RT is a constant, like B0.
        constants = {"A0": A0, "B0": self.mean(self.of_each("B0")) - rise / self.gas_constant}
        for name in ("C0", "gamma"):
            constants[name], _ = self.quadratic_mean(self.of_each(name))
        for name in ("a", "b", "c", "alpha"):
            constants[name] = self.mean(list(map(_cube_root, self.of_each(name)))) ** 3
        return BenedictWebbRubin().replace(constants=constants)

    def natural_density_limit(self) -> Numbers:
        B0 = self.mean(self.of_each("B0"))
        return BenedictWebbRubin().with_constants({"B0": B0}).natural_density_limit()


def _cube_root(value: Numbers) -> Numbers:
    sign = np.where(value.real < 0, -1.0, 1.0)
    return sign * (sign * value) ** (1 / 3)
