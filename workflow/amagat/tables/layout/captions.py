"""Conditions stated in words, over a block or a column: 'T = 300 K', '10 bar', 'at 25 °C'."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from amagat.tables.text import names
from amagat.tables.text.components import is_compound, is_whole_mixture, stated_fractions
from amagat.tables.text.headings import NO_UNIT, Heading, read_heading, with_unit
from amagat.tables.text.numbers import Number, read_number
from amagat.tables.text.units import plain_text, unbracketed

_GASES = re.compile(
    r"\b(?:(?i:air|nitrogen|oxygen|hydrogen|helium|neon|argon|krypton|xenon|methane|ethane|propane"
    r"|butane|ethylene|ammonia|carbon (?:di|mon)oxide)|N2|O2|H2|Ar|CO2|CH4|NH3)\b"
)
_ORNAMENT = re.compile(r"^(?:-{2,}|- (?=\D)|[=*#_ ])+|[-=*#_:. ]+$")
_AT = r"(?:at|bei|à|@|[iI]sotherme?|[iI]sobare?)"
_EMBEDDED = re.compile(
    rf"(?:[ ,_]*\((?:{_AT} )?|[ ,]*{_AT} ?|[ ,_]+)"
    r"(?P<text>(?:\w+ ?= ?)?[-+]?\d[\d.,]* ?°? ?[^\W\d]+(?![\w%]| ?%)"
    r"|[xyzw](?:\w*|\([^()]+\)) ?= ?\d[\d.,]*(?: ?%)?|\d[\d.,]* ?\w* ?% ?\w+)\)?"
)
_RESTATED = re.compile(r"(\d[\d.,]* ?°? ?[^\W\d]+) ?= ?([-+]?\d[\d.,]* ?°? ?[^\W\d]+)")
_MIXTURE = re.compile(
    r"(?i:mixture|blend|gemisch|gas) (?:(?i:no\.?) ?|#)?([A-Z]|[IVX]+|\d\d?)\b(?![.,]\d| ?%)"
)


@dataclass(frozen=True)
class Statement:
    heading: Heading
    number: Number | None = None
    label: str = ""
    in_passing: bool = False  # as in 'measured at 300 K', which yields to any plainer statement
    alone: bool = False  # a gas's name with nothing else on its line

    @property
    def text(self) -> str:
        value = f"{self.number.sign}{self.number.digits}" if self.number else self.label
        return f"{self.heading.name} = {value} {self.heading.unit or ''}".strip()


@dataclass(frozen=True)
class Caption:
    """A statement at its place in the sheet. It holds for the rows below, until the next."""

    statement: Statement
    row: int
    column: int
    over: int | None = None  # a column of the table that it heads, if it stands beside that

    @property
    def governed(self) -> int:
        return self.column if self.over is None else self.over


def joined(cells: Sequence[str]) -> str:
    """The cells of a row as one sentence: ('T/K', '300') → 'T/K = 300'"""
    filled = [cell for cell in cells if cell]
    if 2 <= len(filled) <= 3 and read_number(filled[1]) and not filled[0].endswith(("=", ":")):
        return f"{filled[0]} = {' '.join(filled[1:])}"
    if len(filled) == 2 and read_heading(filled[0]).name == "gas" and is_compound(filled[1]):
        return f"gas = {filled[1]}"
    return " ".join(filled)


@lru_cache(maxsize=4096)
def read_statements(text: str) -> tuple[Statement, ...]:
    plain = unbracketed(_ORNAMENT.sub("", plain_text(text)))
    plain = _RESTATED.sub(_once, plain)
    if bare := _measure(plain):
        return (bare,)
    if phase := re.fullmatch(
        r"(gas|vapou?r|liquid|supercritical)(?: phase| region)?", plain.lower()
    ):
        return (Statement(read_heading("phase"), label=phase[1]),)
    if is_compound(gas := re.sub(r"(?i)^pure | \(pure\)$", "", plain)):
        return (Statement(read_heading("gas"), label=gas, in_passing=True, alone=True),)
    found = [
        Statement(read_heading(f"{fraction.name} {fraction.unit}"), read_number(digits))
        for fraction, digits in stated_fractions(plain)
    ]
    if mixture := _MIXTURE.match(plain):
        found.append(Statement(read_heading("mixture"), label=mixture[1]))
    elif not found and "=" not in plain and is_whole_mixture(plain):
        found.append(Statement(read_heading("mixture"), label=plain))
    for clause in re.split(
        r"[,;] |;| and |,(?=[^\W\d])| (?=\S+ ?=)(?<=\S )(?<![/,] )", _guard(plain)
    ):
        found += _clause(clause.replace("\0", " "))
    gases = set(_GASES.findall(plain))
    if len(gases) == 1 and not any(
        item.heading.name == "gas" or item.heading.fraction for item in found
    ):
        found.append(Statement(read_heading("gas"), label=gases.pop(), in_passing=True))
    return tuple(found)


def _once(match: re.Match[str]) -> str:
    """'0.6 bar = 0.06 MPa' → '0.6 bar'"""
    first, second = _measure(match[1]), _measure(match[2])
    return match[1] if first and second and first.heading.name == second.heading.name else match[0]


def _guard(text: str) -> str:
    """Binds to a name the word before it that qualifies it, and the unit after it."""
    text = re.sub(r"(?<=\w) (?=[(\[][^ ]*[)\]] ?=|/)|(?<=/) ", "\0", text)
    return re.sub(r"(?<![\d\w°])(?<!\d )([^\W\d]{3,}) (?=\S+ ?=)", "\\1\0", text)


def _clause(text: str) -> list[Statement]:
    if equation := re.fullmatch(r"(.*?[^\s=:]) ?(?:=|≈|:(?!.*=)) ?(.+)", text):
        if stated := _equation(equation[1], equation[2].strip("= ")):
            return [stated]
        if "=" in text:
            return []
    if names.NOT_MEASURED.search(names.words_of(text)) or "relative to" in text:
        return []
    if bare := _measure(text):
        return [replace(bare, in_passing=True)]
    before, _, remark = text.partition("(")
    if (bare := _measure(before.strip())) and bare.heading.name == "p":  # 1 bar (99.6 °C)
        return [bare, *_clause(f"({remark}")]
    plainly = re.search(r"(?i)isotherm|isobar|^temp|^pressure|^[tp] ", text)
    start = re.search(
        rf"(?:\b{_AT}|[(:]) ?(?=[-+]?\d)" + (r"|(?<!\S)(?=[-+]?\d)" if plainly else ""), text
    )
    value = _leading_number(text[start.end() :]) if start else None
    stated = _measure(value) if value else None
    return [replace(stated, in_passing=not plainly)] if stated else []


def _equation(left: str, right: str) -> Statement | None:
    words = left.split()
    if names.NOT_MEASURED.search(names.words_of(" ".join(words[-2:]))):
        return None
    for start in range(max(0, len(words) - 4), len(words)):
        name = " ".join(words[start:]).lstrip("(")
        heading = read_heading(name)
        if heading.role == "label" and heading.name in ("gas", "phase") and start == 0:
            return Statement(heading, label=right)
        if heading.role == "uncertainty":
            return None
        if heading.fraction or heading.is_condition or heading.name == "rho":
            return _valued(name, heading, right) if re.search(r"\d", right) else None
    return None


def _valued(name: str, heading: Heading, text: str) -> Statement | None:
    value = _leading_number(text)
    number = read_number(value) if value else None
    if number is None:
        return Statement(replace(heading, fault="is not one number with a unit"))
    if heading.fraction:
        share = text[len(number.digits) :].split()[:2]
        stated = read_heading(f"{name} {' '.join(share)}")
        is_same = stated.fraction and stated.fraction.component == heading.fraction.component
        heading = (
            stated
            if is_same
            else replace(heading, unit=number.unit.symbol)
            if number.unit
            else heading
        )
    elif number.unit:
        stated = with_unit(name, number.unit.symbol) if heading.fault == NO_UNIT else heading
        if not stated.fault and stated.unit != number.unit.symbol:
            stated = replace(stated, fault="has two units")
        heading = replace(stated, gauge=stated.gauge or number.unit.gauge)
    return Statement(heading, number)


def _leading_number(text: str) -> str | None:
    """The longest start of `text` that is one number, with or without a unit."""
    words = text.split()[:8]
    for end in range(len(words), 0, -1):
        if end < len(words) and re.match(r"to\b|bis\b|[-.…\d]", words[end]):
            continue
        start = " ".join(words[:end]).rstrip(".,:")
        for candidate in (start, start.removesuffix(")")):
            if read_number(candidate):
                return candidate
    return None


def _measure(text: str) -> Statement | None:
    """A temperature or a pressure, known by its unit."""
    number = read_number(text)
    if not number or not number.unit or number.unit.kind not in ("K", "Pa"):
        return None
    heading = with_unit("T" if number.unit.kind == "K" else "p", number.unit.symbol)
    return Statement(replace(heading, gauge=number.unit.gauge), number)


@lru_cache(maxsize=4096)
def split_heading(text: str) -> tuple[str, tuple[Statement, ...]]:
    """A header's cell as a heading and its conditions: 'Z (300 K)' → ('Z', T = 300 K)"""
    heading = read_heading(text)
    is_stated = heading.role == "composition" and re.search(r"[=:] ?\d|\d ?\w* ?% ?\w|\d\.\d", text)
    if (heading.is_named and not is_stated) or not re.search(r"\d", text):
        return text, ()
    plain = plain_text(text)
    for match in _EMBEDDED.finditer(plain):
        rest = f"{plain[: match.start()]} {plain[match.end() :]}".strip()
        stated = read_statements(match["text"])
        if stated and rest and read_heading(rest).role != "other":
            return rest, stated
    stated = tuple(item for item in read_statements(text) if not item.in_passing)
    return ("", stated) if stated else (text, ())


def corner_headings(text: str) -> tuple[Heading, Heading] | None:
    """'p/bar \\ T/K' → the headings of the side and of the top"""
    for mark in re.finditer(r"\\+|[/|]|(?<=↓)", text[:80]):
        halves = [half.strip(" ↓→") for half in (text[: mark.start()], text[mark.end() :])]
        side, top = map(read_heading, halves)
        are_named = not side.by_dimension and not top.by_dimension  # p1/atm is no corner
        if side.is_condition and top.is_condition and side.name != top.name and are_named:
            return side, top
    return None
