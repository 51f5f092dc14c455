"""Limits of size, past which a file is refused before it can fill the memory."""

from amagat.tables.log import Log

# Each is far above any table of measurements. docs/input-formats.md lists them.
MAX_BYTES = 1_000_000_000  # of a file, and of a workbook once unpacked
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 50_000_000
MAX_LINE_LENGTH = 100_000


def check_size(source: str, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Log(source).error(
            "too-large",
            "{count:,} {what} is past the limit of {limit:,}. Split the file, or save the table "
            "alone in a new one.",
            count=count,
            what=what,
            limit=limit,
        )


def check_extent(source: str, rows: int, columns: int) -> None:
    check_size(source, rows, MAX_ROWS, "rows")
    check_size(source, columns, MAX_COLUMNS, "columns")
    check_size(source, rows * columns, MAX_CELLS, "cells")
