"""Whether the numbers can be true of a fluid. A wrong unit mostly shows here."""

import re

import numpy as np
import pandas as pd

from amagat.core.amounts import amount
from amagat.core.messages import Setting
from amagat.core.quantities import PRESSURES, VOLUMETRIC
from amagat.core.units import STANDARD_ATMOSPHERE, Conventions
from amagat.numerics.arrays import Array
from amagat.tables.checks.phases import THINNEST_LIQUID
from amagat.tables.checks.samples import compression_factor, fractions_of, largest_groups
from amagat.tables.log import Log
from amagat.tables.text.names import TEMPERATURES

_DENSEST = 2.5e5  # mol/m³; hydrogen and helium at several GPa stay below it
_MOST_SAMPLES = 20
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

_MAX_VIRIAL_DENSITY = 4000.0  # mol/m³, up to which a few virial terms hold
_MOST_ROWS = 2000
_LEAST_MISS = 0.008  # below the 1.3 % between a bar and an atmosphere
_SERIES = ((4, 3), (4, 3, 2))  # the number of powers of 1/T in B, C, …


def warn_of_gauge(frame: pd.DataFrame, prose: list[str], ambient: float | None, log: Log) -> None:
    if ambient is None and set(PRESSURES) & set(frame) and any(map(_GAUGE_IN_WORDS.search, prose)):
        log.warn(
            "gauge-pressure",
            "The file speaks of gauge pressure, but its pressures are read as absolute. If they "
            "are gauge, write a unit such as barg and give {ambient}.",
            ambient=Setting("ambient_pressure"),
        )


def check_signs(frame: pd.DataFrame, log: Log) -> None:
    for name in (name for name in TEMPERATURES if name in frame):
        if (cold := frame[name] <= 0).any():
            first = frame[cold].iloc[0]
            raise log.error(
                "impossible-value",
                "{name} = {value:g} K is at or below 0 K. If °C is meant, write it in the header, "
                "as '{name} [°C]', or say so with {columns}.",
                first["line"],
                name=name,
                value=float(first[name]),
                columns=Setting("columns"),
            )
    positive = (*PRESSURES, *VOLUMETRIC, "rho_liquid", "rho_vapour", "cp", "cv", "w")
    for name in (name for name in positive if name in frame):
        may_vanish = name in (*PRESSURES, "rho", "rho_amagat")
        if (wrong := frame[name] < 0 if may_vanish else frame[name] <= 0).any():
            first = frame[wrong].iloc[0]
            cure = (
                "If it is a gauge pressure, write a unit such as barg and give {ambient}."
                if name in PRESSURES
                else "If the value is missing, leave the cell empty."
            )
            raise log.error(
                "impossible-value",
                "{name} = {value} is not possible. " + cure,
                first["line"],
                name=name,
                value=amount(name, float(first[name])),
                ambient=Setting("ambient_pressure"),
            )


