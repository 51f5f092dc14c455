"""What a report is made of, apart from how it is written as HTML or LaTeX."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from amagat.report.typesetting import Label, Span, plain

_NUMBER = re.compile(r"^(± )?[−+]?[\d,∞]+")  # up to its decimal point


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
    def halves(self) -> tuple[Label, Label]:
        """Of a number: up to its decimal point, and the rest."""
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
    """Something to save from the page or, if it is too large to embed, any file that has it."""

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
    tints: str = ""  # what they mean; only a page has them

    def __post_init__(self) -> None:
        """Align the decimal points in each column."""
        columns: dict[int, list[tuple[Cell, float]]] = {}
        for row in self.body:
            for index, cell in enumerate(row.cells):
                if cell.style.startswith(("number", "error")) and _NUMBER.match(_text(cell)):
                    columns.setdefault(index, []).append((cell, _width_after_units(cell.label)))
        for cells in columns.values():
            widest = max(width for _, width in cells)
            has_powers = any(len(cell.label) > 1 for cell, _ in cells)
            for cell, width in cells:
                cell.padding, cell.tail = widest - width, (widest + 1) * has_powers

    @property
    def width(self) -> float:
        """Roughly, in widths of a digit, with text wrapped where it may be."""
        columns = zip(*(row.cells for row in self.body), strict=False)
        return sum(2.4 + max(map(_width, cells)) for cells in columns)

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
    wraps = {"prose", "hash", "path"} & set(cell.style.split())
    return min(width, 24) if wraps else width * (0.9 if cell.style.startswith("text") else 1)


def _width_after_units(label: Label) -> float:
    whole = _NUMBER.sub("", label[0].text)
    narrow = sum(map(whole.count, ". "))
    return len(whole) - narrow / 2 + 0.75 * sum(len(span.text) for span in label[1:])


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("a") + index % 26)


class Spot(NamedTuple):
    """A mark at which the reader may point; from the picture's top left corner."""

    x: float
    y: float
    text: str
    series: int | None  # its place in the legend


class Switch(NamedTuple):
    """An entry of the legend, which hides its series; in per cent of the picture's size."""

    left: float
    top: float
    width: float
    height: float
    text: str


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    svg: bytes
    pdf: bytes
    width: float  # in points, as are the next and the spots' places
    height: float
    spots: Sequence[Spot] = ()
    switches: Sequence[Switch] = ()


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
    """Data that the page does not print."""

    kind: ClassVar[str] = "offer"
    text: str
    downloads: Sequence[Download]


@dataclass(frozen=True)
class Fold:
    kind: ClassVar[str] = "fold"
    title: str
    blocks: Sequence["Block"]
    printed: bool = True


@dataclass(frozen=True)
class Section:
    kind: ClassVar[str] = "section"
    anchor: str
    title: str
    blocks: Sequence["Block"]


Block = Table | Gallery | Equation | Text | Code | Offer | Fold | Section


def flattened(blocks: Sequence[Block]) -> list[Block]:
    """With the blocks inside folds and sections, in the order of the page."""
    return [
        found
        for block in blocks
        for found in (block, *flattened(block.blocks if isinstance(block, Fold | Section) else ()))
    ]
