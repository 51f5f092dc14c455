"""The virial series in density, each coefficient a chosen sum of powers of 1/T."""

from collections.abc import Mapping, Sequence
from string import ascii_uppercase
from typing import Any

from amagat.errors import InputError
from amagat.models.base import LinearVirial
from amagat.models.power_series import PowerSeries, Term


def checked_terms(terms: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    """{"B": [0, 1, 2], "C": [0, 1]}, sorted, with whole powers as integers."""
    if not any(terms.values()):
        raise InputError("A virial series needs terms. Give them like {B: [0, 1, 2], C: [0, 1]}.")
    for letter, powers in terms.items():
        if letter not in list(ascii_uppercase[1:]):
            raise InputError(f"'{letter}' is no virial coefficient. Use B, C, D and so on.")
        if len(set(powers)) < len(powers):
            raise InputError(f"The powers of {letter} repeat. List each power of 1/T once.")
    return {
        letter: sorted(int(t) if t == int(t) else float(t) for t in terms[letter])
        for letter in sorted(terms)
        if terms[letter]
    }


def coefficient_latex(letter: str, powers: Sequence[float]) -> str:
    parts = [
        rf"\frac{{{letter}_{{{t}}}}}{{T^{{{t if t != 1 else ''}}}}}" if t else f"{letter}_0"
        for t in powers
    ]
    return f"{letter} = {' + '.join(parts)}"


class Virial(PowerSeries):
    """Z = 1 + B·ρ + C·ρ² + …, with B = Σ Bₜ·T⁻ᵗ: the constant C2 multiplies ρ²/T²."""

    name = "virial"
    title = "Virial series"
    has_liquid = False

    def __init__(self, terms: Mapping[str, Sequence[float]] = {}) -> None:
        super().__init__()
        self.powers = checked_terms(terms)
        self.exponents = {
            f"{letter}{t}": (ascii_uppercase.index(letter), t)
            for letter, powers in self.powers.items()
            for t in powers
        }
        self.units = {name: _unit(d, t) for name, (d, t) in self.exponents.items()}
        series = "".join(
            rf" + {letter}\rho^{{{ascii_uppercase.index(letter) if letter != 'B' else ''}}}"
            for letter in self.powers
        )
        lines = [coefficient_latex(letter, powers) for letter, powers in self.powers.items()]
        self.latex = "\n".join([f"Z = 1{series}", *lines])

    @property
    def options(self) -> dict[str, Any]:
        return {"terms": self.powers}

    def terms(self) -> list[Term]:
        return [(self[name] / d, d, t) for name, (d, t) in self.exponents.items()]

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        fitted = zip(self.exponents.items(), linear(list(self.exponents.values())), strict=True)
        return [{name: k * d for (name, (d, _)), k in fitted}, dict.fromkeys(self.units, 0.0)]


def _unit(d: int, t: float) -> str:
    kelvin = {0: "", 1: "*K"}.get(t, f"*K^{t}")  # type: ignore[call-overload]
    return f"m^{3 * d}{kelvin}/mol" + (f"^{d}" if d > 1 else "")
