"""Which rows are not gas: as the file says, or else by the fluid's saturation curve."""

import numpy as np
import pandas as pd

from amagat.core.amounts import amount
from amagat.core.messages import Setting
from amagat.core.units import MODERN
from amagat.fluids.catalogue import Fluid, find_fluid, saturation_pressure
from amagat.fluids.catalogue import molar_mass as mass_of
from amagat.numerics.arrays import Array, Mask, Objects
from amagat.tables.checks.samples import density_of, fractions_of, pure_fluids
from amagat.tables.log import Log, listing, quoted
from amagat.tables.text import names
from amagat.thermo.reference import Reference

TWO_PHASE = "two-phase"
LIQUID_ROWS = "liquid-rows"  # a kind of warning
THINNEST_LIQUID = 300.0  # mol/m³
_TWO_PHASE_WORDS = ("twophase", "2phase", "wet", "liquidvapor", "liquidvapour", "vaporliquid")
# How far beyond the critical density, or the vapour pressure, a label is surely wrong
_DENSITY_MARGIN = 1.5
_PRESSURE_MARGIN = 1.5
# A row is in two phases if its pressure is this near the vapour pressure, and its density this far
# inside the saturated ones. The margins allow for the errors of old measurements. Towards the
# critical point they grow by the last number over (1 − T/Tc), since the curves are steep there.
_ON_PLATEAU, _ABOVE_VAPOUR, _BELOW_LIQUID, _CRITICAL_MARGIN = 0.03, 0.015, 0.05, 5e-4
_LOWEST_GAS_Z = 0.2  # below the critical Z of any fluid
_HIGHEST_GAS_RATIO = 2.5  # of w²M/RT, which is 5/3 at most in a thin gas
_THIN = 1000.0  # mol/m³; where p/RT is below this, a gas cannot be dense


def with_phases(
    frame: pd.DataFrame, fluid: str | None, infer: bool, molar_mass: float | None, log: Log
) -> pd.DataFrame:
    """Return the frame with its phases spelt gas, liquid, two-phase or empty.

    With `infer`, rows that have no label get one if they are not gas, and labels
    are checked against the numbers.
    """
    phases, is_labelled = _labels(frame, log)
    has_column = "phase" in frame
    if infer:
        rho, lines = density_of(frame, MODERN.gas_constant), frame["line"].to_numpy()
        T, p = (_column(frame, name, f"{name}1") for name in "Tp")  # a throttle goes by its inlet
        critical_density = _mixed_critical_density(frame)
        is_cold, is_known = np.zeros((2, len(frame)), bool)
        for name, known, rows in pure_fluids(frame, fluid):
            has_column = True
            log.warn(
                "below-triple-point",
                "colder than the triple point of {fluid}, {T}. Check the unit of T.",
                lines[rows & (0.9 * known.triple_temperature > T)],
                fluid=name,
                T=amount("T", known.triple_temperature),
            )
            critical_density[rows], is_known[rows] = known.real.critical_density, True
            cold = rows & (known.triple_temperature <= T) & (known.real.critical_temperature > T)
            if cold.any():
                is_cold |= cold
                found, contradicted = _by_saturation(
                    known, T[cold], p[cold], rho[cold], phases[cold]
                )
                phases[cold] = np.where(is_labelled[cold], phases[cold], found)
                wet = np.flatnonzero(cold)[_in_two_phases(known, T[cold], p[cold], rho[cold])]
                phases[wet], is_labelled[wet] = TWO_PHASE, False
                log.warn(
                    "phase-contradicted",
                    "the phase that the file states is not that of {fluid} at this temperature "
                    "and pressure. The label is kept; check it, and the units.",
                    lines[cold][contradicted],
                    fluid=name,
                )
        if (unknown := ~is_labelled & ~is_known).any():
            liquid = unknown & _seems_liquid(frame, T, p, rho, critical_density, molar_mass)
            phases[liquid], has_column = "liquid", has_column or bool(liquid.any())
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
    """Warn of rows that are not gas, with only such advice as would work for this table."""
    if "phase" not in frame:
        return
    has_gas = not frame["phase"].isin(["liquid", TWO_PHASE]).all()
    log.warn(
        LIQUID_ROWS,
        "these states are liquid, which equations for gases do not describe. Fit with {model}"
        + (", or leave them out with {cure}." if has_gas else "."),
        frame["line"][frame["phase"] == "liquid"],
        cure=Setting("select", {"phase": "gas"}),
        model=Setting("model", "auto"),
    )
    log.warn(
        "two-phase-rows",
        "these states are partly liquid and partly gas, so a fit leaves them out. If the sample "
        "was in one phase, say which with {cure}.",
        frame["line"][frame["phase"] == TWO_PHASE],
        cure=Setting("phase", "gas"),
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


def _in_two_phases(fluid: Fluid, T: Array, p: Array, rho: Array) -> Mask:
    """Return which rows lie at the vapour pressure, with a density between the saturated ones.

    A metastable gas or liquid has such a density too, but another pressure.
    """
    found = np.zeros(len(T), bool)
    if fluid.is_blend or np.isnan(rho + p).all():
        return found
    ratio = p / fluid.real.vapour_pressure(T)
    if (near := (np.abs(ratio - 1) < _ON_PLATEAU) & np.isfinite(rho)).any():
        nodes, index = np.unique(T[near], return_inverse=True)
        reference = Reference(fluid.name)
        vapour, liquid = (reference.saturated_density(nodes, one)[index] for one in (True, False))
        margin = _CRITICAL_MARGIN / (1 - T[near] / fluid.real.critical_temperature)
        densest_gas = vapour * np.maximum(ratio[near], 1) ** 2 * (1 + _ABOVE_VAPOUR + margin)
        found[near] = (densest_gas < rho[near]) & (
            rho[near] < liquid * (1 - _BELOW_LIQUID - margin)
        )
    return found


def _seems_liquid(
    frame: pd.DataFrame,
    T: Array,
    p: Array,
    rho: Array,
    critical_density: Array,
    molar_mass: float | None,
) -> Mask:
    """Return which rows of a mixture or of an unknown fluid are liquid.

    A measured density or speed of sound decides. Other rows go by Raoult's bubble pressure.
    """
    known = [(x, find_fluid(name)) for name, x in fractions_of(frame).items() if x.any()]
    Tc, bubble = np.full((2, len(T)), np.nan)
    if known and all(fluid for _, fluid in known):
        reals = [(x, fluid.real) for x, fluid in known if fluid]
        Tc = np.sum([x * real.critical_temperature for x, real in reals], axis=0)
        with np.errstate(all="ignore"):
            bubble = np.sum([x * real.volatility(T) for x, real in reals], axis=0)
    if known and not molar_mass:
        masses = [
            x * (mass_of(name) or np.nan) for name, x in fractions_of(frame).items() if x.any()
        ]
        mass = np.sum(masses, axis=0)
    else:
        mass = np.full(len(T), molar_mass or np.nan)
    RT, is_cold = MODERN.gas_constant * T, Tc > T
    with np.errstate(all="ignore"):
        by_density = (p / (rho * RT) < _LOWEST_GAS_Z) & (rho > THINNEST_LIQUID) & ~(Tc <= T)
        by_density |= is_cold & (rho > critical_density)
        ratio = _column(frame, "w") ** 2 * mass / RT
    by_sound = (ratio > _HIGHEST_GAS_RATIO) & (is_cold | (p / RT < _THIN))
    return np.select(
        [np.isfinite(rho), np.isfinite(ratio)], [by_density, by_sound], is_cold & (p > bubble)
    ).astype(bool)
