"""What any fluid's αʳ may be, before its data are seen: a simple fluid, plus a sum of terms.

Nothing here is taken from a library of fluids. The reducing state comes from the fit.
"""

from functools import cache

import numpy as np

from amagat.models.multiparameter.basis import Basis, Reducing, Term
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import rms
from amagat.numerics.regression import ridge
from amagat.numerics.rounding import significant

# By l: the powers of δ, the powers of τ, the size of a coefficient, and its fall with each d.
# They were tuned on the gases that benchmarks/validation/u95.py keeps for that.
_FAMILIES = {
    0: (range(1, 9), (-0.25, 0.25, 0.5, 1, 2, 3), 0.6, 0.3),
    1: (range(1, 7), (0.25, 1, 2, 3.5, 5), 0.1, 0.5),
    2: (range(1, 6), (0.5, 2, 4, 6, 9), 0.04, 0.7),
    3: (range(1, 6), (1, 6, 12, 20), 0.015, 0.8),
}
# Narrow Gaussian terms about the critical point, where a real fluid bends more sharply
_GAUSSIAN_SIZE, _GAUSSIAN_FAMILY = 4e-4, len(_FAMILIES)
_GAUSSIAN = [
    Term(2, 0.0, eta=10.0, epsilon=epsilon, beta=1000.0, gamma=gamma)
    for epsilon in (0.6, 0.9, 1.2)
    for gamma in (0.97, 1.0, 1.03)
]
_SMOOTH = [Term(d, t, l) for l, (ds, ts, *_) in _FAMILIES.items() for d in ds for t in ts]  # noqa: E741
TERMS = (*_SMOOTH, *_GAUSSIAN)
DEVIATIONS = np.array(
    [_FAMILIES[t.l][2] * _FAMILIES[t.l][3] ** (t.d - 1) for t in _SMOOTH]
    + [_GAUSSIAN_SIZE] * len(_GAUSSIAN)
)
FAMILY = np.array([_GAUSSIAN_FAMILY if term.is_gaussian else term.l for term in TERMS])


def simple_fluid(tau: Array, delta: Array) -> Array:
    """Return (Z − 1)/δ of Carnahan and Starling's hard spheres with Redlich and Kwong's attraction.

    The three numbers put its critical point at τ = δ = 1.
    """
    packing = _PACKING * delta
    repulsion = _PACKING * (4 - 2 * packing) / (1 - packing) ** 3
    return repulsion - _ATTRACTION * tau**1.5 / (1 + 4 * packing)


_PACKING, _ATTRACTION = 0.083144, 1.4630


@cache
def expected_coefficients() -> Array:
    """Return the coefficients with which TERMS follow the simple fluid."""
    tau, delta = (x.ravel() for x in np.meshgrid(np.linspace(0.05, 2, 16), np.linspace(0, 3.5, 16)))
    columns = Basis(TERMS, Reducing(1.0, 1.0)).derivatives(1 / tau, delta, (0, 1))[0, 1]
    tolerance = 0.01
    design = columns.T * DEVIATIONS / tolerance
    return DEVIATIONS * ridge(design, simple_fluid(tau, delta) / tolerance)[1]


def reducing_state(T: Array, rho: Array, excess: Array) -> Reducing:
    """Return the critical point of the simple fluid that best fits (Z − 1)/ρ = `excess`."""
    usual = np.log([T.min(), 8e3])
    best = usual
    for reach in (3.0, 0.4, 0.05):
        steps = np.linspace(-reach, reach, 21)
        log_T, log_rho = best[0] + steps[:, None], best[1] + steps
        Tc, rhoc = np.exp(log_T)[..., None], np.exp(log_rho)[..., None]
        simple = simple_fluid(Tc / T, np.minimum(rho / rhoc, 8.0)) / rhoc
        residuals = (simple - excess) / (0.03 * rms(excess) + 0.02 / rhoc)
        cost = 3 * np.log1p(np.mean(residuals**2, axis=-1))
        cost += (log_T - usual[0]) ** 2 + ((log_rho - usual[1]) / 0.7) ** 2
        i, j = np.unravel_index(np.argmin(cost), cost.shape)
        best = np.array([log_T[i, 0], log_rho[j]])
    return Reducing(*(significant(value, 3) for value in np.exp(best)))
