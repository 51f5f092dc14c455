"""The critical point and saturation curves by which CoolProp tells an equation's phases."""

import numpy as np

from amagat.core.errors import InputError
from amagat.exchange.export.superancillary import superancillary
from amagat.models.library_terms import Block
from amagat.numerics.arrays import Array
from amagat.thermo.critical import CriticalPoint, critical_point
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.saturation import Saturation, coexistence
from amagat.thermo.state import State

_COLDER, _HOTTER, _HIGHER = 0.85, 1.5, 3.0  # than the data: CoolProp's limits of T and p
# Powers of θ = 1 − T/Tc. An analytic equation's densities part as √θ, once very close to Tc.
_PRESSURE_POWERS = np.array([1, 1.5, 2, 2.5, 3, 4, 5, 7])
_DENSITY_POWERS = np.array([0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7, 9])


def has_phases(model: Model) -> bool:
    return model.equation.flexible and model.has_liquid


def true_critical_point(model: Model) -> CriticalPoint:
    point = critical_point(model)
    if isinstance(point, Absent):
        raise InputError(
            "This equation has no critical point, so CoolProp could not tell its phases. Fit it "
            "with data nearer to that point, or hold the point."
        )
    return point


def whole_fluid(model: Model) -> tuple[Block, Block]:
    """Return what the block EOS needs besides the equation, and the other blocks of the fluid."""
    point = true_critical_point(model)
    Tc, pc, rhoc = float(point.temperature), float(point.pressure), float(point.density)
    coldest, hottest = model.data_range.get("T", (0.6 * Tc, Tc))
    curve = _saturation_curve(model, Tc, _COLDER * min(coldest, 0.8 * Tc))
    theta, lowest = 1 - curve.temperature / Tc, float(curve.temperature[-1])

    def state(T: float, rho: float, p: float | None = None) -> Block:
        at = State(model.equation, np.array(T), np.array(rho), model.ideal_gas)
        values = {"p": p or at.pressure, "hmolar": at.enthalpy, "smolar": at.entropy}
        return {"T": T, "rhomolar": rho} | {key: float(x) for key, x in values.items()}

    def ancillary(kind: str, value: float, heights: Array, powers: Array) -> Block:
        is_exponent = kind != "rhoLnoexp"
        heights = np.log(heights / value) * (1 - theta) if is_exponent else heights / value - 1
        n = np.linalg.lstsq(theta[:, None] ** powers, heights)[0]
        limits = {"Tmin": lowest, "Tmax": Tc, "T_r": Tc, "using_tau_r": is_exponent}
        return {
            "type": kind,
            "reducing_value": value,
            "n": n.tolist(),
            "t": powers.tolist(),
        } | limits

    critical = state(Tc, rhoc, pc)
    liquid, vapour = (
        state(lowest, float(rho[-1]), float(curve.pressure[-1]))
        for rho in (curve.liquid_density, curve.gas_density)
    )
    at_seven_tenths = np.interp(0.3, theta, np.log10(curve.pressure / pc) * (1 - theta)) / 0.7
    states = {"sat_min_liquid": liquid, "sat_min_vapor": vapour}
    limits = {
        "STATES": states | {"reducing": critical, "hs_anchor": state(1.1 * Tc, 0.9 * rhoc)},
        "Ttriple": lowest,
        "T_max": _HOTTER * max(hottest, Tc),
        "p_max": _HIGHER * max(model.data_range.get("p", (pc, pc))[1], pc),
        "acentric": float(-1 - at_seven_tenths),
    }
    if curves := superancillary(model.equation, point, lowest):
        limits["SUPERANCILLARY"] = curves
    return limits, {
        "STATES": {"critical": critical, "triple_liquid": liquid, "triple_vapor": vapour},
        "ANCILLARIES": {
            "pS": ancillary("pL", pc, curve.pressure, _PRESSURE_POWERS),
            "rhoL": ancillary("rhoLnoexp", rhoc, curve.liquid_density, _DENSITY_POWERS),
            "rhoV": ancillary("rhoV", rhoc, curve.gas_density, _DENSITY_POWERS),
        },
    }


def _saturation_curve(model: Model, Tc: float, lowest: float) -> Saturation:
    """Return saturation from just below Tc down to `lowest`, or to where it breaks off."""
    theta = (1 - lowest / Tc) * np.linspace(0, 1, 141)[1:] ** 2
    found = coexistence(model.equation, Tc * (1 - theta))
    is_proper = np.diff(found.pressure, prepend=np.inf) < 0
    kept = np.isfinite(found.pressure) & np.logical_and.accumulate(is_proper | (theta < 0.01))
    return Saturation(*(values[kept] for values in vars(found).values()))
