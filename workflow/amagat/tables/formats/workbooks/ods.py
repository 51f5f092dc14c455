"""ods, the format of LibreOffice."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from amagat.tables.formats.workbooks.archive import Archive, attributes_of, tag_of
from amagat.tables.formats.workbooks.worksheet import Run, Worksheet, number_text, rich_text

_RAISED = re.compile(r"super|\+?0*[1-9]")  # a position of text, in words or in per cent
_NUMBERS = ("float", "percentage", "currency")
_ERROR = re.compile(r"#[^\s\d]+(?:/0!)?|Err:\d+")
_SHOWN = "visible"


class Ods:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._raised_styles: set[str] = set()
        self._hidden_styles: set[str] = set()
        self._sheets: dict[str, Worksheet] = {}
        self._filled = self._width = self._earlier_rows = 0
        self.visible: list[str] = []
        sheet, row, column = Worksheet(""), 0, 0
        tags = ("style", "table-column", "table-row", "table")
        for element in archive.elements("content.xml", *tags):
            stated = attributes_of(element)
            count = int(
                stated.get("number-rows-repeated", stated.get("number-columns-repeated", 1))
            )
            is_hidden = stated.get("visibility", _SHOWN) != _SHOWN
            match tag_of(element):
                case "style":
                    self._read_style(stated.get("name", ""), element)
                case "table-column":
                    sheet.hidden_columns += [range(column, column + count)] * is_hidden
                    column += count
                case "table-row":
                    sheet.hidden_rows += [range(row, row + count)] * is_hidden
                    self._read_row(element, range(row, row + count), sheet)
                    row += count
                case "table":
                    sheet.name = stated.get("name", "")
                    self._sheets[sheet.name] = sheet
                    if stated.get("style-name") not in self._hidden_styles:
                        self.visible.append(sheet.name)
                    self._earlier_rows += len(sheet.rows)
                    sheet, row, column = Worksheet(""), 0, 0
        self.names = list(self._sheets)

    def worksheet(self, name: str) -> Worksheet:
        return self._sheets[name]

    def _read_style(self, name: str, style: Element) -> None:
        for stated in map(attributes_of, style):
            if _RAISED.match(stated.get("text-position", "")):
                self._raised_styles.add(name)
            if stated.get("display") == "false":
                self._hidden_styles.add(name)

    def _read_row(self, element: Element, rows: range, sheet: Worksheet) -> None:
        end = 0
        for cell in element:
            stated = attributes_of(cell)
            columns = range(end, end := end + int(stated.get("number-columns-repeated", 1)))
            height, width = (int(stated.get(f"number-{x}-spanned", 1)) for x in ("rows", "columns"))
            if height * width > 1:
                sheet.merged.append(
                    (range(rows[0], rows[0] + height), range(columns[0], columns[0] + width))
                )
            text = self._text(cell, stated)
            is_formula = "formula" in stated
            is_unsaved = is_formula and not text and cell.find("{*}p") is None
            if not text and not is_unsaved:
                continue
            self._filled, self._width = self._filled + 1, max(self._width, end)
            self._archive.check_spread(self._earlier_rows + rows.stop, self._width, self._filled)
            is_error = stated.get("value-type") == "error" or (
                is_formula and _ERROR.fullmatch(text)
            )
            for row, column in ((row, column) for row in rows for column in columns):
                if is_error:
                    sheet.put_error(row, column, text)
                elif is_unsaved:
                    sheet.put_unsaved(row, column)
                else:
                    sheet.put(row, column, text)

    def _text(self, cell: Element, stated: dict[str, str]) -> str:
        kind, paragraphs = stated.get("value-type"), cell.findall("{*}p")
        # An error may be stored as the number 0, and shown as what it is.
        if (
            kind in _NUMBERS
            and "value" in stated
            and not _ERROR.fullmatch(cell.findtext("{*}p", ""))
        ):
            return number_text(float(stated["value"]), kind == "percentage")
        if kind in ("date", "time"):  # its text may look like a number
            return stated.get(f"{kind}-value", kind)
        lines = (rich_text(self._runs(paragraph, False)) for paragraph in paragraphs)
        return "\n".join(lines) or stated.get("string-value", "")

    def _runs(self, element: Element, is_raised: bool) -> Iterator[Run]:
        is_raised = is_raised or attributes_of(element).get("style-name") in self._raised_styles
        is_space = tag_of(element) in ("s", "tab", "line-break")
        yield Run(" " if is_space else element.text or "", is_raised)
        for child in element:
            yield from self._runs(child, is_raised)
            yield Run(child.tail or "", is_raised)
