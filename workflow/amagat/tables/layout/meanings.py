"""Columns whose meaning follows from the rest of the table: ΔT of a throttle, p as p_sat."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from amagat.core.quantities import SATURATED
from amagat.fluids.mixture import components_of
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.header import Field
from amagat.tables.layout.parts import Part
from amagat.tables.layout.suggestions import columns_setting, sampled_numbers
from amagat.tables.log import Log, listing, quoted
from amagat.tables.request import Request
from amagat.tables.text.components import is_compound, mixture_in
from amagat.tables.text.headings import NO_UNIT, Heading, read_heading, with_unit
from amagat.tables.text.names import CITATION, fall_named, fold
from amagat.tables.text.units import plain_text, read_unit

_SATURATED_TITLES = {
    "rho_liquid": r"(?=.*\b(?:sat|orthobaric|coexist)).*\bliq",
    "rho_vapour": r"(?=.*\b(?:sat|orthobaric|coexist)).*\b(?:vap|gas|steam)",
    "p_sat": r".*\b(?:vapou?r|saturation) pressure",
}
_PURE_COEFFICIENT = re.compile(r"u?[bc]([1-9])\1")  # B11, C222, u(B22)
_SAMPLE_ROWS = 500  # rows by which a column is judged; more would only be slower
# How many rows above a table, and how much of each, are read as its title. More would reach the
# words of another table.
_TITLE_ROWS = 6
_TITLE_LENGTH = 200
# The gases that a throttle warms at room temperature.
_WARMING_GASES = re.compile(r"(?i)he(?:lium.*)?|h2|d2|.*hydrogen|deuterium|ne(?:on)?")
# A column is of gases if this share of its texts are compounds. It is low, as many are not
# recognised by their spelling.
_MIN_COMPOUND_SHARE = 1 / 3


def with_unit_columns(sheet: Sheet, part: Part, log: Log) -> Part:
    """Give a quantity with no unit that of the column on its right, if this holds only units."""
    found: dict[int, Heading] = {}
    for (column, heading), (beside, other) in pairwise(part.fields):
        if heading.fault != NO_UNIT or other.role != "other" or other.text == "-":
            continue
        rows = part.rows[sheet.sorts[part.rows, column] == Sort.NUMBER]
        texts = list(dict.fromkeys(sheet.cells[rows, beside].tolist()))[:_SAMPLE_ROWS]
        stated = [with_unit(heading.text, text) for text in texts if read_unit(plain_text(text))]
        if len(stated) < len(texts) or not all(item.is_named for item in stated):
            continue
        if len({replace(item, text="") for item in stated}) > 1:
            template = "its unit changes from row to row ({units}). Convert it to one of them."
            raise log.error("unit-changes", template, part.line, heading.text, units=listing(texts))
        found |= {column: stated[0], beside: Heading("-")} if stated else {}
    fields = [Field(column, found.get(column, heading)) for column, heading in part.fields]
    return replace(part, fields=fields, header=part.header | found)


def with_true_fractions(sheet: Sheet, part: Part) -> Part:
    """Take a column headed x or CO2 for something else, if its numbers cannot be fractions."""

    def checked(column: int, heading: Heading) -> Heading:
        fraction = heading.fraction
        if heading.role != "composition" or not fraction or fraction.unit:
            return heading
        if re.search(r"(?i)frac|mol", heading.text) or (fraction.symbol and fraction.component):
            return heading
        values = sampled_numbers(sheet, part.rows, column) * heading.multiplier
        is_beyond = (values < 0) | (values > (100 if fraction.component else 1))
        if is_beyond.mean() < 0.5:
            return heading
        return Heading(heading.text, gas=fraction.component)

    return replace(part, fields=[Field(item.column, checked(*item)) for item in part.fields])


def with_pure_coefficients(part: Part, request: Request) -> Part:
    """Assign B11 and B22 to their components, if the table or the fluid has more than one."""
    components = components_of(request.fluid)

    def number(heading: Heading) -> int:
        match = _PURE_COEFFICIENT.match(fold(plain_text(heading.text)))
        return int(match[1]) if match and heading.role in ("quantity", "uncertainty") else 0

    def change(heading: Heading) -> Heading:
        if not (index := number(heading)):
            return heading
        return replace(
            heading, gas=components[index - 1] if index <= len(components) else f"component {index}"
        )

    is_mixed = components or any(number(item.heading) > 1 for item in part.fields)
    return part.changed(change) if is_mixed else part


def with_labels(sheet: Sheet, part: Part) -> Part:
    """Recognise a column of citations, gases or mixtures by its cells, if not by its heading."""
    taken = {item.heading.name for item in part.fields if item.heading.role == "label"}
    found = {}
    for column, heading in part.fields:
        if heading.role != "other" or heading.text == "-":
            continue
        rows = part.rows[:: len(part.rows) // _SAMPLE_ROWS + 1]
        texts = set(sheet.cells[rows, column].tolist()) - {""}
        if texts and not heading.text and all(map(CITATION.fullmatch, texts)):
            label = "observer"
        elif sum(map(is_compound, texts)) >= max(2, _MIN_COMPOUND_SHARE * len(texts)):
            label = "gas"
        elif len({str(one) for text in texts if (one := mixture_in(plain_text(text)))[0]}) > 1:
            name = heading.text or "mixture"
            found[column] = Heading(name, "composition", name)
            continue
        else:
            continue
        if label not in taken:
            found[column] = replace(read_heading(label), text=heading.text or label)
            taken.add(label)
    fields = [Field(column, found.get(column, heading)) for column, heading in part.fields]
    header = part.header | {column: read_heading(item.name) for column, item in found.items()}
    return replace(part, fields=fields, header=header)


def with_saturation(sheet: Sheet, part: Part, request: Request, log: Log) -> Part:
    """Take p as the vapour pressure, and ρ as a saturated density, where that is meant.

    The option `quantity` or the title says so. Beside saturated densities alone, p always is.
    """
    results = {item.heading.name for item in part.fields if item.heading.is_result}
    has_pressure = part.has("p") or "p" in request.options.given
    wanted = request.options.quantity
    if not wanted and not results <= {"rho", *SATURATED}:
        return part
    title_rows = range(part.rows[0])[-_TITLE_ROWS:]
    titles = [" ".join(sheet.texts(row))[:_TITLE_LENGTH] for row in title_rows]
    titled = [
        name
        for name, words in _SATURATED_TITLES.items()
        if any(re.match(words, title, re.IGNORECASE) for title in titles)
    ]
    meant = [wanted] if wanted else titled
    densities = [name for name in meant if name in SATURATED[1:]]
    if len(densities) == 1 and not results & set(densities) and (wanted or not has_pressure):
        part = _taken_as(part, "rho", densities[0], log)
    results = {item.heading.name for item in part.fields if item.heading.is_result}
    is_meant = wanted == "p_sat" or (results <= set(SATURATED) and (results or "p_sat" in meant))
    return _taken_as(part, "p", "p_sat", log) if is_meant and "p_sat" not in results else part


def _taken_as(part: Part, name: str, meaning: str, log: Log) -> Part:
    """Return the part with the quantity `name` renamed to `meaning`, with a note."""
    for item in part.fields:
        if item.heading.is_quantity and item.heading.name == name:
            column = quoted(item.heading.text)
            log.note("taken-as", "Column {text} is taken as {name}.", text=column, name=meaning)
    return part.renamed(name, meaning)


def with_throttle(sheet: Sheet, part: Part, request: Request, log: Log) -> Part:
    """Read a table of T, Δp and ΔT as a throttle's inlet and cooling.

    Beside another measured quantity, Δp and ΔT are deviations, and are not read.
    """
    drops = {item.heading.name: item for item in part.fields if item.heading.role == "fall"}
    known = {*request.options.given, *(item.heading.name for item in part.fields)}
    results = {item.heading.name for item in part.fields if item.heading.is_result} - {"mu_JT"}
    delta_T = drops.get("T1-T2") or drops.get("dT")
    if "dp" not in drops and not {"p1", "p2"} <= known:
        delta_T = None
    if not (delta_T and not results) and not ("dp" in drops and results & {"T2", "cooling"}):
        return part.changed(lambda item: Heading(item.text) if item.role == "fall" else item)
    if "mu_JT" in known and not known & {"p1", "p2"}:  # the coefficient, and what it came from
        return part.changed(lambda item: Heading(item.text) if item.role == "fall" else item)
    if delta_T and not results:
        sign = (
            1.0
            if delta_T.heading.name == "T1-T2"
            else _sign_of_cooling(sheet, part, drops, request, log)
        )
        multiplier = sign * delta_T.heading.multiplier
        cooling = replace(delta_T.heading, role="quantity", name="cooling", multiplier=multiplier)
        part = part.changed(lambda item: cooling if item == delta_T.heading else _of_cooling(item))
    for name, inlet in (("T", "T1"), ("p", "p1")):
        part = part if inlet in known else _taken_as(part, name, inlet, log)
    return part


def _of_cooling(heading: Heading) -> Heading:
    """Return the uncertainty of ΔT as that of the cooling, and any other heading as it is."""
    drop = fall_named(heading.name) if heading.role == "uncertainty" else None
    return replace(heading, name="cooling") if drop and drop[0] != "dp" else heading


def given_at_inlet(given: Mapping[str, str], parts: Sequence[Part]) -> dict[str, str]:
    """Return `given` with a constant T or p renamed to T1 or p1, if the table is of a throttle."""
    is_throttle = all(part.has("cooling") or part.has("T2") for part in parts)
    taken = {name for name in ("T1", "p1") if name in given or parts[0].has(name)}
    inlets = {name[0]: name for name in {"T1", "p1"} - taken if is_throttle}
    return {inlets.get(name, name): value for name, value in given.items()}


def _sign_of_cooling(
    sheet: Sheet, part: Part, drops: dict[str, Field], request: Request, log: Log
) -> float:
    """Return 1 if ΔT is T₁ − T₂ and −1 if it is T₂ − T₁, and tell the user.

    ΔT is taken the same way round as Δp, unless that would make a gas warm that usually cools.
    """

    def usual_sign(item: Field) -> float:
        cells = sheet.cells[part.rows, item.column].tolist()
        signs = [-1 if cell[0] in "-−–" else 1 for cell in cells if re.search(r"\d", cell)]
        return float(np.sign((sum(signs) + 0.5) * item.heading.multiplier))

    delta_T = drops["dT"]
    cools = usual_sign(delta_T)
    sign = usual_sign(drops["dp"]) if "dp" in drops else 1.0
    agree = sign == cools
    if request.fluid and not _WARMING_GASES.fullmatch(request.fluid):
        sign = cools
    other = "T2-T1" if sign > 0 else "T1-T2"
    cure = columns_setting(sheet, part, {delta_T.column: f"{other} [{delta_T.heading.unit}]"})
    (log.note if agree else log.warn)(
        "sign-of-cooling",
        "Column {text} is taken as {meaning}, so that the gas {effect}. If it is the reverse, give "
        "{cure}.",
        text=quoted(delta_T.heading.text),
        meaning="T1 − T2, inlet less outlet" if sign > 0 else "T2 − T1, outlet less inlet",
        effect="cools" if sign == cools else "warms",
        cure=cure,
    )
    return sign
