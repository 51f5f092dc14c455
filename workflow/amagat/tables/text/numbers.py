"""Parsing a cell as a number, with its decimal mark, exponent, uncertainty, unit and footnote."""

import re
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from amagat.numerics.arrays import Array
from amagat.tables.text.units import Unit, plain_text, read_unit

Cells: TypeAlias = np.ndarray[tuple[int, ...], np.dtypes.StringDType]  # text, of any shape

# Digits that are grouped after the decimal mark (0.998 12), before it (1 234,5), or not at all.
_MANTISSA = (
    r"(?:\d*[.,]\d{3}(?: \d{3})* \d{1,4}|\d{1,3}(?:[ ',.]\d{3})+(?:[.,]\d*)?(?!\d)"
    r"|\d+(?:[.,]\d*)?|[.,]\d+)"
)
_EXPONENT = r"(?: ?[eEdD][-+ ]?\d{1,3}| ?[*xX] ?10(?: ?\^ ?\(?[-+]?\d{1,3}\)?|[-+]?\d\d?))"
# A number, and any uncertainty: 1.234(5), 1.234 ± 0.005, 1.234 ± 0.4 % or (1.2 ± 0.1)×10³.
_CELL = re.compile(
    rf"(?P<open>\()?(?:±|(?P<sign>[-+]))? ?(?P<digits>{_MANTISSA})(?P<exponent>{_EXPONENT})?"
    rf"(?: ?\((?P<concise>\d+|\d*[.,]\d+)\)"
    rf"| ?(?P<bracket>\()?± ?(?P<sigma>{_MANTISSA})(?P<sigma_exponent>{_EXPONENT})?"
    r"(?P<percent> ?%)?(?(bracket)\)))?"
    rf"(?(open)\))(?P<shared_exponent>{_EXPONENT})?(?P<rest>.*)"
)
_FOOTNOTE = re.compile(r" ?(?:\*+|[a-d]|\^[a-z]|\([a-z*]\)|\[[a-z]\]|[a-z]\))")
# Whole numbers whose thousands are separated by this mark.
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}
_MAX_NUMBER_LENGTH = 80  # characters; a longer cell is prose, and is not worth parsing
# Cells up to this length are copied to an array of bytes, whose width is that of the longest. The
# limit trades speed against the memory of that copy.
_MAX_BYTES_LENGTH = 32


class Number(NamedTuple):
    """The pieces of a numeric cell.

    Its value depends on the decimal mark, which is chosen later.
    """

    sign: str
    digits: str
    exponent: int
    sigma_digits: str  # empty if the cell states none
    sigma_exponent: int
    sigma_form: str  # of the uncertainty: last digits, absolute or percent
    unit: Unit | None
    footnote: bool

    def value(self, mark: str) -> float:
        """Return the value. Raise ValueError if the digits do not fit this decimal mark."""
        return float(f"{self.sign}{_with_point(self.digits, mark)}e{self.exponent}")

    def uncertainty(self, mark: str) -> float:
        """Return the absolute uncertainty that the cell states; NaN if it states none."""
        if not self.sigma_digits:
            return np.nan
        exponent = self.sigma_exponent - (
            self.decimals(mark) if self.sigma_form == "last digits" else 0
        )
        size = float(f"{_with_point(self.sigma_digits, mark)}e{exponent}")
        return size * abs(self.value(mark)) / 100 if self.sigma_form == "percent" else size

    def decimals(self, mark: str) -> int:
        """Return the number of digits after the decimal mark."""
        return len(_with_point(self.digits, mark).partition(".")[2])

    @property
    def evident_mark(self) -> str | None:
        """The decimal mark that the digits prove; None if they prove none, as with 1,234."""
        marks = re.findall("[.,]", self.digits)
        if not marks:
            return None
        if _GROUPED[marks[-1]].fullmatch(self.digits) and not self.exponent:
            return _OTHER_MARK[marks[-1]] if len(marks) > 1 else None
        return str(marks[-1])


def read_number(text: str) -> Number | None:
    """Return the pieces of a cell that holds one number; None if it holds anything else."""
    if len(text) > _MAX_NUMBER_LENGTH:
        return None
    has_footnote = False
    if not text.replace("±", "").isascii() or re.search(r"[+*$\\]", text):
        has_footnote = bool(re.search("[ᵃᵇᶜᵈᵉᶠᵍʰ†‡§]", text))
        text = plain_text(re.sub(r"(?<=\d)·(?=\d)(?!10[-−^⁻⁰¹²³⁴-⁹])", ".", text))
    cell = _CELL.fullmatch(text.removeprefix("'"))
    if not cell or (cell["open"] and not cell["sigma"]):
        return None
    if re.match(" ?[*xX]", cell["sigma_exponent"] or "") and not cell["exponent"]:
        return None  # in 1.2 ± 0.1×10³ the power may or may not be of both numbers
    unit = None
    if rest := cell["rest"]:
        if _FOOTNOTE.fullmatch(rest):
            has_footnote = True
        elif not re.match(r" ?(?:[^\W\d]|[°%])", rest) or not (unit := read_unit(rest)):
            return None
    own, shared = _exponent(cell["exponent"]), _exponent(cell["shared_exponent"])
    sigma_digits, sigma_exponent = cell["sigma"] or "", _exponent(cell["sigma_exponent"])
    sigma_form = "percent" if cell["percent"] else "absolute"
    if cell["concise"]:
        sigma_digits, sigma_exponent = cell["concise"], own
        sigma_form = "last digits" if sigma_digits.isdigit() else "absolute"
    sigma_exponent += 0 if cell["percent"] else shared
    return Number(
        cell["sign"] or "",
        cell["digits"],
        own + shared,
        sigma_digits,
        sigma_exponent,
        sigma_form,
        unit,
        has_footnote,
    )


def _exponent(text: str | None) -> int:
    return int(re.sub(r"^ ?[*xX] ?10|[^-\d]", "", text)) if text else 0


def _with_point(digits: str, mark: str) -> str:
    """Return the digits ungrouped and with a decimal point: '1.234,5' → '1234.5'."""
    whole, _, fraction = digits.replace(" ", "").replace("'", "").partition(mark)
    other = _OTHER_MARK[mark]
    if other in whole and not _GROUPED[other].fullmatch(whole):
        raise ValueError(digits)
    return f"{whole.replace(other, '')}.{fraction}"


def lengths_left(texts: Cells, *alphabets: str) -> list[NDArray[np.int_]]:
    """Strip the characters of each alphabet in turn from the start of every cell.

    Return the cells' lengths after each step. This tests the form of many cells at once, where a
    regular expression would take them one by one.
    """
    rest: np.ndarray = texts
    if 0 < (longest := np.strings.str_len(texts).max(initial=0)) <= _MAX_BYTES_LENGTH:
        with suppress(UnicodeEncodeError):
            rest = texts.astype(f"S{longest}")  # bytes are cut five times as fast
    lengths = []
    for alphabet in alphabets:
        rest = np.strings.lstrip(rest, np.array(alphabet, rest.dtype.char))
        lengths.append(np.strings.str_len(rest))
    return lengths


def plain_values(texts: Cells, mark: str) -> Array:
    """Return the values of the cells that are bare numbers, and NaN for the others."""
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
    """Return the values with either mark taken as decimal, and NaN for the other cells.

    They serve to judge what a column may be, and never enter the table.
    """
    return np.array(
        [_float_or_nan(text.replace(",", ".").replace("−", "-")) for text in texts.tolist()]
    )


def _float_or_nan(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan
