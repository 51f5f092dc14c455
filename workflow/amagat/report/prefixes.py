"""Units with a prefix that suits the reader: 30 MPa, where a stored table has 30000000 Pa."""

import pandas as pd

from amagat.core.amounts import readable_unit
from amagat.core.quantities import QUANTITIES, header, split_header


def readable(frame: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return the frame in units that suit its numbers, and the new header for each old one.

    Columns that shared a unit still do.
    """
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
    """Return the columns to which the column `unit` applies: earlier numbers with no unit."""
    before = frame.columns[: frame.columns.get_loc("unit")] if "unit" in frame else []
    return [
        text
        for text in before
        if frame[text].dtype.kind == "f"
        and not (split_header(text)[1] or text in QUANTITIES or "/" in text or text[:2] == "x(")
    ]


def readable_rows(frame: pd.DataFrame) -> pd.DataFrame:
    """Return a frame that has a column `unit`, with units that suit its numbers."""
    texts = under_row_unit(frame)
    for old in frame["unit"].dropna().unique() if texts else ():
        rows = frame["unit"] == old
        unit, size = readable_unit(old, frame.loc[rows, texts])
        if size != 1:
            restated = {text: frame[text].mask(rows, frame[text] / size) for text in texts}
            frame = frame.assign(**restated, unit=frame["unit"].mask(rows, unit))
    return frame
