"""Which rows are liquid: as the file says, or else by the fluid's saturation curve."""

from typing import Any

import numpy as np
import pandas as pd

from amagat.fluids.catalogue import coolprop, find_fluid
from amagat.tables.log import Log, listing, quoted
from amagat.tables.text import names

# Critical temperatures in K, rounded up. Above them there is no liquid, and no need of CoolProp.
NO_LIQUID_ABOVE = {
    name: temperature
    for words, temperature in {
        "helium he": 6,
        "hydrogen h2": 34,
        "neon ne": 45,
        "nitrogen n2": 127,
        "air": 133,
        "carbonmonoxide co": 133,
        "argon ar": 151,
        "oxygen o2": 155,
        "methane ch4": 191,
        "carbondioxide co2": 305,
    }.items()
    for name in words.split()
}
_MOST_NODES = 300


def with_phases(frame: pd.DataFrame, fluid: str | None, log: Log) -> pd.DataFrame:
    """The frame with its phases spelt gas, liquid or empty; with a fluid, it has such a column."""
    phases = np.full(len(frame), "", dtype=object)
    unlabelled = np.ones(len(frame), dtype=bool)
    if "phase" in frame:
        codes, labels = pd.factorize(frame["phase"])
        known = [names.PHASE_WORDS.get(names.fold(label)) for label in labels]
        phases = np.array([phase or "" for phase in known], dtype=object)[codes]
        unlabelled = np.array([phase is None for phase in known])[codes]
        if odd := [
            label
            for label, phase in zip(labels, known, strict=True)
            if phase is None and names.fold(label)
        ]:
            text = f"the phase ({listing(map(quoted, odd))}) is neither gas nor liquid."
            log.warn(text, frame["line"][frame["phase"].isin(odd)])
    liquid = _is_liquid(frame[unlabelled], fluid, log) if fluid else None
    if liquid is not None:
        phases[np.flatnonzero(unlabelled)[liquid]] = "liquid"
    return frame.assign(phase=phases) if liquid is not None or "phase" in frame else frame


def warn_of_liquid(frame: pd.DataFrame, log: Log) -> None:
    if "phase" in frame:
        log.warn(
            "these states are liquid, which equations for gases do not describe. Leave them out "
            "with --select phase=gas.",
            frame["line"][frame["phase"] == "liquid"],
        )


def _is_liquid(frame: pd.DataFrame, fluid: str, log: Log) -> Any:
    """None if the fluid is not known. A throttle goes by its inlet."""
    liquid = np.zeros(len(frame), dtype=bool)
    state = next(
        (pair for pair in (("T", "p"), ("T", "rho"), ("T1", "p1")) if set(pair) <= set(frame)), None
    )
    if state is None:
        return liquid
    T = frame[state[0]].to_numpy()
    if not (NO_LIQUID_ABOVE.get(names.fold(fluid), np.inf) >= T).any():
        return liquid
    if (found := find_fluid(fluid)) is None:
        return None
    reference = coolprop().AbstractState("HEOS", found.name)
    log.warn(
        f"colder than the triple point of {fluid}, {reference.Ttriple():g} K. Check the unit of T.",
        frame["line"][0.9 * reference.Ttriple() > T],
    )
    cold = (reference.T_critical() > T) & (reference.Ttriple() <= T)
    if not cold.any():
        return liquid
    if "p" in frame or "p1" in state:
        liquid[cold] = frame[state[1]].to_numpy()[cold] > _bubble_pressure(reference, T[cold])
    # Close to saturation a measured density tells more than the pressure does.
    if "rho" in frame or "v" in frame:
        rho = (frame["rho"] if "rho" in frame else 1 / frame["v"]).to_numpy()
        liquid = np.where(np.isnan(rho), liquid, cold & (rho > reference.rhomolar_critical()))
    return liquid


def _bubble_pressure(reference: Any, T: Any) -> Any:
    nodes = np.unique(T)
    if len(nodes) > _MOST_NODES:
        nodes = np.linspace(nodes[0], nodes[-1], _MOST_NODES)
    pressures = []
    for node in nodes:
        try:
            reference.update(coolprop().QT_INPUTS, 0.0, node)
            pressures.append(reference.p())
        except ValueError:  # the solver can fail within millikelvins of the critical point
            pressures.append(reference.p_critical())
    return np.exp(np.interp(-1 / T, -1 / nodes, np.log(pressures)))
