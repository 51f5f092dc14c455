"""The terms that a user lists for a virial series: their checks, names, units and mathematics."""

from collections.abc import Mapping, Sequence
from string import ascii_uppercase

from amagat.core.errors import InputError
from amagat.models.base import Formula

Terms = Mapping[str, Sequence[float]]  # the powers of 1/T in B, C, …


def checked_terms(terms: Terms) -> dict[str, list[float]]:
    """Check terms like {"B": [0, 1, 2]}, and return them sorted, with whole powers as integers."""
    lists = isinstance(terms, Mapping) and all(isinstance(t, list | tuple) for t in terms.values())
    if not lists or not any(terms.values()):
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


def named_exponents(powers: Terms) -> dict[str, tuple[int, float]]:
    """Return each constant's power of ρ and of 1/T by its name, like {"C2": (2, 2)}."""
    return {
        f"{letter}{t}": (ascii_uppercase.index(letter), t)
        for letter in powers
        for t in powers[letter]
    }


def raised(symbol: str, power: float) -> str:
    return symbol if power == 1 else f"{symbol}^{{{power}}}"


def series_latex(start: str, variable: str, powers: Terms) -> list[str]:
    """Return the series, then a line for each coefficient."""
    series = [f"{letter}{raised(variable, ascii_uppercase.index(letter))}" for letter in powers]
    return [" + ".join([start, *series]), *coefficients_latex(powers, "T")]


def coefficients_latex(powers: Terms, temperature: str) -> list[str]:
    def term(letter: str, t: float) -> str:
        return rf"\frac{{{letter}_{{{t}}}}}{{{raised(temperature, t)}}}" if t else f"{letter}_0"

    return [f"{name} = {' + '.join(term(name, t) for t in powers[name])}" for name in powers]


def unit_power(unit: str, power: float) -> str:
    """Return a factor of a unit string: '*K^2', '*K' or nothing."""
    return f"*{unit}" if power == 1 else f"*{unit}^{power}" if power else ""


def virial_unit(d: int, t: float) -> str:
    return f"m^{3 * d}{unit_power('K', t)}/mol" + (f"^{d}" if d > 1 else "")


def series_terms(formula: Formula) -> dict[str, list[float]]:
    """Return the powers of 1/T in each coefficient of a virial series; none for another formula."""
    terms = formula.options.get("terms")
    return terms if isinstance(terms, dict) else {}
