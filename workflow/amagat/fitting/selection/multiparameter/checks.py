"""Whether a fitted equation behaves as a fluid does, in its data's range and some way beyond."""

from collections.abc import Iterator, Sequence

import numpy as np

from amagat.core.amounts import amount
from amagat.core.messages import Message
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.selection.multiparameter.behaviour import HEAT_CAPACITY, Region, columns
from amagat.fluids.catalogue import find_fluid
from amagat.numerics.arrays import Array, Mask
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.saturation import coexistence

_TEMPERATURES, _DENSITIES = 70, 40  # a finer grid than that of the bounds, and not the same
_JUST_ABOVE = np.geomspace(1e-4, 0.01, 5)  # T/Tc − 1 of further isotherms, near the critical one
_SEARCHED = np.array([0.9, 1.1])  # T/Tc, between which a critical point is sought
_ALONG_CRITICAL = np.linspace(0.4, 1.6, 61)  # ρ/ρc at which that isotherm must have one minimum
_STIFFNESS_SLACK, _VIRIAL_SLACK = 1e-3, 0.01  # a smaller dip in s, or in ρc·B, is no fault
_TWO_PHASES = 0.999  # T/Tc, below which there must be a vapour pressure
_MONATOMIC_CV = 1.5  # cv°/R, the least that a gas can have


def misbehaviour(model: Model, region: Region) -> list[Message]:
    """Return a caution for each fault, with where it lies."""
    with np.errstate(all="ignore"):
        faults = [fault for fault in _faults(model, region) if fault[1].size]
    return [
        Message(
            "misbehaves",
            f"The equation is unphysical at {{T}}{' and {rho}' * bool(rho.any())}: {fault}. Do not "
            "use it there. Add data there, or look for errors in those near.",
            T=_span("T", T),
            rho=_span("rho", rho),
        )
        for fault, T, rho in faults
    ]


def _span(name: str, values: Array) -> Message:
    low, high = (amount(name, float(end), 4) for end in (values.min(), values.max()))
    return Message("span", "{low}" if low == high else "{low} to {high}", low=low, high=high)


def unmeasured(data: Sequence[Measurements], region: Region) -> list[Message]:
    """Return a caution if the data lack a phase, which then rests on other fluids."""
    if not region.has_liquid:
        return []
    is_saturated = [one.observable.is_saturated for one in data]
    if all(is_saturated):
        lacking, rests = "single phase", "all else"
    elif not any(is_saturated) and region.rho.min() > region.dome.critical.rho:
        lacking, rests = "gas or vapour pressure", "the gas, saturation, Cp and the speed of sound"
    else:
        return []
    text = (
        f"The data have no {lacking}, so for {rests} the equation rests on how other fluids behave."
    )
    return [Message("unmeasured", text + " It may be far off there.")]


def checked_range(region: Region) -> Message:
    """Return the note that says over what range the equation was checked and found sound."""
    low, *_, high = region.temperatures(2)
    one_point = "one critical point, " * region.has_liquid
    return Message(
        "behaves",
        "From {low} to {high} and up to {densest}, the equation has a positive cv, rising "
        f"isotherms in each phase, {one_point}and a B(T) of the right shape.",
        low=amount("T", float(low), 4),
        high=amount("T", float(high), 4),
        densest=amount("rho", region.densest, 3),
    )


def _faults(model: Model, region: Region) -> Iterator[tuple[str, Array, Array]]:
    """Yield each kind of fault, with the states that have it."""
    equation, nodes = region.dome.estimate, region.temperatures(_TEMPERATURES)
    if region.has_liquid:
        Tc = region.dome.critical.T
        nodes = np.append(nodes, Tc * (1 + _JUST_ABOVE))
        if isinstance(point := critical_point(model), Absent) or point.temperature != Tc:
            yield "it has no critical point", _SEARCHED * Tc, np.zeros(1)
        rho = region.dome.critical.rho * _ALONG_CRITICAL
        dips = _dips(-equation.isotherm(np.array([Tc]))(rho)[1], _STIFFNESS_SLACK)
        yield "it nears a second critical point", np.full(dips.sum(), Tc), rho[dips]
        # Below its triple point a real liquid may end, as supercooled water does.
        known = find_fluid(model.fluid) if model.fluid else None
        frozen = min(known.triple_temperature, region.T.min()) if known else 0
        cold = nodes[(frozen <= nodes) & (nodes < _TWO_PHASES * Tc)]
        lost = coexistence(equation, cold).liquid_density != region.dome.densities(cold)[1]
        yield "it has no proper vapour pressure", cold[lost], np.zeros(1)

    T, rho = region.states(nodes, _DENSITIES)
    falls = equation.isotherm(T)(rho)[1] <= 0
    second = ", as at a second critical point" * region.has_liquid
    yield f"pressure falls as density rises{second}", T[falls], rho[falls]

    ideal = model.ideal_gas.cp(T) / equation.gas_constant - 1 if model.ideal_gas else _MONATOMIC_CV
    negative = ideal + columns(equation.basis, HEAT_CAPACITY, T, rho) @ equation.coefficients <= 0
    yield "cv is negative", T[negative], rho[negative]

    T = region.temperatures(_TEMPERATURES)
    B = equation.derivatives(T, 0.0, (0, 1))[0, 1]
    slack = _VIRIAL_SLACK / equation.basis.reducing.rho
    sinks = (B < 0) & (np.maximum.accumulate(B) > B + slack)
    yield "B(T) does not rise to a single maximum", T[_dips(B, slack) | sinks], np.zeros(1)


def _dips(values: Array, slack: float) -> Mask:
    """Return whether each value lies lower, by over `slack`, than some on both sides of it."""
    before, after = np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1]
    return np.minimum(before, after) > values + slack
