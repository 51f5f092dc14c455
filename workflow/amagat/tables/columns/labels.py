"""The columns that say what each row is of: its labels and its fractions."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from amagat.core.messages import Setting
from amagat.core.options.reading import ReadOptions
from amagat.numerics.arrays import Array, Indices, Mask, Objects
from amagat.tables.columns.fields import Choice
from amagat.tables.columns.groups import blocks_of, group_rows
from amagat.tables.columns.notation import Notation, read_cells
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import Caption
from amagat.tables.layout.header import Field
from amagat.tables.log import Log, quoted
from amagat.tables.table import COMPOSITION, LABELS, SELECTED
from amagat.tables.text.components import SHARES, share_of
from amagat.tables.text.headings import Heading

# An apostrophe that guards a formula, and the number of a point after its source and year
_TRIMMED = re.compile(r"^'(?=\s*[-=+@])|(?<=\d{4}\)) +\d+$")
_THE_REST = re.compile(r"(?i)bal(?:ance|\.)?|rest|remainder")
_OF_EACH_ROW = ("phase", "remark")


def label_frame(
    sheet: Sheet,
    choices: list[Choice],
    selected: list[dict[str, Field]],
    is_wanted: Callable[[str, Objects], Mask],
    options: ReadOptions,
    notation: Notation,
    log: Log,
) -> pd.DataFrame:
    """Return the labels and the fractions of every row, indexed by part and position.

    Fractions are of one, by the mole or by mass as stated. `selected` has, for each part, the other
    columns by which rows are to be chosen, and `is_wanted` says which texts of such a column are.
    """
    frames = []
    for choice, extra in zip(choices, selected, strict=True):
        columns: dict[str, Array | Objects | Indices | str | float] = {
            "line": sheet.lines[choice.part.rows].astype(int)
        }
        for key, captions in choice.captions.items():
            if key in LABELS or key.startswith(COMPOSITION):
                columns[key] = _stated(sheet, choice, key, captions, notation, log)
        texts = {
            word: _texts(sheet, group_rows(sheet, choice, word, item, log), item.column)
            for word, item in extra.items()
        }
        wanted = np.ones(len(choice.part.rows), bool)
        for word, column in texts.items():
            wanted &= is_wanted(word, column)
        for key, items in choice.fields.items():
            if key in LABELS or key.startswith(COMPOSITION) or items[0].heading.fraction:
                found = [
                    _column(sheet, choice, key, item, wanted, notation, log)
                    for item in (items if key == "gas" else items[:1])
                ]
                columns[key] = found[0] if len(found) == 1 else _mixtures(found)
        columns |= {SELECTED + word: column for word, column in texts.items()}
        for key, text in options.given.items():
            if key in choice.fields:
                raise log.error(
                    "given-twice",
                    "{given} {name} is a column of the table too. Leave it out, or skip the column "
                    "with {columns}.",
                    given=Setting("given"),
                    name=key.removeprefix(COMPOSITION),
                    columns=Setting("columns"),
                )
            if key in LABELS or key.startswith(COMPOSITION):
                columns[key] = str(text) if key in LABELS else _given_fraction(key, text, log)
        frames.append(pd.DataFrame(columns))
    frame = pd.concat(frames, keys=range(len(frames)))
    for key in (key for key in frame if not pd.api.types.is_numeric_dtype(frame[key])):
        frame[key] = frame[key].fillna("")
    if "run" in frame and "series" not in frame:
        frame["series"] = frame["run"]
    return frame


def _texts(sheet: Sheet, rows: Indices, column: int) -> Objects:
    """Return a column's cells as labels, of which equal ones share one string."""
    codes, distinct = pd.factorize(sheet.cells[rows, column].astype(object))
    return np.array([_TRIMMED.sub("", text) for text in distinct], dtype=object)[codes]


def _column(
    sheet: Sheet, choice: Choice, key: str, item: Field, wanted: Mask, notation: Notation, log: Log
) -> Array | Objects:
    """Return a column of labels or fractions. Only the `wanted` rows need hold a number."""
    rows = choice.part.rows if key in _OF_EACH_ROW else group_rows(sheet, choice, key, item, log)
    if not item.heading.fraction:
        return _texts(sheet, rows, item.column)
    is_number = sheet.sorts[rows, item.column] != Sort.TEXT
    is_number[~is_number] = [
        not _THE_REST.fullmatch(text) for text in sheet.cells[rows[~is_number], item.column]
    ]
    is_number &= wanted
    values = np.full(len(rows), np.nan)
    values[is_number] = read_cells(sheet, rows[is_number], *item, notation, log).values
    return values * _scale(item.heading)


def _mixtures(components: list[Array | Objects]) -> Objects:
    """Join the columns that each name one component into names like 'methane+ethane'."""
    return np.array(["+".join(filter(None, row)) for row in zip(*components, strict=True)], object)


def _scale(heading: Heading) -> float:
    return heading.multiplier * SHARES.get(heading.unit or "", 1.0)


def _stated(
    sheet: Sheet, choice: Choice, key: str, captions: list[Caption], notation: Notation, log: Log
) -> Array | Objects:
    which = blocks_of(choice.part, captions)
    if not captions[0].statement.heading.fraction:
        labels = [item.statement.label or item.statement.text for item in captions]
        return np.array([*labels, ""], dtype=object)[which]
    values = np.full(len(captions) + 1, np.nan)
    for index in np.unique(which[which >= 0]):
        heading, number = captions[index].statement.heading, captions[index].statement.number
        try:
            if number is None:
                raise ValueError
            values[index] = notation.stated_value(number, "T")[0] * _scale(heading)
        except ValueError:
            raise log.error(
                "faulty-caption",
                "the {name} stated here is not one number. Write it like '{name} = 0.25'.",
                sheet.lines[max(captions[index].row, 0)],
                name=heading.name,
            ) from None
    # A later caption of the composition ends this one, though it names other components.
    others = (found for name, found in choice.captions.items() if name.startswith(COMPOSITION))
    rows = np.array([*(item.row for item in captions), -2])[which]
    pure = [item.row for item in choice.captions.get("gas", ()) if item.statement.alone]
    starts = np.sort([*pure, *(item.row for found in others for item in found)])
    first_below = np.append(choice.part.rows, np.inf)[np.searchsorted(choice.part.rows, rows)]
    latest = np.append(starts, -2)[np.searchsorted(starts, choice.part.rows, side="right") - 1]
    return np.where(latest > first_below, np.nan, values[which])


def _given_fraction(key: str, text: str, log: Log) -> float:
    try:
        return share_of(str(text))
    except ValueError:
        raise log.error(
            "faulty-option",
            "{given} {name}: {text} is not a fraction. Write it like 0.25 or 25 %.",
            given=Setting("given"),
            name=key.removeprefix(COMPOSITION),
            text=quoted(str(text)),
        ) from None
