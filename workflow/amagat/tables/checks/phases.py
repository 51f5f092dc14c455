"""Which rows are not gas: as the file says, or else by the fluid's saturation curve."""

import numpy as np
import pandas as pd

from amagat.core.amounts import amount
from amagat.core.messages import Setting
from amagat.core.units import MODERN
from amagat.fluids.catalogue import Fluid, find_fluid, saturation_pressure
from amagat.numerics.arrays import Array, Mask, Objects
from amagat.tables.checks.samples import density_of, fractions_of, pure_fluids
from amagat.tables.log import Log, listing, quoted
from amagat.tables.text import names

TWO_PHASE = "two-phase"
THINNEST_LIQUID = 300.0  # mol/m³
_TWO_PHASE_WORDS = ("twophase", "2phase", "wet", "liquidvapor", "liquidvapour", "vaporliquid")
# How far beyond the critical density, or the vapour pressure, a label is surely wrong
_DENSITY_MARGIN = 1.5
_PRESSURE_MARGIN = 1.5


def with_phases(frame: pd.DataFrame, fluid: str | None, infer: bool, log: Log) -> pd.DataFrame:
    """Return the frame with its phases spelt gas, liquid, two-phase or empty.

    With `infer`, rows of a known fluid that have no label get one if they are not gas, and labels
    are checked against the numbers.
    """
    phases, is_labelled = _labels(frame, log)
    has_column = "phase" in frame
    if infer:
        rho, lines = density_of(frame, MODERN.gas_constant), frame["line"].to_numpy()
        T, p = (_column(frame, name, f"{name}1") for name in "Tp")  # a throttle goes by its inlet
        critical_density = _mixed_critical_density(frame)
        is_cold = np.zeros(len(frame), bool)
        for name, known, rows in pure_fluids(frame, fluid):
            has_column = True
            log.warn(
                "below-triple-point",
                "colder than the triple point of {fluid}, {T}. Check the unit of T.",
                lines[rows & (0.9 * known.triple_temperature > T)],
                fluid=name,
                T=amount("T", known.triple_temperature),
            )
            critical_density[rows] = known.real.critical_density
            cold = rows & (known.triple_temperature <= T) & (known.real.critical_temperature > T)
            if cold.any():
                is_cold |= cold
                found, contradicted = _by_saturation(
                    known, T[cold], p[cold], rho[cold], phases[cold]
                )
                phases[cold] = np.where(is_labelled[cold], phases[cold], found)
                log.warn(
                    "phase-contradicted",
                    "the phase that the file states is not that of {fluid} at this temperature "
                    "and pressure. The label is kept; check it, and the units.",
                    lines[cold][contradicted],
                    fluid=name,
                )
        thinnest = np.nan_to_num(critical_density / _DENSITY_MARGIN, nan=THINNEST_LIQUID)
        for label, true, wrong in (
            ("liquid", "gas", rho < thinnest),
            ("gas", "liquid", is_cold & (rho > critical_density * _DENSITY_MARGIN)),
        ):
            wrong &= is_labelled & (phases == label)
            phases[wrong], is_labelled[wrong] = true, False
            log.warn(
                "phase-contradicted",
                "the file says {label}, but the density is that of a {true}. Read as {true}.",
                lines[wrong],
                label=label,
                true=true,
            )
    return frame.assign(phase=phases) if has_column else frame


def warn_of_liquid(frame: pd.DataFrame, log: Log) -> None:
    if "phase" not in frame:
        return
    cure = Setting("select", {"phase": "gas"})
    log.warn(
        "liquid-rows",
        "these states are liquid, which equations for gases do not describe. Leave them out with "
        "{cure}, or fit the equation helmholtz.",
        frame["line"][frame["phase"] == "liquid"],
        cure=cure,
    )
    log.warn(
        "two-phase-rows",
        "these states lie between the dew and the bubble point, so they are partly liquid. Leave "
        "them out with {cure}.",
        frame["line"][frame["phase"] == TWO_PHASE],
        cure=cure,
    )


def _labels(frame: pd.DataFrame, log: Log) -> tuple[Objects, Mask]:
    """Return the phase that the file gives each row, and whether it gives one."""
    if "phase" not in frame:
        return np.full(len(frame), "", dtype=object), np.zeros(len(frame), bool)
    codes, labels = pd.factorize(frame["phase"])
    words = names.PHASE_WORDS | dict.fromkeys(_TWO_PHASE_WORDS, TWO_PHASE)
    known = {label: words.get(names.fold(label)) for label in labels}
    odd = [label for label, phase in known.items() if phase is None and names.fold(label)]
    log.warn(
        "unknown-phase",
        "the phase ({labels}) is neither gas nor liquid.",
        frame["line"][frame["phase"].isin(odd)],
        labels=listing(map(quoted, odd)),
    )
    phases = np.array([phase or "" for phase in known.values()], dtype=object)[codes]
    return phases, np.array([phase is not None for phase in known.values()], bool)[codes]


def _column(frame: pd.DataFrame, *keys: str) -> Array:
    key = next((key for key in keys if key in frame), None)
    return np.asarray(frame[key], float) if key else np.full(len(frame), np.nan)


def _mixed_critical_density(frame: pd.DataFrame) -> Array:
    """1/ρ = Σ x/ρc. NaN where a component is not known, or there is no mixture."""
    volume = np.zeros(len(frame))
    for name, x in fractions_of(frame).items():
        known = find_fluid(name)
        volume += np.where(x > 0, x / (known.real.critical_density if known else np.nan), 0)
    return 1 / np.where(volume > 0, volume, np.nan)


def _by_saturation(
    fluid: Fluid, T: Array, p: Array, rho: Array, labels: Objects
) -> tuple[Objects, Mask]:
    """Return the phase of each row below Tc, and which labels the pressure alone belies."""
    dew = saturation_pressure(fluid.name, T, 1.0)
    bubble = saturation_pressure(fluid.name, T, 0.0) if fluid.is_blend else dew
    # Close to saturation a measured density tells more than the pressure does.
    liquid = np.where(np.isnan(rho), p > bubble, rho > fluid.real.critical_density)
    phases = np.select([(dew < p) & (p < bubble), liquid], [TWO_PHASE, "liquid"], "")
    if fluid.is_blend:
        phases[(p >= bubble) & (bubble > dew)] = "liquid"
    belied = (labels == "gas") & (p > _PRESSURE_MARGIN * bubble)
    belied |= (labels == "liquid") & (p < dew / _PRESSURE_MARGIN)
    return phases.astype(object), belied & np.isnan(rho)
