"""The equation of Beattie and Bridgeman, and its mixing rule."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from amagat.models.base import DENSITY_CEILING, Equation, LinearVirial
from amagat.models.empirical.power_series import PowerSeries, Series, Term
from amagat.models.mixing import KIJ_FORMS, MixingRule, mean
from amagat.numerics.arrays import Numbers
from amagat.numerics.jet import Operand


class BeattieBridgeman(PowerSeries):
    name = "beattie-bridgeman"
    title = "Beattie-Bridgeman"
    latex = (
        r"p = \frac{RT}{v^2}\left(1 - \frac{c}{vT^3}\right)"
        r"\left[v + B_0\left(1 - \frac{b}{v}\right)\right]"
        r" - \frac{A_0}{v^2}\left(1 - \frac{a}{v}\right)"
    )
    units = {
        "A0": "Pa*m^6/mol^2",
        "a": "m^3/mol",
        "B0": "m^3/mol",
        "b": "m^3/mol",
        "c": "m^3*K^3/mol",
    }

    @classmethod
    def for_mixture(cls, components: Sequence[str], kij: str = "constant") -> Equation:
        return BeattieRule(cls(), components, kij)

    def terms(self) -> list[Term]:
        A0, a, B0, b, c = (self[name] for name in self.units)
        R = self.gas_constant
        return [
            (B0, 1, 0),
            (-A0 / R, 1, 1),
            (-c, 1, 3),
            (-B0 * b / 2, 2, 0),
            (A0 * a / (2 * R), 2, 1),
            (-B0 * c / 2, 2, 3),
            (B0 * b * c / 3, 3, 3),
        ]

    def natural_density_limit(self) -> Numbers:
        # 1.8/B0 is above the densest gas of the published sets, and below their false liquids.
        B0 = np.maximum(self["B0"].real, 1.8 / DENSITY_CEILING)
        # With b > 0, hot isotherms turn over at a false critical point, beyond the root of
        # 1 + 2·B0·ρ − 3·B0·b·ρ².
        turning_volume = np.sqrt(B0 * (B0 + 3 * np.maximum(self["b"].real, 0))) - B0
        least_volume: Numbers = np.maximum(B0 / 1.8, turning_volume)
        return 1 / least_volume

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        every = [(1, 0), (1, 1), (1, 3), (2, 0), (2, 1), (2, 3), (3, 3)]
        choices = (every[:5], every, [(1, 0), (1, 1), (2, 0), (2, 1)], every[:3], every[:2])
        starts = []
        for terms in choices:
            k = dict.fromkeys(every, 0.0) | dict(zip(terms, linear(terms), strict=True))
            if k[1, 0] and k[1, 1]:
                starts.append(
                    {
                        "A0": -k[1, 1] * self.gas_constant,
                        "a": -2 * k[2, 1] / k[1, 1],
                        "B0": k[1, 0],
                        "b": -2 * k[2, 0] / k[1, 0],
                        "c": -k[1, 3],
                    }
                )
        return starts


class BeattieRule(MixingRule[BeattieBridgeman]):
    """The combining rules of Beattie (1929)."""

    kij_forms = KIJ_FORMS
    rule_latex = (
        r"A_0 = \sum_i\sum_j x_ix_j\,(1 - k_{ij})\sqrt{A_{0i}A_{0j}}"
        r",\quad y = \sum_i x_iy_i \quad (y = a, B_0, b, c)"
    )

    def one_fluid(self, x: Operand) -> Equation:
        A0, rise = self.binary_mean(x, self.each("A0"))
        constants = {name: mean(x, self.each(name)) for name in ("a", "B0", "b", "c")}
        fluid: BeattieBridgeman = self.equation.replace(constants=constants | {"A0": A0})
        if self.kij != "linear":
            return fluid
        # The part of A0 that rises with T gives two terms that do not depend on T.
        a = fluid["a"]
        per_R = cast(float, rise) / self.gas_constant  # an array or a jet acts as a number does
        return Series([*fluid.terms(), (-per_R, 1, 0.0), (per_R * a / 2, 2, 0.0)], fluid)
