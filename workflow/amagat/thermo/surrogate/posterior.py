"""What the data say of the real fluid, whatever equation was fitted to them. U95 comes from it.

It is a long sum of terms whose coefficients are normally distributed: a Gaussian process for αʳ.
"""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Literal, Self, TypeAlias

import numpy as np

from amagat.models.multiparameter.basis import Basis, Reducing, Term
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array
from amagat.numerics.threads import matrix_product, one_thread
from amagat.thermo.surrogate.mixture import MixtureSurrogate, Monomials

# The 95th percentile of |x|, less the mean, for a normal x of unit deviation: by that mean
_MEANS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.4)
_EXCESS = (1.960, 1.870, 1.799, 1.745, 1.707, 1.681, 1.665, 1.650, 1.646, 1.645)


def half_width(bias: Array, deviation: Array) -> Array:
    """Return the 95th percentile of the size of a normal error with this mean and deviation."""
    bias = np.abs(bias)
    ratio = bias / np.maximum(deviation, 1e-300)
    return bias + np.interp(ratio, _MEANS, _EXCESS) * deviation


Part: TypeAlias = Literal["equation", "scatter", "series", "source", "stated", "gaps"]


@dataclass(frozen=True)
class BudgetLine:
    """One property's U95 at the states of the data."""

    median: float  # a fraction of the value, or else in SI
    is_relative: bool
    shares: Mapping[Part, float]  # of the squared error, on average


@dataclass(frozen=True, eq=False)
class Surrogate:
    """The covariance of its constants is D·(I + RᵀR)⁻¹·D + SᵀS.

    D is diagonal, of the prior `deviations`; R is the `information`, and S the `shifts`.
    """

    equation: Helmholtz | MixtureSurrogate
    deviations: Array
    information: Array  # a row for each combination of constants that the data fix
    shifts: Array  # a row for each stated error that many measurements share
    others: Mapping[str, float] = field(default_factory=dict)  # constants of a fitted ideal gas
    budget: Mapping[str, BudgetLine] = field(default_factory=dict)  # by quantity
    nuisances: Mapping[str, float] = field(default_factory=dict)  # U95 of N, an amount, a scale

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.equation.units, *self.others)

    @cached_property
    def factor(self) -> Array:
        """F with Fᵀ·F the covariance"""
        with one_thread():
            _, values, directions = np.linalg.svd(self.information)
        values = np.pad(values, (0, len(directions) - len(values)))
        return np.vstack([directions / np.hypot(1, values)[:, None] * self.deviations, self.shifts])

    def spread(self, gradient: Array) -> Array:
        """Return the standard deviation of values with these derivatives (names × n)."""
        norm: Array = np.linalg.norm(matrix_product(self.factor, gradient), axis=0)
        return norm

    def to_dict(self) -> dict[str, object]:
        """Return the block of fit.json. A row of numbers is one line of text, to keep it short."""
        equation = self.equation
        return {
            "budget": {name: asdict(line) for name, line in self.budget.items()},
            "reducing": equation.basis.reducing._asdict(),
            "density_limit": equation.density_limit,
            **{
                key: _line(getattr(term, key) for term in equation.basis.terms)
                for key in Term._fields
            },
            "n": _line(equation.coefficients),
            **(
                {"monomials": equation.monomials._asdict()}
                if isinstance(equation, MixtureSurrogate)
                else {}
            ),
            "others": dict(self.others),
            "nuisances": dict(self.nuisances),
            "deviations": _line(self.deviations),
            "information": list(map(_line, self.information)),
            "shifts": list(map(_line, self.shifts)),
        }

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> Self:
        n, deviations, *shapes = (_numbers(content[x]) for x in ("n", "deviations", *Term._fields))
        terms = [
            Term(int(d), t, int(power), *gaussian)
            for d, t, power, *gaussian in np.transpose(shapes).tolist()
        ]
        reducing, monomials = Reducing(**content["reducing"]), content.get("monomials")
        equation = (
            MixtureSurrogate(Basis(terms, reducing), Monomials(**monomials), n)
            if monomials
            else Helmholtz.from_terms(terms, reducing, n)
        )
        count = len(n) + len(content["others"])
        information, shifts = (
            np.reshape(list(map(_numbers, content[key])), (len(content[key]), count))
            for key in ("information", "shifts")
        )
        return cls(
            equation.replace(chosen_density_limit=float(content["density_limit"])),
            deviations.reshape(count),
            information,
            shifts,
            {name: float(value) for name, value in content["others"].items()},
            {name: BudgetLine(**line) for name, line in content["budget"].items()},
            content.get("nuisances", {}),
        )


def _line(values: Iterable[float]) -> str:
    return " ".join(repr(float(value) + 0.0).removesuffix(".0") for value in values)


def _numbers(line: str) -> Array:
    return np.array(line.split(), float)
