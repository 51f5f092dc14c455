"""LaTeX tables, and the numbers and units of the siunitx package, as plain text."""

import re
from collections.abc import Container, Iterator

from amagat.tables.formats.sheet import Sort, sort_of
from amagat.tables.log import Log

_GROUP = r"\s*\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"  # an argument, nested up to three deep
_OPTIONS = r"(?:\[[^\]]*\])?"
_SIUNITX = re.compile(
    rf"\\(?:SI|qty){_OPTIONS}{_GROUP}{_GROUP}|\\(?:num|tablenum){_OPTIONS}{_GROUP}"
    rf"|\\(?:si|unit){_OPTIONS}{_GROUP}"
)
_PREFIXES = {"micro": "μ", "milli": "m", "centi": "c", "deci": "d", "hecto": "h", "kilo": "k"}
_PREFIXES |= {"mega": "M", "giga": "G"}
# Any other macro, such as \bar or \MPa, is its own symbol.
_SYMBOLS = {
    macro: symbol
    for symbol, macros in {
        "K": "kelvin",
        "°C": "degreeCelsius celsius",
        "Pa": "pascal",
        "atm": "atmosphere",
        "m": "metre meter",
        "L": "litre liter",
        "g": "gram",
        "kg": "kilogram",
        "mol": "mole",
        "s": "second",
        "J": "joule",
        "N": "newton",
        "cal": "calorie",
        "%": "percent",
    }.items()
    for macro in macros.split()
}
_POWERS_BEFORE, _POWERS_AFTER = {"square": "2", "cubic": "3"}, {"squared": "2", "cubed": "3"}
_UNIT_MACRO = re.compile(r"\\([A-Za-z]+)(?:\{([-\d]+)\})?")

# Commands that only draw or arrange the table.
_LAYOUT = re.compile(
    rf"\\(?:begin\{{\w+\*?\}}(?:{_OPTIONS}{_GROUP})*{_OPTIONS}"
    rf"|(?:end|label|sisetup|cline|cmidrule{_OPTIONS}(?:\(\w*\))?|[hv]?phantom|rowcolor){_GROUP}"
    rf"|(?:hline|(?:top|mid|bottom)rule|addlinespace|centering|small|footnotesize)\b{_OPTIONS}"
    rf"|caption{_OPTIONS})"
)
_FOOTNOTE = re.compile(rf"\\(?:tnote|footnote|tablefootnote){_GROUP}|\\footnotemark{_OPTIONS}")
_MULTICOLUMN = re.compile(rf"\\multicolumn\{{(\d\d?)\}}{_GROUP}")
_MULTIROW = re.compile(rf"\\multirow{_OPTIONS}\{{(\d+)\}}(?:\*|\{{[^{{}}]*\}}){_GROUP}")
_ROW_END = re.compile(rf"\\\\\*?{_OPTIONS}|\\tabularnewline")
_HIDDEN_EXPONENT = re.compile(r"(?:omit|drop)-exponent(?! *= *false)")


def without_siunitx(lines: list[str], log: Log) -> list[str]:
    """Replace the macros of siunitx by plain numbers and units, in place, and return the lines."""
    for number, line in enumerate(lines, 1):
        if "\\" in line or "-exponent" in line:
            if _HIDDEN_EXPONENT.search(line):
                raise log.error(
                    "hidden-exponent",
                    "the table is set to drop the exponents of its cells, so its headings are not "
                    "those of the numbers as written. Remove that option, and the power of ten "
                    "from the headings.",
                    number,
                )
            lines[number - 1] = _SIUNITX.sub(_plain_siunitx, line)
    return lines


def _plain_siunitx(match: re.Match[str]) -> str:
    number, unit = match[1] or match[3] or "", _plain_unit(match[2] or match[4] or "")
    number = re.sub(r"^e", "1e", number.strip())
    return f"{number} {unit}" if number and unit else number or unit


def _plain_unit(text: str) -> str:
    r"""Translate a unit: \kilo\gram\per\cubic\metre → kg m^-3. The form kg.m^{-3} is kept."""
    if _UNIT_MACRO.sub("", text).strip():
        return text.replace("~", " ")
    factors: list[tuple[str, int]] = []
    prefix, power = "", 1
    for macro, argument in _UNIT_MACRO.findall(text):
        if macro in _PREFIXES:
            prefix = _PREFIXES[macro]
        elif macro == "per":
            power = -power
        elif macro in (*_POWERS_BEFORE, "raiseto"):
            power *= int(_POWERS_BEFORE.get(macro, argument or "1"))
        elif factors and macro in (*_POWERS_AFTER, "tothe"):
            symbol, earlier = factors.pop()
            factors.append((symbol, earlier * int(_POWERS_AFTER.get(macro, argument or "1"))))
        else:
            factors.append((prefix + _SYMBOLS.get(macro, macro), power))
            prefix, power = "", 1
    return " ".join(symbol if n == 1 else f"{symbol}^{n}" for symbol, n in factors)


def latex_cells(row: str) -> list[str]:
    """Return the cells of a row. One that spans several columns stands in the first of them."""
    cells = []
    for cell in re.split(r"(?<!\\)&", _FOOTNOTE.sub("†", _LAYOUT.sub("", _ROW_END.sub("", row)))):
        span = _MULTICOLUMN.search(cell)
        text = _MULTICOLUMN.sub("", cell).replace("~", " ").replace(r"\&", "&").strip()
        text = whole[1] if (whole := re.fullmatch(_GROUP, text)) else text
        cells += [text, *[""] * (int(span[1]) - 1 if span else 0)]
    return cells


def latex_rows(lines: list[str], comments: Container[int]) -> Iterator[tuple[int, list[str]]]:
    r"""Yield the first line and the cells of each row.

    A \multirow cell is repeated in each of its rows, if they are rows of numbers.
    """
    below: dict[int, list[str]] = {}
    for number, cells in _written_rows(lines, comments):
        has_numbers = Sort.NUMBER in map(sort_of, cells)
        for column, cell in enumerate(cells):
            if merged := _MULTIROW.fullmatch(cell):
                cells[column] = merged[2]
                below[column] = [merged[2]] * (min(int(merged[1]), len(lines)) - 1) * has_numbers
            elif below.get(column):
                held = below[column].pop()
                cells[column] = cell or held
        yield number, cells


def _written_rows(lines: list[str], comments: Container[int]) -> Iterator[tuple[int, list[str]]]:
    """Yield the first line and the cells of each row, which in a tabular may take several lines."""
    row, first, is_within = "", 0, False
    for number, line in enumerate(lines, 1):
        if is_within and number in comments:
            continue
        if environment := re.search(r"\\(begin|end)\{(?:tabular|longtable|tblr)", line):
            is_within = environment[1] == "begin"
        line = re.sub(r"(?<!\\)%.*" if is_within else r"(?<=\\\\)\s*%.*", "", line)
        if not row.strip():
            first = number
        *ended, row = _ROW_END.split(row + " " + _LAYOUT.sub("", line))
        if not is_within and (row.strip() or not ended):
            ended, row = [*ended, row], ""
        for text in ended:
            yield first, latex_cells(text)
            first = number
    if row.strip():
        yield first, latex_cells(row)
