"""Gases as tables name them, and the fractions of them: CO2, x_1, H2 (mol %), 0.1 H2 + 0.9 CH4.

A gas is told here by its spelling alone, since a library of fluids takes seconds to load.
"""

import re
from typing import Literal, NamedTuple

from amagat.fluids.formulas import NAME_AND_FORMULA
from amagat.tables.text.units import read_unit, unbracketed

Basis = Literal["mole", "mass", "volume"]

_ALKANES = "methane ethane propane butane pentane hexane heptane octane nonane decane"
# As a natural gas is analysed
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
ENDS_IN_GAS = rf"(?:(?i:{_NAMES})|{_FORMULA})(?![^\W_])"
GAS = rf"(?<![^\W_]){ENDS_IN_GAS}"

_COMPOUND = re.compile(
    r"(?i)(?:[\w,-]+ )?[\w,()-]*(?:(?:sil|bor|hex|pent|meth|eth|prop|but)[aey]ne|diene|xylene|anol"
    r"|acetone|anone|amine|furan|(?:\b|yl)ether|(?:fluor|chlor|brom|iod|ox|sul(?:f|ph))i[dn]e|acetate)"
    r"|(?:hfc|hcfc|cfc|hfo|hcfo|hfe|freon)[- ]?\d{2,4}[a-z]*(?:\([ez]\))?|\d{2,7}-\d\d-\d"  # CAS
)

_PART = r"[ _-]*(?:fractions?|fractn|frac\.?|fr\b\.?|%|percent(?:age)?|pct|ppm)"
_BASES: dict[Basis, str] = {
    "mole": rf"(?:mol[ea]?r?|amount)\.?{_PART}|%[ _]?mol\w*|[cmμu]?mol ?(?:/ ?|[*. ])mol(?:\^?-1)?"
    r"|molenbruch|(?:mol|stoffmengen)anteil|fra[czç]+\w+ mola\w+|мольная доля|摩尔分数",
    "mass": rf"(?:mass|weight|wt|gew)\.?{_PART}|%[ _]?(?:mass|wt|w/w)|k?g/k?g|massenanteil"
    r"|fra[czç]+\w+ m[aá]ss?i[cq]\w+|массовая доля|质量分数",
    "volume": rf"(?:volume|vol)\.?{_PART}|%[ _]?(?:vol|v/v)|ppmv|volumenanteil",
}
_SHARES = {"%": r"%|percent|pct|cmol", "ppm": r"ppm|[μu]mol", "mmol/mol": "mmol"}
SHARES = {"": 1.0, "%": 1e-2, "ppm": 1e-6, "mmol/mol": 1e-3}
_FILLERS = (
    r"%|(?<![^\W_])(?:percent|pct|ppm|frac(?:tions?)?"
    r"|content|share|blend|conc(?:entration)?|of|in)(?![^\W_])"
)
# Columns that differ from one mixture to the next without giving a fraction
_TELLTALE = re.compile(
    r"(?i)(?:gas )?(?:mixture|mix|blend)(?: (?:id|name|no\.?|number|#))?|gas gravity"
    r"|(?:molar mass|molecular (?:weight|mass)|mol\.? ?wt|mw)\b.*|m\W+k?g\W+k?mol\b.*"
    r"|.*(?:composition|composici[oó]n|zusammensetzung|anteil|gehalt|teneur|состав).*|comp\.?"
)
_TERM = re.compile(
    rf"(?<![\w.,])(\d+(?:[.,]\d+)?) ?((?i:{'|'.join(_BASES.values())})|%|ppm)? ?(?:of )?({GAS})"
)


class Fraction(NamedTuple):
    component: str  # a name, a number from 1, or nothing
    basis: Basis = "mole"
    unit: str = ""  # one of SHARES
    symbol: str = ""

    @property
    def name(self) -> str:
        """x(CO2), w1 or x"""
        symbol = self.symbol or ("w" if self.basis == "mass" else "x")
        is_named = self.component and not self.component.isdigit()
        return f"{symbol}({self.component})" if is_named else symbol + self.component


def is_gas(text: str) -> bool:
    return bool(re.fullmatch(GAS, text))


