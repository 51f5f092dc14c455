"""The reduced virial series of Kamerlingh Onnes."""

from amagat.core.errors import InputError
from amagat.models.base import LinearVirial
from amagat.models.empirical.power_series import PowerSeries, Term
from amagat.models.empirical.virial_terms import (
    Terms,
    checked_terms,
    coefficients_latex,
    named_exponents,
    raised,
)
from amagat.numerics.arrays import Numbers

_DEGREES = {"B": 1, "C": 2, "D": 4, "E": 6, "F": 8}  # the power of density that each multiplies
_POWERS = (0, 1, 2, 4, 6)


class KamerlinghOnnes(PowerSeries):
    """His coefficients are 𝔄 = A0·t and 𝔅 = t·(B0 + B1/t + B2/t² + B4/t⁴ + B6/t⁶), and so on.

    A0 is the gas constant in atmospheres and normal volumes. Like Tk and pk it only sets the scale
    of the other constants, so a fit holds all three.
    """

    name = "kamerlingh-onnes"
    title = "Kamerlingh Onnes"
    fixed = {"Tk": 100.0, "pk": 1e6, "A0": 0.0036618}
    has_liquid = False

    def __init__(self, terms: Terms = dict.fromkeys("BCD", _POWERS)) -> None:  # noqa: B008
        super().__init__()
        self.powers = checked_terms(terms)
        for letter in self.powers.keys() - _DEGREES.keys():
            raise InputError(f"{self.name} has no coefficient {letter}. Use B to F.")
        self.exponents = {
            name: (_DEGREES[name[0]], t) for name, (_, t) in named_exponents(self.powers).items()
        }
        self.units = {"Tk": "K", "pk": "Pa", "A0": ""} | dict.fromkeys(self.exponents, "")
        series = " + ".join(letter + raised("x", _DEGREES[letter]) for letter in self.powers)
        reduction = r"x = \frac{RT_k\rho}{A_0p_k},\quad t = \frac{T}{T_k}"
        lines = coefficients_latex(self.powers, "t")
        self.latex = "\n".join([rf"Z = 1 + \frac{{{series}}}{{A_0}},\quad {reduction}", *lines])

    @property
    def options(self) -> dict[str, object]:
        return {"terms": self.powers}

    def _unreduced(self, d: int, t: float) -> Numbers:
        """Return the k of a term whose constant is 1."""
        volume = self.gas_constant * self["Tk"] / (self["A0"] * self["pk"])
        return volume**d * self["Tk"] ** t / (d * self["A0"])

    def terms(self) -> list[Term]:
        return [
            (self[name] * self._unreduced(d, t), d, t) for name, (d, t) in self.exponents.items()
        ]

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        fitted = zip(self.exponents.items(), linear(list(self.exponents.values())), strict=True)
        solved = {name: float(k / self._unreduced(d, t)) for (name, (d, t)), k in fitted}
        return [solved, dict.fromkeys(self.exponents, 0.0)]
