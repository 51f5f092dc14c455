"""Why a part's columns are not enough, and what would mend that."""

from collections.abc import Mapping

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Message, Setting
from amagat.core.quantities import QUANTITIES
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.header import Field
from amagat.tables.layout.parts import Part, describe
from amagat.tables.layout.suggestions import columns_setting, completed_columns, likely_columns
from amagat.tables.log import Log, listing
from amagat.tables.request import Request
from amagat.tables.text.components import is_gas
from amagat.tables.text.headings import NO_UNIT
from amagat.tables.text.names import is_calculated

_OF_DENSITY = ("cv", "cp", "w", "mu_JT", "mu_cp", "Z", "pv")  # beside which p is not needed
_EXAMPLES = {"K": "300 K", "Pa": "1 atm"}


def incomplete(
    sheet: Sheet,
    part: Part,
    faulty: list[Field],
    filled: list[Field],
    lacking: Mapping[str, set[str]],
    request: Request,
    log: Log,
) -> InputError:
    """Return the error for a table that lacks a quantity or, by `lacking`, some conditions."""
    columns = {item.heading.name: item for item in filled if item.heading.is_named}
    present = {*columns, *part.captions, *request.options.given}
    if not lacking:
        faulty = [
            item
            for item in filled
            if item.heading.fault and (item in faulty or item.heading.is_condition)
        ]
    name, wanted = next(iter(lacking.items()), ("", set()))
    faulty = [
        item for item in faulty if item.heading.is_quantity and item.heading.name not in present
    ]
    if "dp" in present and {"p1", "p2"} <= wanted:
        wanted = wanted - {"p1"}
    if wanted:  # a fault in any other column is not the cause
        causes = {*wanted, "rho", "v", *(_OF_DENSITY if name == "rho" else ())}
        faulty = [item for item in faulty if item.heading.name in causes]
    cells = int(sheet.widths[part.rows].max())
    is_unheaded = any(not item.heading.text for item in filled)
    if is_unheaded and any(
        item.heading.is_quantity for item in part.fields if item.column >= cells
    ):
        message = Message(
            "count-of-columns",
            "the header has more cells than the {count} of each row, so it does not tell which is "
            "which. Name the columns in their order, with their own units, like {cure}",
            count=cells,
            cure=likely_columns(
                sheet, np.flatnonzero((sheet.sorts == Sort.NUMBER).sum(axis=1) > 1)
            ),
        )
    elif "V" in present and not lacking:
        message = _no_amount()
    elif faulty:
        message = _faults(faulty, completed_columns(sheet, part, present, request))
    else:
        message = _no_condition(name, wanted) if wanted else _no_result(part, filled)
        if hint := _hint(sheet, part, filled, wanted, present, request):
            message = Message(message.kind, "{cause} {hint}", cause=message, hint=hint)
    return log.error(message.kind, "{cause}", part.line, cause=message)


def _faults(faulty: list[Field], cure: Setting | None) -> Message:
    bare = list(dict.fromkeys(describe(item) for item in faulty if item.heading.fault == NO_UNIT))
    reasons = (
        [f"no unit is given for column{'s' * (len(bare) > 1)} {listing(bare)}"] if bare else []
    )
    reasons += [
        f"column {describe(item)} {item.heading.fault}"
        for item in faulty
        if item.heading.fault != NO_UNIT
    ]
    return Message(
        "faulty-column",
        "{reasons}. Name the columns, with the file's own units in place of these: {cure}"
        if cure
        else "{reasons}. Name every column and its unit with {cure}.",
        reasons="; ".join(reasons[:5]),
        cure=cure or Setting("columns"),
    )


def _no_amount() -> Message:
    return Message(
        "no-amount",
        "V is the volume of a sample, so the amount of gas is needed too. Give its moles or its "
        "mass as a column 'amount [mol]', or as the constant 'amount' with {given}; or let a fit "
        "find it, with {cure}.",
        given=Setting("given"),
        cure=Setting("apparatus", "piezometer"),
    )


def _no_condition(name: str, wanted: set[str]) -> Message:
    examples = {key: _EXAMPLES.get(QUANTITIES[key].unit) for key in sorted(wanted)}
    given = {key: example for key, example in examples.items() if example}
    if {"p1", "p2"} <= wanted:
        given["p1"] = "2 atm"
    return Message(
        "no-condition",
        "{name} needs {wanted}, which the table lacks. Add a column"
        + (", or give a constant value like {cure}." if len(given) == len(wanted) else "."),
        name=name or "a state",
        wanted=listing(sorted(wanted)),
        cure=Setting("given", given),
    )


def _no_result(part: Part, filled: list[Field]) -> Message:
    if empty := [item for item in part.fields if item.heading.is_result and item not in filled]:
        return Message("no-result", "column {text} is empty. Fill it in.", text=describe(empty[0]))
    has_printed = any(item.heading.role == "printed" for item in filled)
    return Message(
        "no-result",
        "no column holds a measured quantity, such as rho, Z, B, cp, w, mu_JT, mu_cp, or a "
        "throttle's T2 or cooling. "
        + ("Say what the printed values are with {option}." if has_printed else "Add one."),
        option=Setting("quantity"),
    )


def _hint(
    sheet: Sheet,
    part: Part,
    filled: list[Field],
    wanted: set[str],
    present: set[str],
    request: Request,
) -> Message | None:
    columns = {item.heading.name: item for item in filled if item.heading.is_named}
    if misnamed := {columns[f"{key}1"]: key for key in sorted(wanted) if f"{key}1" in columns}:
        instead = {item.column: f"{key} [{item.heading.unit}]" for item, key in misnamed.items()}
        cure = columns_setting(sheet, part, instead)
        return Message("hint", "If there is no throttle, give {cure}", cure=cure)
    if (
        not wanted
        and sum(bool(item.heading.gas or is_gas(item.heading.text)) for item in filled) > 1
    ):
        template = "If each column is of one gas, say what they hold, and any unit, with {option}."
        return Message("hint", template, option=Setting("quantity"))
    others = [item for item in filled if item.heading.role == "other"]
    if others and all(is_calculated(item.heading.text) for item in others):
        texts = listing(map(describe, others))
        return Message(
            "hint", "Calculated values and deviations do not count: {texts}.", texts=texts
        )
    if unknown := listing(map(describe, others)):
        if guess := completed_columns(sheet, part, present, request):
            template = "Not known: {texts}. Name the columns, with their own units, like {cure}"
            return Message("hint", template, texts=unknown, cure=guess)
        return Message("hint", "Not known: {texts}.", texts=unknown)
    if not wanted and "T" in present and "p" in columns and "p_sat" not in present:
        return Message(
            "hint",
            "If p is a vapour pressure, give {p_sat}. If the rows are Burnett expansions, fit them "
            "with {burnett}.",
            p_sat=Setting("quantity", "p_sat"),
            burnett=Setting("apparatus", "burnett"),
        )
    return None
