"""What the heading of one column says: a quantity, its unit, a power of ten."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from amagat.quantities import QUANTITIES
from amagat.tables.log import quoted
from amagat.tables.table import PRINTED
from amagat.tables.text import names
from amagat.tables.text.spelling import (
    POWER,
    Unit,
    plain_text,
    power_of_ten,
    read_unit,
    unbracketed,
)

NO_UNIT = "has no unit"
COVERAGE = re.compile(r"[,;]? ?[(\[]?\bk ?= ?([1-3](?:[.,]\d+)?)\b(?:[)\]](?=.*\S|$))?")

_BY_DIMENSION = {
    "K": "T",
    "Pa": "p",
    "mol/m^3": "rho",
    "m^3/mol": "v",
    "m^6/mol^2": "C",
    "m/s": "w",
    "K/Pa": "mu_JT",
}
_SPREAD = (
    r"(?:(?:rel(?:ative)?|abs(?:olute)?|standard|std|combined|expanded|total|exp)\.? )*"
    r"(?:uncertainty|uncert|unc|unsicherheit|incertitude|error|err|fehler|sigma|stdev|stddev|std"
    r"|sd|standard deviation|std\.? dev|±)\.?"
)
_UNCERTAINTY = tuple(
    re.compile(pattern)
    for pattern in (
        r"(?:u|u ?95|s)(?P<kind>(?:[ ,]?(?:c|rel|r))*) ?\((?P<of>.+?)\)(?P<over> ?/.+)?",
        rf"{_SPREAD}(?: of| in)? ?(?P<of>.*?)(?P<over> ?/.+)?",
        rf"(?P<of>.+?) ?{_SPREAD}",
        r"(?:u|u ?95)(?P<kind>(?:[ ,]?(?:rel\b|[cr]\b))*) ?(?P<of>.*?)(?P<over> ?/.+)?",
        r"(?P<of>.+) u",
    )
)
_SCALE = re.compile(r"[ ,]*\(?\bIP?TS-?(90|68|48)\)?|(?<=^[Tt])_?(90|68|48)(?!\d)")

Role = Literal["quantity", "uncertainty", "printed", "label", "composition", "other"]


@dataclass(frozen=True)
class Heading:
    text: str
    role: Role = "other"
    name: str = ""  # for an uncertainty, the words for what it is the uncertainty of
    unit: str | None = None  # None where none is stated
    multiplier: float = 1.0  # cell · multiplier is the value in `unit`
    gauge: bool = False
    by_dimension: bool = False  # the name is foreign, and the unit told the quantity
    fault: str = ""  # why the column cannot be used
    relative: bool = False
    expanded: bool = False
    coverage: float | None = None
    scale: str | None = None  # of temperature

    @property
    def is_quantity(self) -> bool:
        return self.role == "quantity"

    @property
    def is_condition(self) -> bool:
        return self.is_quantity and self.name in names.CONDITIONS

    @property
    def is_result(self) -> bool:
        return self.is_quantity and self.name not in names.CONDITIONS

    @property
    def is_named(self) -> bool:
        """Known by its name, and ready for use."""
        return self.role != "other" and not self.fault and not self.by_dimension


@lru_cache(maxsize=8192)
def read_heading(text: str) -> Heading:
    plain = re.sub(r"(?<=.)(?:\*+|\^[a-h]|:)$|(?<=[\])]) ?[a-d]$", "", plain_text(text)).strip()
    if len(plain) > 100:
        return Heading(text)
    coverage, scale = COVERAGE.search(plain), _SCALE.search(plain)
    plain = _SCALE.sub("", _without(plain, coverage)).strip()
    heading = replace(_best_reading(plain), text=text)
    if coverage:
        heading = replace(heading, expanded=True, coverage=float(coverage[1].replace(",", ".")))
    if scale:
        year = scale[1] or scale[2]
        heading = replace(heading, scale="ITS-90" if year == "90" else f"IPTS-{year}")
    return heading


def _without(text: str, match: re.Match[str] | None) -> str:
    """`text` less the match, keeping a bracket that closes something before it."""
    if not match:
        return text
    closes_earlier = match[0][-1] in ")]" and not re.search(r"[(\[]", match[0])
    return text[: match.start()] + text[match.end() - closes_earlier :]


def _best_reading(text: str) -> Heading:
    whole = _named(text, None)
    if whole and whole.role != "composition" and not whole.fault:
        return whole
    faulty, foreign = whole if whole and whole.fault else None, None
    for name, written, is_marked in _splits(text):
        unit = read_unit(written)
        heading = _named(name, unit)
        if unit and heading and not heading.fault:
            if heading.role == "uncertainty" and not heading.name and unit.kind is None:
                continue  # the C of u(C) is no unit
            return heading
        if heading and is_marked and not faulty and heading.role not in ("label", "composition"):
            faulty = heading if unit else replace(heading, fault=_unknown_unit(written))
        if (
            unit
            and not heading
            and not foreign
            and (is_marked or len(written) > 1 or written == "K")
        ):
            foreign = _foreign(name, unit)
    if whole and whole.role == "composition" and not foreign:
        return whole
    if not faulty and (len(text) > 2 or text == "K" or text == "Pa" or "°" in text):
        unit = read_unit(text)
        foreign = (_foreign("", unit) if unit else None) or foreign
    return faulty or foreign or Heading(text)


def _unknown_unit(written: str) -> str:
    if re.search(POWER, written):
        return "has a power of ten that may multiply either the value or the unit"
    return f"has the unit {quoted(unbracketed(written))}, which is not known"


def _splits(text: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to part a name from a unit, and whether a bracket or a slash marks the place."""
    for mark in re.finditer(r" ?/ ?| ?(?=[(\[])|, ?| in ", text):
        if mark.start():
            yield text[: mark.start()], text[mark.end() :], True
    for mark in re.finditer(r"[ _]|(?=[°%])", text):
        if mark.start() and text[mark.start() :].lower() != "_r":  # T_r is reduced, not Rankine
            yield text[: mark.start()], text[mark.end() :], False


