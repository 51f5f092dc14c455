"""A heading, and how a bare name and unit make one: 10³ μ/(K/atm), u(p)/kPa, Z − 1."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from amagat.core.quantities import QUANTITIES
from amagat.tables.log import quoted
from amagat.tables.text import names
from amagat.tables.text.components import Fraction
from amagat.tables.text.spelling import (
    POWER,
    Unit,
    power_of_ten,
    read_unit,
    unbracketed,
)

NO_UNIT = "has no unit"
_BY_DIMENSION = {
    "K": "T",
    "Pa": "p",
    "mol/m^3": "rho",
    "m^3/mol": "v",
    "m^6/mol^2": "C",
    "m/s": "w",
    "K/Pa": "mu_JT",
}
SPREAD = (
    r"(?:(?:rel(?:ative)?|abs(?:olute)?|standard|std|combined|expanded|total|exp)\.? )*"
    r"(?:uncertainty|uncert|unc|unsicherheit|incertitude|error|err|fehler|sigma|stdev|stddev|std"
    r"|sd|standard deviation|std\.? dev|±)\.?"
)
_UNCERTAINTY = tuple(
    re.compile(pattern)
    for pattern in (
        r"(?:u|u ?95|s)(?P<kind>(?:[ ,]?(?:c|rel|r))*) ?\((?P<of>.+?)\)(?P<over> ?/.+)?",
        rf"{SPREAD}(?: of| in)? ?(?P<of>.*?)(?P<over> ?/.+)?",
        rf"(?P<of>.+?) ?{SPREAD}",
        r"(?:u|u ?95)(?P<kind>(?:[ ,]?(?:rel\b|[cr]\b))*) ?(?P<of>.*?)(?P<over> ?/.+)?",
        r"(?P<of>.+) u",
    )
)

# A fall is a difference between the inlet and the outlet of a throttle.
Role = Literal["quantity", "uncertainty", "printed", "label", "composition", "fall", "other"]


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
    offset: float = 0.0  # added after the multiplier, for Z − 1
    phase: str = ""  # where the column is of one phase
    gas: str = ""  # or of one gas
    remark: str = ""  # words in brackets that were passed over
    fraction: Fraction | None = None  # of a column of composition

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
    def is_mere_letter(self) -> bool:
        """A column such as 'd' or 'u [V]' may be anything."""
        words = names.words_of(re.split(r"[/(\[]", self.text)[0]).split()
        return bool(words) and words[0] in tuple("acdhsuvw")

    @property
    def is_named(self) -> bool:
        """Known by its name, and ready for use."""
        return self.role != "other" and not self.fault and not self.by_dimension


def best_reading(text: str) -> Heading:
    whole = _named(text, None)
    if whole and not whole.fault:
        return whole
    faulty, foreign = whole, None
    for name, written, is_marked in _splits(text):
        unit = read_unit(written)
        heading = _named(name, unit)
        if unit and heading and not heading.fault:
            if heading.role == "uncertainty" and not heading.name and unit.kind is None:
                continue  # the C of u(C) is no unit
            return heading
        if (
            heading
            and is_marked
            and not faulty
            and heading.role != "label"
            and _may_be_unit(written)
        ):
            faulty = heading if unit else replace(heading, fault=_unknown_unit(written))
        if (
            unit
            and not heading
            and not foreign
            and (is_marked or len(written) > 1 or written == "K")
        ):
            foreign = _foreign(name, unit)
    if not faulty and (len(text) > 2 or text == "K" or text == "Pa" or "°" in text):
        unit = read_unit(text)
        foreign = (_foreign("", unit) if unit else None) or foreign
    return faulty or foreign or Heading(text)


def _may_be_unit(written: str) -> bool:
    """Not the rest of a ratio such as ρ/ρc, nor a remark with the unit after it."""
    first = re.split(r" ?[(\[]", written.strip("([)] "))[0]
    is_ratio = not read_unit(first) and (
        names.quantities_named(first)
        or names.NOT_MEASURED.search(names.words_of(first))
        or re.fullmatch(r"(?:rho|[tpzv]) ?[c0]", names.words_of(first))
    )
    return not is_ratio and not re.match(r"\([^()]*\) ?[(\[]", written)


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
        # T_r is reduced and not Rankine, and the g of v_g (m3/kg) is no gram.
        if mark.start() and not re.match(r"(?i)_r$|.[fglv][ /]*[(\[]", text[mark.start() :]):
            yield text[: mark.start()], text[mark.end() :], False


def split_factor(name: str) -> tuple[str, float]:
    """'10^3 μ' → ('μ', 1000), and '-B' → ('B', -1)"""
    sign = -1.0 if re.match(r"- ?[\w(]", name) else 1.0
    name = name.lstrip("- ") if sign < 0 else name
    if before := re.fullmatch(rf"({POWER}) ?(?:[*.]|x )? ?(.+)", name):
        return before[2], sign * power_of_ten(before[1])
    if after := re.fullmatch(rf"(.+?)(?: ?[*x.] ?| |(?<=\)))({POWER})", name):
        return after[1], sign * power_of_ten(after[2])
    return name, sign


def _named(name: str, unit: Unit | None) -> Heading | None:
    name, factor = split_factor(name.strip())
    words = names.words_of(name)
    gauge = bool(unit and unit.gauge)
    symbol, multiplier = (unit.symbol, unit.multiplier) if unit else (None, 1.0)
    heading = Heading(name, "other", "", symbol, multiplier / factor, gauge)
    if printed := next(
        (item for item in names.PRINTED if names.fold(item) == names.fold(name)), None
    ):
        return replace(heading, role="printed", name=printed)
    if label := names.LABEL_WORDS.get(names.fold(name)):
        return None if unit and unit.symbol else replace(heading, role="label", name=label)
    if fall := _fall(heading, unbracketed(name), unit):
        return fall
    form = _form(heading, unbracketed(name), unit)
    if (found := names.quantities_named(name)) and not (form and not form.fault):
        heading = _quantity(heading, found, unit)
        if heading.fault and (found == ("amount",) or heading.unit in ("%", "ppm")):
            return _uncertainty(heading, name)  # ρ/% is a deviation, and n may count the rows
        return heading if not heading.fault else _uncertainty(heading, name) or heading
    if form:
        return form
    if names.GAUGE.search(words):
        found = names.quantities_named(names.GAUGE.sub("", words))
        if pressures := tuple(item for item in found if item in names.PRESSURES):
            return _quantity(replace(heading, gauge=True), pressures, unit)
    return _uncertainty(heading, name)


def _fall(heading: Heading, name: str, unit: Unit | None) -> Heading | None:
    fall = names.fall_named(name)
    if not fall or not unit or unit.kind != ("Pa" if fall[0] == "dp" else "K"):
        return None
    return replace(heading, role="fall", name=fall[0], multiplier=heading.multiplier * fall[1])


def _form(heading: Heading, name: str, unit: Unit | None) -> Heading | None:
    if not (form := names.form_named(name)):
        return None
    quantity, factor, offset = form
    heading = replace(heading, multiplier=heading.multiplier * factor, offset=offset)
    return _quantity(heading, (quantity,), unit)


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
        if of and not (names.quantities_named(of) or names.fall_named(of)):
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
    name, factor = split_factor(name)
    words = names.words_of(name)
    is_formula = re.search(r"[=+*^/]|- | -|-\d|\b\w-\w\b|\d$", words) or len(words.split()) > 5
    if unit.kind not in _BY_DIMENSION or is_formula or names.NOT_MEASURED.search(words):
        return None
    gauge = unit.gauge or (unit.kind == "Pa" and bool(names.GAUGE.search(words)))
    heading = Heading(name, "other", "", unit.symbol, unit.multiplier / factor, gauge, True)
    return _quantity(heading, (_BY_DIMENSION[unit.kind],), unit)
