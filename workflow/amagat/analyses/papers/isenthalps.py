"""Isenthalps and their slopes, beside the tables of Burnett (1923)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from amagat.analyses.display import Display
from amagat.analyses.papers.printed import PrintedOptions, read_printed
from amagat.analyses.result import Result
from amagat.analyses.throttling.isenthalp_course import course, course_arguments, reference_course
from amagat.core.errors import InputError
from amagat.core.options.declaration import PhaseChoice
from amagat.core.quantities import Quantity
from amagat.numerics.arrays import Array, Phase
from amagat.thermo.model import Model

# The steps of the central differences
_T_STEP = 1e-3  # K
_P_STEP = 1e3  # Pa
_SLOPES = (
    Quantity("b", "1/Pa", "b", "slope of ln μ against pressure, along the isenthalp"),
    Quantity("dln(mu)/dT", "1/K", "∂ln μ/∂T", "slope of ln μ along the isobar", difference=True),
    Quantity("dln(b)/dT", "1/K", "∂ln b/∂T", "slope of ln b along the isobar", difference=True),
)


def isenthalps_beside_printed(
    models: Mapping[str, Model],
    options: PrintedOptions,
    phase: PhaseChoice | None,
    display: Display,
) -> Result:
    """Return the outlet temperature, μ and its slopes at each printed state, as an o−c table."""
    printed = read_printed(options, display.conventions, ("T1", "p1", "p2", "T", "p"), _SLOPES)
    keys = printed.states()
    if set(keys) not in ({"T1", "p1", "p2"}, {"T", "p"}):
        raise InputError(f"{printed.path}: give the states as T1, p1 and p2, or as T and p.")
    states = keys if "T1" in keys else keys.assign(T1=keys["T"], p1=keys["p"], p2=keys["p"])
    states = states.assign(phase=phase or "stable")

    def calculated(model: Model) -> pd.DataFrame:
        found = course(model, *course_arguments(states))
        T2 = np.where(
            np.isnan(found.one_phase_temperature), found.temperature, found.one_phase_temperature
        )
        remark = np.where(found.two_phase, "Two phases.", "")
        return keys.assign(
            T2=T2,
            mu_JT=found.joule_thomson,
            remark=remark,
            **_slopes(model, *course_arguments(states)),
        )

    (name, model), *rest = models.items()
    main = calculated(model)
    others = {f"calc {other}": calculated(model) for other, model in rest}
    if display.reference:
        referred = {key: reference_course(model.fluid, key, states) for key in ("T2", "mu_JT")}
        others["reference"] = keys.assign(**referred)[main["remark"] == ""]
    return printed.beside(f"Isenthalps from {name}, beside the printed ones", main, others)


def _slopes(model: Model, T1: Array, p1: Array, p: Array, phase: Phase) -> dict[str, Array]:
    """Return b = ∂ln μ/∂p along the isenthalp, and ∂ln μ/∂T and ∂ln b/∂T along the isobar."""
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
