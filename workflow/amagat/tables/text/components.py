"""Names of gases, and of their fractions: CO2, x_1, H2 (mol %), 0.1 H2 + 0.9 CH4.

A gas is recognised by its spelling alone, since a library of fluids takes seconds to load.
"""

import re
from typing import Literal, NamedTuple

from amagat.fluids.formulas import NAME_AND_FORMULA
from amagat.tables.text.units import read_unit, unbracketed

Basis = Literal["mole", "mass", "volume"]

_ALKANES = "methane ethane propane butane pentane hexane heptane octane nonane decane"
# The alkanes as an analysis of natural gas abbreviates them: C1, nC4, iC5.
_SHORTHAND = {
    f"{prefix}c{count}": f"{isomer}{name}"
    for count, name in enumerate(_ALKANES.split(), 1)
    for prefix, isomer in (("", ""), ("n", ""), ("i", "iso"))
}
_NAMES = (
    r"(?:dry )?air|nitrogen|oxygen|(?:para-? ?|ortho-? ?)?hydrogen(?: sul(?:f|ph)ide| chloride)?"
    r"|deuterium|helium(?:-[34])?|neon|argon|krypton|xenon|water|steam|ammonia|chlorine|benzene"
    r"|toluene|acetylene|carbon ?(?:di|mon)oxide|nitr(?:ous|ic) oxide"
    r"|sul(?:f|ph)ur (?:dioxide|hexafluoride)|stickstoff|sauerstoff|wasserstoff|kohlendioxid"
    r"|(?:[nit]-?|[\d,]+-)?[a-z]*(?:meth|eth|prop|but|pent|hex|hept|oct|non|dec)(?:ane|(?:yl)?ene|anol)"
    r"|n2|o2|h2|d2|co2|ch4|nh3|h2s|h2o|n2o|so2|sf6|c[23]h[468]|[ni]-?c[4-9]|nc10"
    r"|r-?\d{2,4}[a-z]{0,3}(?:\([ez]\))?"
)
_ATOM = r"(?:Cl|Br|[CHNOSF])(?:[2-9]|[1-3]\d)?"
_FORMULA = (
    rf"He|Ne|Ar|Kr|Xe|CO|HCl|Cl2|D2O|C(?:[1-9]|10)\+?|(?:[ni]-)?(?=[A-Za-z]*\d)(?:{_ATOM}){{2,}}"
)
# Patterns for a common gas that ends a word, and for one that is a whole word.
ENDS_IN_GAS = rf"(?:(?i:{_NAMES})|{_FORMULA})(?![^\W_])"
GAS = rf"(?<![^\W_]){ENDS_IN_GAS}"

# Other substances, known by a chemical ending, a refrigerant's number or a CAS number.
_COMPOUND = re.compile(
    r"(?i)(?:[\w,-]+ )?[\w,()-]*(?:(?:sil|bor|hex|pent|meth|eth|prop|but)[aey]ne|diene|xylene|anol"
    r"|acetone|anone|amine|furan|(?:\b|yl)ether|(?:fluor|chlor|brom|iod|ox|sul(?:f|ph))i[dn]e|acetate)"
    r"|(?:hfc|hcfc|cfc|hfo|hcfo|hfe|freon)[- ]?\d{2,4}[a-z]*(?:\([ez]\))?|\d{2,7}-\d\d-\d"  # CAS
)

