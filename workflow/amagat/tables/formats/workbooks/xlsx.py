"""xlsx, the format of Excel since 2007.

python-calamine, which is quick, gives the values and the merged cells. The XML is parsed only for
what it omits: errors, unsaved formulas, superscripts, per cent, and hidden rows and columns.
"""

import io
import re
from collections.abc import Iterator
from functools import cached_property
from xml.etree.ElementTree import Element

from amagat.tables.formats.limits import MAX_BYTES, check_extent
from amagat.tables.formats.workbooks.archive import Archive, attributes_of, tag_of
from amagat.tables.formats.workbooks.worksheet import (
    Place,
    Run,
    Worksheet,
    is_percent,
    number_text,
    rich_text,
)

_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}  # the number formats that no file spells out
_FILLED_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
# Signs of an error, something hidden, a superscript or a formula. A sheet with none of them need
# not be parsed a second time.
_MARKUP = re.compile(rb"""t=["']e["']|hidden=["'][1t]|superscript|[<:]f[ />]""")
_TRUE = ("1", "true")
# An address is cut to this length, which is far past every limit of size, to bound the arithmetic.
_MAX_ROW_DIGITS, _MAX_COLUMN_LETTERS = 12, 8


class Xlsx:
    def __init__(self, raw: bytes, archive: Archive) -> None:
        self._archive = archive
        self._has_markup = {name: self._survey(name) for name in archive.names}
        import python_calamine as calamine

        self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(raw))
        self.names: list[str] = self._book.sheet_names
        self.visible = [
            sheet.name
            for sheet in self._book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
            and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]

    def worksheet(self, name: str) -> Worksheet:
        stored = self._book.get_sheet_by_name(name)
        if stored.end:
            check_extent(self._archive.log.source, stored.end[0] + 1, stored.end[1] + 1)
        rows = [
            [number_text(value) if isinstance(value, float) else str(value) for value in row]
            for row in stored.to_python(skip_empty_area=False)
        ]
        sheet, member = Worksheet(name, rows), self._members[name]
        sheet.merged = [
            (range(top, bottom + 1), range(left, right + 1))
            for (top, left), (bottom, right) in stored.merged_cell_ranges or ()
        ]
        if self._has_markup.get(member) or self._percent_styles or self._raised_texts:
            self._read_markup(member, sheet)
        return sheet

    def _survey(self, member: str) -> bool:
        """Return whether a member has markup to parse, and refuse one that would fill the memory.

        This must come first, since python-calamine allocates the whole area that the cells span.
        """
        rows = columns = filled = shared = 0
        has_markup = False
        for block in self._archive.blocks(member):
            has_markup = has_markup or bool(_MARKUP.search(block))
            shared += block.count(b't="s"')
            if cells := _FILLED_CELL.findall(block):
                filled += len(cells)
                rows = max(rows, max(int(row[:_MAX_ROW_DIGITS]) for _, row in cells))
                letters = {letters.decode() for letters, _ in cells}
                columns = max(columns, *map(_column_number, letters))
        self._archive.check_spread(rows, columns, filled)
        if shared and shared * self._longest_text > 2 * MAX_BYTES:
            raise self._archive.too_large("its cells repeat a very long text")
        return has_markup

    @cached_property
    def _longest_text(self) -> int:
        """The length in bytes of the longest shared text, which many cells may repeat."""
        blocks = self._archive.blocks("xl/sharedStrings.xml")
        longest = carried = 0
        for block in blocks:
            first, *others = map(len, block.split(b"si>"))
            longest = max(longest, carried + first, *others)
            carried = others[-1] if others else carried + first
        return longest

    @cached_property
    def _members(self) -> dict[str, str]:
        """The member of the archive that holds each sheet, by the sheet's name."""
        links = self._archive.elements("xl/_rels/workbook.xml.rels", "Relationship")
        targets = {link.get("Id"): link.get("Target", "").lower().lstrip("/") for link in links}
        sheets = map(attributes_of, self._archive.elements("xl/workbook.xml", "sheet"))
        return {one["name"]: "xl/" + targets[one["id"]].removeprefix("xl/") for one in sheets}

    @cached_property
    def _percent_styles(self) -> set[str]:
        """The numbers of the cell styles that show per cent."""
        formats, styles = dict(_BUILT_IN_PERCENT), []
        for group in self._archive.elements("xl/styles.xml", "numFmts", "cellXfs"):
            if tag_of(group) == "numFmts":
                formats |= {one.get("numFmtId", ""): one.get("formatCode", "") for one in group}
            else:
                styles = [one.get("numFmtId", "") for one in group]
        return {str(n) for n, key in enumerate(styles) if is_percent(formats.get(key, ""))}

    @cached_property
    def _raised_texts(self) -> dict[str, str]:
        """The shared texts that have a superscript, by their number."""
        if not self._has_markup.get("xl/sharedstrings.xml"):
            return {}
        texts = map(_raised_text, self._archive.elements("xl/sharedStrings.xml", "si"))
        return {str(number): text for number, text in enumerate(texts) if text}

    def _read_markup(self, member: str, sheet: Worksheet) -> None:
        """Correct the cells that are errors, unsaved formulas, per cent or have superscripts."""
        zeros: list[Place] = []
        is_calculated = False
        for (row, column), cell in self._cells(member, sheet):
            parts = {tag_of(part): part for part in cell}
            kind, value = cell.get("t", "n"), parts["v"].text if "v" in parts else None
            if "f" in parts and value == "0":
                zeros.append((row, column))
            elif "f" in parts and not value and (kind != "str" or "v" not in parts):
                sheet.put_unsaved(row, column)
            elif "f" in parts:
                is_calculated = True
            if kind == "e" and value:
                sheet.put_error(row, column, value)
            elif kind == "s" and value in self._raised_texts:
                sheet.put(row, column, self._raised_texts[value])
            elif "is" in parts and (text := _raised_text(parts["is"])):
                sheet.put(row, column, text)
            elif kind == "n" and value and cell.get("s", "0") in self._percent_styles:
                sheet.put(row, column, number_text(float(value), True))
        # Some libraries store 0 for every formula, and ask that all be calculated on opening.
        settings = self._archive.elements("xl/workbook.xml", "calcPr")
        if not is_calculated and any(one.get("fullCalcOnLoad") in _TRUE for one in settings):
            for place in zeros:
                sheet.put_unsaved(*place)

    def _cells(self, member: str, sheet: Worksheet) -> Iterator[tuple[Place, Element]]:
        """Yield each cell with its place, and record the hidden rows and columns in `sheet`.

        A row or a cell that states no place follows the one before.
        """
        row = -1
        for element in self._archive.elements(member, "row", "col"):
            is_hidden = element.get("hidden") in _TRUE
            if tag_of(element) == "col":
                span = range(int(element.attrib["min"]) - 1, int(element.attrib["max"]))
                sheet.hidden_columns += [span] * is_hidden
            else:
                row, column = int(element.get("r", row + 2)) - 1, -1
                sheet.hidden_rows += [range(row, row + 1)] * is_hidden
                for cell in element:
                    column = _place(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                    if len(cell):
                        check_extent(self._archive.log.source, row + 1, column + 1)
                        yield (row, column), cell


def _raised_text(item: Element) -> str:
    """Return the text of a string that has a superscript; empty for any other."""
    runs = [
        Run(run.findtext("{*}t", ""), run.find(".//{*}vertAlign[@val='superscript']") is not None)
        for run in item.findall("{*}r")
    ]
    first = Run(item.findtext("{*}t", ""), False)
    return rich_text([first, *runs]) if any(run.is_raised for run in runs) else ""


def _place(address: str) -> Place:
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]) - 1, _column_number(letters.strip("$")) - 1


def _column_number(letters: str) -> int:
    """Return a column's number from 1: A → 1, AA → 27."""
    backwards = letters.upper()[:_MAX_COLUMN_LETTERS][::-1]
    return sum((ord(char) - ord("A") + 1) * 26**n for n, char in enumerate(backwards))
