"""Which cell of the file each value of a table came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from amagat.numerics.arrays import Array, Indices
from amagat.tables.columns.notation import Notation
from amagat.tables.formats.sheet import Sheet
from amagat.tables.layout.captions import Caption
from amagat.tables.layout.header import Field
from amagat.tables.text.symbols import Heading


@dataclass(frozen=True, eq=False)
class Source:
    """Where one part has a quantity: in a column, or in captions."""

    name: str  # the quantity whose unit it has
    places: (
        Indices  # for each of the part's rows, a row of the sheet or else an index into `captions`
    )
    field: Field | None = None
    captions: Sequence[Caption] = ()

    def cell(self, position: int) -> tuple[int, int, Heading]:
        place = int(self.places[position])
        if self.field:
            return place, *self.field
        caption = self.captions[place]
        return caption.row, caption.column, caption.statement.heading


@dataclass(frozen=True, eq=False)
class Origins:
    sheet: Sheet
    notation: Notation
    sources: Mapping[int, dict[str, Source]]  # of each part
    parts: Indices  # for each row of the frame, its part
    positions: Indices  # and its position there
    molar_masses: Array | None  # and its molar mass, where that differs from row to row
    scale: str | None  # the temperature scale that the values were converted from
