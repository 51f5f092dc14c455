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

# The gases that are picked out of a sentence. Water is not, as it is often that of a bath.
_GASES = re.compile(
    r"\b(?:(?i:air|nitrogen|oxygen|hydrogen|helium|neon|argon|krypton|xenon|methane|ethane|propane"
    r"|butane|ethylene|ammonia|carbon (?:di|mon)oxide)|N2|O2|H2|Ar|CO2|CH4|NH3)\b"
)
_ORNAMENT = re.compile(r"^(?:-{2,}|- (?=\D)|[=*#_ ])+|[-=*#_:. ]+$")  # as in '--- T = 300 K ---'
_AT = r"(?:at|bei|à|@|[iI]sotherme?|[iI]sobare?)"
# A condition inside a heading: 'Z (300 K)', 'Z at 300 K', 'rho, x1 = 0.25'.
_EMBEDDED = re.compile(
    rf"(?:[ ,_]*\((?:{_AT} )?|[ ,]*{_AT} ?|[ ,_]+)"
    r"(?P<text>(?:\w+ ?= ?)?[-+]?\d[\d.,]* ?°? ?[^\W\d]+(?![\w%]| ?%)"
    r"|[xyzw](?:\w*|\([^()]+\)) ?= ?\d[\d.,]*(?: ?%)?|\d[\d.,]* ?\w* ?% ?\w+)\)?"
)
# One value in two units: '0.6 bar = 0.06 MPa'.
_RESTATED = re.compile(r"(\d[\d.,]* ?°? ?[^\W\d]+) ?= ?([-+]?\d[\d.,]* ?°? ?[^\W\d]+)")
# The label of a mixture: 'Gas A', 'Mixture no. 2'.
_MIXTURE = re.compile(
    r"(?i:mixture|blend|gemisch|gas) (?:(?i:no\.?) ?|#)?([A-Z]|[IVX]+|\d\d?)\b(?![.,]\d| ?%)"
)
# How far to the left and to the right of an equals sign a name and a value are looked for, in
# words. More would reach into the rest of a sentence.
_MAX_NAME_WORDS, _MAX_VALUE_WORDS = 4, 8
_MAX_CORNER_LENGTH = 80  # characters in the corner cell of a grid


@dataclass(frozen=True)
class Statement:
    """One thing that a line of words states: a quantity with its number, or a label."""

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
        """A column of the table for which the caption holds."""
        return self.column if self.over is None else self.over


def joined(cells: Sequence[str]) -> str:
    """Return the cells of a row as one sentence: ('T/K', '300') → 'T/K = 300'."""
    filled = [cell for cell in cells if cell]
    if 2 <= len(filled) <= 3 and read_number(filled[1]) and not filled[0].endswith(("=", ":")):
        return f"{filled[0]} = {' '.join(filled[1:])}"
    if len(filled) == 2 and read_heading(filled[0]).name == "gas" and is_compound(filled[1]):
        return f"gas = {filled[1]}"
    return " ".join(filled)


@lru_cache(maxsize=4096)
def read_statements(text: str) -> tuple[Statement, ...]:
    """Return the conditions, fractions, gas and phase that a title or a caption states."""
    plain = unbracketed(_ORNAMENT.sub("", plain_text(text)))
    plain = _RESTATED.sub(_first_value, plain)
    if bare := _read_by_unit(plain):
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
        r"[,;] |;| and |,(?=[^\W\d])| (?=\S+ ?=)(?<=\S )(?<![/,] )", _bind_names(plain)
    ):
        found += _read_clause(clause.replace("\0", " "))
    gases = set(_GASES.findall(plain))
    if len(gases) == 1 and not any(
        item.heading.name == "gas" or item.heading.fraction for item in found
    ):
        found.append(Statement(read_heading("gas"), label=gases.pop(), in_passing=True))
    return tuple(found)


def _first_value(match: re.Match[str]) -> str:
    """Keep the first of two values of one quantity: '0.6 bar = 0.06 MPa' → '0.6 bar'."""
    first, second = _read_by_unit(match[1]), _read_by_unit(match[2])
    return match[1] if first and second and first.heading.name == second.heading.name else match[0]


def _bind_names(text: str) -> str:
    """Join a name to the word before it and the unit after it, so that no clause ends between.

    The blanks there become zero characters, which the caller turns back.
    """
    text = re.sub(r"(?<=\w) (?=[(\[][^ ]*[)\]] ?=|/)|(?<=/) ", "\0", text)
    return re.sub(r"(?<![\d\w°])(?<!\d )([^\W\d]{3,}) (?=\S+ ?=)", "\\1\0", text)


def _read_clause(text: str) -> list[Statement]:
    """Return what one clause states: 'T = 300 K', 'isotherm 300 K' or 'measured at 300 K'."""
    if equation := re.fullmatch(r"(.*?[^\s=:]) ?(?:=|≈|:(?!.*=)) ?(.+)", text):
        if stated := _read_equation(equation[1], equation[2].strip("= ")):
            return [stated]
        if "=" in text:
            return []
    if names.NOT_MEASURED.search(names.words_of(text)) or "relative to" in text:
        return []
    if bare := _read_by_unit(text):
        return [replace(bare, in_passing=True)]
    before, _, remark = text.partition("(")
    if (bare := _read_by_unit(before.strip())) and bare.heading.name == "p":  # 1 bar (99.6 °C)
        return [bare, *_read_clause(f"({remark}")]
    is_explicit = re.search(r"(?i)isotherm|isobar|^temp|^pressure|^[tp] ", text)
    start = re.search(
        rf"(?:\b{_AT}|[(:]) ?(?=[-+]?\d)" + (r"|(?<!\S)(?=[-+]?\d)" if is_explicit else ""), text
    )
    value = _leading_number(text[start.end() :]) if start else None
    stated = _read_by_unit(value) if value else None
    return [replace(stated, in_passing=not is_explicit)] if stated else []


def _read_equation(left: str, right: str) -> Statement | None:
    """Return the statement 'left = right'; None unless it is of a condition, gas or phase."""
    words = left.split()
    if names.NOT_MEASURED.search(names.words_of(" ".join(words[-2:]))):
        return None
    for start in range(max(0, len(words) - _MAX_NAME_WORDS), len(words)):
        name = " ".join(words[start:]).lstrip("(")
        heading = read_heading(name)
        if heading.role == "label" and heading.name in ("gas", "phase") and start == 0:
            return Statement(heading, label=right)
        if heading.role == "uncertainty":
            return None
        if heading.fraction or heading.is_condition or heading.name == "rho":
            return _with_value(name, heading, right) if re.search(r"\d", right) else None
    return None


def _with_value(name: str, heading: Heading, text: str) -> Statement | None:
    """Return the statement that a quantity has the value in `text`, with a fault if unclear."""
    value = _leading_number(text)
    number = read_number(value) if value else None
    if number is None:
        return Statement(replace(heading, fault="is not one number with a unit"))
    if heading.fraction:
        words_after = text[len(number.digits) :].split()[:2]
        stated = read_heading(f"{name} {' '.join(words_after)}")
        is_same = stated.fraction and stated.fraction.component == heading.fraction.component
        if is_same:
            heading = stated
        elif number.unit:
            heading = replace(heading, unit=number.unit.symbol)
    elif number.unit:
        stated = with_unit(name, number.unit.symbol) if heading.fault == NO_UNIT else heading
        if not stated.fault and stated.unit != number.unit.symbol:
            stated = replace(stated, fault="has two units")
        heading = replace(stated, gauge=stated.gauge or number.unit.gauge)
    return Statement(heading, number)


def _leading_number(text: str) -> str | None:
    """Return the longest start of the text that is one number, with any unit; else None.

    The first number of a range, as in '250 to 300 K', does not count.
    """
    words = text.split()[:_MAX_VALUE_WORDS]
    for end in range(len(words), 0, -1):
        if end < len(words) and re.match(r"to\b|bis\b|[-.…\d]", words[end]):
            continue
        start = " ".join(words[:end]).rstrip(".,:")
        for candidate in (start, start.removesuffix(")")):
            if read_number(candidate):
                return candidate
    return None


def _read_by_unit(text: str) -> Statement | None:
    """Return a number as a temperature or a pressure, by its unit; None for any other text."""
    number = read_number(text)
    if not number or not number.unit or number.unit.kind not in ("K", "Pa"):
        return None
    heading = with_unit("T" if number.unit.kind == "K" else "p", number.unit.symbol)
    return Statement(replace(heading, gauge=number.unit.gauge), number)


@lru_cache(maxsize=4096)
def split_heading(text: str) -> tuple[str, tuple[Statement, ...]]:
    """Split a header's cell into a heading and conditions: 'Z (300 K)' → ('Z', T = 300 K)."""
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
    r"""Return the headings of a grid's side and top, from a cell like 'p/bar \ T/K'; else None."""
    for mark in re.finditer(r"\\+|[/|]|(?<=↓)", text[:_MAX_CORNER_LENGTH]):
        halves = [half.strip(" ↓→") for half in (text[: mark.start()], text[mark.end() :])]
        side, top = map(read_heading, halves)
        are_named = not side.by_dimension and not top.by_dimension  # p1/atm is no corner
        if side.is_condition and top.is_condition and side.name != top.name and are_named:
            return side, top
    return None
