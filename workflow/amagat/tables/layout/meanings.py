"""Columns whose meaning follows from the rest of the table: ΔT of a throttle, p as p_sat."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from amagat.core.messages import Setting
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
_PURE_COEFFICIENT = re.compile(r"u?[bc]([1-9])\1")
_SAMPLE = 500
_TITLE_ROWS = 6
_WARMING_GASES = re.compile(r"(?i)he(?:lium.*)?|h2|d2|.*hydrogen|deuterium|ne(?:on)?")


def with_unit_columns(sheet: Sheet, part: Part, log: Log) -> Part:
    """A column of nothing but units gives its unit to a bare quantity on its left."""
    found: dict[int, Heading] = {}
    for (column, heading), (beside, other) in pairwise(part.fields):
        if heading.fault != NO_UNIT or other.role != "other" or other.text == "-":
            continue
        rows = part.rows[sheet.sorts[part.rows, column] == Sort.NUMBER]
        texts = list(dict.fromkeys(sheet.cells[rows, beside].tolist()))[:_SAMPLE]
        stated = [with_unit(heading.text, text) for text in texts if read_unit(plain_text(text))]
        if len(stated) < len(texts) or not all(item.is_named for item in stated):
            continue
        if len({replace(item, text="") for item in stated}) > 1:
            template = "its unit changes from row to row ({units}). Convert it to one of them."
            raise log.error("unit-changes", template, part.line, heading.text, units=listing(texts))
        found |= {column: stated[0], beside: Heading("-")} if stated else {}
    fields = [Field(column, found.get(column, heading)) for column, heading in part.fields]
    return replace(part, fields=fields, header=part.header | found)


def with_true_fractions(sheet: Sheet, part: Part, request: Request) -> Part:
    """A column headed x or CO2 is no fraction if its numbers cannot be one."""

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


def with_pure_coefficients(sheet: Sheet, part: Part, request: Request) -> Part:
    """B11 and B22 are each of one component, where there is another."""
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


def with_labels(sheet: Sheet, part: Part, request: Request) -> Part:
    """A column that its heading does not explain may hold citations, gases or mixtures."""
    taken = {item.heading.name for item in part.fields if item.heading.role == "label"}
    found = {}
    for column, heading in part.fields:
        if heading.role != "other" or heading.text == "-":
            continue
        rows = part.rows[:: len(part.rows) // _SAMPLE + 1]
        texts = set(sheet.cells[rows, column].tolist()) - {""}
        if texts and not heading.text and all(map(CITATION.fullmatch, texts)):
            label = "observer"
        elif sum(map(is_compound, texts)) >= max(2, len(texts) / 3):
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
    """A density with no pressure, or a pressure with no density, may be on the saturation curve."""
    results = {item.heading.name for item in part.fields if item.heading.is_result}
    has_pressure = part.has("p") or "p" in request.options.given
    wanted = request.options.quantity
    if not wanted and not results <= {"rho", *SATURATED}:
        return part
    titles = [" ".join(sheet.texts(row))[:200] for row in range(part.rows[0])[-_TITLE_ROWS:]]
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
    for item in part.fields:
        if item.heading.is_quantity and item.heading.name == name:
            column = quoted(item.heading.text)
            log.note("taken-as", "Column {text} is taken as {name}.", text=column, name=meaning)
    return part.renamed(name, meaning)


def with_throttle(sheet: Sheet, part: Part, request: Request, log: Log) -> Part:
    """T, Δp and ΔT as the inlet and the cooling. Beside a result, they are its deviations."""
    falls = {item.heading.name: item for item in part.fields if item.heading.role == "fall"}
    known = {*request.options.given, *(item.heading.name for item in part.fields)}
    results = {item.heading.name for item in part.fields if item.heading.is_result} - {"mu_JT"}
    step = falls.get("T1-T2") or falls.get("dT")
    if "dp" not in falls and not {"p1", "p2"} <= known:
        step = None
    if not (step and not results) and not ("dp" in falls and results & {"T2", "cooling"}):
        return part.changed(lambda item: Heading(item.text) if item.role == "fall" else item)
    if "mu_JT" in known and not known & {"p1", "p2"}:  # the coefficient, and what it came from
        return part.changed(lambda item: Heading(item.text) if item.role == "fall" else item)
    if step and not results:
        sign = 1.0 if step.heading.name == "T1-T2" else _sign(sheet, part, falls, request, log)
        multiplier = sign * step.heading.multiplier
        cooling = replace(step.heading, role="quantity", name="cooling", multiplier=multiplier)
        part = part.changed(lambda item: cooling if item == step.heading else _of_cooling(item))
    for name, inlet in (("T", "T1"), ("p", "p1")):
        part = part if inlet in known else _taken_as(part, name, inlet, log)
    return part


def _of_cooling(heading: Heading) -> Heading:
    fall = fall_named(heading.name) if heading.role == "uncertainty" else None
    return replace(heading, name="cooling") if fall and fall[0] != "dp" else heading


def given_at_inlet(given: Mapping[str, str], parts: Sequence[Part]) -> dict[str, str]:
    """For a throttle, a constant T or p is that of its inlet."""
    is_throttle = all(part.has("cooling") or part.has("T2") for part in parts)
    taken = {name for name in ("T1", "p1") if name in given or parts[0].has(name)}
    inlets = {name[0]: name for name in {"T1", "p1"} - taken if is_throttle}
    return {inlets.get(name, name): value for name, value in given.items()}


def _sign(sheet: Sheet, part: Part, falls: dict[str, Field], request: Request, log: Log) -> float:
    """1 if ΔT is T₁ − T₂. It is taken the same way as Δp, unless that makes a common gas warm."""

    def usual_sign(item: Field) -> float:
        cells = sheet.cells[part.rows, item.column].tolist()
        signs = [-1 if cell[0] in "-−–" else 1 for cell in cells if re.search(r"\d", cell)]
        return float(np.sign((sum(signs) + 0.5) * item.heading.multiplier))

    step = falls["dT"]
    cools = usual_sign(step)
    sign = usual_sign(falls["dp"]) if "dp" in falls else 1.0
    is_plain = sign == cools
    if request.fluid and not _WARMING_GASES.fullmatch(request.fluid):
        sign = cools
    other = "T2-T1" if sign > 0 else "T1-T2"
    (log.note if is_plain else log.warn)(
        "sign-of-cooling",
        "Column {text} is taken as {meaning}, so that the gas {effect}. If it is the reverse, give "
        "{cure}.",
        text=quoted(step.heading.text),
        meaning="T1 − T2, inlet less outlet" if sign > 0 else "T2 − T1, outlet less inlet",
        effect="cools" if sign == cools else "warms",
        cure=_reversed(sheet, part, step, other),
    )
    return sign


def _reversed(sheet: Sheet, part: Part, step: Field, name: str) -> Setting:
    return columns_setting(sheet, part, {step.column: f"{name} [{step.heading.unit}]"})
