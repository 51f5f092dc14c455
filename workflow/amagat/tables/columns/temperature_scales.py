"""Temperatures read on the scales of 1948 and 1968, converted to ITS-90."""

import re

import numpy as np
import pandas as pd

from amagat.core.messages import Setting
from amagat.numerics.arrays import Array
from amagat.tables.log import Log
from amagat.tables.text.names import TEMPERATURES

# The range, in K, over which the differences from ITS-90 are tabulated.
_RANGES = {"ITS-90": (0.0, np.inf), "IPTS-68": (14.0, 4300.0), "IPTS-48": (93.15, 4273.15)}
_MOST_CONVERTED = 4000
_ANTIMONY_48, _GOLD_48 = 903.65, 1336.15  # their freezing points on the scale of 1948, in K


def scale_to_convert(stated: str | None, in_header: set[str], wanted: bool, log: Log) -> str | None:
    """Return the scale to convert from, if the user asks for that and the data need it."""
    if stated:
        year = re.fullmatch(r"(?i)(?:IP?TS)?[- ]?(90|68|48)", str(stated).strip())
        if not year:
            raise log.error(
                "faulty-option",
                "{option} must be one of {scales}, not '{text}'.",
                option=Setting("temperature_scale"),
                scales=", ".join(_RANGES),
                text=stated,
            )
        in_header = in_header | {next(name for name in _RANGES if name.endswith(year[1]))}
    if len(in_header) > 1:
        raise log.error(
            "temperature-scale",
            "temperatures are said to be on both {scales}. Check {option} against the header, or "
            "choose one column with {columns}.",
            scales=" and ".join(sorted(in_header)),
            option=Setting("temperature_scale"),
            columns=Setting("columns"),
        )
    scale = next(iter(in_header), None)
    if wanted and scale is None:
        raise log.error(
            "temperature-scale",
            "{option} needs the scale of the data, like {cure}. Where files differ, head their "
            "columns like T68/K and T90/K.",
            option=Setting("to_its90", True),
            cure=Setting("temperature_scale", "IPTS-68"),
        )
    if scale in (None, "ITS-90"):
        return None
    log.note(
        "temperature-scale",
        "Temperatures are on {scale}"
        + (", and are converted to ITS-90." if wanted else "; {cure} would convert them."),
        scale=scale,
        cure=Setting("to_its90", True),
    )
    return scale if wanted else None


def to_its90(temperatures: Array, scale: str) -> Array:
    """Convert temperatures to ITS-90, with NaN outside the range of their own scale."""
    from chemicals.temperature import T_converter

    low, high = _RANGES[scale]
    inside = (temperatures >= low) & (temperatures <= high)
    nodes = np.unique(temperatures[inside])
    if not len(nodes):
        return np.full(len(temperatures), np.nan)
    if len(nodes) > _MOST_CONVERTED:
        nodes = np.linspace(nodes[0], nodes[-1], _MOST_CONVERTED)
    shifts = [T_converter(T, scale.replace("IPTS", "ITS"), "ITS-90") - T for T in nodes.tolist()]
    if scale == "IPTS-48":
        # Between the antimony and gold points, the library's table for 1948 rests on differences
        # that have since been revised. Its table for 1968 has the revised ones.
        for index in np.flatnonzero((nodes > _ANTIMONY_48) & (nodes < _GOLD_48)).tolist():
            shifts[index] = T_converter(_on_68(nodes[index]), "ITS-68", "ITS-90") - nodes[index]
    return np.where(inside, temperatures + np.interp(temperatures, nodes, shifts), np.nan)


def _on_68(T48: float) -> float:
    """Return T68 between the antimony and gold points, where a thermocouple defines both scales."""
    t = T48 - 273.15
    for _ in range(3):  # the difference is a function of t68
        difference = (-1.3145 + 1.5016e-3 * t + 1.5625e-6 * t**2) / (1 + 4.101e-4 * t)
        t = T48 - 273.15 + difference
    return t + 273.15


def convert_scale(frame: pd.DataFrame, scale: str, log: Log) -> pd.DataFrame:
    def converted(values: "pd.Series[float]") -> Array:
        result = to_its90(values.to_numpy(), scale)
        if (outside := np.isnan(result) & values.notna()).any():
            low, high = _RANGES[scale]
            raise log.error(
                "temperature-scale",
                "{scale} can be converted from {low:g} to {high:g} K only. Leave out {option}, or "
                "those rows with {cure}.",
                frame["line"][outside],
                scale=scale,
                low=low,
                high=high,
                option=Setting("to_its90", True),
                cure=Setting("select", {"T": f"{low:g} K..{high:g} K"}),
            )
        return result

    changed = {name: converted(frame[name]) for name in TEMPERATURES if name in frame}
    if "cooling" in frame and "T1" in frame:
        changed["cooling"] = changed["T1"] - converted(frame["T1"] - frame["cooling"])
    return frame.assign(**changed)
