"""Units as people write them in tables, respelt in the form that `conversion` takes."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from amagat.core.units import si_unit_of

# A power of ten: 10^3, 1e3, 1000, and 103 or 10-3 where copying has flattened the exponent.
POWER = r"(?:10 ?\^ ?\(?[-+]?\d\d?\)?|1(?:\.0)?[eE][-+]?\d\d?|10-\d\d?|10[1-9](?!\d)|10+(?!\d))"

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")  # superscripts
# Typographic signs and their plain forms. Invisible marks, and remnants of markup or of a wrong
# encoding, are deleted.
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-")
    | dict.fromkeys("·⋅∙•×・", "*")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("∕⁄", "/")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff\u00ad$`Â")
    | {"∆": "Δ", "’": "'", "【": "[", "】": "]"}
)
# LaTeX and HTML that only change the look of the text.
_MARKUP = re.compile(
    r"\\(?:math\w+|text\w*|rm|si|unit|left|right)\b|</?(?:sub|sup|[bi]|em|strong)>"
    r"|\\(?=rho|mu|sigma|[dD]elta|phi|%|_)"
)
# Other markup and its plain form. The first two rules are for the emphasis of Markdown.
_REPLACED = (
    (r"^(\*\*|__|\*)(.+)\1$", r"\2"),
    (r"(?<![\w*)])\*([^\W\d]+)\*(?!\w)", r"\1"),
    (r"\\\+\((-?\d)\)", r"^\1"),  # Origin's superscript
    (r"^(\w+)\.\.([^\W_]+)\.$", r"\1 (\2)"),  # T (K), as R respells it
    (r"^(\w+)\.\.([^\W_]+)\.([^\W_]+)\.$", r"\1 (\2_\3)"),
    (r"<sup>|\*\*", "^"),
    (r"\^?\{?\\circ\}?", "°"),
    (r"\\(?:cdot|times)", "*"),
    (r"\\partial ?", "∂"),
    (r"\\pm|\+/-|\+-", "±"),
    (r"\\[,; ]|<br ?/?>", " "),
)

# The symbols that a unit is built from.
_SYMBOLS = (
    "K mK degC degF degR Pa hPa kPa MPa GPa bar mbar kbar atm at torr mmHg cmHg m_Hg inHg psi kpsi "
    "m dm cm mm km ft in L mL cc g mg kg lb mol mmol kmol lbmol s J kJ MJ cal kcal Btu N kN MN dyn "
    "kgf lbf cal_15 cal_it cal_th amagat % ppm"
)
_OTHER_SPELLINGS = {
    "K": "kelvin kelvins degk deg degree degrees grad к",
    "degC": "c celsius centigrade degcelsius oc degс",
    "degF": "f fahrenheit degfahrenheit",
    "degR": "r rankine degrankine",
    "Pa": "pascal pascals paa па",
    "kPa": "kilopascal kpaa кпа",
    "MPa": "megapascal mpaa мпа",
    "bar": "bars bara бар",
    "atm": "atmosphere atmospheres atma atmos атм",
    "at": "ata",
    "m_Hg": "mhg",
    "psi": "psia",
    "L": "liter liters litre litres lit ltr л",
    "m": "meter meters metre metres м",
    "cm": "см",
    "dm": "дм",
    "ft": "feet foot",
    "g": "gm gram grams г",
    "kg": "кг",
    "kgf": "kp кгс",
    "lb": "lbm lbs",
    "mol": "mole moles gmol gmole моль",
    "kmol": "kmole kgmol kgmole кмоль",
    "lbmol": "lbmole",
    "s": "sec second с",
    "J": "joule joules дж",
    "kJ": "кдж",
    "cal": "calorie calories",
    "cal_15": "calfifteen",
    "amagat": "amagats amg am",
    "%": "percent pct",
}
_SYMBOL_OF_WORD = {symbol.lower().replace("_", ""): symbol for symbol in _SYMBOLS.split()} | {
    word: symbol for symbol, words in _OTHER_SPELLINGS.items() for word in words.split()
}
# Letter case is ignored, except where it tells two real units apart.
_CASE_SENSITIVE = {"mPa": "mPa", "mJ": "mJ", "Mg": "Mg", "mN": "mN"}
# Symbols that are also written with nothing between them: Jmol-1K-1, kgm-3.
_RUN_TOGETHER = re.compile(r"(kJ|J|kg|g|mol|L|cal|K|m)(mol|kg|g|[cd]?m|L|K|s|atm|bar|[kM]?Pa)")
# Spellings that span several words or hold signs, and the single word that replaces each.
_PHRASES = (
    (
        r"(?:°|\ufffd|\bdeg(?:rees?)?[._]?|\bgrad) ?(?=(?:[cfrkс]|celsius|fahrenheit|rankine)\b)",
        " deg",
    ),
    (r"°", " deg"),
    (r"\b(mm|cm|m|in)[ ._]*(?:of )?hg\b", r"\1hg"),
    (r"\b(lb|kg|g)[- _]mol(e?)\b(?! ?\^?\(?-)", r"\1mol\2"),
    (r"cal_?15", "calfifteen"),
    (r"cal_", "cal"),
    (r"[ _]per[ _]", "/"),
    (r"\bcu\.? ?(ft|m|cm)\b", r"\g<1>3"),
    (r"\bsq\.? ?(in|cm)\b", r"\g<1>2"),
    (r"\bin\.(?=\^?2)", "in"),
    (r" units?$", ""),
    (r"(?<=[a-z])-(?=[a-z]| deg)", " "),
)
_DIMENSIONLESS = (
    "",
    "-",
    "--",
    "1",
    "/",
    "dimensionless",
    "unitless",
    "none",
)  # the unit of a pure number
_GAUGE = re.compile(r"(.+?)[ _,-]*\(?(?:gauge|gage|g|ü|rel\.?)\)?", re.IGNORECASE)
_ABSOLUTE = re.compile(r"(.+?)[ _,-]*\(?(?:absolute?|abs\.?|a)\)?", re.IGNORECASE)
# An opening bracket or a slash; or else a symbol or a closing bracket, with any exponent.
_TOKEN = re.compile(r"[ *._]*(?:([(/])|([^\W\d_]+|%|\))(?: ?\^? ?(?:\(([-+]?\d)\)|([-+]?\d)))?)")
_WEIGHT_AS_FORCE = {"kg/cm^2": "kgf/cm^2", "lb/in^2": "psi"}
# Longer text is no heading or caption, and would only slow the regular expressions.
_MAX_TEXT_LENGTH = 500
_MAX_UNIT_LENGTH = 50  # characters, far more than any unit takes


@dataclass(frozen=True)
class Unit:
    """A unit, with the power of ten that is written in it and whether it is of gauge pressure."""

    symbol: str
    multiplier: float = 1.0
    gauge: bool = False

    @property
    def kind(self) -> str | None:
        """The SI unit that this one converts to; None if no quantity has such a unit."""
        return si_unit_of(self.symbol)


def plain_text(text: str) -> str:
    """Return text without typography or markup: ³ → ^3, · → *, − → -, and single spaces."""
    text = re.sub("[ᵃᵇᶜᵈᵉᶠᵍʰ†‡§]", "", text[:_MAX_TEXT_LENGTH])
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_RAISED), text)
    text = unicodedata.normalize("NFKC", text.translate(_SIGNS))
    for pattern, replacement in _REPLACED:
        text = re.sub(pattern, replacement, text)
    return " ".join(re.sub("[{}]", "", _MARKUP.sub("", text)).split())


def power_of_ten(text: str) -> float:
    """Return the value of text that `POWER` matches."""
    if re.fullmatch(r"10+|1[.eE].*", text):
        return float(text)
    return float("1e" + text[2:].strip(" ^()"))


def unbracketed(text: str) -> str:
    """Return the text without the brackets that enclose all of it."""
    text = text.strip()
    inner = re.fullmatch(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)", text)
    return unbracketed(inner[1] or inner[2] or "") if inner else text


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit | None:
    """Return the unit that plain `text` spells, in any letter case; None if it spells none."""
    text, multiplier = unbracketed(text), 1.0
    if power := re.match(rf"(?:[*x] ?(?=.*[^\W\deE]))?({POWER})[ *]*", text):
        text, multiplier = unbracketed(text[power.end() :]), power_of_ten(power[1])
    if text.lower() in _DIMENSIONLESS:
        return Unit("", multiplier)
    for pattern in (_GAUGE, _ABSOLUTE):
        match = pattern.fullmatch(text)
        if match and (symbol := _respelt(match[1])) and si_unit_of(symbol) == "Pa":
            return Unit(symbol, multiplier, pattern is _GAUGE)
    symbol = _respelt(text)
    if symbol and "_" in text and si_unit_of(symbol) is None:  # kg_m3, where a slash is not allowed
        symbol = _respelt(text.replace("_", "/", 1))
    is_bare_degree = symbol == "K" and not re.search("(?i)[kк]", text)
    return None if symbol is None or is_bare_degree else Unit(symbol, multiplier)


def _respelt(text: str) -> str | None:
    """Return the standard spelling of a unit, 'kg m-3' → 'kg/m^3'; None if it is no unit."""
    if len(text) > _MAX_UNIT_LENGTH:
        return None
    for pattern, replacement in _PHRASES:
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    powers = _exponents(re.sub(r"^1 ?/", "/", text.strip(" .")).replace("[", "(").replace("]", ")"))
    if not powers or ("amagat" in powers and powers != {"amagat": 1}):
        return None
    numerator, denominator = (
        [name + (f"^{abs(n)}" if abs(n) > 1 else "") for name, n in powers.items() if n * sign > 0]
        for sign in (1, -1)
    )
    symbol = "*".join(numerator) or "1"
    if denominator:
        symbol += f"/({'*'.join(denominator)})" if len(denominator) > 1 else f"/{denominator[0]}"
    return _WEIGHT_AS_FORCE.get(symbol, symbol) if symbol != "1" else ""


def _exponents(text: str) -> dict[str, int] | None:
    """Return the exponent of each symbol; None if the text is no product of known symbols.

    All that follows a slash divides, as in J/mol*K.
    """
    groups: list[dict[str, int]] = [{}]
    signs, position = [1], 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if not token or (token[2] == ")" and len(groups) == 1):
            return None
        position = token.end()
        if token[1] == "/":
            signs[-1] = -1
        elif token[1] == "(":
            groups.append({})
            signs.append(1)
        else:
            exponent = int(token[3] or token[4] or 1)
            if token[2] == ")":
                signs.pop()
                factors = {name: n * exponent for name, n in groups.pop().items()}
            elif (symbols := _symbols_in(token[2])) is None:
                return None
            else:
                factors = dict.fromkeys(symbols, 1) | {symbols[-1]: exponent}
            for name, n in factors.items():
                groups[-1][name] = groups[-1].get(name, 0) + signs[-1] * n
    return groups[0] if len(groups) == 1 else None


def _symbols_in(word: str) -> list[str] | None:
    """Return the one or two symbols that a word spells, 'Jmol' → ['J', 'mol']; None if neither."""
    if known := _CASE_SENSITIVE.get(word) or _SYMBOL_OF_WORD.get(word.lower()):
        return [known]
    pair = _RUN_TOGETHER.fullmatch(word)
    return list(pair.groups()) if pair and pair[1] != pair[2] else None
