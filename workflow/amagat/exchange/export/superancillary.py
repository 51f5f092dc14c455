"""The saturation curve as Chebyshev expansions in T, which CoolProp calls superancillaries.

With them CoolProp needs no iteration for saturation, and its flashes in two phases are reliable.
The form is that of Bell and Alpert (2018).
"""

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebpts2

from amagat.models.base import Equation
from amagat.models.library_terms import Block
from amagat.numerics.arrays import Array
from amagat.thermo.critical import CriticalPoint
from amagat.thermo.saturation import coexistence

_DEGREE = 12
_EVEN_PIECES = 24  # of the colder half of the curve; the rest are each half as wide as the last
_CLOSEST = 1e-9  # 1 − T/Tc, at which the last piece starts
# Nearer to Tc than this, rounding spoils the solver, and the curves follow their limiting laws.
_SOLVED = 1e-5


def superancillary(equation: Equation, point: CriticalPoint, lowest: float) -> Block | None:
    """Return the block SUPERANCILLARY, or None if the curve from `lowest` to Tc has a gap."""
    Tc, rhoc = float(point.temperature), float(point.density)
    span = 1 - lowest / Tc
    halved = span / 2 ** np.arange(2, np.log2(span / _CLOSEST))
    edges = Tc * (1 - np.concatenate([np.linspace(span, span / 2, _EVEN_PIECES + 1), halved, [0]]))
    nodes = chebpts2(_DEGREE + 1)
    T = edges[:-1] + np.diff(edges) * (nodes[:, None] + 1) / 2
    curves = _curves(equation, point, T)
    if not np.isfinite(curves).all():
        return None

    def expansions(values: Array) -> list[Block]:
        pieces = zip(edges[:-1], edges[1:], chebfit(nodes, values, _DEGREE).T, strict=True)
        return [{"xmin": float(a), "xmax": float(b), "coef": c.tolist()} for a, b, c in pieces]

    names = ("jexpansions_p", "jexpansions_rhoL", "jexpansions_rhoV")
    meta = {"Tcrittrue / K": Tc, "rhocrittrue / mol/m^3": rhoc, "Ttriple / K": lowest}
    return dict(zip(names, map(expansions, curves), strict=True)) | {"meta": meta}


def _curves(equation: Equation, point: CriticalPoint, T: Array) -> Array:
    """Return p, ρ′ and ρ″. Near Tc, p and the mean density are linear in T, and ρ′ − ρ″ a root."""
    Tc = float(point.temperature)
    found = coexistence(equation, np.minimum(T, Tc * (1 - _SOLVED)))
    share = np.clip((1 - T / Tc) / _SOLVED, 0, 1)
    p = point.pressure + share * (found.pressure - point.pressure)
    mean = (found.liquid_density + found.gas_density) / 2
    mean = point.density + share * (mean - point.density)
    half_gap = np.sqrt(share) * (found.liquid_density - found.gas_density) / 2
    return np.array([np.where(share < 1, p, found.pressure), mean + half_gap, mean - half_gap])
