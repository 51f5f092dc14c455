"""Where a workbook looks other than its stored values: per cent, and hidden rows."""

import io
import re
import warnings
import zipfile
from typing import Any

from amagat.tables.log import Log

_CELL_STYLES = re.compile(rb"<(?:\w+:)?cellXfs.*?</(?:\w+:)?cellXfs>", re.DOTALL)
_BUILT_IN_PERCENT = re.compile(rb"""numFmtId=["'](?:9|10)["']""")
_OWN_PERCENT = re.compile(rb'formatCode="[^"]*%')
_LITERAL = re.compile(r'"[^"]*"|\\.')  # in a number format, where a % is only text
_HIDDEN = re.compile(rb'<row [^<>]*hidden="(?:1|true)"|table:visibility="(?:collapse|filter)"')


def remark_on_appearance(block: bytes, log: Log) -> None:
    """Of a stretch of a workbook's XML."""
    if (b"hidden=" in block or b"visibility=" in block) and _HIDDEN.search(block):
        log.warn("The workbook hides some rows. They are read like the others.")
    if b'value-type="percentage"' in block:
        log.warn(
            "Cells formatted as per cent are read as fractions, so 2 % is 0.02. To have them "
            "read as they look, save the workbook as xlsx."
        )


def show_percent(raw: bytes, sheet: str, rows: list[list[Any]]) -> None:
    """Turns each number that an xlsx sheet shows as per cent into that text: 0.0002 → '0.02 %'."""
    archive = zipfile.ZipFile(io.BytesIO(raw))
    styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    used = _CELL_STYLES.search(styles)
    if not (used and (_BUILT_IN_PERCENT.search(used[0]) or _OWN_PERCENT.search(styles))):
        return
    import openpyxl  # calamine, which is far quicker, does not give formats

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of features that it would lose on saving
        cells = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)[sheet]
        cells.reset_dimensions()
        for values, styled in zip(rows, cells.iter_rows(), strict=False):
            for column, (value, cell) in enumerate(zip(values, styled, strict=False)):
                if type(value) in (int, float) and "%" in _LITERAL.sub("", cell.number_format):
                    values[column] = f"{100 * value:.14g} %"
