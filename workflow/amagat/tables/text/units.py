"""Units as people write them in tables, respelt as `amagat.units` takes them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from amagat.core.units import si_unit_of

# A power of ten: 10^3, 1e3, 1000, and 103 or 10-3 where copying has flattened the exponent.
POWER = r"(?:10 ?\^ ?\(?[-+]?\d\d?\)?|1(?:\.0)?[eE][-+]?\d\d?|10-\d\d?|10[1-9](?!\d)|10+(?!\d))"

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-")
    | dict.fromkeys("·⋅∙•×・", "*")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("∕⁄", "/")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff\u00ad$`Â")
    | {"∆": "Δ", "’": "'", "【": "[", "】": "]"}
)
_MARKUP = re.compile(
    r"\\(?:math\w+|text\w*|rm|si|unit|left|right)\b|</?(?:sub|sup|[bi]|em|strong)>"
    r"|\\(?=rho|mu|sigma|[dD]elta|phi|%|_)"
)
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
_ATOMS = {symbol.lower().replace("_", ""): symbol for symbol in _SYMBOLS.split()} | {
    word: symbol for symbol, words in _OTHER_SPELLINGS.items() for word in words.split()
}
# Where the letter case tells two real units apart, it is believed.
_CASED = {"mPa": "mPa", "mJ": "mJ", "Mg": "Mg", "mN": "mN"}
# Symbols that are also written with nothing between them: Jmol-1K-1, kgm-3.
_RUN_TOGETHER = re.compile(r"(kJ|J|kg|g|mol|L|cal|K|m)(mol|kg|g|[cd]?m|L|K|s|atm|bar|[kM]?Pa)")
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
_PURE = ("", "-", "--", "1", "/", "dimensionless", "unitless", "none")
_GAUGE = re.compile(r"(.+?)[ _,-]*\(?(?:gauge|gage|g|ü|rel\.?)\)?", re.IGNORECASE)
_ABSOLUTE = re.compile(r"(.+?)[ _,-]*\(?(?:absolute?|abs\.?|a)\)?", re.IGNORECASE)
_TOKEN = re.compile(r"[ *._]*(?:([(/])|([^\W\d_]+|%|\))(?: ?\^? ?(?:\(([-+]?\d)\)|([-+]?\d)))?)")
_WEIGHT_AS_FORCE = {"kg/cm^2": "kgf/cm^2", "lb/in^2": "psi"}


@dataclass(frozen=True)
class Unit:
    symbol: str
    multiplier: float = 1.0
    gauge: bool = False

    @property
    def kind(self) -> str | None:
        return si_unit_of(self.symbol)


def plain_text(text: str) -> str:
    """Text without typography or markup: ³ → ^3, · → *, − → -, one space between words."""
    text = re.sub("[ᵃᵇᶜᵈᵉᶠᵍʰ†‡§]", "", text[:500])
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_RAISED), text)
    text = unicodedata.normalize("NFKC", text.translate(_SIGNS))
    for pattern, replacement in _REPLACED:
        text = re.sub(pattern, replacement, text)
    return " ".join(re.sub("[{}]", "", _MARKUP.sub("", text)).split())


def power_of_ten(text: str) -> float:
    """The value of what `POWER` matches."""
    if re.fullmatch(r"10+|1[.eE].*", text):
        return float(text)
    return float("1e" + text[2:].strip(" ^()"))


def unbracketed(text: str) -> str:
    text = text.strip()
    inner = re.fullmatch(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)", text)
    return unbracketed(inner[1] or inner[2] or "") if inner else text


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit | None:
    """The unit that plain `text` spells, in any letter case; None if it spells none."""
    text, multiplier = unbracketed(text), 1.0
    if power := re.match(rf"(?:[*x] ?(?=.*[^\W\deE]))?({POWER})[ *]*", text):
        text, multiplier = unbracketed(text[power.end() :]), power_of_ten(power[1])
    if text.lower() in _PURE:
        return Unit("", multiplier)
    for pattern in (_GAUGE, _ABSOLUTE):
        match = pattern.fullmatch(text)
        if match and (symbol := _symbol(match[1])) and si_unit_of(symbol) == "Pa":
            return Unit(symbol, multiplier, pattern is _GAUGE)
    symbol = _symbol(text)
    if symbol and "_" in text and si_unit_of(symbol) is None:  # kg_m3, where a slash is not allowed
        symbol = _symbol(text.replace("_", "/", 1))
    is_bare_degree = symbol == "K" and not re.search("(?i)[kк]", text)
    return None if symbol is None or is_bare_degree else Unit(symbol, multiplier)


def _symbol(text: str) -> str | None:
    if len(text) > 50:
        return None
    for pattern, replacement in _PHRASES:
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    powers = _powers(re.sub(r"^1 ?/", "/", text.strip(" .")).replace("[", "(").replace("]", ")"))
    if not powers or ("amagat" in powers and powers != {"amagat": 1}):
        return None
    above, below = (
        [name + (f"^{abs(n)}" if abs(n) > 1 else "") for name, n in powers.items() if n * sign > 0]
        for sign in (1, -1)
    )
    symbol = "*".join(above) or "1"
    if below:
        symbol += f"/({'*'.join(below)})" if len(below) > 1 else f"/{below[0]}"
    return _WEIGHT_AS_FORCE.get(symbol, symbol) if symbol != "1" else ""


def _powers(text: str) -> dict[str, int] | None:
    """Each symbol's exponent. All that follows a slash divides, as in J/mol*K."""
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
            elif (atoms := _atoms(token[2])) is None:
                return None
            else:
                factors = dict.fromkeys(atoms, 1) | {atoms[-1]: exponent}
            for name, n in factors.items():
                groups[-1][name] = groups[-1].get(name, 0) + signs[-1] * n
    return groups[0] if len(groups) == 1 else None


def _atoms(word: str) -> list[str] | None:
    if known := _CASED.get(word) or _ATOMS.get(word.lower()):
        return [known]
    pair = _RUN_TOGETHER.fullmatch(word)
    return list(pair.groups()) if pair and pair[1] != pair[2] else None
