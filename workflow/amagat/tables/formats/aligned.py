"""Text whose cells are separated by blanks.

A heading or a cell may hold blanks itself. So the lines of numbers are split first, and show where
the columns stand and how many there are. The lines of words are then split to match.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from amagat.tables.formats.sheet import ANY_DIGIT, Sort, sort_of
from amagat.tables.text.headings import read_heading
from amagat.tables.text.units import plain_text, read_unit

Span = tuple[int, int]  # the start and the end of a cell in its line

_WORD = r"(?:\S|(?<=\d)[\xa0\u2009\u202f](?=\d))+"  # a thin space between digits splits no word
# A cell of a line of numbers: quoted text, a comment, or a word with any ± 0.1, (5) or × 10³.
_TOKEN = re.compile(
    rf'"[^"]+"|#\s.*|{_WORD}'
    r"(?: +(?:±|\+/-) *\S+|(?:(?<=±)|(?<=\+/-)) +\S+| \(\d+\)| [x×] ?\d\d\S+)*"
)
_PIECE = re.compile(r'"[^"]+"|\S+(?: (?!")\S+)*')  # words that single blanks join
# A word in which blanks may stand inside quotes or brackets.
_BRACKETED_WORD = re.compile(r'"[^"]+"|(?:\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)|\S)+')
_NUMERIC = re.compile(r'"?[-+−–(]?[.,]?\d')
_NUMBERS_THEN_WORDS = re.compile(r"\s*((?:[-+−]?[.,]?\d[\d.,eEdD+-]*\s+){2,})([^\W\d].*?)\s*")
_TITLE = re.compile(r"\s*(?i:table|tab\.|tabelle|tableau|tabla) +(?:[A-Z]?\d+|[IVXL]+)\b")
_PROSE = ("in", "of", "for", "from", "the", "and", "with")  # words that head no column
# Bounds on the search for a header, which keep a long file of prose quick to refuse: the lines that
# are tried, the characters of each, and the words of one heading.
_MAX_TEXT_LINES = 200
_MAX_HEADER_LENGTH = 2000
_MAX_HEADING_WORDS = 6


def split_aligned(lines: list[str], comments: set[int]) -> tuple[Iterator[list[str]], bool]:
    """Return the cells of each line, and whether the rows are ragged.

    They are ragged if they differ in length and do not line up, so that nothing shows which cell a
    short row lacks.
    """
    lines = [line.expandtabs() for line in lines]
    index: dict[str, int] = {}  # lines that differ only in their digits are split once
    codes = [index.setdefault(line.translate(ANY_DIGIT), len(index)) for line in lines]
    shapes = list(index)
    tokens = _with_digit_groups(shapes, _with_free_text(shapes, list(map(_data_tokens, shapes))))
    in_use = {code for number, code in enumerate(codes, 1) if number not in comments}
    data = [tokens[code] for code in sorted(in_use) if tokens[code]]
    counts = set(map(len, data))
    texts = dict.fromkeys(line for line, code in zip(lines, codes, strict=True) if not tokens[code])
    columns = _column_spans(data, [line for line in list(texts)[:_MAX_TEXT_LINES] if line.strip()])
    widths = {len(columns)} if columns else counts
    shorter_header = 0
    if all(_NUMBERS_THEN_WORDS.fullmatch(shapes[code]) for code in in_use if tokens[code]):
        shorter_header = min(widths, default=1) - 1  # a last column of words may have no heading
    placed = [_placed_in_columns(spans, columns) if columns else spans for spans in tokens]

    def rows() -> Iterator[list[str]]:
        for line, code in zip(lines, codes, strict=True):
            spans = placed[code] or _text_spans(line, columns, widths, shorter_header)
            cells = [line[start:end] for start, end in spans]
            yield [cell.strip('"') for cell in cells] if '"' in line else cells

    return rows(), not columns and len(counts) > 1


def _data_tokens(line: str) -> list[Span]:
    """Return the cells of a line of numbers; none if it is a line of words."""
    is_spaced = "  " in line.strip()
    spans: list[Span] = []
    numeric: list[bool] = []
    for token in _TOKEN.finditer(line):
        text = token[0]
        is_number = bool(_NUMERIC.match(text)) or (text != "=" and sort_of(text) <= Sort.MISSING)
        # After a single blank, a unit belongs to its number, and a word to the words before.
        if spans and token.start() - spans[-1][1] == 1 and not text.startswith('"'):
            if numeric[-1]:
                joins = not is_number and len(text) > 1 and bool(read_unit(plain_text(text)))
                joins = joins or text == "K"
            else:
                joins = is_spaced or not is_number
            if joins:
                spans[-1] = (spans[-1][0], token.end())
                continue
        spans.append(token.span())
        numeric.append(is_number)
    numbers = sum(sort_of(line[start:end].strip('"')) == Sort.NUMBER for start, end in spans)
    is_data = numbers > 0 and (all(numeric) or sum(numeric) >= max(2, len(spans) / 2))
    return spans if is_data and (is_spaced or "=" not in line) else []


def _with_free_text(lines: list[str], tokens: list[list[Span]]) -> list[list[Span]]:
    """Return the spans with all that follows the numbers as one cell: 'Kell et al. (1989) 001'.

    They are unchanged if those words are units, or are several columns of the table.
    """
    matches = [_NUMBERS_THEN_WORDS.fullmatch(line) for line in lines]
    counts = Counter(len(match[1].split()) for match in matches if match)
    if not counts:
        return tokens
    count = counts.most_common(1)[0][0]
    matches = [match if match and len(match[1].split()) == count else None for match in matches]
    tails = [match[2] for match in matches if match]
    widths = {len(spans) for spans, match in zip(tokens, matches, strict=True) if match}
    is_tabular = all(
        re.search(r"\s[-+]?\d*[.,]\d|^[^\W\d]\S*\s+-?\d+\s+-?\d", tail) for tail in tails
    )
    if is_tabular or widths == {count + 1} or all(read_unit(tail.split()[0]) for tail in tails):
        return tokens
    text_lines = [
        line
        for line, spans, match in zip(lines, tokens, matches, strict=True)
        if not (spans or match)
    ]
    for line in text_lines[:_MAX_TEXT_LINES]:
        split = _heading_spans(line, _words(line))
        if len(split) > count + 1 and _count_known(line, split) > 1:
            last = read_heading(line[slice(*split[-1])])
            if last.role != "label" or len(split) == max(widths):
                return tokens  # the header has more columns there
    return [
        [*(word.span() for word in re.finditer(r"\S+", line[: match.end(1)])), match.span(2)]
        if match
        else spans
        for line, spans, match in zip(lines, tokens, matches, strict=True)
    ]


def _words(line: str) -> list[Span]:
    return [word.span() for word in _BRACKETED_WORD.finditer(line[:_MAX_HEADER_LENGTH])]


def _with_digit_groups(lines: list[str], tokens: list[list[Span]]) -> list[list[Span]]:
    """Join the digit groups of 1 500 and 0.998 12, if each column then has one heading."""
    joined: list[list[Span]] = []
    for line, spans in zip(lines, tokens, strict=True):
        cells: list[Span] = []
        for start, end in spans:
            is_next = cells and start - cells[-1][1] == 1 and line[start].isdigit()
            if (
                is_next
                and "  " in line.strip()
                and sort_of(line[cells[-1][0] : end]) == Sort.NUMBER
            ):
                start = cells.pop()[0]
            cells.append((start, end))
        joined.append(cells)
    if joined == tokens:
        return tokens
    width = max(map(len, joined))
    text_lines = [line for line, spans in zip(lines, tokens, strict=True) if not spans]
    for line in text_lines[:_MAX_TEXT_LINES]:
        pieces = [piece.span() for piece in _PIECE.finditer(line)]
        if len(pieces) == width < max(map(len, tokens)) and _count_known(line, pieces) > 1:
            return joined
    return tokens


def _column_spans(data: list[list[Span]], texts: list[str]) -> list[Span]:
    """Return the span of each column; none unless the cells of `data` line up.

    A header among `texts` may add columns that have no cells.
    """
    columns: list[Span] = []
    for start, end in sorted({span for spans in data for span in spans}):
        if columns and start < columns[-1][1]:
            columns[-1] = (columns[-1][0], max(end, columns[-1][1]))
        else:
            columns.append((start, end))
    if not columns or any(
        a == b for spans in data for a, b in pairwise(_nearest(span, columns) for span in spans)
    ):
        return []
    widest = max(map(len, data), default=0)
    for line in texts:
        pieces = [piece.span() for piece in _PIECE.finditer(line)]
        if len(pieces) >= len(columns) and _count_known(line, pieces) > 1:
            empty = [
                span for span in pieces if _overlap(span, columns[_nearest(span, columns)]) <= 0
            ]
            if len(columns) + len(empty) == len(pieces):  # headings over columns with no cells
                return sorted(columns + empty)
            widest = max(widest, len(pieces))
    return columns if widest >= len(columns) else []


def _overlap(a: Span, b: Span) -> int:
    """Return the number of characters that two spans share; negative if they lie apart."""
    return min(a[1], b[1]) - max(a[0], b[0])


def _nearest(span: Span, columns: list[Span]) -> int:
    return max(range(len(columns)), key=lambda index: _overlap(span, columns[index]))


def _placed_in_columns(spans: list[Span], columns: list[Span]) -> list[Span]:
    """Return a span for each column, with (0, 0) where the line has no cell."""
    if not spans or len(spans) == len(columns):
        return spans
    cells: dict[int, Span] = {}
    for span in spans:
        column = _nearest(span, columns)
        cells[column] = (cells.get(column, span)[0], span[1])
    return [cells.get(column, (0, 0)) for column in range(len(columns))]


def _text_spans(line: str, columns: list[Span], widths: set[int], shorter: int) -> list[Span]:
    """Return the cells of a line of words, which may be a header.

    Names and units hold blanks too, so several splits are tried. The best has one of `widths`, the
    numbers of cells in the rows of data. A header may have only `shorter` cells, if the last column
    is free text without a heading.
    """
    pieces = [piece.span() for piece in _PIECE.finditer(line)]
    if len(pieces) == 1 and (first := re.match(r"\s*([pPTt]) ?=", line)):  # captions side by side
        starts = [found.start() for found in re.finditer(rf"(?<!\S){first[1]} ?=", line)]
        pieces = list(pairwise([*starts, len(line)]))
    if not pieces or len(pieces) in widths - {1} or (len(pieces) == 1 and _TITLE.match(line)):
        return pieces
    words = _words(line)
    splits = [] if re.search(r"= ?[-+−(]?\d", line) else [_heading_spans(line, words), words]
    splits = [
        split for split in splits if _count_known(line, split) >= min(2, max(widths, default=2))
    ]
    splits = [
        split for split in splits if not any(line[a:b].split()[0] in _PROSE for a, b in split)
    ]
    for split in splits:
        if len(split) in widths:
            return split
    if len(phrases := _phrases(line, words)) in widths - {0, 1}:
        return phrases
    placed = _placed_in_columns(pieces, columns) if columns else pieces
    is_crowded = sum(end > 0 for _, end in placed) < shorter
    if splits and (len(pieces) == 1 or (is_crowded and len(splits[0]) == shorter)):
        return splits[0]
    return placed


def _heading_spans(line: str, words: list[Span]) -> list[Span]:
    """Join each word to those that complete its heading, such as its unit, and return the spans."""
    spans: list[Span] = []
    for start, end in words:
        word = line[start:end]
        before = line[spans[-1][0] : spans[-1][1]] if spans else ""
        is_unit = word[0] in "([/" and before[:1] not in "([/"
        is_tail = sort_of(f"{before} {word}") == Sort.MEASURE or before.endswith("/")
        if before and (is_unit or is_tail or read_heading(f"{before} {word}").is_named):
            spans[-1] = (spans[-1][0], end)
        else:
            spans.append((start, end))
    merged: list[Span] = []
    for start, end in spans:  # the first words of names such as 'Molar volume (L/mol)'
        before = line[merged[-1][0] : merged[-1][1]] if merged else ""
        is_unknown = before and read_heading(before).role == "other"
        if is_unknown and read_heading(f"{before} {line[start:end]}").is_named:
            merged[-1] = (merged[-1][0], end)
        else:
            merged.append((start, end))
    return merged


def _phrases(line: str, words: list[Span]) -> list[Span]:
    """Split into longer headings, like 'Speed of sound in m/s'; none if one is unknown."""
    spans = []
    while words:
        lengths = range(min(_MAX_HEADING_WORDS, len(words)), 0, -1)
        longest = ((n, (words[0][0], words[n - 1][1])) for n in lengths)
        found = next((one for one in longest if read_heading(line[slice(*one[1])]).is_named), None)
        if not found:
            return []
        spans.append(found[1])
        words = words[found[0] :]
    return spans


def _count_known(line: str, spans: list[Span]) -> int:
    """Return how many of the spans are known headings, or values with a unit."""
    cells = [line[start:end].strip('"') for start, end in spans]
    headings = list(map(read_heading, cells))
    # In a title, the name of a gas is no heading.
    unknown_roles = (
        ("other",) if any(heading.unit for heading in headings) else ("other", "composition")
    )
    known = sum(heading.role not in unknown_roles for heading in headings)
    return known + sum(sort_of(cell) == Sort.MEASURE for cell in cells)