_FRACTION_WORD = r"[ _-]*(?:fractions?|fractn|frac\.?|fr\b\.?|%|percent(?:age)?|pct|ppm)"
# The words and units that say whether a fraction is by mole, by mass or by volume.
_BASES: dict[Basis, str] = {
    "mole": rf"(?:mol[ea]?r?|amount)\.?{_FRACTION_WORD}|%[ _]?mol\w*"
    r"|[cmμu]?mol ?(?:/ ?|[*. ])mol(?:\^?-1)?"
    r"|molenbruch|(?:mol|stoffmengen)anteil|fra[czç]+\w+ mola\w+|мольная доля|摩尔分数",
    "mass": rf"(?:mass|weight|wt|gew)\.?{_FRACTION_WORD}|%[ _]?(?:mass|wt|w/w)|k?g/k?g|massenanteil"
    r"|fra[czç]+\w+ m[aá]ss?i[cq]\w+|массовая доля|质量分数",
    "volume": rf"(?:volume|vol)\.?{_FRACTION_WORD}|%[ _]?(?:vol|v/v)|ppmv|volumenanteil",
}
# The words for each unit of a fraction, and the size of that unit.
_UNIT_WORDS = {"%": r"%|percent|pct|cmol", "ppm": r"ppm|[μu]mol", "mmol/mol": "mmol"}
SHARES = {"": 1.0, "%": 1e-2, "ppm": 1e-6, "mmol/mol": 1e-3}
# Words in the heading of a fraction that are no part of the component's name.
_FILLERS = (
    r"%|(?<![^\W_])(?:percent|pct|ppm|frac(?:tions?)?"
    r"|content|share|blend|conc(?:entration)?|of|in)(?![^\W_])"
)
# Headings of columns that differ from one mixture to the next without giving a fraction.
_MIXTURE_HEADING = re.compile(
    r"(?i)(?:gas )?(?:mixture|mix|blend)(?: (?:id|name|no\.?|number|#))?|gas gravity"
    r"|(?:molar mass|molecular (?:weight|mass)|mol\.? ?wt|mw)\b.*|m\W+k?g\W+k?mol\b.*"
    r"|.*(?:composition|composici[oó]n|zusammensetzung|anteil|gehalt|teneur|состав).*|comp\.?"
)
# A number, any unit and a gas, as in '10 mol % H2'.
_TERM = re.compile(
    rf"(?<![\w.,])(\d+(?:[.,]\d+)?) ?((?i:{'|'.join(_BASES.values())})|%|ppm)? ?(?:of )?({GAS})"
)
# How far the numbers in a label may sum from 1 and still be its fractions. It allows for rounding,
# while other numbers seldom come so close by chance.
_SUM_TOLERANCE = 0.005


class Fraction(NamedTuple):
    """What a column or a caption of composition is the fraction of, and on what basis."""

    component: str  # a name, a number from 1, or nothing
    basis: Basis = "mole"
    unit: str = ""  # a key of FRACTION_UNITS
    symbol: str = ""  # x, y, z or w, if the heading has one

    @property
    def name(self) -> str:
        """The fraction's standard heading, such as x(CO2), w1 or x."""
        symbol = self.symbol or ("w" if self.basis == "mass" else "x")
        is_named = self.component and not self.component.isdigit()
        return f"{symbol}({self.component})" if is_named else symbol + self.component


def is_gas(text: str) -> bool:
    """Return whether the text is just the name or formula of a common gas."""
    return bool(re.fullmatch(GAS, text))


def is_compound(text: str) -> bool:
    """Return whether the text is just the name of a substance, common or not."""
    return is_gas(text) or bool(_COMPOUND.fullmatch(text))


def full_name(gas: str) -> str:
    """Return the name of an abbreviated alkane, nC4 → butane, and any other name as it is."""
    return _SHORTHAND.get(gas.lower().replace("-", ""), gas)


def share_of(text: str) -> float:
    """Return the value of a fraction, '25 %' → 0.25. Raise ValueError if it is no number."""
    digits, unit = re.split(r"(?=[%a-df-z]|$)", text.strip().lower(), maxsplit=1)
    if (unit := re.sub(r"mol[e-]? ?(?=%)", "", unit)) not in SHARES:
        raise ValueError(text)
    return float(digits) * SHARES[unit]


def tells_of_composition(text: str) -> bool:
    """Return whether a heading like 'Mixture' or 'CO2/N2 ratio' tells compositions apart."""
    is_ratio = re.fullmatch(
        rf"{GAS} ?[/:] ?{GAS}(?i: ratio)?|{GAS}[ _](?i:ratio|level|purity).*", text
    )
    return bool(is_ratio or _MIXTURE_HEADING.fullmatch(text))