def check_magnitudes(frame: pd.DataFrame, conventions: Conventions, log: Log) -> None:
    for name, (low, high) in _USUAL.items():
        sizes = np.abs(frame[name].to_numpy()) if name in frame else np.empty(0)
        if (sizes > 0).any() and not low <= (size := np.median(sizes[sizes > 0])) <= high:
            log.warn(
                "unusual-size",
                "{name} is about {size}, which is not usual for a fluid. Check its unit and any "
                "power of ten in its heading.",
                name=name,
                size=amount(name, float(size), 2),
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
    sample = ["gas", *(f"x({name})" for name in fractions_of(frame))]
    samples = [] if "amagat" in first else largest_groups(frame, sample, _MOST_SAMPLES)
    for rows in samples:
        if limit := false_limit(T[rows], rho[rows], Z[rows]):
            log.warn(
                "ideal-limit",
                "Z tends to {limit:.3f} at zero pressure, where every gas has 1. Check the fluid "
                "or its molar mass, and the units of T, p and {name}.",
                frame["line"].to_numpy()[rows] if len(samples) > 1 else None,
                limit=limit,
                name=first,
            )
    for name, other in found.items():
        if "amagat" not in first + name:
            with np.errstate(all="ignore"):
                differ = np.abs(other / Z - 1) > 0.01
            template = "{name} and {first} disagree by more than 1 %."
            log.warn("columns-disagree", template, frame["line"][differ], name=name, first=first)


def _compression(frame: pd.DataFrame, name: str, conventions: Conventions) -> Array:
    """Return Z, with Amagat units taken as those of an ideal gas at 0 °C and 1 atm."""
    R, plain = conventions.gas_constant, name.removesuffix("_amagat")
    if plain != name:
        v0 = R * conventions.ice_point / STANDARD_ATMOSPHERE
        unit = {"rho": 1 / v0, "v": v0, "pv": STANDARD_ATMOSPHERE * v0}[plain]
        frame = frame[["T", "p"]].assign(**{plain: frame[name] * unit})
    return compression_factor(frame, plain, R)


def _check_compression(frame: pd.DataFrame, Z: Array, rho: Array, name: str, log: Log) -> None:
    known = ~np.isnan(Z) & (frame["p"].to_numpy() > 0)
    if not known.any():
        return
    with np.errstate(all="ignore"):
        too_high = (Z > 200) | ((Z > 1.5) & ((1 - 1 / Z) / rho > _LARGEST_COVOLUME))
    too_low = (Z < 0.5) & (rho < THINNEST_LIQUID)
    # Only a liquid has so low a Z, and the density of one liquid varies little.
    for rows in [] if fractions_of(frame) else largest_groups(frame, ["gas"], _MOST_SAMPLES):
        liquid = rows[known[rows] & (Z[rows] < 0.15)]
        if len(liquid) and np.percentile(rho[liquid], 90) > 4.5 * np.percentile(rho[liquid], 10):
            too_low[liquid] = True
    too_dense = (rho > _DENSEST)[known]
    impossible, typical = (too_high | too_low)[known] | too_dense, np.median(Z[known])
    lines, is_far = frame["line"].to_numpy()[known][impossible], not 1 / 3 < typical < 3
    cure = "Check the units of T, p and {name} in the header, or give them with {columns}."
    cure += " If one is by mass, check the fluid too."
    if impossible.mean() > 0.5 or (is_far and impossible.mean() > 0.1):
        by_compression = is_far or not too_dense.any()
        raise log.error(
            "impossible-density",
            (
                "Z = p/(ρRT) would be near {Z}"
                if by_compression
                else "the density would be near {rho} mol/L"
            )
            + ", which no fluid has at these states, so a unit is wrong. "
            + cure,
            lines,
            Z=_rounded(typical),
            rho=_rounded(np.median(rho[known]) / 1000),
            name=name,
            columns=Setting("columns"),
        )
    log.warn(
        "impossible-density", "Z or the density is far from possible. Check these rows.", lines
    )
    if typical > 3:
        template = "Z is near {Z}, which takes a very high pressure. " + cure
        log.warn(
            "unusual-size", template, Z=_rounded(typical), name=name, columns=Setting("columns")
        )


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"


def false_limit(T: Array, rho: Array, Z: Array) -> float | None:
    """Return what Z tends to at zero density, if that is surely not 1."""
    rows = np.flatnonzero((rho > 0) & (rho < _MAX_VIRIAL_DENSITY))
    if len(rows) < 5:
        return None
    rows = np.random.default_rng(0).choice(rows, min(len(rows), _MOST_ROWS), replace=False)
    T, rho, Z = np.round(T[rows]) + 0.5, rho[rows], Z[rows]
    if rho.min() > 0.4 * rho.max():
        return None
    (plain, _), (rich, error) = (
        _intercept(T.min() / T, rho / rho.max(), Z - 1, counts) for counts in _SERIES
    )
    is_sure = abs(rich) > _LEAST_MISS + 5 * error + 3 * abs(rich - plain)
    return 1 + rich if is_sure else None


def _intercept(x: Array, y: Array, excess: Array, counts: tuple[int, ...]) -> tuple[float, float]:
    """Fit a virial series with a free constant term, and return that and its standard error."""
    terms = [y**d * x**t for d, count in enumerate(counts, 1) for t in range(count)]
    matrix = np.column_stack([np.ones(len(x)), *terms])
    inverse = np.linalg.pinv(matrix, 1e-10)
    solution = inverse @ excess
    freedom = len(x) - round(np.einsum("ij,ji", matrix, inverse))
    if freedom < 1:
        return 0.0, np.inf
    scatter = np.linalg.norm(matrix @ solution - excess) / np.sqrt(freedom)
    return float(solution[0]), float(scatter * np.linalg.norm(inverse[0]))
