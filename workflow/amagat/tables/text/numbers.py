"""The text of a cell as a number: decimal marks, exponents, uncertainties and footnote marks."""

import re
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from amagat.numerics.arrays import Array
from amagat.tables.text.units import Unit, plain_text, read_unit

Cells: TypeAlias = np.ndarray[tuple[int, ...], np.dtypes.StringDType]  # of any shape

MANTISSA = (
    r"(?:\d*[.,]\d{3}(?: \d{3})* \d{1,4}|\d{1,3}(?:[ ',.]\d{3})+(?:[.,]\d*)?(?!\d)"
    r"|\d+(?:[.,]\d*)?|[.,]\d+)"
)
_EXPONENT = r"(?: ?[eEdD][-+ ]?\d{1,3}| ?[*xX] ?10(?: ?\^ ?\(?[-+]?\d{1,3}\)?|[-+]?\d\d?))"
_CELL = re.compile(
    rf"(?P<open>\()?(?:±|(?P<sign>[-+]))? ?(?P<digits>{MANTISSA})(?P<exponent>{_EXPONENT})?"
    rf"(?: ?\((?P<concise>\d+|\d*[.,]\d+)\)"
    rf"| ?(?P<bracket>\()?± ?(?P<spread>{MANTISSA})(?P<spread_exponent>{_EXPONENT})?"
    r"(?P<percent> ?%)?(?(bracket)\)))?"
    rf"(?(open)\))(?P<shared_exponent>{_EXPONENT})?(?P<rest>.*)"
)
_FOOTNOTE = re.compile(r" ?(?:\*+|[a-d]|\^[a-z]|\([a-z*]\)|\[[a-z]\]|[a-z]\))")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}


class Number(NamedTuple):
    """A cell taken apart, its decimal mark still undecided."""

    sign: str
    digits: str
    exponent: int
    spread: str  # the digits of its uncertainty
    spread_exponent: int
    form: str  # of the uncertainty: last digits, absolute or percent
    unit: Unit | None
    footnote: bool

    def value(self, mark: str) -> float:
        """Raises ValueError if the digits make no sense with this decimal mark."""
        return float(f"{self.sign}{_with_point(self.digits, mark)}e{self.exponent}")

    def uncertainty(self, mark: str) -> float:
        if not self.spread:
            return np.nan
        exponent = self.spread_exponent - (self.decimals(mark) if self.form == "last digits" else 0)
        spread = float(f"{_with_point(self.spread, mark)}e{exponent}")
        return spread * abs(self.value(mark)) / 100 if self.form == "percent" else spread

    def decimals(self, mark: str) -> int:
        return len(_with_point(self.digits, mark).partition(".")[2])

    @property
    def evident_mark(self) -> str | None:
        """The decimal mark that these digits prove. 1,234 and 1.234 prove none."""
        marks = re.findall("[.,]", self.digits)
        if not marks:
            return None
        if _GROUPED[marks[-1]].fullmatch(self.digits) and not self.exponent:
            return _OTHER_MARK[marks[-1]] if len(marks) > 1 else None
        return str(marks[-1])


def read_number(text: str) -> Number | None:
    if len(text) > 80:
        return None
    marked = False
    if not text.replace("±", "").isascii() or re.search(r"[+*$\\]", text):
        marked = bool(re.search("[ᵃᵇᶜᵈᵉᶠᵍʰ†‡§]", text))
        text = plain_text(re.sub(r"(?<=\d)·(?=\d)(?!10[-−^⁻⁰¹²³⁴-⁹])", ".", text))
    cell = _CELL.fullmatch(text.removeprefix("'"))
    if not cell or (cell["open"] and not cell["spread"]):
        return None
    if re.match(" ?[*xX]", cell["spread_exponent"] or "") and not cell["exponent"]:
        return None  # in 1.2 ± 0.1×10³ the power may or may not be of both numbers
    unit = None
    if rest := cell["rest"]:
        if _FOOTNOTE.fullmatch(rest):
            marked = True
        elif not re.match(r" ?(?:[^\W\d]|[°%])", rest) or not (unit := read_unit(rest)):
            return None
    own, shared = _exponent(cell["exponent"]), _exponent(cell["shared_exponent"])
    spread, spread_exponent = cell["spread"] or "", _exponent(cell["spread_exponent"])
    form = "percent" if cell["percent"] else "absolute"
    if cell["concise"]:
        spread, spread_exponent = cell["concise"], own
        form = "last digits" if spread.isdigit() else "absolute"
    spread_exponent += 0 if cell["percent"] else shared
    return Number(
        cell["sign"] or "",
        cell["digits"],
        own + shared,
        spread,
        spread_exponent,
        form,
        unit,
        marked,
    )


def _exponent(text: str | None) -> int:
    return int(re.sub(r"^ ?[*xX] ?10|[^-\d]", "", text)) if text else 0


def _with_point(digits: str, mark: str) -> str:
    whole, _, fraction = digits.replace(" ", "").replace("'", "").partition(mark)
    other = _OTHER_MARK[mark]
    if other in whole and not _GROUPED[other].fullmatch(whole):
        raise ValueError(digits)
    return f"{whole.replace(other, '')}.{fraction}"


def lengths_left(texts: Cells, *alphabets: str) -> list[NDArray[np.int_]]:
    """How long each cell is after the leading characters of each alphabet, in turn, are cut off."""
    rest: np.ndarray = texts
    if 0 < (longest := np.strings.str_len(texts).max(initial=0)) <= 32:
        with suppress(UnicodeEncodeError):
            rest = texts.astype(f"S{longest}")  # bytes are cut five times as fast
    lengths = []
    for alphabet in alphabets:
        rest = np.strings.lstrip(rest, np.array(alphabet, rest.dtype.char))
        lengths.append(np.strings.str_len(rest))
    return lengths


def plain_values(texts: Cells, mark: str) -> Array:
    """The cells that are bare numbers, read in bulk; NaN for the others."""
    bare = (lengths_left(texts, f"0123456789+-eE{mark}")[0] == 0) & (texts != "")
    chosen = texts if bare.all() else texts[bare]
    chosen = chosen if mark == "." else np.strings.replace(chosen, ",", ".")
    values = np.full(len(texts), np.nan)
    try:
        with np.errstate(over="ignore"):
            values[bare] = chosen.astype(float)
    except ValueError:
        values[bare] = [_float_or_nan(text) for text in chosen.tolist()]
    return values


def rough_values(texts: Cells) -> Array:
    """With either mark as the decimal one, to judge what a column may be"""
    return np.array(
        [_float_or_nan(text.replace(",", ".").replace("−", "-")) for text in texts.tolist()]
    )


def _float_or_nan(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan
