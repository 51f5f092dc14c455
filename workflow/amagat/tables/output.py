"""Writing tables as CSV text."""

import re

import numpy as np
import pandas as pd

from amagat.core.quantities import QUANTITIES, header
from amagat.core.units import MODERN, Conventions
from amagat.fluids.mixture import is_fraction
from amagat.tables.table import LABELS, PRINTED, Table

_CHUNK = 50_000  # rows formatted at once, which bounds the memory that their strings take
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def csv_text(frame: pd.DataFrame) -> str:
    """Return the frame as CSV, at full precision and with empty cells for NaN."""
    parts = [",".join(_text_cell(name) for name in frame.columns)]
    for start in range(0, len(frame), _CHUNK):
        columns = [
            _column_cells(column) for _, column in frame.iloc[start : start + _CHUNK].items()
        ]
        parts.append("\n".join(map(",".join, zip(*columns, strict=True))))
    return "\n".join([*parts, ""])


def _column_cells(column: pd.Series) -> list[str]:
    codes, distinct = pd.factorize(column)  # a missing value has the code −1
    numeric = pd.api.types.is_numeric_dtype(column)
    texts = list(map(repr if numeric else _text_cell, distinct.tolist()))
    return np.array([*texts, ""], dtype=object)[codes].tolist()


def _text_cell(value: object) -> str:
    """Return text as a CSV cell, with an apostrophe if it looks like a spreadsheet's formula."""
    text = str(value)
    is_formula = text.lstrip()[:1] in tuple("=+-@") or text[:1] in ("\t", "\r")
    if is_formula and not _PLAIN_NUMBER.fullmatch(text):
        text = "'" + text
    if re.search('[,"\n\r]', text) or text.startswith("#"):
        return '"' + text.replace('"', '""') + '"'
    return text


def si_csv(table: Table, conventions: Conventions = MODERN) -> str:
    """Return the table as CSV in SI, with any v, pv or Z as a density. The text is valid input."""
    frame = _with_density(table, conventions)
    names = [name for name in QUANTITIES if name in frame]
    units = {name: QUANTITIES[name].unit for name in names}
    units |= {f"u({name})": QUANTITIES[name].unit for name in names if f"u({name})" in frame}
    units |= {key: "" for key in map(str, frame) if is_fraction(key.removeprefix("u("))}
    if table.measured and table.measured[0] in frame:
        units |= {name: units[table.measured[0]] for name in PRINTED if name in frame}
    units |= {name: "" for name in LABELS if name in frame and _is_worth_printing(table, name)}
    return csv_text(frame[list(units)].set_axis([header(*item) for item in units.items()], axis=1))


def _is_worth_printing(table: Table, label: str) -> bool:
    """Return False for a column of phases that the reader added, if it found no liquid."""
    return label != "phase" or label in table.columns or (table.frame[label] == "liquid").any()


def _with_density(table: Table, conventions: Conventions) -> pd.DataFrame:
    """Return the frame with v, pv or Z replaced by rho, unless that is impossible or needless."""
    frame = table.frame
    name = next((name for name in ("v", "pv", "Z") if name in frame), None)
    if name is None or "rho" in frame or (name != "v" and not {"T", "p"} <= set(frame)):
        return frame
    if name != "v" and (frame["p"] == 0).any():
        return frame  # a density of zero would lose what was measured
    scale = 1.0 if name == "v" else frame["p"]
    if name == "Z":
        scale = scale / (conventions.gas_constant * frame["T"])
    converted = {"rho": scale / frame[name]}
    if f"u({name})" in frame:
        converted["u(rho)"] = converted["rho"] * frame[f"u({name})"] / frame[name]
    dropped = [name, f"u({name})", *(PRINTED if table.measured[:1] == (name,) else ())]
    return frame.drop(columns=dropped, errors="ignore").assign(**converted)
