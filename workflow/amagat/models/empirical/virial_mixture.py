"""The virial series of a mixture: B = Σ Σ xi·xj·Bij, C = Σ Σ Σ xi·xj·xk·Cijk, and so on."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations_with_replacement
from math import factorial, prod
from string import ascii_uppercase
from typing import NamedTuple

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.fluids.mixture import Fractions
from amagat.models.base import Equation, Formula, Isotherm, LinearVirial
from amagat.models.empirical.power_series import Series
from amagat.models.empirical.virial_terms import (
    Terms,
    checked_terms,
    named_exponents,
    raised,
    series_terms,
    virial_unit,
)
from amagat.models.mixing import OneFluid
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Operand, by_component

Members = tuple[int, ...]  # the components of one coefficient, from 0: (0, 0, 1) for C112


class CrossTerm(NamedTuple):
    """A term whose constant multiplies ρᵈ·T⁻ᵗ in Z, times the weight of its members."""

    d: int
    t: float
    members: Members


def every_group(components: int, size: int) -> list[Members]:
    return list(combinations_with_replacement(range(components), size))


def weight(members: Members, x: Fractions) -> Numbers:
    """3·x1²·x2 for C112, which stands for C121 and C211 too"""
    orders = factorial(len(members)) // prod(map(factorial, Counter(members).values()))
    total: Numbers = float(orders)
    for index in members:
        total = total * x[index]
    return total


def weights(groups: Iterable[Members], x: Fractions) -> dict[Members, Numbers]:
    """Return the weight of each coefficient, where all have the same number of indices.

    A cross coefficient that is absent is its members' mean.
    """
    cross = {members: weight(members, x) for members in groups if len(set(members)) != 1}

    def own(index: int) -> Numbers:
        shares = (w * (one.count(index) / len(one)) for one, w in cross.items() if index in one)
        return x[index] - sum(shares)

    return {members: cross[members] if members in cross else own(members[0]) for members in groups}


class VirialMixture(OneFluid):
    """The constant C112_2 multiplies 3·x1²·x2·ρ²/T².

    Where compositions are few, a coefficient has fewer indices and is a polynomial of lower degree,
    which is a case of the exact one: D = Σ xi·Di, or just Dm.
    """

    empirical = True
    has_liquid = False

    def __init__(self, components: Sequence[str], terms: Terms = {}) -> None:
        """`terms` has the powers of 1/T in each coefficient; B stands for B11, B12, B22, …"""
        super().__init__()
        self.name, self.title = "virial", "Virial series"
        self._set_components(components)
        if not isinstance(terms, Mapping) or not terms:
            checked_terms({})
        found = [
            CrossTerm(ascii_uppercase.index(key[0]), t, members)
            for key, powers in terms.items()
            for members in self._groups(key)
            for t in checked_terms({key[0]: powers})[key[0]]
        ]
        found.sort(key=lambda term: (term.d, len(term.members), term.members, term.t))
        self.exponents = {self.constant_name(term): term for term in found}
        self.units = {name: virial_unit(d, t) for name, (d, t, _) in self.exponents.items()}
        self.latex = self._latex()

    @classmethod
    def of_terms(cls, components: Sequence[str], terms: Sequence[CrossTerm]) -> "VirialMixture":
        return cls(components, cls(components, {"B": [0]})._by_coefficient(terms))

    @property
    def options(self) -> dict[str, object]:
        terms = self._by_coefficient(list(self.exponents.values()))
        return {"components": list(self.components), "terms": terms}

    def _by_coefficient(self, terms: Sequence[CrossTerm]) -> dict[str, list[float]]:
        powers: dict[str, list[float]] = {}
        for term in terms:
            powers.setdefault(self._coefficient(term), []).append(term.t)
        return powers

    def _coefficient(self, term: CrossTerm) -> str:
        return ascii_uppercase[term.d] + (self.indices(term.members) or "m")

    def constant_name(self, term: CrossTerm) -> str:
        return f"{self._coefficient(term)}_{term.t}"

    def _groups(self, key: object) -> list[Members]:
        count = len(self.components)
        if match := re.fullmatch(r"([B-Z])(m|\d+(?:\.\d+)*)?", str(key)):
            most = ascii_uppercase.index(match[1]) + 1
            if not match[2]:
                return every_group(count, most)
            numbers = match[2].split(".") if count > 9 else list(match[2].replace(".", ""))
            members = () if match[2] == "m" else tuple(sorted(int(n) - 1 for n in numbers))
            if len(members) <= most and set(members) <= set(range(count)):
                return [members]
        raise InputError(
            f"'{key}' is no virial coefficient of {count} components. Use B, C and so on, or one "
            "like B12 or C112."
        )

    def knows_cross_virial(self, i: int = 0, j: int = 1) -> bool:
        return any(term.d == 1 and term.members == (i, j) for term in self.exponents.values())

    def shares(self, x: Fractions) -> dict[str, Numbers]:
        """Return the weight of each constant."""
        groups: dict[tuple[int, int], dict[Members, None]] = {}
        for d, _, members in self.exponents.values():
            groups.setdefault((d, len(members)), {})[members] = None
        found = {key: weights(own, x) for key, own in groups.items()}
        return {name: found[d, len(own)][own] for name, (d, _, own) in self.exponents.items()}

    def coefficients(self, x: Fractions) -> dict[tuple[int, float], Numbers]:
        """Return the constants of the one fluid at these mole fractions, by (d, t)."""
        sums: dict[tuple[int, float], Numbers] = {}
        for name, share in self.shares(x).items():
            d, t, _ = self.exponents[name]
            sums[d, t] = sums.get((d, t), 0.0) + share * self[name]
        return sums

    @property
    def is_cross_only(self) -> bool:
        return all(len(set(term.members)) > 1 for term in self.exponents.values())

    def isotherm(self, T: Array) -> Isotherm:
        if self.is_cross_only:
            raise InputError(
                "The model has B12 alone, and so gives no state. Fit it with data of the pure "
                "gases too, or hold their own fits with {pure}.",
                pure=Setting("pure"),
            )
        return super().isotherm(T)

    def one_fluid(self, x: Operand) -> Equation:
        coefficients = self.coefficients(by_component(x))
        return Series([(value / d, d, t) for (d, t), value in coefficients.items()])

    def component_constants(self, index: int, pure: Formula) -> dict[str, str]:
        """Map one component's constants to their own names, or to "" where it lacks a term."""
        own = {term: name for name, term in named_exponents(series_terms(pure)).items()}
        return {
            name: own.get((d, t), "")
            for name, (d, t, members) in self.exponents.items()
            if set(members) == {index}
        }

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        """Start from the ideal gas. A fit finds a better start by the mixture's linear problem."""
        return [dict.fromkeys(self.units, 0.0)]

    def _latex(self) -> str:
        degrees = sorted({term.d for term in self.exponents.values()})
        series = " + ".join(ascii_uppercase[d] + raised(r"\rho", d) for d in degrees)
        lines = [f"Z = 1 + {series}", *map(self._coefficient_latex, degrees)]
        return "\n".join([*lines, r"B_{ij} = \sum_t B_{ij,t}\,T^{-t},\ \mathrm{and\ so\ on}"])

    def _coefficient_latex(self, d: int) -> str:
        """B = Σ Σ xi·xj·Bij; or D = Dm + Σ xi·Di, where its terms have fewer indices."""
        letter, sums = ascii_uppercase[d], []
        for size in sorted({len(term.members) for term in self.exponents.values() if term.d == d}):
            indices = "ijklnopqrsuvwyzabcdefghmt"[:size]
            shares = "".join(f"x_{index}" for index in indices)
            sums.append(
                rf"\sum_{{{indices}}} {shares}{letter}_{{{indices}}}" if size else f"{letter}_m"
            )
        return f"{letter} = {' + '.join(sums)}"
