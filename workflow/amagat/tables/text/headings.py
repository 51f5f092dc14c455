"""Parsing the heading of a column: 10³ μ/(K/atm), u(p)/kPa, Z − 1, Density (l, kg/m3).

`read_heading` tries every way to split the text into a name and a unit. If none gives a known name,
it tries the text as a fraction, and then without its phase, gas and remarks.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from amagat.core.quantities import PRESSURES, QUANTITIES
from amagat.tables.log import quoted
from amagat.tables.text import names
from amagat.tables.text.components import GAS, Fraction, read_fraction, tells_of_composition
from amagat.tables.text.units import POWER, Unit, plain_text, power_of_ten, read_unit, unbracketed

NO_UNIT = "has no unit"  # a fault that a unit from elsewhere can mend
# The quantity that a column of an unknown name is taken for, by its SI unit.
_BY_DIMENSION = {
    "K": "T",
    "Pa": "p",
    "mol/m^3": "rho",
    "m^3/mol": "v",
    "m^6/mol^2": "C",
    "m/s": "w",
    "K/Pa": "mu_JT",
}
# The words for an uncertainty.
_UNCERTAINTY_KINDS = (
    r"(?:(?:rel(?:ative)?|abs(?:olute)?|standard|std|combined|expanded|total|exp)\.? )*"
)
_UNCERTAINTY_WORDS = _UNCERTAINTY_KINDS + (
    r"(?:uncertainty|uncert|unc|unsicherheit|incertitude|error|err|fehler|sigma|stdev|stddev|std"
    r"|sd|standard deviation|std\.? dev|±)\.?"
)
# Headings of an uncertainty. `of` is its quantity; `over` is the divisor in u(p)/p; and `kind`
# holds the subscripts c for combined and r for relative.
_UNCERTAINTY_HEADINGS = tuple(
    re.compile(pattern)
    for pattern in (
        r"(?:u|u ?95|s)(?P<kind>(?:[ ,]?(?:c|rel|r))*) ?\((?P<of>.+?)\)(?P<over> ?/.+)?",
        rf"{_UNCERTAINTY_WORDS}(?: of| in)? ?(?P<of>.*?)(?P<over> ?/.+)?",
        rf"(?P<of>.+?) ?{_UNCERTAINTY_WORDS}",
        rf"{_UNCERTAINTY_KINDS}(?P<of>.+?) ?{_UNCERTAINTY_WORDS}",
        r"(?:u|u ?95)(?P<kind>(?:[ ,]?(?:rel\b|[cr]\b))*) ?(?P<of>.*?)(?P<over> ?/.+)?",
        r"(?P<of>.+) u",
    )
)

# What a column holds. "printed" is a source's own calculated value or deviation, "label" is text,
# "fall" is a difference across a throttle, and "other" is anything that is not read.
Role = Literal["quantity", "uncertainty", "printed", "label", "composition", "fall", "other"]

# A coverage factor, as in 'U(p) (k = 2)'.
COVERAGE = re.compile(r"[,;]? ?[(\[]?\bk ?= ?([1-3](?:[.,]\d+)?)\b(?:[)\]](?=.*\S|$))?")

# A temperature scale, as in 'T (ITS-90)' or 'T68'.
_SCALE = re.compile(
    r"(?:[ ,]*\(|(?<=[(\[])|[ ,]*)\bIP?TS-?(90|68|48)(?:\)|, ?)?"
    r"|(?:(?<=^[Tt])|(?<=\bK))_?(90|68|48)(?!\d)"
)

_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]")
# A phase as a word, a subscript or primes: 'vapour density', 'v_g', 'ρ″'.
_PHASE_MARKS = {
    phase: re.compile(
        rf"(?<![^\W_])(?:sat(?:urated|\.)?[ _]*)?(?:{words})(?![^\W_])\.?"
        rf"|(?:(?<=\w)[_^,]|(?<=ρ)|(?<=rho)|(?<=\bv)|(?<=\b[ρv] )|(?<=rho ))[{letters}](?![^\W_])"
        rf"|(?<=\w){primes}",
        re.IGNORECASE,
    )
    for phase, words, letters, primes in (
        ("gas", "vapou?r|vap", "vg", "(?:['′]{2}|\")"),
        ("liquid", "liquid|liq", "lf", "['′]"),
    )
}
# Limits beyond which text is taken for a sentence, in characters and in the words of an unknown
# name. Higher ones would let titles and footnotes pass for headings.
_MAX_HEADING_LENGTH = 100
_MAX_UNKNOWN_WORDS = 5


@dataclass(frozen=True)
class Heading:
    """What the heading of a column means."""

    text: str
    role: Role = "other"
    name: str = ""  # for an uncertainty, the words for what it is the uncertainty of
    unit: str | None = None  # None where none is stated
    multiplier: float = 1.0  # cell · multiplier is the value in `unit`
    gauge: bool = False
    by_dimension: bool = False  # the name is unknown, and the unit told the quantity
    fault: str = ""  # why the column cannot be used
    relative: bool = False  # these three describe an uncertainty
    expanded: bool = False
    coverage: float | None = None
    scale: str | None = None  # of temperature
    offset: float = 0.0  # added after the multiplier, for Z − 1
    phase: str = ""  # where the column is of one phase
    gas: str = ""  # or of one gas
    remark: str = ""  # words in brackets that were ignored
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
        """Whether the name is a letter with many meanings, as in 'd' or 'u [V]'."""
        words = names.words_of(re.split(r"[/(\[]", self.text)[0]).split()
        return bool(words) and words[0] in tuple("acdhsuvw")

    @property
    def is_named(self) -> bool:
        """Whether the column is known by its name, and not just its unit, and has no fault."""
        return self.role != "other" and not self.fault and not self.by_dimension


def _read_name_and_unit(text: str) -> Heading:
    """Return the best reading of the text as a name and a unit.

    A known name with a fitting unit comes first, then a known name with a fault, and then a
    quantity that only the unit tells. Failing all three, the role is "other".
    """
    whole = _known_name(text, None)
    if whole and not whole.fault:
        return whole
    faulty, by_unit = whole, None
    for name, written, is_marked in _splits(text):
        unit = read_unit(written)
        heading = _known_name(name, unit)
        if not heading:
            # A lone letter after a blank is more often a subscript than a unit.
            if unit and not by_unit and (is_marked or len(written) > 1 or written == "K"):
                by_unit = _known_by_unit(name, unit)
        elif unit and not heading.fault:
            if heading.role == "uncertainty" and not heading.name and unit.kind is None:
                continue  # the C of u(C) is no unit
            return heading
        elif is_marked and not faulty and heading.role != "label" and _may_be_unit(written):
            faulty = heading if unit else replace(heading, fault=_unknown_unit(written))
    if not faulty and (len(text) > 2 or text in ("K", "Pa") or "°" in text):
        unit = read_unit(text)  # the heading may be a unit alone
        by_unit = (_known_by_unit("", unit) if unit else None) or by_unit
    return faulty or by_unit or Heading(text)


def _may_be_unit(written: str) -> bool:
    """Return False for the denominator of a ratio like ρ/ρc, and for a remark before a unit."""
    first = re.split(r" ?[(\[]", written.strip("([)] "))[0]
    is_ratio = not read_unit(first) and (
        names.quantities_named(first)
        or names.NOT_MEASURED.search(names.words_of(first))
        or re.fullmatch(r"(?:rho|[tpzv]) ?[c0]", names.words_of(first))
    )
    return not is_ratio and not re.match(r"\([^()]*\) ?[(\[]", written)


def _unknown_unit(written: str) -> str:
    """Return the fault of a heading whose unit cannot be read."""
    if re.search(POWER, written):
        return "has a power of ten that may multiply either the value or the unit"
    return f"has the unit {quoted(unbracketed(written))}, which is not known"


def _splits(text: str) -> Iterator[tuple[str, str, bool]]:
    """Yield each split into a name and a unit, and whether more than a blank marks the place."""
    for mark in re.finditer(r" ?/ ?| ?(?=[(\[])|, ?| in ", text):
        if mark.start():
            yield text[: mark.start()], text[mark.end() :], True
    for mark in re.finditer(r"[ _]|(?=[°%])", text):
        # T_r is reduced and not Rankine, and the g of v_g (m3/kg) is no gram.
        if mark.start() and not re.match(r"(?i)_r$|.[fglv][ /]*[(\[]", text[mark.start() :]):
            yield text[: mark.start()], text[mark.end() :], False


def _split_factor(name: str) -> tuple[str, float]:
    """Return a name and the factor written with it: '10^3 μ' → ('μ', 1000), '-B' → ('B', -1)."""
    sign = -1.0 if re.match(r"- ?[\w(]", name) else 1.0
    name = name.lstrip("- ") if sign < 0 else name
    if before := re.fullmatch(rf"({POWER}) ?(?:[*.]|x )? ?(.+)", name):
        return before[2], sign * power_of_ten(before[1])
    if after := re.fullmatch(rf"(.+?)(?: ?[*x.] ?| |(?<=\)))({POWER})", name):
        return after[1], sign * power_of_ten(after[2])
    return name, sign


def _known_name(name: str, unit: Unit | None) -> Heading | None:
    """Return the heading of a known name in this unit, perhaps with a fault; None if unknown."""
    name, factor = _split_factor(name.strip())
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
    if names.NUMBERED_COMPONENT.fullmatch(names.fold(name)) and not (unit and unit.symbol):
        return replace(heading, role="label", name="gas")
    if names.SOME_HEAT_CAPACITY.fullmatch(words):  # the remark brings a note that it is taken so
        return _as_quantity(replace(heading, remark="isobaric"), ("cp",), unit)
    if fall := _as_drop(heading, unbracketed(name), unit):
        return fall
    form = _as_form(heading, unbracketed(name), unit)
    if (found := names.quantities_named(name)) and not (form and not form.fault):
        heading = _as_quantity(heading, found, unit)
        if heading.fault and (found == ("amount",) or heading.unit in ("%", "ppm")):
            return _as_uncertainty(heading, name)  # ρ/% is a deviation, and n may count the rows
        return heading if not heading.fault else _as_uncertainty(heading, name) or heading
    if form:
        return form
    if names.GAUGE.search(words):
        found = names.quantities_named(names.GAUGE.sub("", words))
        if pressures := tuple(item for item in found if item in PRESSURES):
            return _as_quantity(replace(heading, gauge=True), pressures, unit)
    return _as_uncertainty(heading, name)


def _as_drop(heading: Heading, name: str, unit: Unit | None) -> Heading | None:
    """Return the heading as a drop of p or T; None unless both its name and its unit fit one."""
    fall = names.fall_named(name)
    if not fall or not unit or unit.kind != ("Pa" if fall[0] == "dp" else "K"):
        return None
    return replace(heading, role="fall", name=fall[0], multiplier=heading.multiplier * fall[1])


def _as_form(heading: Heading, name: str, unit: Unit | None) -> Heading | None:
    """Return the heading as a form of a quantity, such as Z − 1; None if it names no form."""
    if not (form := names.form_named(name)):
        return None
    quantity, factor, offset = form
    heading = replace(heading, multiplier=heading.multiplier * factor, offset=offset)
    return _as_quantity(heading, (quantity,), unit)


def _as_quantity(heading: Heading, candidates: tuple[str, ...], unit: Unit | None) -> Heading:
    """Return the heading as the first candidate that the unit fits, or else with a fault."""
    heading = replace(heading, role="quantity", name=candidates[0])
    si_unit = unit.kind if unit else ""
    if unit and unit.symbol == "degR" and heading.name in ("cp", "cv"):
        return replace(heading, unit="R")  # Cp/R
    for name in candidates:
        name += "_amagat" if si_unit == "amagat" and f"{name}_amagat" in QUANTITIES else ""
        if name == "delta_s" and heading.multiplier < 0:
            name, heading = "entropy_drop", replace(heading, multiplier=-heading.multiplier)
        if QUANTITIES[name].unit == "amagat" and si_unit == "":
            return replace(heading, name=name, unit="amagat")
        if QUANTITIES[name].unit == si_unit:
            if unit and "mPa" in unit.symbol:
                return replace(heading, fault="is in millipascals, where MPa may be meant")
            return replace(heading, name=name, unit=heading.unit or "")
    if not unit or not unit.symbol:
        return replace(heading, fault=NO_UNIT)
    description = QUANTITIES[heading.name].description
    return replace(heading, fault=f"is in {unit.symbol}, which is no unit of {description}")


def _as_uncertainty(heading: Heading, name: str) -> Heading | None:
    """Return the heading as the uncertainty of a quantity; None if its name is not that of one."""
    words = names.words_of(name)
    for pattern in _UNCERTAINTY_HEADINGS:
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
            expanded=bool(re.match(r"U(?![nN])|u[ _]?95", name)) or "expanded" in words,
            coverage=2.0 if re.match("u ?95", words) else None,
        )
    return None


def _known_by_unit(name: str, unit: Unit) -> Heading | None:
    """Return the quantity that the unit tells; None if it tells none, or the name forbids it.

    A formula, a sentence or a name like 'room temperature' is not a measurement of the sample.
    """
    name, factor = _split_factor(name)
    words = names.words_of(name)
    is_formula = (
        re.search(r"[=+*^/]|- | -|-\d|\b\w-\w\b|\d$", words)
        or len(words.split()) > _MAX_UNKNOWN_WORDS
    )
    if unit.kind not in _BY_DIMENSION or is_formula or names.NOT_MEASURED.search(words):
        return None
    gauge = unit.gauge or (unit.kind == "Pa" and bool(names.GAUGE.search(words)))
    heading = Heading(name, "other", "", unit.symbol, unit.multiplier / factor, gauge, True)
    return _as_quantity(heading, (_BY_DIMENSION[unit.kind],), unit)


@lru_cache(maxsize=8192)
def read_heading(text: str) -> Heading:
    """Return what a heading means. One that is not understood has the role "other"."""
    # Footnote marks, a final colon and a comment sign are no part of the heading.
    plain = re.sub(r"(?<=.)(?:\*+|\^[a-h]|:)$|(?<=[\])]) ?[a-d]$", "", plain_text(text))
    plain = re.sub(r"^# ?(?=\w)", "", plain).strip()
    if len(plain) > _MAX_HEADING_LENGTH:
        return Heading(text)
    coverage, scale = COVERAGE.search(plain), _SCALE.search(plain)
    plain = _without(plain, coverage)
    plain = _without(plain, _SCALE.search(plain)).strip()
    heading = _read_name_and_unit(plain)
    if not heading.is_named:
        heading = Heading(plain) if heading.fault and _has_calculated_remark(plain) else heading
        heading = (
            _read_composition(plain)
            or _read_qualified(plain, heading)
            or _read_camel_case(plain)
            or heading
        )
    heading = replace(heading, text=text, phase=heading.phase or _phase_of(heading))
    if coverage:
        heading = replace(heading, expanded=True, coverage=float(coverage[1].replace(",", ".")))
    if scale:
        year = scale[1] or scale[2]
        heading = replace(heading, scale="ITS-90" if year == "90" else f"IPTS-{year}")
    return heading


def _without(text: str, match: re.Match[str] | None) -> str:
    """Return the text without the match, keeping any bracket that holds something else too."""
    if not match:
        return text
    closes_earlier = match[0][-1] in ")]" and not re.search(r"[(\[]", match[0])
    opens_later = " (" if "(" in match[0] and match[0][-1] in ", " else ""
    return text[: match.start()] + opens_later + text[match.end() - closes_earlier :]


def _phase_of(heading: Heading) -> str:
    """Return the phase of a saturated density or of its uncertainty; empty for anything else."""
    meant = names.quantities_named(heading.name)
    return next((phase for phase, name in names.SATURATED_DENSITIES.items() if name in meant), "")


def _read_camel_case(text: str) -> Heading | None:
    """Return the quantity of a heading like TempC or DensityKgM3; None for any other."""
    if not re.fullmatch(r"[A-Za-z][a-z]{3,}[A-Z][A-Za-z\d]*", text):
        return None
    heading = _read_name_and_unit(
        re.sub(r"(?<=[a-z]{4})(?=[A-Z])|(?<=[a-z])(?=[A-Z](?!a$))", "_", text)
    )
    return heading if heading.is_quantity and heading.is_named else None


def _read_composition(text: str) -> Heading | None:
    """Return the heading of a fraction, its uncertainty or a column like 'Mixture'; else None."""
    name, factor = _split_factor(text)
    uncertainty = re.fullmatch(
        rf"(?:[uU]_?c?|σ|(?i:{_UNCERTAINTY_WORDS})(?: of| in)?)[ _]?(.+)", name
    )
    inner = re.sub(r"^\(((?:[^()]|\([^()]*\))*)\)", r"\1", uncertainty[1]) if uncertainty else ""
    if after := re.fullmatch(rf"(.+?)[ _](?i:{_UNCERTAINTY_WORDS})(?![^\W_])(.*)", name):
        inner = after[1] + after[2]
    if fraction := (read_fraction(inner) if inner else None) or read_fraction(name):
        is_uncertainty = bool(inner and read_fraction(inner))
        return Heading(
            text,
            "uncertainty" if is_uncertainty else "composition",
            fraction.name,
            fraction.unit or None,
            1 / factor,
            expanded=is_uncertainty and bool(re.match("U(?![nN])", name)),
            fraction=fraction,
        )
    return Heading(text, "composition", text) if tells_of_composition(text) else None


def _read_qualified(text: str, unqualified: Heading) -> Heading | None:
    """Read a heading that also has a phase, a gas or a remark: 'Density (l, kg/m3)', 'B(N2)'.

    Return None if that is no better than `unqualified`, the reading of the whole text.
    """
    rest, words = _without_remarks(text)
    if any(names.NOT_MEASURED.search(names.words_of(word)) for word in words):
        return Heading(text)
    phase = next(filter(None, (names.PHASE_WORDS.get(names.fold(word)) for word in words)), "")
    for name, mark in _PHASE_MARKS.items():
        if not phase and mark.search(rest):
            phase, rest = name, mark.sub(" ", rest, 1)
    gases = [word for word in words if re.fullmatch(GAS, word)]
    if not gases and (found := re.search(rf"(?:(?:of|for) )?({GAS})", rest)):
        gases, rest = [found[1]], rest.replace(found[0], " ", 1)
    others = [
        word for word in words if word not in gases and names.fold(word) not in names.PHASE_WORDS
    ]
    uncertainty = [
        word for word in others if re.fullmatch(_UNCERTAINTY_WORDS, names.words_of(word))
    ]
    rest = " ".join(
        [*uncertainty[:1], *re.sub(r"[(\[][ _]*[)\]]|_ | _", " ", rest).strip(" _,:").split()]
    )
    if rest == text:
        return None
    heading = _read_name_and_unit(rest)
    if heading.is_result or (heading.role in ("uncertainty", "fall") and heading.name):
        heading = replace(heading, phase=phase, gas=gases[0] if gases else "")
    elif phase or gases:  # T_air may be that of the room
        unit = read_unit(rest.removeprefix("/")) if gases and not phase else None
        if not unit or not unit.kind or unqualified.is_condition:
            return None
        return Heading(text, unit=unit.symbol, multiplier=unit.multiplier, gas=gases[0])
    heading = replace(heading, remark="" if uncertainty else ", ".join(others))
    is_better = heading.is_named or (not others and heading.role != "other")
    return heading if is_better and not (heading.fault and unqualified.fault == NO_UNIT) else None


def with_unit(name: str, unit: str) -> Heading:
    """Return the heading of a column whose unit stands apart from its name."""
    return read_heading(f"{name} [{unbracketed(unit.removeprefix('/').removeprefix('in '))}]")


def split_columns(text: str) -> list[str]:
    """Split the `columns` option at its commas, except for those inside brackets."""
    return [item.strip() for item in re.split(r",(?![^(\[]*[)\]])", text)]


def _has_calculated_remark(text: str) -> bool:
    return any(names.is_calculated(group[0]) for group in _BRACKETS.finditer(text))


def _without_remarks(text: str) -> tuple[str, list[str]]:
    """Take the remarks out of brackets: 'Density (l, kg/m3)' → ('Density (kg/m3)', ['l'])."""
    remarks: list[str] = []

    def kept(group: re.Match[str]) -> str:
        inside = group[1] or group[2] or ""
        if read_unit(inside) and names.fold(inside) not in names.PHASE_WORDS:
            return group[0]
        # The bracket of u(T) holds a quantity, and one after a slash holds a unit.
        if re.search(r"(?:^|[ *])(?:[uUs]|u_?[cr]|U95)$|/ ?$", text[: group.start()]):
            return group[0]
        items = [item.strip() for item in re.split("[,;]", inside)]
        words = [item for item in items if _is_remark(item)]
        remarks.extend(words)
        rest = [item for item in items if item not in words]
        return f"({', '.join(rest)})" if rest else " "

    return _BRACKETS.sub(kept, text), remarks


def _is_remark(text: str) -> bool:
    """Return whether words in brackets can be ignored without changing the size of the numbers."""
    if names.fold(text) in names.PHASE_WORDS or re.fullmatch(GAS, text):
        return True
    if read_unit(text) or re.search(
        r"(?i)\b(?:per|times|thousands?|millions?|gauge|rel\w*)\b", text
    ):
        return False
    is_words = re.fullmatch(r"[^\W\d](?:[^\W\d]|[ .&'-])*(?:,? ?(?:18|19|20)\d\d)?", text)
    return bool(is_words or names.NOT_MEASURED.search(names.words_of(text)))
