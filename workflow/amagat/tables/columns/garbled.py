"""Cells that a scan has garbled. One error names them all, and proposes errata for them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.quantities import QUANTITIES
from amagat.tables.columns.notation import Notation, parse_cell
from amagat.tables.columns.values import PartValues
from amagat.tables.errata import FORMAT_VERSION, written_erratum
from amagat.tables.formats.sheet import Sort
from amagat.tables.log import quoted
from amagat.tables.text.headings import Heading
from amagat.tables.text.names import PRINTED
from amagat.tables.text.numbers import plain_values

# The characters that recognition of text takes a digit or a sign for. Blanks are removed.
_LOOKALIKES = str.maketrans("OoQlIi|!SBZ·—~", "00011111582.--", " ")
_MOST_CELLS = 500
_PROPOSAL = (
    "\nThese are the likely readings. Check them against the source, save the lines below as "
    "errata.yaml, and add {cure}.\nformat_version: {version}\nerrata:\n{errata}"
)
_REASON = "Garbled in the scan; these digits look like it."


@contextmanager
def naming_every_garbled_cell(parts: Sequence[PartValues], file: str) -> Iterator[None]:
    """Replace the block's error about one cell that is no number by one about them all."""
    try:
        yield
    except InputError as error:
        if error.message.kind != "faulty-cell":
            raise
        cells = sorted({cell[:2]: cell for part in parts for cell in _faulty_cells(part)}.items())
        sheet, log, named, errata = parts[0].sheet, parts[0].log, [], []
        for _, (row, column, heading, reading) in cells[:_MOST_CELLS]:
            text = quoted(sheet.cells[row, column])
            named.append(f"  {log.place(sheet.lines[row])}, column {quoted(heading.text)}: {text}")
            if reading:
                place = (sheet, row, column, heading.text)
                errata.append(written_erratum(file, *place, reading, _REASON))
        if len(cells) < 2 and not errata:
            raise
        row, column, heading, _ = cells[0][1]
        template = (
            "{text} is not a number. Correct it, empty the cell, or repair it in an errata file."
        )
        template += " The same holds for {count:,} more:\n{cells}" * (len(cells) > 1)
        raise log.error(
            "faulty-cell",
            template + _PROPOSAL * bool(errata),
            sheet.lines[row],
            heading.text,
            text=quoted(sheet.cells[row, column]),
            count=len(cells) - 1,
            cells="\n".join(named[1:] + ["  …"] * (len(cells) > len(named))),
            cure=Setting("errata", "errata.yaml"),
            version=FORMAT_VERSION,
            errata="\n".join(errata),
        ) from None


def _faulty_cells(part: PartValues) -> Iterator[tuple[int, int, Heading, str]]:
    """Yield the row, column, heading and likely reading of each cell that is not a number."""
    sheet, rows = part.sheet, part.choice.part.rows[part.kept]
    for key, fields in part.choice.fields.items():
        is_numeric = key.removeprefix("u(").removesuffix(")") in (*QUANTITIES, *PRINTED, "dp")
        for column, heading in fields if is_numeric else ():
            is_plain = np.isfinite(plain_values(sheet.cells[rows, column], part.notation.mark))
            for row in rows[~is_plain & (sheet.sorts[rows, column] >= Sort.NUMBER)].tolist():
                text = str(sheet.cells[row, column])
                if not _is_number(text, heading, part.notation):
                    reading = text.translate(_LOOKALIKES)
                    is_likely = any(map(str.isdigit, text)) and not any(map(str.isalpha, reading))
                    is_likely = is_likely and _is_number(reading, heading, part.notation)
                    yield row, column, heading, reading if is_likely else ""


def _is_number(text: str, heading: Heading, notation: Notation) -> bool:
    try:
        parse_cell(text, heading, notation)
    except ValueError:
        return False
    return True