def read_fraction(text: str) -> Fraction | None:
    """Return the fraction that a heading in plain text names; None if it names none."""
    basis: Basis | None = None
    rest = re.sub(r"(?<=[A-Z])_(?=\d)(?<![XYZW]_)", "", re.sub("^[χξψ]", "x", text))  # CO_2
    for kind, pattern in _BASES.items():
        rest, count = re.subn(pattern, " ", rest, flags=re.IGNORECASE)
        basis = kind if count and not basis else basis
    # Remove the filler words, and a unit of one: (-), [1], /1. The (1) of x(1) stays.
    rest = re.sub(
        r"[(\[][-\s1]*[)\]]$(?<!^.\(1\))|/ ?[-1]$", "", re.sub(f"(?i){_FILLERS}", " ", rest)
    )
    rest = unbracketed(re.sub(r"[(\[]\s*[)\]]", "", rest).strip(" _,./:"))
    unit = next(
        (unit for unit, words in _UNIT_WORDS.items() if re.search(f"(?i){words}", text)), ""
    )
    if not is_gas(rest) and (found := _symbol_and_component(rest, bool(basis))) is not None:
        symbol, component = found
        return Fraction(component, basis or ("mass" if symbol == "w" else "mole"), unit, symbol)
    if basis:
        return Fraction(re.sub(r",? ?\b[xywz](?: ?\d)?$", "", rest).strip(), basis, unit)
    return Fraction(rest, "mole", unit) if is_gas(rest) else None


def _symbol_and_component(text: str, is_certain: bool) -> tuple[str, str] | None:
    """Return the symbol and the component, x(CO2) → ('x', 'CO2'); None if it is no fraction.

    Z(CO2) is a compression factor and w (m/s) a speed, unless `is_certain` says that other words of
    the heading make it a fraction.
    """
    if not (match := re.fullmatch(r"([xyzwXYZW])([ _-]*)(.*)|(.+?)[ _,]+([xyw])", text)):
        return None
    letter, component = match[1] or match[5], unbracketed(match[3] or match[4] or "")
    symbol = letter.lower()
    if numbered := re.fullmatch(rf"\d\d? ?[(\[]({GAS})[)\]]", component):
        return symbol, numbered[1]
    if re.fullmatch(r"\d\d?", component) or (component in tuple("iaAB") and letter in "xy"):
        return symbol, component
    if is_gas(component):
        return (symbol, component) if is_certain or letter not in "ZW" else None
    if not component:
        return (symbol, "") if is_certain or symbol in "xy" else None
    is_apart = bool(match[1] and (match[2] or match[3].startswith("(")))
    name = NAME_AND_FORMULA.sub(r"\1", component)
    is_name = not read_unit(component) and not re.search(r"(?i)[/\[]| \(|value|axis", name)
    return (symbol, component) if is_apart and is_name and (is_certain or symbol in "xy") else None


def stated_fractions(text: str) -> list[tuple[Fraction, str]]:
    """Return each fraction and its digits, in '0.25 CO2 + 0.75 N2' or 'CH4 with 10 mol % H2'."""
    if named := re.fullmatch(
        r"(.{2,40}?(?i:fraction|content|%\)?))[ :]+(\d+(?:[.,]\d+)?) ?(%?)", text
    ):
        fraction = read_fraction(f"{named[1]} {named[3]}")  # CO2 mole fraction 0.25
        return [(fraction, named[2])] if fraction else []
    if is_whole_mixture(text):
        text = re.sub(rf"({GAS}) ?\((\d[^()]*)\)", r"\2 \1", text)  # CH4 (0.9) + H2 (0.1)
    return [
        (fraction, digits)
        for digits, written, gas in _TERM.findall(text)
        if (written or re.match("0[.,]", digits))
        and (fraction := read_fraction(f"{gas} {written}"))
    ]


def mixture_in(text: str) -> tuple[list[str], list[str]]:
    """Return the gases and the numbers in '90% CH4 + 10% H2', 'CH4/H2 80:20' or '5 % H2'.

    Both lists are empty if the text does not describe a mixture.
    """
    gases = re.findall(GAS, text)
    is_mixture = len(gases) > 1 or (gases and re.search(r"%|ppm|\b0[.,]\d", text))
    return (
        (gases, re.findall(r"\d+(?:[.,]\d+)?", re.sub(GAS, " ", text))) if is_mixture else ([], [])
    )


def is_whole_mixture(text: str) -> bool:
    """Return whether the text gives a fraction of each of its gases, as 'CO2/N2 25:75' does."""
    gases, numbers = mixture_in(text)
    total = sum(float(written.replace(",", ".")) for written in numbers)
    return (
        len(gases) == len(numbers) > 1
        and min(abs(total - 1), abs(total / 100 - 1)) < _SUM_TOLERANCE
    )
