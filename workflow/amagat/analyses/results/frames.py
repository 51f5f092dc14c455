"""Tables that pass between stages, as CSV that reads back exactly."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from amagat.core.files import write_text
from amagat.tables.output import csv_text

# From pandas 3.1 on, every float reads back exactly, and the option is deprecated.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT_FLOATS = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def text_columns(frame: pd.DataFrame) -> list[str]:
    return [name for name, column in frame.items() if not pd.api.types.is_numeric_dtype(column)]


def write_frame(path: Path, frame: pd.DataFrame) -> None:
    write_text(path, csv_text(frame))


def read_frame(path: Path, text: Sequence[str]) -> pd.DataFrame:
    if path.stat().st_size <= len("\r\n"):  # no columns: a result that did not apply
        return pd.DataFrame()
    frame = pd.read_csv(
        path,
        dtype=dict.fromkeys(text, str),
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        **_EXACT_FLOATS,
    )
    for name in text:
        # Take off the apostrophe that keeps a spreadsheet from running the text.
        codes, distinct = pd.factorize(frame[name].fillna(""))
        frame[name] = distinct.str.replace(r"^'(?=\s*[=+@-])", "", regex=True)[codes]
    return frame
