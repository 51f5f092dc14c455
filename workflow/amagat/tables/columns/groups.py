"""Rows that share a value stated once: in the first row of their group, or in a caption."""

import re
from collections.abc import Sequence

import numpy as np

from amagat.core.quantities import QUANTITIES
from amagat.numerics.arrays import Indices
from amagat.tables.columns.fields import Choice
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import Caption
from amagat.tables.layout.header import Field
from amagat.tables.layout.parts import Part
from amagat.tables.log import Log, quoted
from amagat.tables.table import COMPOSITION
from amagat.tables.text.names import CONDITIONS
from amagat.tables.text.numbers import read_number

_LEAST_BLANK = 0.3  # of a column that is given once a group; fewer blanks are lost values
_LIKE_A_CONDITION = re.compile(
    r"(?i)(?:isotherm|isobar|°|\b[tp] ?=).*\d|\d\w* ?(?:°|(?:K|bar|atm|[kM]Pa)\W*$)"
)


def group_rows(sheet: Sheet, choice: Choice, key: str, item: Field, log: Log) -> Indices:
    """Return the row in which each value of a column stands: its own, or the first of its group."""
    part, (column, heading) = choice.part, item
    rows, columns = part.rows, [column]
    if heading.fraction:  # beside another fraction, a blank is a component that is absent
        columns = [one.column for one in choice.columns if one.heading.fraction]
    blank = (sheet.sorts[rows][:, columns] == Sort.BLANK).all(axis=1)
    if not blank.any():
        return rows
    firsts = {name: found[0].column for name, found in choice.fields.items() if name != key}
    others = [column for name, column in firsts.items() if name in QUANTITIES]
    wanting = blank & (sheet.sorts[rows][:, others] >= Sort.NUMBER).any(axis=1)
    if key in QUANTITIES and not firsts.keys() & set(CONDITIONS):
        if wanting.any() and choice.captions and part.is_one_of_several:
            template = "this row has no {key}. Fill it in, or remove the row."
            raise log.error("no-condition", template, sheet.lines[rows[wanting][0]], key=key)
        return rows
    texts = sheet.cells[rows[~blank], column]
    is_repeated = (texts[1:] == texts[:-1]) & (np.diff(np.flatnonzero(~blank)) == 1)
    if wanting.mean() < _LEAST_BLANK or is_repeated.any():
        return rows
    if wanting[: np.argmin(blank)].any():
        if key not in QUANTITIES:
            return rows
        raise log.error(
            "once-a-group",
            "{key} seems to be given once a group, but not in the first row. Move each value to "
            "the first row of its group.",
            sheet.lines[rows[0]],
            heading.text,
            key=key,
        )
    template = "{key} is blank, and is taken from above."
    log.note(
        "once-a-group", template, sheet.lines[rows[wanting]], key=key.removeprefix(COMPOSITION)
    )
    return np.maximum.accumulate(np.where(blank, rows[0], rows))


def blocks_of(part: Part, captions: Sequence[Caption]) -> Indices:
    """Return the index of the caption that holds for each row, or −1 above the first."""
    return np.searchsorted([caption.row for caption in captions], part.rows, side="right") - 1


def check_blocks(sheet: Sheet, part: Part, blocks: Indices, log: Log) -> None:
    """Refuse a caption that is not understood, since its rows would join the block above."""
    rows = part.rows
    doubtful = [
        row
        for row in part.unread
        if rows[0] < row < rows[-1] and _LIKE_A_CONDITION.search(" ".join(sheet.texts(row)))
    ]
    # A number alone on its line is a row that lacks its result only if it fits the sequence.
    is_alone = (sheet.sorts[rows] > Sort.BLANK).sum(axis=1) == 1
    for position in np.flatnonzero(is_alone[1:-1] & (blocks[:-2] == blocks[2:])) + 1:
        column = sheet.sorts[rows[position]].argmax()
        numbers = map(read_number, sheet.cells[rows[position - 1 : position + 2], column])
        values = [_rough(number.sign + number.digits) for number in numbers if number]
        if len(values) == 3 and values[1] != sorted(values)[1]:
            doubtful.append(rows[position])
    if doubtful:
        raise log.error(
            "faulty-caption",
            "{text} may start a new block, but is not understood. Write it like 'T = 300 K', or "
            "remove it.",
            sheet.lines[min(doubtful)],
            text=quoted(" ".join(sheet.texts(min(doubtful))).strip()),
        )


def _rough(digits: str) -> float:
    """Return a number's value if its last mark is the decimal one."""
    return float(re.sub(r"[ ']|[.,](?=.*[.,])", "", digits).replace(",", "."))
