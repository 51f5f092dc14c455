"""The virial series in density, each coefficient a chosen sum of powers of 1/T."""

from collections.abc import Sequence

from amagat.models.base import Equation, LinearVirial
from amagat.models.empirical.power_series import PowerSeries, Term
from amagat.models.empirical.virial_mixture import VirialMixture
from amagat.models.empirical.virial_terms import (
    Terms,
    checked_terms,
    named_exponents,
    series_latex,
    virial_unit,
)


class Virial(PowerSeries):
    """Z = 1 + B·ρ + C·ρ² + …, with B = Σ Bₜ·T⁻ᵗ: the constant C2 multiplies ρ²/T²."""

    name = "virial"
    title = "Virial series"
    has_liquid = False

    def __init__(self, terms: Terms = {}) -> None:
        super().__init__()
        self.powers = checked_terms(terms)
        self.exponents = named_exponents(self.powers)
        self.units = {name: virial_unit(d, t) for name, (d, t) in self.exponents.items()}
        self.latex = "\n".join(series_latex("Z = 1", r"\rho", self.powers))

    @classmethod
    def for_mixture(cls, components: Sequence[str], terms: Terms = {}) -> Equation:
        return VirialMixture(components, terms)

    @property
    def options(self) -> dict[str, object]:
        return {"terms": self.powers}

    def terms(self) -> list[Term]:
        return [(self[name] / d, d, t) for name, (d, t) in self.exponents.items()]

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        fitted = zip(self.exponents.items(), linear(list(self.exponents.values())), strict=True)
        return [{name: k * d for (name, (d, _)), k in fitted}, dict.fromkeys(self.units, 0.0)]
