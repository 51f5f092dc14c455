"""What some measurements span: which phases, how many temperatures, and whether pressures."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval

from amagat.fitting.data.measurements import Measurements, all_temperatures
from amagat.fluids.catalogue import find_fluid
from amagat.models.empirical.virial import Virial
from amagat.numerics.arrays import Array, Texts
from amagat.thermo.model import Model

# Pressures that differ by less than this share are one isobar. So are those of a liquid that differ
# by less than this many Pa, which change its density by about 0.02 %.
_ONE_ISOBAR, _ONE_LIQUID_ISOBAR = 0.05, 2e5
_CURVE_CONSTANTS = 3  # of a curve ln p(1/T), such as that of saturation
_CONDENSED = 0.7  # a liquid's ln ρ spans less than this share of what its ln Z spans


def phases(data: Sequence[Measurements]) -> Texts:
    """Return the label of each row that is of one phase: "gas", "liquid" or ""."""
    single = [one for one in data if not one.observable.is_saturated]
    return np.concatenate([np.empty(0, str), *(np.broadcast_to(x.phase, len(x)) for x in single)])


def states(data: Sequence[Measurements]) -> tuple[Array, Array]:
    """Return T and p of the rows that have both."""
    rows = [(one.temperatures, one.columns.get("p", one.pressures)) for one in data]
    T, p = np.hstack([np.empty((2, 0)), *(np.array([T, p]) for T, p in rows if p is not None)])
    return T, p


def is_one_isobar(p: Array, is_liquid: bool) -> bool:
    return not p.size or bool(np.ptp(p) <= _least_span(p, is_liquid))


def spans_pressures(data: Sequence[Measurements], is_liquid: bool) -> bool:
    """Return whether the pressure varies by itself, and not only along one curve p(T)."""
    T, p = states(data)
    if is_one_isobar(p, is_liquid):
        return False
    if p.min() <= 0 or np.ptp(T) <= 1:
        return True
    x = T.mean() / T - 1
    degree = min(_CURVE_CONSTANTS, len(np.unique(T.round()))) - 1
    curve = np.exp(polyval(x, polyfit(x, np.log(p), degree)))
    return bool(np.ptp(p - curve) > _least_span(p, is_liquid))


def _least_span(p: Array, is_liquid: bool) -> float:
    return max(_ONE_ISOBAR * float(p.mean()), _ONE_LIQUID_ISOBAR * is_liquid)


def densities(data: Sequence[Measurements]) -> tuple[Array, Array]:
    """Return ρ and Z of the p-v-T data, roughly where they are in Amagat units."""
    ideal = Model(Virial({"B": [0]}))  # only its gas constant is used
    rows = [one.states(ideal, ideal_reference=True)[1:] for one in data if one.observable.is_pvT]
    both = np.hstack([np.empty((2, 0)), *rows])
    rho, Z = both[:, (both > 0).all(axis=0)]
    return rho, Z


def is_liquid(data: Sequence[Measurements], fluid: str | None) -> bool:
    """Return whether every row that is of one phase is of the liquid.

    The reader labels each liquid row of a fluid that CoolProp knows. Of another it misses those at
    high pressure, and those of heat capacities, so the densities as a whole decide.
    """
    labels = phases(data)
    if (labels == "liquid").all():
        return True
    if (labels == "gas").any() or (fluid and find_fluid(fluid)):
        return False
    rho, Z = densities(data)
    if not rho.size:
        return bool((labels == "liquid").any())
    is_dense = rho.min() > rho.max() / 2
    is_stiff = np.ptp(np.log(rho)) < _CONDENSED * np.ptp(np.log(Z))
    return bool(is_dense and (is_stiff or (labels == "liquid").any()))


def ranges(data: Sequence[Measurements]) -> dict[str, tuple[float, float]]:
    """Return the lowest and the highest T, and p if the data have it."""
    axes = {"T": all_temperatures(data), "p": states(data)[1]}
    return {name: (float(x.min()), float(x.max())) for name, x in axes.items() if x.size}
