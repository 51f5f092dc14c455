"""How far the data lie from the fluid's reference equation. They may be right all the same."""

import numpy as np
import pandas as pd

from amagat.core.amounts import amount
from amagat.core.quantities import QUANTITIES, VOLUMETRIC
from amagat.core.units import MODERN
from amagat.fluids.catalogue import Fluid
from amagat.fluids.names import isomers_passed_over
from amagat.numerics.arrays import Array, Indices
from amagat.tables.checks.samples import largest_groups, pure_fluids
from amagat.tables.log import Log, listing
from amagat.thermo.prediction import reference_values
from amagat.thermo.reference import Reference

_MOST_ROWS = 300
_MOST_SOURCES = 50
_FAR_SHARE = 0.25  # of all rows
_FAR_SHARE_OF_A_SOURCE = 0.75
_FEWEST_OF_A_SOURCE = 3
_AMAGAT_UNITS = 0.1  # by how much the unit differs among the usual reference states
_USUAL_TOLERANCE = 0.1
# As a share of the reference value: beyond what careful old measurements miss it by.
_TOLERANCES = {
    **dict.fromkeys(("rho", "v", "pv", "Z", "rho_liquid", "w"), 0.02),
    **dict.fromkeys(("rho_amagat", "v_amagat", "pv_amagat"), 0.02),
    **dict.fromkeys(("p_sat", "phi", "fugacity", "delta_s", "entropy_drop"), 0.03),
    **dict.fromkeys(("rho_vapour", "cp", "cv"), 0.07),
    **dict.fromkeys(("mu_JT", "mu_cp", "cooling"), 0.15),
    "C": 0.25,
}
_ARBITRARY_ZERO = {"h": "Hmolar", "s": "Smolar"}


def check_reference(frame: pd.DataFrame, fluid: str | None, log: Log) -> None:
    """Warn where values lie far from the reference equation. A large table is only sampled."""
    for label, known, rows in pure_fluids(frame, fluid):
        if others := isomers_passed_over(label):
            log.warn(
                "isomers",
                "{formula} is taken as {fluid}, and not as {others}. If that is wrong, name it.",
                formula=label,
                fluid=known.name,
                others=listing(others[:3]),
            )
        for name in _results(frame):
            usable = np.flatnonzero(rows & frame[name].notna().to_numpy())
            if len(usable) > _MOST_ROWS:
                usable = np.sort(np.random.default_rng(0).choice(usable, _MOST_ROWS, replace=False))
            if len(usable):
                _compare(frame.iloc[usable], name, label, known, log)


def _results(frame: pd.DataFrame) -> list[str]:
    """Return the quantities to compare. One form of the volume stands for all its forms."""
    present = [name for name in frame if name in QUANTITIES and name not in ("T", "T1", "p1", "p2")]
    complete = [name for name in present if name != "p" and _conditions(frame, name)]
    volumetric = [name for name in VOLUMETRIC if name in complete]
    repeats = [name for name in volumetric[1:] if frame[volumetric[0]].notna().all()]
    return [name for name in complete if name not in repeats]


def _conditions(frame: pd.DataFrame, name: str) -> tuple[str, ...]:
    """Return the conditions that a quantity needs, or none if the frame lacks one of them."""
    needed = QUANTITIES[name].conditions
    if needed == ("T", "p") and name not in VOLUMETRIC and "rho" in frame:
        needed = needed if "p" in frame and frame["p"].notna().all() else ("T", "rho")
    return needed if set(needed) <= set(frame) else ()


def _compare(rows: pd.DataFrame, name: str, label: str, fluid: Fluid, log: Log) -> None:
    conditions = {key: rows[key].to_numpy(float) for key in _conditions(rows, name)}
    values = rows[name].to_numpy(float)
    spread = np.nan_to_num(rows[f"u({name})"].to_numpy(float)) if f"u({name})" in rows else 0.0
    phase = rows["phase"].to_numpy(str) if "phase" in rows else ""
    if name == "T2":
        name, values = "cooling", conditions["T1"] - values
    with np.errstate(all="ignore"):
        if name in _ARBITRARY_ZERO and "p" in conditions:
            reference = Reference(fluid.name)
            expected = reference.at(_ARBITRARY_ZERO[name], conditions["T"], conditions["p"], phase)
        else:
            expected = reference_values(fluid.name, name, conditions, phase)
        judged = np.flatnonzero(np.isfinite(expected))
        if len(judged) < 1 + (name in _ARBITRARY_ZERO):
            return
        size = np.abs(expected)
        if name in _ARBITRARY_ZERO:
            size = np.full(len(values), np.ptp(expected[judged]))
            expected = expected + np.median((values - expected)[judged])
        elif name.endswith("_amagat"):
            unit = np.nanmedian((values / expected)[judged])
            expected = expected * (unit if abs(unit - 1) < _AMAGAT_UNITS else 1.0)
        allowed = _TOLERANCES.get(name, _USUAL_TOLERANCE) * size + _floor(name, fluid) + 3 * spread
        is_far = (np.abs(values - expected) > allowed)[judged]
        far = judged[_counted(rows.iloc[judged], is_far.astype(float))]
        gaps = 100 * (values - expected)[far] / size[far]
    if len(far):
        row = far[np.argmax(np.abs(values - expected)[far])]
        first = next(iter(conditions))
        log.warn(
            "far-from-reference",
            "{name} is far from the reference equation of {fluid}, typically by {gap} %, in "
            "{count} of the {judged} rows compared. At {state} ({place}) it is {value}, against "
            "{expected}. Check the fluid and the units; the data may yet be right.",
            state=amount(first, float(conditions[first][row]), 5),
            name=name,
            fluid=label,
            gap=f"{float(f'{np.median(np.abs(gaps)):.2g}'):g}",
            place=log.place(rows["line"].iloc[row]),
            value=amount(name, float(values[row]), 4),
            expected=amount(name, float(expected[row]), 4),
            count=len(far),
            judged=len(judged),
        )


def _counted(rows: pd.DataFrame, is_far: Array) -> Indices:
    """Return the far rows, if they are many of the table or most of one source. A few are slips."""
    if is_far.mean() >= _FAR_SHARE:
        return np.flatnonzero(is_far)
    counted = np.zeros(len(rows), bool)
    for source in largest_groups(rows, ["observer", "series"], _MOST_SOURCES):
        is_many = is_far[source].mean() >= _FAR_SHARE_OF_A_SOURCE
        counted[source] = is_many and len(source) >= _FEWEST_OF_A_SOURCE
    return np.flatnonzero(counted & (is_far > 0))


def _floor(name: str, fluid: Fluid) -> float:
    """Return what is allowed where a quantity passes through zero, on the scale of the critical
    point.
    """
    T, p = fluid.real.critical_temperature, fluid.real.critical_pressure
    v, R = 1 / fluid.real.critical_density, MODERN.gas_constant
    floors = {
        "B": 0.03 * v,
        "C": 0.03 * v**2,
        "mu_JT": 0.003 * T / p,
        "mu_cp": 0.03 * v,
        "cooling": 0.05,
        **dict.fromkeys(("h", "h_departure", "delta_h"), 0.005 * R * T),
        **dict.fromkeys(("s", "s_departure", "delta_s", "entropy_drop"), 0.005 * R),
    }
    return floors.get(name, 0.0)
