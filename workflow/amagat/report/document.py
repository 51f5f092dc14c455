"""What a report is made of, apart from how it is written as HTML or LaTeX."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from amagat.report.typesetting import Label, Span, plain

_NUMBER = re.compile(r"^(± )?[−+]?[\d,∞]+")  # up to its decimal point
# Estimates in widths of a digit. A point or a space counts as half.
_LETTER = 0.9
_SCRIPT = 0.75  # a raised or lowered character
_COLUMN_GAP = 2.4
_WRAPPED = 24  # a column whose text wraps


@dataclass
class Cell:
    label: Label = ()
    style: str = "text"  # CSS classes; the first is text, number or error
    span: int = 1
    padding: float = 0  # on the right, in widths of a digit, to align the decimal points
    note: str = ""
    # In place of padding, in a column with powers of ten: the room from the decimal point on
    tail: float = 0

    @property
    def wraps(self) -> bool:
        """Whether its text may be broken over several lines."""
        return bool({"prose", "hash", "path"} & set(self.style.split()))

    @property
    def halves(self) -> tuple[Label, Label]:
        """A number's text up to its decimal point, and the rest."""
        first, *others = self.label
        rest = _NUMBER.sub("", first.text)
        return (Span(first.text.removesuffix(rest)),), (Span(rest), *others)

    @classmethod
    def of(cls, text: str, style: str = "text", span: int = 1) -> "Cell":
        return cls(plain(text), style, span)


@dataclass
class Row:
    cells: list[Cell]
    style: str = ""  # CSS classes; "first" begins a group of rows


@dataclass(frozen=True)
class Download:
    """A file that the reader can save.

    If it is too large to embed, `content` is None, and `filename` names the file beside the page.
    """

    filename: str
    content: bytes | None


@dataclass
class Table:
    kind: ClassVar[str] = "table"
    name: str
    caption: Label
    head: list[Row]
    body: list[Row]
    key: str = ""  # what the marks mean
    downloads: list[Download] = field(default_factory=list)
    tints: str = ""  # what the tints mean; LaTeX has none

    def __post_init__(self) -> None:
        """Align the decimal points in each column."""
        columns: dict[int, list[tuple[Cell, float]]] = {}
        for row in self.body:
            for index, cell in enumerate(row.cells):
                if cell.style.startswith(("number", "error")) and _NUMBER.match(_text(cell)):
                    columns.setdefault(index, []).append((cell, _width_of_fraction(cell.label)))
        for cells in columns.values():
            widest = max(width for _, width in cells)
            has_powers = any(len(cell.label) > 1 for cell, _ in cells)
            for cell, width in cells:
                cell.padding, cell.tail = widest - width, (widest + 1) * has_powers

    @property
    def width(self) -> float:
        """Its rough width, in widths of a digit, with text wrapped where it may be."""
        columns = zip(*(row.cells for row in self.body), strict=False)
        return sum(_COLUMN_GAP + max(map(_width, cells)) for cells in columns)

    @property
    def marks(self) -> dict[str, str]:
        """A letter for each distinct note: a to z, then aa, ab and so on."""
        notes = dict.fromkeys(cell.note for row in self.body for cell in row.cells if cell.note)
        return {note: _letters(index) for index, note in enumerate(notes)}


def _text(cell: Cell) -> str:
    return "".join(span.text for span in cell.label)


def _width(cell: Cell) -> float:
    text = _text(cell)
    width = len(text) - sum(map(text.count, ". ")) / 2 + cell.padding
    if cell.wraps:
        return min(width, _WRAPPED)
    return width * (_LETTER if cell.style.startswith("text") else 1)


def _width_of_fraction(label: Label) -> float:
    """Return the width of a number from its decimal point on, in widths of a digit."""
    whole = _NUMBER.sub("", label[0].text)
    narrow = sum(map(whole.count, ". "))
    return len(whole) - narrow / 2 + _SCRIPT * sum(len(span.text) for span in label[1:])


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("a") + index % 26)


class Tooltip(NamedTuple):
    """The text shown at a mark, whose place is in points from the picture's top left corner."""

    x: float
    y: float
    text: str
    series: int | None  # its place in the legend


class LegendToggle(NamedTuple):
    """The box of a legend's entry, which hides its series, in per cent of the picture's size."""

    left: float
    top: float
    width: float
    height: float
    text: str


@dataclass(frozen=True)
class Picture:
    """A drawn figure, with its caption and the parts of it that respond to the reader."""

    name: str
    caption: str
    svg: bytes
    pdf: bytes
    width: float  # in points
    height: float  # in points
    tooltips: Sequence[Tooltip] = ()
    switches: Sequence[LegendToggle] = ()


@dataclass(frozen=True)
class Gallery:
    kind: ClassVar[str] = "gallery"
    pictures: Sequence[Picture]


@dataclass(frozen=True)
class Equation:
    kind: ClassVar[str] = "equation"
    lines: Sequence[tuple[str, bytes]]  # LaTeX, and the same as SVG


@dataclass(frozen=True)
class Text:
    kind: ClassVar[str] = "text"
    paragraphs: Sequence[str]
    style: str = ""  # "note" or "warning"


@dataclass(frozen=True)
class Remark:
    """A line of the opening, which leads to the section that it concerns."""

    text: str
    subject: str
    anchor: str


@dataclass(frozen=True)
class Code:
    kind: ClassVar[str] = "code"
    text: str


@dataclass(frozen=True)
class Offer:
    """Links to data that the page does not print."""

    kind: ClassVar[str] = "offer"
    text: str
    downloads: Sequence[Download]


@dataclass(frozen=True)
class Fold:
    """Blocks that are hidden until the reader opens them."""

    kind: ClassVar[str] = "fold"
    title: str
    blocks: Sequence["Block"]
    printed: bool = True  # it is unfolded on paper


@dataclass(frozen=True)
class Section:
    kind: ClassVar[str] = "section"
    anchor: str
    title: str
    blocks: Sequence["Block"]


Block = Table | Gallery | Equation | Text | Code | Offer | Fold | Section


def flattened(blocks: Sequence[Block]) -> list[Block]:
    """Return the blocks and all those inside their folds and sections, in the order of the page."""
    return [
        found
        for block in blocks
        for found in (block, *flattened(block.blocks if isinstance(block, Fold | Section) else ()))
    ]