def _factor(name: str) -> tuple[str, float]:
    """'10^3 μ' → ('μ', 1000), and '-B' → ('B', -1)"""
    sign = -1.0 if re.match(r"- ?\w", name) else 1.0
    name = name.lstrip("- ") if sign < 0 else name
    if before := re.fullmatch(rf"({POWER}) ?(?:[*.]|x )? ?(.+)", name):
        return before[2], sign * power_of_ten(before[1])
    if after := re.fullmatch(rf"(.+?)(?: ?[*x.] ?| )({POWER})", name):
        return after[1], sign * power_of_ten(after[2])
    return name, sign


def _named(name: str, unit: Unit | None) -> Heading | None:
    name, factor = _factor(name.strip())
    words = names.words_of(name)
    gauge = bool(unit and unit.gauge)
    symbol, multiplier = (unit.symbol, unit.multiplier) if unit else (None, 1.0)
    heading = Heading(name, "other", "", symbol, multiplier / factor, gauge)
    if printed := next((item for item in PRINTED if names.fold(item) == names.fold(name)), None):
        return replace(heading, role="printed", name=printed)
    if label := names.LABEL_WORDS.get(names.fold(name)):
        return None if unit and unit.symbol else replace(heading, role="label", name=label)
    if found := names.quantities_named(name):
        heading = _quantity(heading, found, unit)
        return heading if not heading.fault else _uncertainty(heading, name) or heading
    if names.GAUGE.search(words):
        found = names.quantities_named(names.GAUGE.sub("", words))
        if pressures := tuple(item for item in found if item in names.PRESSURES):
            return _quantity(replace(heading, gauge=True), pressures, unit)
    if uncertainty := _uncertainty(heading, name):
        return uncertainty
    if names.COMPOSITION.fullmatch(words) and (unit is None or unit.kind == ""):
        return replace(heading, role="composition", name=name)
    return None


