"""A header that the user gives with `columns`, and the want of any."""

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.numerics.arrays import Mask
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import Caption, split_heading
from amagat.tables.layout.header import Header
from amagat.tables.layout.likely_units import likely_columns
from amagat.tables.log import Log, quoted
from amagat.tables.text.headings import read_heading, split_columns
from amagat.tables.text.names import is_calculated


def given_header(sheet: Sheet, is_data: Mask, own: list[Header], columns: str, log: Log) -> Header:
    items = split_columns(columns)
    sorts = sheet.sorts[is_data]
    choices = (
        np.flatnonzero((sorts > Sort.BLANK).any(axis=0)),
        np.flatnonzero(((sorts == Sort.NUMBER) | (sorts == Sort.MEASURE)).any(axis=0)),
        sorted(own[0].headings) if own else [],
        range(sheet.widths[is_data].max(initial=0)),
    )
    places = next((choice for choice in choices if len(choice) == len(items)), None)
    if places is None:
        raise log.error(
            "count-of-columns",
            "{option} names {named} columns, but the table has {count}. Name each one, with - for "
            "one to skip.",
            option=Setting("columns"),
            named=len(items),
            count=len(choices[0]),
        )
    header = Header({})
    for column, item in zip(map(int, places), items, strict=True):
        name, statements = split_heading(item)
        heading = header.headings[column] = read_heading(name or item)
        header.captions += [Caption(statement, -1, column) for statement in statements]
        if item not in ("-", "") and (heading.role == "other" or heading.fault):
            raise log.error(
                "unknown-column",
                "in {option}, {text} {fault}. Write it like T/K or rho/(mol/L), or as - to skip "
                "the column.",
                option=Setting("columns"),
                text=quoted(item),
                fault=heading.fault or "is not a known quantity",
            )
    if len(own) > 1:
        log.warn(
            "several-headers",
            "these headers differ, yet {option} stands for them all.",
            [sheet.lines[item.rows[0]] for item in own],
            option=Setting("columns"),
        )
    return header


def no_header(sheet: Sheet, is_data: Mask, log: Log) -> InputError:
    above = map(sheet.texts, range(int(is_data.argmax()))[-2:])
    calculated = {
        column
        for texts in above
        for column, text in enumerate(texts)
        if sum(map(bool, texts)) > 1 and (is_calculated(text) or "%" in text)
    }
    cure = likely_columns(sheet, np.flatnonzero(is_data), calculated)
    return log.error(
        "no-header",
        "there is no header with known quantities above these numbers. Name the {count} columns "
        f"in their order, with their own units, {'like' if cure.value else 'by'} {{cure}}; - skips "
        "a column.",
        sheet.lines[is_data][0],
        count=int((sheet.sorts[is_data] > Sort.BLANK).any(axis=0).sum()),
        cure=cure,
    )
