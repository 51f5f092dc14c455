"""Points along isenthalps, from an equation of state or from a correlation of them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.models.correlations.exponential_isenthalps import ExponentialIsenthalps
from amagat.numerics.arrays import Array, Mask, Phase, Texts
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict, reference_values
from amagat.thermo.throttling import isenthalp


@dataclass(frozen=True, eq=False)
class Course:
    """Points along isenthalps, in SI.

    Where there are two phases, a model may know only one of the two temperatures. The other is NaN.
    """

    temperature: Array  # in equilibrium
    one_phase_temperature: Array
    joule_thomson: Array  # the slope of the course in one phase
    two_phase: Mask
    may_condense: Mask | bool = False  # where a model of the gas alone cannot tell


def course(model: Model, T1: Array, p1: Array, p: Array, phase: Phase) -> Course:
    """Return the points at p on the isenthalps through T1 and p1. `phase` is that of the inlet."""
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


def course_arguments(states: pd.DataFrame) -> tuple[Array, Array, Array, Texts]:
    """Return the columns T1, p1, p2 and phase of a table, as `course` takes them."""
    T1, p1, p2 = states[["T1", "p1", "p2"]].to_numpy().T
    return T1, p1, p2, states["phase"].to_numpy(str)


def reference_course(fluid: str | None, name: str, states: pd.DataFrame) -> Array:
    """Return the reference equation's T2, or another quantity at the outlet, in SI."""
    T1, p1, p2, phase = course_arguments(states)
    T2 = reference_values(fluid, "T2", {"T1": T1, "p1": p1, "p2": p2}, phase)
    return T2 if name == "T2" else reference_values(fluid, name, {"T": T2, "p": p2})
