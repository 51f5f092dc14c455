"""The order of the steps from a file's sheets to the long tables that one of them holds."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.quantities import SATURATED
from amagat.tables.formats.sheet import Sheet
from amagat.tables.layout.gas_and_phase import by_gas, by_phase
from amagat.tables.layout.meanings import (
    with_labels,
    with_pure_coefficients,
    with_saturation,
    with_throttle,
    with_true_fractions,
    with_unit_columns,
)
from amagat.tables.layout.parts import Part, find_parts
from amagat.tables.layout.reshaping import unstacked, upright
from amagat.tables.layout.sections import NO_TABLE
from amagat.tables.log import Log, listing, quoted
from amagat.tables.request import Request
from amagat.tables.table import PRINTED
from amagat.tables.text.headings import read_heading


def long_tables(sheet: Sheet, request: Request, log: Log) -> list[Part]:
    """Return the sheet's parts, each of one gas and one phase, with its columns' meaning settled.

    Parts without what the request needs are skipped. If none has it, all are returned, so that the
    next step can say what is missing.
    """
    parts = find_parts(sheet, request.options, log)
    parts = [with_unit_columns(sheet, part, log) for part in parts]
    parts = [with_labels(sheet, part) for part in parts]
    parts = [with_true_fractions(sheet, part) for part in parts]
    parts = [with_pure_coefficients(part, request) for part in parts]
    parts = [piece for part in parts for piece in by_gas(part)]
    if request.wants_results:
        parts = [piece for part in parts for piece in by_phase(part, request.options, log)]
        parts = [with_throttle(sheet, part, request, log) for part in parts]
        # Where a column is headed as the saturated quantity, no plain p or ρ is taken for it.
        quantity = request.options.quantity
        is_headed = quantity in SATURATED and any(part.has(str(quantity)) for part in parts)
        unasked = replace(request, options=replace(request.options, quantity=None))
        parts = [
            with_saturation(sheet, one, unasked if is_headed else request, log) for one in parts
        ]
    wanted = [_is_wanted(part, request) for part in parts]
    if all(wanted) or not any(wanted):
        return parts
    kept = list(compress(parts, wanted))
    others = [sheet.lines[part.rows] for part, keep in zip(parts, wanted, strict=True) if not keep]
    quantity = "p" if request.readings else request.options.quantity
    (log.note if quantity else log.warn)(
        "skipped-table",
        "skipped, as a table with no {what}.",
        np.setdiff1d(
            np.concatenate(others), np.concatenate([sheet.lines[part.rows] for part in kept])
        ),
        what=quantity or "known measured quantity",
    )
    return kept


def _is_wanted(part: Part, request: Request) -> bool:
    if request.readings:
        return part.has("p")
    if quantity := request.options.quantity:
        meant = (quantity, read_heading(quantity).name)
        held = (item.heading.name.removesuffix("_amagat") for item in part.fields)
        is_derived = "v" in meant and part.has("V")
        return is_derived or any(name in (*meant, *PRINTED) for name in held)
    return part.has_result


def table_sheet(sheets: Sequence[Sheet], request: Request, log: Log) -> Sheet:
    """Return the one sheet that holds a table, reshaped so that no quantity runs along a row."""

    def rearranged(sheet: Sheet, log: Log) -> Sheet:
        return unstacked(upright(sheet, log), request.options.quantity, log)

    def has_table(sheet: Sheet) -> bool:
        try:
            parts = long_tables(rearranged(sheet, log.quiet()), request, log.quiet())
        except InputError as error:
            return error.message.kind not in NO_TABLE
        return request.states_only or any(
            part.has("p") if request.readings else part.has_result for part in parts
        )

    if not sheets:
        raise log.error(
            "no-sheet",
            "the workbook has no visible sheet. Name one with {cure}.",
            cure=Setting("sheet"),
        )
    sheet = sheets[0]
    if len(sheets) > 1:
        found = [sheet for sheet in sheets if has_table(sheet)]
        if len(found) > 1:
            raise log.error(
                "several-sheets",
                "the sheets {sheets} each hold a table. Choose one, like {cure}; a fit takes "
                "several.",
                sheets=listing(quoted(sheet.name) for sheet in found),
                cure=Setting("sheet", found[0].name),
            )
        sheet = found[0] if found else max(sheets, key=lambda sheet: sheet.cells.size)
        name = quoted(sheet.name)
        log.note("sheet-chosen", "Read the sheet {sheet}; no other has a table.", sheet=name)
        log.source += f", sheet {name}"
    sheet.tell(log)
    return rearranged(sheet, log)
