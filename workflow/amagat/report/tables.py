"""A data frame as a printed table."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from amagat.core.formatting import (
    exact_decimals,
    fixed,
    listed,
    magnitude,
    outer_power,
    scientific,
)
from amagat.core.quantities import QUANTITIES, header, split_header
from amagat.numerics.arrays import Array
from amagat.report.document import Cell, Download, Row, Table
from amagat.report.prefixes import readable, readable_rows, under_row_unit
from amagat.report.typesetting import Label, heading, plain, prose, spelt, unit_text
from amagat.tables.output import csv_text

U95 = "U95, which holds the real fluid's value 95 times in 100"
STANDARD = "one standard uncertainty"
CONDITION_NAMES = {name for quantity in QUANTITIES.values() for name in quantity.conditions}
_DIGITS = 4  # significant, of a number that has no uncertainty to set them
_WIDEST_SPREAD = 1000  # a column of values that differ by more is set with powers of ten
_PROSE = 30  # characters, beyond which a column of text may wrap
_LITERAL_COLUMNS = ("file", "column", "printed", "corrected", "observer")
_SUBJECT_COLUMNS = ("model", "source", "property")
_SYMBOL_COLUMNS = ("quantity", "property", "constant")


def csv_download(name: str, frame: pd.DataFrame) -> Download:
    return Download(f"{name}.csv", csv_text(frame).encode())


def frame_table(name: str, caption: str, frame: pd.DataFrame, digits: int = _DIGITS) -> Table:
    """Return a frame as a table, without its empty columns.

    `U95(x)`, or else `u(x)`, stands beside x and sets its digits.
    """
    filled = [not (column.isna() | (column == "")).all() for _, column in frame.items()]
    shown, _ = readable(readable_rows(frame.loc[:, filled]))
    if (common := _common_name(shown)) is not None:
        subject = shown[common].iloc[0]
        subject = spelt(subject) if common in _SYMBOL_COLUMNS else subject
        caption = f"{caption.removesuffix('.')} ({common}: {subject})."
        shown = shown.drop(columns=common)
    found = {text: [one for one in _error_headers(text) if one in shown] for text in shown}
    errors = {text: own[0] for text, own in found.items() if own}
    head: list[Cell] = []
    columns: list[list[Cell]] = []
    for text, column in shown.items():
        if any(text in own for own in found.values()):
            continue
        if column.dtype == object:
            column = column.infer_objects()
        if not pd.api.types.is_numeric_dtype(column) or pd.api.types.is_bool_dtype(column):
            cells = [_text_cells(text, column, leading=not columns)]
        elif text in errors:
            cells = _cells_with_errors(column.to_numpy(float), shown[errors[text]].to_numpy(float))
        else:
            cells = [[Cell.of(number, "number") for number in _number_texts(shown, text, digits)]]
        head.append(Cell(heading(text), cells[0][0].style.split()[0], len(cells)))
        columns += cells
    rows = [Row(list(cells)) for cells in zip(*columns, strict=True)]
    if any(not row.cells[0].label for row in rows) and columns[0][0].style == "text":
        for row in rows:
            row.style = "first" if row.cells[0].label else ""
    return Table(name, prose(caption), [Row(head)], rows, _key(errors), [csv_download(name, frame)])


def _key(errors: Mapping[str, str]) -> str:
    """Return the sentence that says what ± means in this table."""
    standard = [spelt(split_header(text)[0]) for text, own in errors.items() if own[0] == "u"]
    if len(standard) == len(errors):
        return f"± is {STANDARD}." * bool(errors)
    return f"± is {U95}." + (f" For {listed(standard)} it is {STANDARD}." if standard else "")


def _number_texts(frame: pd.DataFrame, text: str, digits: int) -> list[str]:
    """Return a column as text. A standard error sets the digits of its value and its limits."""
    if text == "points" and frame[text].dtype.kind == "i":
        return [f"{count:,}" for count in frame[text]]
    if {"value", "standard error", "unit"} <= set(frame) and text in frame.loc[:, "value":"unit"]:
        pairs = zip(frame[text], frame["standard error"].astype(float), strict=True)
        return [scientific(value, error, digits)[0] for value, error in pairs]
    mixed = text in under_row_unit(frame) and frame["unit"].nunique() > 1
    return column_texts(frame[text], mixed, digits)


def _common_name(frame: pd.DataFrame) -> str | None:
    """Return the first column if it names one thing throughout, and so belongs in the caption."""
    if min(frame.shape) < 2 or (first := frame.columns[0]) not in _SUBJECT_COLUMNS:
        return None
    return first if frame[first].nunique(dropna=False) == 1 else None


def column_texts(column: ArrayLike, mixed: bool = False, digits: int = _DIGITS) -> list[str]:
    """Return numbers as text with common decimals, unless they differ in size or are `mixed`.

    A `mixed` column holds values of different quantities.
    """
    values = np.asarray(column, float)
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    largest, typical = (sizes.max(), np.quantile(sizes, 0.25)) if sizes.size else (1, 1)
    decimals = exact_decimals(values, 8)
    exact = decimals < 7 - magnitude(largest) or np.all(sizes % 1 == 0)
    if outer_power(largest) or mixed or (not exact and largest > _WIDEST_SPREAD * typical):
        digits = 7 if exact and mixed else digits
        return [scientific(value, digits=digits)[0] for value in values]
    if not exact:
        decimals = max(digits - 1 - magnitude(largest), 1 - magnitude(typical), 0)
    return [fixed(value, decimals) for value in values]


def _error_headers(text: str) -> list[str]:
    name, unit = split_header(text)
    return [header(f"{kind}({name})", unit) for kind in ("U95", "u")]


def _cells_with_errors(values: Array, errors: Array) -> list[list[Cell]]:
    pairs = [scientific(*pair, digits=_DIGITS + 1) for pair in zip(values, errors, strict=True)]
    return [
        [Cell.of(value, "number") for value, _ in pairs],
        [error_cell(error if value else "") for value, error in pairs],
    ]


def error_cell(error: str) -> Cell:
    return Cell.of(error and f"± {error}", "error")


def _text_cells(name: str, column: pd.Series, leading: bool) -> list[Cell]:
    """Return the cells of a column of text. A `leading` one names each run of rows once."""
    texts = column.fillna("").astype(str)
    repeats = texts == texts.shift()
    if leading and 1 < texts.nunique() == (~repeats).sum():
        texts = texts.mask(repeats, "")
    style = "text prose" if texts.str.len().max() > _PROSE else "text"
    return [Cell(_text_label(name, text), style) for text in texts]


def _text_label(column: str, text: str) -> Label:
    if column in _SYMBOL_COLUMNS:
        return heading(text) if spelt(text) != text or len(text) < 4 else plain(text)
    if column == "unit":
        return plain(unit_text(text))
    return prose(text) if " " in text and column not in _LITERAL_COLUMNS else plain(text)
