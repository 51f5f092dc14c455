"""The course of isenthalps, by an equation of state or by the formula for them."""

from dataclasses import dataclass

import numpy as np

from amagat.models.correlations.exponential_isenthalps import ExponentialIsenthalps
from amagat.numerics.arrays import Array, Mask, Phase
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict
from amagat.thermo.throttling import isenthalp

_T_STEP = 1e-3  # K
_P_STEP = 1e3  # Pa


@dataclass(frozen=True, eq=False)
class Course:
    """Where there are two phases, a model may know either temperature, or both."""

    temperature: Array  # in equilibrium
    one_phase_temperature: Array
    joule_thomson: Array  # the slope of the course in one phase
    two_phase: Mask
    may_condense: Mask | bool = False  # where a model of the gas alone cannot tell


def course(model: Model, T1: Array, p1: Array, p: Array, phase: Phase) -> Course:
    """At p, on the isenthalps through T1 and p1, where the fluid has this `phase`."""
    formula = model.formula
    with np.errstate(all="ignore"):
        if isinstance(formula, ExponentialIsenthalps):
            single, mu = formula.course(T1, p1, p, phase)
            split = formula.has_two_phases(T1, p1, p, phase)
            return Course(np.where(split, formula.boiling_point(p), single), single, mu, split)
        found = isenthalp(model, T1, p1, p, phase)
        if isinstance(found, Absent):
            nothing = np.nan * (T1 + p1 + p)
            return Course(nothing, nothing, nothing, nothing > 0)
        T, split = found.temperature, found.two_phase
        single = np.where(split & model.has_liquid, np.nan, T)
        mu = predict(model, "mu_JT", {"T": single, "p": p}, "stable")
        equilibrium = np.where(split & (not model.has_liquid), np.nan, T)
        return Course(equilibrium, single, mu, split, (found.warning != "") & ~split)


def slopes(model: Model, T1: Array, p1: Array, p: Array, phase: Phase) -> dict[str, Array]:
    """b = (∂ln μ/∂p) along the isenthalp, and how μ and b change with T along the isobar."""
    steps = np.array([-1, 0, 1])
    near = course(
        model, T1 + _T_STEP * steps[:, None, None], p1, p + _P_STEP * steps[:, None], phase
    )
    mu, T = near.joule_thomson, near.one_phase_temperature[:, 1]  # by step in T1, step in p, state
    with np.errstate(all="ignore"):
        b = (mu[:, 2] - mu[:, 0]) / (2 * _P_STEP * mu[:, 1])
        return {
            "b": b[1],
            "dln(mu)/dT": (mu[2, 1] - mu[0, 1]) / (T[2] - T[0]) / mu[1, 1],
            "dln(b)/dT": (b[2] - b[0]) / (T[2] - T[0]) / b[1],
        }
