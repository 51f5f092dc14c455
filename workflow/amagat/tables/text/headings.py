"""What the heading of one column says: a quantity, its unit, a power of ten."""

import re
from dataclasses import replace
from functools import lru_cache

from amagat.tables.text import names
from amagat.tables.text.components import GAS, read_fraction, tells_of_composition
from amagat.tables.text.qualifiers import PHASE_MARKS, has_calculated_remark, without_remarks
from amagat.tables.text.spelling import (
    plain_text,
    read_unit,
    unbracketed,
)
from amagat.tables.text.symbols import NO_UNIT, SPREAD, Heading, best_reading, split_factor

COVERAGE = re.compile(r"[,;]? ?[(\[]?\bk ?= ?([1-3](?:[.,]\d+)?)\b(?:[)\]](?=.*\S|$))?")

_SCALE = re.compile(
    r"(?:[ ,]*\(|(?<=[(\[])|[ ,]*)\bIP?TS-?(90|68|48)(?:\)|, ?)?|(?<=^[Tt])_?(90|68|48)(?!\d)"
)


@lru_cache(maxsize=8192)
def read_heading(text: str) -> Heading:
    plain = re.sub(r"(?<=.)(?:\*+|\^[a-h]|:)$|(?<=[\])]) ?[a-d]$", "", plain_text(text))
    plain = re.sub(r"^# ?(?=\w)", "", plain).strip()
    if len(plain) > 100:
        return Heading(text)
    coverage, scale = COVERAGE.search(plain), _SCALE.search(plain)
    plain = _without(plain, coverage)
    plain = _without(plain, _SCALE.search(plain)).strip()
    heading = best_reading(plain)
    if not heading.is_named:
        heading = Heading(plain) if heading.fault and has_calculated_remark(plain) else heading
        heading = _composition(plain) or _qualified(plain, heading) or _camel(plain) or heading
    heading = replace(heading, text=text, phase=heading.phase or _phase_of(heading))
    if coverage:
        heading = replace(heading, expanded=True, coverage=float(coverage[1].replace(",", ".")))
    if scale:
        year = scale[1] or scale[2]
        heading = replace(heading, scale="ITS-90" if year == "90" else f"IPTS-{year}")
    return heading


def _without(text: str, match: re.Match[str] | None) -> str:
    """`text` less the match, keeping a bracket that holds something else too."""
    if not match:
        return text
    closes_earlier = match[0][-1] in ")]" and not re.search(r"[(\[]", match[0])
    opens_later = " (" if "(" in match[0] and match[0][-1] in ", " else ""
    return text[: match.start()] + opens_later + text[match.end() - closes_earlier :]


def _phase_of(heading: Heading) -> str:
    meant = names.quantities_named(heading.name)
    return next((phase for phase, name in names.SATURATED_DENSITIES.items() if name in meant), "")


def _camel(text: str) -> Heading | None:
    """TempC, PressureBara, DensityKgM3"""
    if not re.fullmatch(r"[A-Za-z][a-z]{3,}[A-Z][A-Za-z\d]*", text):
        return None
    heading = best_reading(re.sub(r"(?<=[a-z]{4})(?=[A-Z])|(?<=[a-z])(?=[A-Z](?!a$))", "_", text))
    return heading if heading.is_quantity and heading.is_named else None


def _composition(text: str) -> Heading | None:
    """A fraction, its uncertainty, or a column such as 'Mixture'."""
    name, factor = split_factor(text)
    spread = re.fullmatch(rf"(?:[uU]_?c?|σ|(?i:{SPREAD})(?: of| in)?)[ _]?(.+)", name)
    inner = re.sub(r"^\(((?:[^()]|\([^()]*\))*)\)", r"\1", spread[1]) if spread else ""
    if after := re.fullmatch(rf"(.+?)[ _](?i:{SPREAD})(?![^\W_])(.*)", name):
        inner = after[1] + after[2]
    if fraction := (read_fraction(inner) if inner else None) or read_fraction(name):
        is_spread = bool(inner and read_fraction(inner))
        return Heading(
            text,
            "uncertainty" if is_spread else "composition",
            fraction.name,
            fraction.unit or None,
            1 / factor,
            expanded=is_spread and bool(re.match("U(?![nN])", name)),
            fraction=fraction,
        )
    return Heading(text, "composition", text) if tells_of_composition(text) else None


def _qualified(text: str, unqualified: Heading) -> Heading | None:
    """The reading without a phase, a gas or words in brackets: 'Density (l, kg/m3)', 'B(N2)'."""
    rest, words = without_remarks(text)
    if any(names.NOT_MEASURED.search(names.words_of(word)) for word in words):
        return Heading(text)
    phase = next(filter(None, (names.PHASE_WORDS.get(names.fold(word)) for word in words)), "")
    for name, mark in PHASE_MARKS.items():
        if not phase and mark.search(rest):
            phase, rest = name, mark.sub(" ", rest, 1)
    gases = [word for word in words if re.fullmatch(GAS, word)]
    if not gases and (found := re.search(rf"(?:(?:of|for) )?({GAS})", rest)):
        gases, rest = [found[1]], rest.replace(found[0], " ", 1)
    others = [
        word for word in words if word not in gases and names.fold(word) not in names.PHASE_WORDS
    ]
    spread = [word for word in others if re.fullmatch(SPREAD, names.words_of(word))]
    rest = " ".join(
        [*spread[:1], *re.sub(r"[(\[][ _]*[)\]]|_ | _", " ", rest).strip(" _,:").split()]
    )
    if rest == text:
        return None
    heading = best_reading(rest)
    if heading.is_result or (heading.role in ("uncertainty", "fall") and heading.name):
        heading = replace(heading, phase=phase, gas=gases[0] if gases else "")
    elif phase or gases:  # T_air may be that of the room
        unit = read_unit(rest.removeprefix("/")) if gases and not phase else None
        if not unit or not unit.kind or unqualified.is_condition:
            return None
        return Heading(text, unit=unit.symbol, multiplier=unit.multiplier, gas=gases[0])
    heading = replace(heading, remark="" if spread else ", ".join(others))
    is_better = heading.is_named or (not others and heading.role != "other")
    return heading if is_better and not (heading.fault and unqualified.fault == NO_UNIT) else None


def with_unit(name: str, unit: str) -> Heading:
    """The heading of a column whose unit stands apart from its name."""
    return read_heading(f"{name} [{unbracketed(unit.removeprefix('/').removeprefix('in '))}]")


def split_columns(text: str) -> list[str]:
    """The items of the `columns` option; a comma inside brackets parts none."""
    return [item.strip() for item in re.split(r",(?![^(\[]*[)\]])", text)]
