"""Whether the numbers can be true of a fluid. A wrong unit mostly shows here."""

import re
from typing import Any

import numpy as np
import pandas as pd

from amagat.quantities import QUANTITIES, VOLUMETRIC
from amagat.tables.checks.ideal_limit import false_limit
from amagat.tables.log import Log
from amagat.tables.text.names import PRESSURES, TEMPERATURES
from amagat.units import STANDARD_ATMOSPHERE, Conventions

_DENSEST = 2.5e5  # mol/m³; hydrogen and helium at several GPa stay below it
_THINNEST_LIQUID = 300.0  # mol/m³
_LARGEST_COVOLUME = 5e-4  # m³/mol
# The range of the median magnitude of each quantity, in SI, with a wide margin.
_USUAL = {
    "T": (1.0, 6000.0),
    "p": (1.0, 5e9),
    "B": (1e-7, 2e-2),
    "C": (1e-12, 1e-4),
    "cp": (10.0, 5000.0),
    "cv": (8.0, 5000.0),
    "w": (30.0, 2e4),
    "mu_JT": (1e-9, 1e-3),
    "mu_cp": (1e-7, 1e-1),
}
_GAUGE_IN_WORDS = re.compile(
    r"(?i)gau?ge pressure|pressures? (?:is|are) gau?ge|überdruck|\b(?:bar|psi)g\b"
)


def warn_of_gauge(frame: pd.DataFrame, prose: list[str], ambient: float | None, log: Log) -> None:
    if ambient is None and set(PRESSURES) & set(frame) and any(map(_GAUGE_IN_WORDS.search, prose)):
        log.warn(
            "The file speaks of gauge pressure, but its pressures are read as absolute. If they "
            "are gauge, write a unit such as barg and give --ambient-pressure."
        )


def check_signs(frame: pd.DataFrame, log: Log) -> None:
    for name in (name for name in TEMPERATURES if name in frame):
        if (cold := frame[name] <= 0).any():
            first = frame[cold].iloc[0]
            raise log.error(
                f"{name} = {first[name]:g} K is at or below 0 K. If °C is meant, write it in the "
                f"header, as '{name} [°C]', or say so with --columns.",
                first["line"],
            )
    for name in (name for name in (*PRESSURES, *VOLUMETRIC, "cp", "cv", "w") if name in frame):
        may_vanish = name in (*PRESSURES, "rho", "rho_amagat")
        if (wrong := frame[name] < 0 if may_vanish else frame[name] <= 0).any():
            first = frame[wrong].iloc[0]
            cure = (
                "If it is a gauge pressure, write a unit such as barg and give --ambient-pressure."
                if name in PRESSURES
                else "If the value is missing, leave the cell empty."
            )
            value = f"{first[name]:g} {QUANTITIES[name].unit}".strip()
            raise log.error(f"{name} = {value} is not possible. {cure}", first["line"])


def check_magnitudes(frame: pd.DataFrame, conventions: Conventions, log: Log) -> None:
    for name, (low, high) in _USUAL.items():
        sizes = np.abs(frame[name].to_numpy()) if name in frame else np.empty(0)
        if (sizes > 0).any() and not low <= (size := np.median(sizes[sizes > 0])) <= high:
            log.warn(
                f"{name} is about {size:.2g} {QUANTITIES[name].unit}, which is not usual for a "
                "fluid. Check its unit and any power of ten in its heading."
            )
    if not {"T", "p"} <= set(frame):
        return
    found = {name: _compression(frame, name, conventions) for name in VOLUMETRIC if name in frame}
    if not found:
        return
    first, Z = next(iter(found.items()))
    T = frame["T"].to_numpy()
    with np.errstate(all="ignore"):
        rho = frame["p"].to_numpy() / (conventions.gas_constant * T) / Z
    _check_compression(frame, Z, rho, first, log)
    if "amagat" not in first and (limit := false_limit(T, rho, Z)):
        log.warn(
            f"Z tends to {limit:.3f} at zero pressure, where every gas has 1. Check the fluid or "
            f"its molar mass, and the units of T, p and {first}."
        )
    for name, other in found.items():
        if "amagat" not in first + name:
            with np.errstate(all="ignore"):
                differ = np.abs(other / Z - 1) > 0.01
            log.warn(f"{name} and {first} disagree by more than 1 %.", frame["line"][differ])


def _compression(frame: pd.DataFrame, name: str, conventions: Conventions) -> Any:
    """Z, taking Amagat units as those of an ideal gas at 0 °C and 1 atm."""
    R, values, p = conventions.gas_constant, frame[name].to_numpy(), frame["p"].to_numpy()
    RT = R * frame["T"].to_numpy()
    if name.endswith("_amagat"):
        v0 = R * conventions.ice_point / STANDARD_ATMOSPHERE
        name = name.removesuffix("_amagat")
        values = values * {"rho": 1 / v0, "v": v0, "pv": STANDARD_ATMOSPHERE * v0}[name]
    with np.errstate(all="ignore"):
        pv = p / values if name == "rho" else values * {"v": p, "pv": 1.0, "Z": RT}[name]
        return pv / RT


def _check_compression(frame: pd.DataFrame, Z: Any, rho: Any, name: str, log: Log) -> None:
    known = ~np.isnan(Z) & (frame["p"].to_numpy() > 0)
    if not known.any():
        return
    Z, rho, lines = Z[known], rho[known], frame["line"].to_numpy()[known]
    with np.errstate(all="ignore"):
        too_high = (Z > 200) | ((Z > 1.5) & ((1 - 1 / Z) / rho > _LARGEST_COVOLUME))
    too_low = (Z < 0.5) & (rho < _THINNEST_LIQUID)
    liquid = rho[Z < 0.15]  # only a liquid has so low a Z, and its density varies little
    if len(liquid) and np.percentile(liquid, 90) > 4.5 * np.percentile(liquid, 10):
        too_low |= Z < 0.15
    too_dense = rho > _DENSEST
    impossible, typical = too_high | too_low | too_dense, np.median(Z)
    is_far = not 1 / 3 < typical < 3
    cure = f"Check the units of T, p and {name} in the header, or give them with --columns."
    if impossible.mean() > 0.5 or (is_far and impossible.mean() > 0.1):
        what = (
            f"Z = p/(ρRT) would be near {_rounded(typical)}"
            if is_far or not too_dense.any()
            else f"the density would be near {_rounded(np.median(rho) / 1000)} mol/L"
        )
        raise log.error(
            f"{what}, which no fluid has at these states, so a unit is wrong. {cure}",
            lines[impossible],
        )
    log.warn("Z or the density is far from possible. Check these rows.", lines[impossible])
    if typical > 3:
        log.warn(f"Z is near {_rounded(typical)}, which takes a very high pressure. {cure}")


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"
