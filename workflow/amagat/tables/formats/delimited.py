"""Text files: finding the separator, and splitting CSV, TSV and Markdown into cells.

Text that is aligned with blanks goes on to `aligned`, and LaTeX to `latex`.
"""

import csv
import re
from array import array
from collections.abc import Iterator

from amagat.tables.formats.aligned import split_aligned
from amagat.tables.formats.latex import latex_cells, latex_rows, without_siunitx
from amagat.tables.formats.limits import MAX_LINE_LENGTH, MAX_ROWS, check_size
from amagat.tables.formats.sheet import Sheet, Sort, sort_of
from amagat.tables.log import Log

_SPACES = " "
_SEPARATORS = ("\t", ";", "|", "&", ",", _SPACES)  # the earlier wins a tie
# A comment sign, but not the # of a spreadsheet's error such as #REF!.
_COMMENT = re.compile(r"[ \t]*(?:#+(?![A-Z/0]+[!?]|N/A|NV\b)|%+|!|//)")
# The separator is judged from so many lines at the top, and as many spread over the file, each cut
# to this length. A larger sample would only be slower.
_SAMPLE_LINES = 100
_SAMPLE_LENGTH = 2000
# A separator gains for each cell that is a number, and loses for each that has digits but is none.
# The loss is the smaller, since dates and labels have digits too.
_NUMBER_SCORE, _BROKEN_PENALTY = 3, 2
# A tab, ;, | or & in more than this share of the lines wins over commas and blanks, if it reaches a
# share of their score: a lower one if it cuts all lines alike. Splitting at decimal commas inflates
# that score, while a stray sign in remarks must not win.
_COMMON_SHARE = 0.6
_EVEN_SCORE_SHARE, _UNEVEN_SCORE_SHARE = 0.4, 0.8
# A record that runs over several lines and beyond this many characters has a stray quote.
_MAX_QUOTED_LENGTH = 5000


def split_lines(text: str, source: str) -> list[str]:
    """Return the lines of a text with any kind of line end, unless they pass the limits of size."""
    text = re.sub("\r*\n|[\r\x85\u2028]", "\n", text) if re.search("[\r\x85\u2028]", text) else text
    check_size(source, text.count("\n"), MAX_ROWS, "rows")
    lines = text.split("\n")
    check_size(source, max(map(len, lines)), MAX_LINE_LENGTH, "characters in a line")
    return lines


def text_sheet(lines: list[str], decimal: str | None, log: Log) -> Sheet:
    """Return the cells of a text file. The comment signs in `lines` are blanked, in place."""
    comments = []
    for index, line in enumerate(lines):
        if line.lstrip()[:1] in "#%!/" and (sign := _COMMENT.match(line)):
            lines[index] = " " * sign.end() + line[sign.end() :]
            comments.append(index + 1)
    lines = without_siunitx(lines, log)
    sample = _sample(lines, set(comments))
    separator = _best_separator(sample, decimal)
    _add_row_heading(lines, separator)
    if separator == _SPACES:
        rows, ragged = split_aligned(lines, set(comments))
        sheet = Sheet.from_rows(log.source, rows)
        sheet.ragged = ragged
    elif separator == "&":
        numbered = list(latex_rows(lines, set(comments)))
        sheet = Sheet.from_rows(log.source, (row for _, row in numbered), [n for n, _ in numbered])
    else:
        if separator == "|":
            lines = [line.strip().removeprefix("|") for line in lines]
        elif separator == "\t" and _is_padded_with_tabs(sample):
            lines = [re.sub(r"\s*\t\s*", "\t", line.strip()) for line in lines]
        numbers = array("i")
        records = _records(lines, separator, set(comments), numbers, log)
        sheet = Sheet.from_rows(log.source, records, numbers)
    sheet.comments = comments
    return sheet


def _add_row_heading(lines: list[str], separator: str) -> None:
    """Add a heading for the row numbers that R writes, in quotes, under none."""
    if (
        len(lines) > 1
        and lines[0].startswith('"')
        and re.match(rf'"\d+"{re.escape(separator)}', lines[1])
    ):
        header, first = (next(csv.reader([line], delimiter=separator)) for line in lines[:2])
        if len(first) == len(header) + 1:
            lines[0] = f'"row"{separator}{lines[0]}'


