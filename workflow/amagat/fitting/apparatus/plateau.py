"""Rows of a piezometer in which the gas has begun to condense."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.core.amounts import amount
from amagat.core.messages import Message
from amagat.fitting.apparatus.series import series_rows
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import robust_deviation
from amagat.fluids.catalogue import find_fluid
from amagat.numerics.arrays import Array, Indices, Mask

# d ln p/d ln ρ. A trace of air tilts a plateau; a fluid is this soft only within about 0.5 % of Tc.
_FLAT = 0.06
_LEAST_NOISE = 1e-5


@dataclass(frozen=True, eq=False)
class Plateaus:
    on_plateau: Mask
    is_gas: Mask  # the rest are liquid
    notes: tuple[Message, ...]


def find_plateaus(data: Measurements, fluid: str | None) -> Plateaus:
    """Find the rows in two phases and in the liquid. The densities may all be off by a factor."""
    T, log_p, log_rho = data.temperatures, np.log(data.values), np.log(data.conditions["rho"])
    is_gas, on_plateau = np.isfinite(log_p + log_rho), np.full(len(data), False)
    isotherms = [rows[is_gas[rows]] for rows in series_rows([data], by_run=True)]
    isotherms = [rows[np.argsort(log_rho[rows])] for rows in isotherms if len(rows) > 1]
    known = find_fluid(fluid) if fluid else None
    Tc = known.real.critical_temperature if known else None
    noise, notes = _noise(isotherms, log_rho, log_p), []
    subcritical = Tc or 0.0
    for rows in sorted(isotherms, key=lambda rows: -T[rows[0]]):
        if Tc and T[rows].min() > Tc + 0.5:
            continue
        flat = rows[_flat_part(log_rho[rows], log_p[rows], noise)]
        if not flat.size and T[rows[0]] < subcritical and _ends_low(data.take(rows), noise):
            flat = rows[-1:]
        if flat.size:
            subcritical, denser = max(subcritical, T[rows[0]]), log_rho[rows] >= log_rho[flat[0]]
            on_plateau[flat], is_gas[rows[denser]] = True, False
            notes.append(_note(data.take(flat), int(denser.sum()) - len(flat)))
    return Plateaus(on_plateau, is_gas, tuple(reversed(notes)))


def vapour_pressures(data: Measurements) -> pd.DataFrame:
    """Return the vapour pressure of each plateau, in SI.

    Its error is the spread of the plateau's rows, since air in the gas tilts it.
    """
    flat, rows = data.take(data.instrument.readings["plateau"] > 0), []
    for one in map(flat.take, series_rows([flat], by_run=True) if len(flat) else ()):
        spread = robust_deviation(one.values - np.median(one.values)) if len(one) > 1 else np.nan
        found = {"p_sat": np.median(one.values), "u(p_sat)": spread, "points": len(one)}
        rows.append({"T": one.temperatures.mean()} | found)
    return pd.DataFrame(rows)


def _flat_part(log_rho: Array, log_p: Array, noise: float) -> slice:
    """Return the rows of the plateau: the longest fall of ln p − 0.06·ln ρ, which else rises."""
    height = log_p - _FLAT * log_rho
    last = int(np.argmax(np.maximum.accumulate(height) - height))
    first = int(height[: last + 1].argmax())
    span, rise = log_rho[last] - log_rho[first], log_p[last] - log_p[first]
    if height[first] - height[last] < 5 * noise or span < 0.02 or rise < -_FLAT * span - 5 * noise:
        return slice(0)
    while first and log_p[first - 1] > log_p[first] - 3 * noise:
        first -= 1
    return slice(first, last + 1)


def _ends_low(isotherm: Measurements, noise: float) -> bool:
    """Return whether the densest row lies far below the others' course, as on a plateau."""
    rho = isotherm.conditions["rho"] / isotherm.conditions["rho"][-1]
    Z = isotherm.values / rho
    if len(np.unique(rho[:-1])) < 4:
        return False
    weights = np.linalg.pinv(np.vander(rho[:-1], 3)).sum(axis=0)  # a parabola, at the last row
    return bool(weights @ Z[:-1] / Z[-1] - 1 > 0.003 + 5 * noise * np.sqrt(1 + weights @ weights))


def _noise(isotherms: list[Indices], log_rho: Array, log_p: Array) -> float:
    """Estimate the scatter of ln p, from a cubic through the four neighbours of each row."""
    residuals = []
    for rows in isotherms:
        for start in range(0, len(rows) - 4, 1 + len(rows) // 100):
            five = rows[start : start + 5]
            x = log_rho[five] - log_rho[five[2]]
            contrast = np.linalg.svd(np.vander(x / (np.ptp(x) or 1), 4))[0][:, -1]
            residuals.append(contrast @ log_p[five])
    return max(robust_deviation(np.array(residuals)) if residuals else 1e-3, _LEAST_NOISE)


def _note(plateau: Measurements, liquid: int) -> Message:
    rows = "one row lies" if len(plateau) == 1 else "{rows} rows lie"
    beyond = ", and {liquid} beyond it in the liquid" if liquid else ""
    return Message(
        "plateau",
        f"{{data}}: at {{T}}, {rows} on the two-phase plateau, at a vapour pressure of "
        f"{{p}}{beyond}. Only the gas is fitted.",
        data=plateau.name,
        T=amount("T", float(plateau.temperatures.mean()), 5),
        p=amount("p", float(np.median(plateau.values)), 5),
        rows=len(plateau),
        liquid=liquid,
    )