def is_compound(text: str) -> bool:
    """Whether a line of its own names a substance, by the endings of chemistry or a number"""
    return is_gas(text) or bool(_COMPOUND.fullmatch(text))


def full_name(gas: str) -> str:
    """nC4 → butane"""
    return _SHORTHAND.get(gas.lower().replace("-", ""), gas)


def share_of(text: str) -> float:
    """'25 %' → 0.25. Raises ValueError for what is no number."""
    digits, unit = re.split(r"(?=[%a-df-z]|$)", text.strip().lower(), maxsplit=1)
    if (unit := re.sub(r"mol[e-]? ?(?=%)", "", unit)) not in SHARES:
        raise ValueError(text)
    return float(digits) * SHARES[unit]


def tells_of_composition(text: str) -> bool:
    is_ratio = re.fullmatch(
        rf"{GAS} ?[/:] ?{GAS}(?i: ratio)?|{GAS}[ _](?i:ratio|level|purity).*", text
    )
    return bool(is_ratio or _TELLTALE.fullmatch(text))


def read_fraction(text: str) -> Fraction | None:
    """What a heading in plain text is the fraction of, if it is one."""
    basis: Basis | None = None
    rest = re.sub(r"(?<=[A-Z])_(?=\d)(?<![XYZW]_)", "", re.sub("^[χξψ]", "x", text))  # CO_2
    for kind, pattern in _BASES.items():
        rest, count = re.subn(pattern, " ", rest, flags=re.IGNORECASE)
        basis = kind if count and not basis else basis
    rest = re.sub(
        r"[(\[][-\s1]*[)\]]$(?<!^.\(1\))|/ ?[-1]$", "", re.sub(f"(?i){_FILLERS}", " ", rest)
    )
    rest = unbracketed(re.sub(r"[(\[]\s*[)\]]", "", rest).strip(" _,./:"))
    unit = next((unit for unit, words in _SHARES.items() if re.search(f"(?i){words}", text)), "")
    if not is_gas(rest) and (found := _after_symbol(rest, bool(basis))) is not None:
        symbol, component = found
        return Fraction(component, basis or ("mass" if symbol == "w" else "mole"), unit, symbol)
    if basis:
        return Fraction(re.sub(r",? ?\b[xywz](?: ?\d)?$", "", rest).strip(), basis, unit)
    return Fraction(rest, "mole", unit) if is_gas(rest) else None


def _after_symbol(text: str, is_certain: bool) -> tuple[str, str] | None:
    """x(CO2) → ('x', 'CO2'). Z(CO2) is a compression factor, and w (m/s) a speed."""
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
    """The fractions and their digits in '0.25 CO2 + 0.75 N2' or 'methane with 10 mol % H2'."""
    if named := re.fullmatch(
        r"(.{2,40}?(?i:fraction|content|%\)?))[ :]+(\d+(?:[.,]\d+)?) ?(%?)", text
    ):
        fraction = read_fraction(f"{named[1]} {named[3]}")  # CO2 mole fraction 0.25
        return [(fraction, named[2])] if fraction else []
    if is_whole_mixture(text):
        text = re.sub(rf"({GAS}) ?\((\d[^()]*)\)", r"\2 \1", text)  # CH4 (0.9) + H2 (0.1)
    return [
        (fraction, digits)
        for digits, share, gas in _TERM.findall(text)
        if (share or re.match("0[.,]", digits)) and (fraction := read_fraction(f"{gas} {share}"))
    ]


def mixture_in(text: str) -> tuple[list[str], list[str]]:
    """The gases and the numbers in '90% CH4 + 10% H2', 'CH4/H2 80:20' or '5 % H2'."""
    gases = re.findall(GAS, text)
    is_mixture = len(gases) > 1 or (gases and re.search(r"%|ppm|\b0[.,]\d", text))
    return (
        (gases, re.findall(r"\d+(?:[.,]\d+)?", re.sub(GAS, " ", text))) if is_mixture else ([], [])
    )


def is_whole_mixture(text: str) -> bool:
    """Whether it has a share for each of its gases, as 'CO2/N2 25:75' has."""
    gases, shares = mixture_in(text)
    total = sum(float(share.replace(",", ".")) for share in shares)
    return len(gases) == len(shares) > 1 and min(abs(total - 1), abs(total / 100 - 1)) < 0.005