def _sample(lines: list[str], comments: set[int]) -> list[str]:
    """Return the lines by which the separator is judged, without comments and empty ones."""
    step = len(lines) // _SAMPLE_LINES + 1
    chosen = sorted({*range(min(_SAMPLE_LINES, len(lines))), *range(0, len(lines), step)})
    return [lines[i][:_SAMPLE_LENGTH] for i in chosen if i + 1 not in comments and lines[i].strip()]


def _split_line(line: str, separator: str) -> list[str]:
    if separator == _SPACES:
        return re.sub(r" *(±|\+/-) *", r"\1", line).split()
    if separator == "&":
        return latex_cells(line)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _best_separator(sample: list[str], decimal: str | None) -> str:
    """Return the separator that leaves the most intact numbers and the fewest broken ones."""

    def score(separator: str) -> int:
        total = 0
        for line in sample:
            cells = [cell.strip() for cell in _split_line(line, separator)]
            with_digits = [sort_of(cell) for cell in cells if re.search(r"\d", cell)]
            numbers = sum(sort != Sort.TEXT for sort in with_digits)
            words = sum(sort_of(cell) == Sort.TEXT for cell in cells)
            if separator != _SPACES or numbers >= words:
                broken = len(with_digits) - numbers
                total += max(0, _NUMBER_SCORE * numbers - _BROKEN_PENALTY * broken)
        return total

    text = "\n".join(sample)
    scores = {
        separator: score(separator)
        for separator in _SEPARATORS
        if separator == _SPACES or (separator in text and (separator != decimal or '"' in text))
    }
    if "&" in scores and re.search(r"\\begin\{(?:tabular|longtable)", text):
        return "&"
    best = max(scores, key=scores.__getitem__)
    # Beside a separator that most lines have, commas and spaces are within the cells.
    for separator in (item for item in "\t;|&" if item in scores and best in (",", _SPACES)):
        count = sum(separator in line.strip() for line in sample)
        is_common = count > _COMMON_SHARE * len(sample)
        share = _EVEN_SCORE_SHARE if _is_even(sample, separator) else _UNEVEN_SCORE_SHARE
        if is_common and scores[separator] >= share * scores[best]:
            best = separator
    # Tabs between the numbers and spaces in the header: any blank separates.
    tabbed = [
        cell.strip() for line in sample if "\t" in line for cell in line.strip("\r ").split("\t")
    ]
    if best == "\t" and all(sort_of(cell) == Sort.NUMBER and " " not in cell for cell in tabbed):
        return _SPACES
    return best


def _is_even(sample: list[str], separator: str) -> bool:
    """Return whether all lines with the separator have as many cells, and no broken number."""
    rows = [_split_line(line, separator) for line in sample if separator in line.strip()]
    numeric = (cell.strip() for row in rows for cell in row if re.fullmatch(r"[-\d., ]+", cell))
    return len(set(map(len, rows))) == 1 and Sort.TEXT not in map(sort_of, numeric)


def _is_padded_with_tabs(sample: list[str]) -> bool:
    """Return whether runs of tabs line the columns up, and do not stand for empty cells."""
    rows = [[bool(cell.strip()) for cell in line.rstrip().split("\t")] for line in sample]
    rows = [row for row in rows if sum(row) > 1]
    return len({sum(row) for row in rows}) == 1 and len({len(row) for row in rows}) > 1


def _records(
    lines: list[str], separator: str, comments: set[int], numbers: "array[int]", log: Log
) -> Iterator[list[str]]:
    """Yield the cells of each record, and append the line that it starts on to `numbers`."""
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        numbers.append(number)
        if '"' not in line or separator == "|":
            yield line.split(separator)
            continue
        record = _split_line(line + "\n", separator)
        while record[-1].endswith("\n") and number not in comments:  # inside quotes
            following = next(numbered, (0, None))[1]
            if (
                following is None
                or len(line) > _MAX_QUOTED_LENGTH
                or _is_row(following, separator, len(record))
            ):
                raise log.error(
                    "open-quote", "a quotation mark is never closed. Close or remove it.", number
                )
            line += "\n" + following
            record = _split_line(line + "\n", separator)
        yield record


def _is_row(line: str, separator: str, width: int) -> bool:
    """Return whether a line inside quotes is a row of the table, which a stray quote swallows."""
    cells = line.partition('"')[0].split(separator)
    return (
        len(cells) >= width - ('"' not in line)
        and sum(sort_of(cell.strip()) == Sort.NUMBER for cell in cells) > 1
    )
