"""A sheet: the cells of a file as text, whatever its format, and the type of each."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from amagat.core.errors import InputError
from amagat.core.messages import Message
from amagat.tables.formats.limits import check_extent
from amagat.tables.log import Log
from amagat.tables.text.numbers import Cells, lengths_left, read_number

TEXT_TYPE = np.dtypes.StringDType()  # 16 bytes for a short cell, a quarter of a Python string
_CHUNK = 20_000  # rows converted at once, which bounds the memory that Python's strings take
_DITTO = ('"', "''", "″", "〃", "„", "”", ",,", "do.", "ditto")  # these count as blank cells
_MISSING = re.compile(
    r"[-−–—‒―_=.…:*?+/ ]+|n[./]?[ad]\.?|nan|null|none|missing|undefined|[-+]?inf(?:init[ey])?"
    r"|#(?:n/[ad]|nv|[¡¿]?[a-z]{3,10}(?:/0)?[!?])|err:\d{3}|<na>",  # a spreadsheet's errors
    re.IGNORECASE,
)
# This turns every digit into 1. Cells that differ only in their digits are of one type, so one of
# them can be classified for all.
ANY_DIGIT = str.maketrans("023456789", "111111111")


class Sort(IntEnum):
    """What a cell holds. The order matters: `>= NUMBER` tests for a cell with content."""

    BLANK = 0
    MISSING = 1  # a dash, n/a and the like
    NUMBER = 2
    MEASURE = 3  # a number with its unit
    TEXT = 4


@dataclass(eq=False)
class Sheet:
    """A rectangle of cells, with the line of the file that each row came from."""

    cells: Cells  # [row, column]
    sorts: NDArray[np.int8]
    lines: NDArray[np.int32]  # of each row in the file
    widths: NDArray[np.int16]  # how many cells each row was written with
    name: str = ""
    citation: str | None = None
    fluid: str | None = None  # that asked for, under a name that also gives its molar mass
    comments: Sequence[int] = ()  # the lines that start with a comment sign
    typed: bool = False  # its numbers were stored as numbers, so a lone point is a decimal point
    ragged: bool = False  # the blanks between cells do not show which cell a short row lacks
    # These are reported only if this sheet turns out to be the one with the table.
    warnings: list[Message] = field(default_factory=list)
    fault: Message | None = None

    @classmethod
    def from_rows(
        cls, source: str, rows: Iterable[list[str]], lines: ArrayLike | None = None
    ) -> "Sheet":
        """Return a sheet of these rows, padded to one width.

        `lines` are their numbers in the file, by default 1, 2, …. It is read last, so the generator
        of `rows` may still be filling it.
        """
        chunks: list[Cells] = []
        widths: list[int] = []
        rows, width = iter(rows), 1
        while chunk := list(islice(rows, _CHUNK)):
            widths += map(len, chunk)
            width = max(width, *widths[-len(chunk) :])
            check_extent(source, len(widths), width)
            padded = [
                row if len(row) == width else row + [""] * (width - len(row)) for row in chunk
            ]
            chunks.append(np.strings.strip(np.array(padded, dtype=TEXT_TYPE)))
        cells = np.zeros((len(widths), width), dtype=TEXT_TYPE)
        sorts = np.zeros(cells.shape, dtype=np.int8)
        while chunks:
            block = chunks.pop()
            place = np.s_[len(chunks) * _CHUNK : (len(chunks) + 1) * _CHUNK, : block.shape[1]]
            cells[place], sorts[place] = block, _cell_types(block)
        numbers = np.arange(1, len(cells) + 1) if lines is None else lines
        return cls(cells, sorts, np.asarray(numbers, np.int32), np.array(widths, np.int16))

    def tell(self, log: Log) -> None:
        """Raise the sheet's fault, if it has one, or else add its warnings to the log."""
        if self.fault:
            raise InputError(self.fault).at(log.source)
        log.warnings += self.warnings

    def write(self, row: int, column: int, text: str) -> None:
        self.cells[row, column] = text.strip()
        self.sorts[row, column] = sort_of(text.strip())

    def texts(self, row: int) -> tuple[str, ...]:
        """Return the cells of a row, with ditto marks and signs of a missing value left blank."""
        pairs = zip(self.cells[row].tolist(), self.sorts[row].tolist(), strict=True)
        return tuple(text if sort >= Sort.NUMBER else "" for text, sort in pairs)


def sort_of(text: str) -> Sort:
    if not text or text in _DITTO:
        return Sort.BLANK
    if _MISSING.fullmatch(text):
        return Sort.MISSING
    number = read_number(text)
    return Sort.TEXT if number is None else Sort.MEASURE if number.unit else Sort.NUMBER


def _cell_types(cells: Cells) -> NDArray[np.int8]:
    """Return the type of every cell. Bare numbers are found in bulk, the rest once per shape."""
    unsigned, tail, rest = lengths_left(cells, "+-", "0123456789", "0123456789.,eE+-")
    bare = (tail < unsigned) & (rest == 0)
    sorts = np.where(bare, Sort.NUMBER, Sort.BLANK).astype(np.int8)
    others = ~bare & (cells != "")
    codes, distinct = pd.factorize(cells[others].astype(object))
    by_shape: dict[str, Sort] = {}
    found = []
    for text in distinct:
        shape = text.translate(ANY_DIGIT)
        if shape not in by_shape:
            by_shape[shape] = sort_of(text)
        found.append(by_shape[shape])
    sorts[others] = np.array(found, dtype=np.int8)[codes]
    return sorts
