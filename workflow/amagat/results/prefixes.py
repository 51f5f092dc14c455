"""Pressures for a reader: 30 MPa, where a file has 30000000 Pa. Stored tables keep their units."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from amagat.quantities import QUANTITIES, header, split_header

_PASCALS = {"Pa": 1.0, "N/m^2": 1.0, "hPa": 1e2, "mbar": 1e2, "kPa": 1e3}
_TOO_LONG = 1e4  # five figures before the point
_TOO_SMALL = 0.1


def readable_unit(unit: str, values: ArrayLike) -> tuple[str, float]:
    """A unit that suits the values, and its size in theirs."""
    above, slash, below = unit.partition("/")
    if unit not in _PASCALS and below not in _PASCALS:
        return unit, 1.0
    sizes = np.abs(np.asarray(values, float))
    largest = sizes.max(where=np.isfinite(sizes), initial=0)
    if unit not in _PASCALS:  # like K/Pa
        small = 0 < largest < _TOO_SMALL
        return (f"{above}{slash}MPa", _PASCALS[below] / 1e6) if small else (unit, 1.0)
    if largest < _TOO_LONG:
        return unit, 1.0
    pascals = _PASCALS[unit]
    return ("MPa", 1e6 / pascals) if largest * pascals >= 1e6 else ("kPa", 1e3 / pascals)


def readable(frame: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str]]:
    """And what became of each header. Columns that shared a unit still do."""
    by_unit: dict[str, list[str]] = {}
    for text in frame.select_dtypes("number").columns:
        by_unit.setdefault(split_header(text)[1], []).append(text)
    headers = {text: text for text in frame.columns}
    for old, texts in by_unit.items():
        unit, size = readable_unit(old, frame[texts])
        renamed = {text: header(split_header(text)[0], unit) for text in texts}
        if size != 1 and not {*headers.values()} & {*renamed.values()}:
            frame = frame.assign(**{text: frame[text] / size for text in texts})
            headers |= renamed
    return frame.rename(columns=headers), headers


def under_row_unit(frame: pd.DataFrame) -> list[str]:
    """A `unit` column speaks for the measured numbers before it that name no unit."""
    before = frame.columns[: frame.columns.get_loc("unit")] if "unit" in frame else []
    return [
        text
        for text in before
        if frame[text].dtype.kind == "f"
        and not (split_header(text)[1] or text in QUANTITIES or "/" in text or text[:2] == "x(")
    ]


def readable_rows(frame: pd.DataFrame) -> pd.DataFrame:
    """Of a table that gives each row's unit."""
    texts = under_row_unit(frame)
    for old in frame["unit"].dropna().unique() if texts else ():
        rows = frame["unit"] == old
        unit, size = readable_unit(old, frame.loc[rows, texts])
        if size != 1:
            restated = {text: frame[text].mask(rows, frame[text] / size) for text in texts}
            frame = frame.assign(**restated, unit=frame["unit"].mask(rows, unit))
    return frame