def _quantity(heading: Heading, candidates: tuple[str, ...], unit: Unit | None) -> Heading:
    heading = replace(heading, role="quantity", name=candidates[0])
    kind = unit.kind if unit else ""
    if unit and unit.symbol == "degR" and heading.name in ("cp", "cv"):
        return replace(heading, unit="R")  # Cp/R
    for name in candidates:
        name += "_amagat" if kind == "amagat" and f"{name}_amagat" in QUANTITIES else ""
        if name == "delta_s" and heading.multiplier < 0:
            name, heading = "entropy_drop", replace(heading, multiplier=-heading.multiplier)
        if QUANTITIES[name].unit == "amagat" and kind == "":
            return replace(heading, name=name, unit="amagat")
        if QUANTITIES[name].unit == kind:
            if unit and "mPa" in unit.symbol:
                return replace(heading, fault="is in millipascals, where MPa may be meant")
            return replace(heading, name=name, unit=heading.unit or "")
    if not unit or not unit.symbol:
        return replace(heading, fault=NO_UNIT)
    description = QUANTITIES[heading.name].description
    return replace(heading, fault=f"is in {unit.symbol}, which is no unit of {description}")


def _uncertainty(heading: Heading, name: str) -> Heading | None:
    words = names.words_of(name)
    for pattern in _UNCERTAINTY:
        if not (match := pattern.fullmatch(words)):
            continue
        parts = match.groupdict()
        of, over = unbracketed(parts["of"]), (parts.get("over") or "").strip(" /")
        if of and not names.quantities_named(of):
            continue
        if over and not set(names.quantities_named(over)) & set(names.quantities_named(of)):
            continue
        relative = bool(over) or "r" in (parts.get("kind") or "") or words.startswith("rel")
        return replace(
            heading,
            role="uncertainty",
            name=of,
            fault="",
            relative=relative or heading.unit in ("%", "ppm"),
            expanded=bool(re.match(r"U(?![nN])", name)) or "expanded" in words,
            coverage=2.0 if re.match("u ?95", words) else None,
        )
    return None


def _foreign(name: str, unit: Unit) -> Heading | None:
    name, factor = _factor(name)
    words = names.words_of(name)
    is_formula = re.search(r"[=+*^/]|- | -|-\d|\b\w-\w\b|\d$", words) or len(words.split()) > 5
    if unit.kind not in _BY_DIMENSION or is_formula or names.NOT_MEASURED.search(words):
        return None
    gauge = unit.gauge or (unit.kind == "Pa" and bool(names.GAUGE.search(words)))
    heading = Heading(name, "other", "", unit.symbol, unit.multiplier / factor, gauge, True)
    return _quantity(heading, (_BY_DIMENSION[unit.kind],), unit)


def with_unit(name: str, unit: str) -> Heading:
    """The heading of a column whose unit stands apart from its name."""
    return read_heading(f"{name} [{unbracketed(unit.removeprefix('/').removeprefix('in '))}]")


def split_columns(text: str) -> list[str]:
    """The items of the `columns` option; a comma inside brackets parts none."""
    return [item.strip() for item in re.split(r",(?![^(\[]*[)\]])", text)]


def columns_option(headings: list[Heading]) -> str:
    """A --columns flag for these headings, with a likely-looking unit where one is wanting."""
    examples = {"p": "kPa", "rho": "mol/L", "v": "L/mol", "B": "cm^3/mol", "mu_JT": "K/MPa"}
    items = []
    for heading in headings:
        if heading.is_quantity and (heading.fault or heading.by_dimension):
            unit = examples.get(heading.name, QUANTITIES[heading.name].unit)
            unit = unit if heading.fault else heading.unit or ""
            unit = (
                unit
                if heading.fault or heading.multiplier == 1
                else f"{heading.multiplier:.0e} {unit}"
            )
            items.append(
                heading.name
                + (f"/({unit})" if re.search("[/ ]", unit) else f"/{unit}" if unit else "")
            )
        else:
            text = "-" if heading.role == "other" or heading.fault else plain_text(heading.text)
            items.append(re.sub(r'[,"\\!]', " ", text))
    return f'--columns "{",".join(items)}"'
