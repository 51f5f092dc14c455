"""A pandas DataFrame as a sheet. Each number is written with the digits that give it back."""

import numpy as np
import pandas as pd

from amagat.tables.formats.sheet import Sheet
from amagat.tables.log import Log


def dataframe_sheet(frame: pd.DataFrame, log: Log) -> Sheet:
    """Return the frame as a sheet, with its header on negative lines.

    Its index numbers the rows if that is of rising whole numbers; otherwise they count from 0. A
    named index is also read as a column.
    """
    index = frame.index
    is_numbered = (
        pd.api.types.is_integer_dtype(index)
        and index.is_monotonic_increasing
        and index.is_unique
        and (index.empty or (index[0] >= 0 and index[-1] <= np.iinfo(np.int32).max))
    )
    rows = index.to_numpy() if is_numbered else np.arange(len(frame))
    if any(index.names):
        frame = frame.reset_index(allow_duplicates=True)
    levels = range(frame.columns.nlevels)
    header = [_headings(frame.columns.get_level_values(level)) for level in levels]
    cells = map(list, zip(*(_texts(column) for _, column in frame.items()), strict=True))
    lines = np.r_[-len(header) : 0, rows if frame.shape[1] else []]
    sheet = Sheet.from_rows(log.source, [*header, *cells], lines)
    sheet.typed = True
    return sheet


def _headings(names: pd.Index) -> list[str]:
    """Return the names as text, and empty for columns that pandas has only numbered."""
    is_unnamed = names.equals(pd.RangeIndex(len(names)))
    return ["" if is_unnamed or str(name).startswith("Unnamed: ") else str(name) for name in names]


def _texts(column: pd.Series) -> list[str]:
    missing = column.isna().tolist()
    return ["" if gap else str(cell) for cell, gap in zip(column.to_numpy(), missing, strict=True)]
