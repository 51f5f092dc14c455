"""ods, the format of LibreOffice.

python-calamine is not used here. Besides what it omits in every format, it gives no merged cells of
an ods file, and reads an error that is stored as the number 0 as that number. Finding these takes a
pass over every cell of the XML, which gives the values too.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from amagat.tables.formats.workbooks.archive import Archive, attributes_of, tag_of
from amagat.tables.formats.workbooks.worksheet import Run, Worksheet, number_text, rich_text

_RAISED = re.compile(r"super|\+?0*[1-9]")  # a superscript's position, in words or in per cent
_NUMBERS = ("float", "percentage", "currency")
_ERROR = re.compile(r"#[^\s\d]+(?:/0!)?|Err:\d+")
_SHOWN = "visible"


class Ods:
    """An ods workbook. All its sheets are in one member of the archive, and are read at once."""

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
            attributes = attributes_of(element)
            count = int(
                attributes.get("number-rows-repeated", attributes.get("number-columns-repeated", 1))
            )
            is_hidden = attributes.get("visibility", _SHOWN) != _SHOWN
            match tag_of(element):
                case "style":
                    self._read_style(attributes.get("name", ""), element)
                case "table-column":
                    sheet.hidden_columns += [range(column, column + count)] * is_hidden
                    column += count
                case "table-row":
                    sheet.hidden_rows += [range(row, row + count)] * is_hidden
                    self._read_row(element, range(row, row + count), sheet)
                    row += count
                case "table":
                    sheet.name = attributes.get("name", "")
                    self._sheets[sheet.name] = sheet
                    if attributes.get("style-name") not in self._hidden_styles:
                        self.visible.append(sheet.name)
                    self._earlier_rows += len(sheet.rows)
                    sheet, row, column = Worksheet(""), 0, 0
        self.names = list(self._sheets)

    def worksheet(self, name: str) -> Worksheet:
        return self._sheets[name]

    def _read_style(self, name: str, style: Element) -> None:
        """Record whether a style raises its text or hides its sheet."""
        for attributes in map(attributes_of, style):
            if _RAISED.match(attributes.get("text-position", "")):
                self._raised_styles.add(name)
            if attributes.get("display") == "false":
                self._hidden_styles.add(name)

    def _read_row(self, element: Element, rows: range, sheet: Worksheet) -> None:
        """Put a row's cells in the sheet, in each of the `rows` for which it is repeated."""
        end = 0
        for cell in element:
            attributes = attributes_of(cell)
            columns = range(end, end := end + int(attributes.get("number-columns-repeated", 1)))
            height, width = (
                int(attributes.get(f"number-{x}-spanned", 1)) for x in ("rows", "columns")
            )
            if height * width > 1:
                sheet.merged.append(
                    (range(rows[0], rows[0] + height), range(columns[0], columns[0] + width))
                )
            text = self._text(cell, attributes)
            is_formula = "formula" in attributes
            is_unsaved = is_formula and not text and cell.find("{*}p") is None
            if not text and not is_unsaved:
                continue
            self._filled, self._width = self._filled + 1, max(self._width, end)
            self._archive.check_spread(self._earlier_rows + rows.stop, self._width, self._filled)
            is_error = attributes.get("value-type") == "error" or (
                is_formula and _ERROR.fullmatch(text)
            )
            for row, column in ((row, column) for row in rows for column in columns):
                if is_error:
                    sheet.put_error(row, column, text)
                elif is_unsaved:
                    sheet.put_unsaved(row, column)
                else:
                    sheet.put(row, column, text)

    def _text(self, cell: Element, attributes: dict[str, str]) -> str:
        """Return a cell's number at full precision, or else the text that it shows."""
        kind, paragraphs = attributes.get("value-type"), cell.findall("{*}p")
        # An error may be stored as the number 0, and shown as what it is.
        if (
            kind in _NUMBERS
            and "value" in attributes
            and not _ERROR.fullmatch(cell.findtext("{*}p", ""))
        ):
            return number_text(float(attributes["value"]), kind == "percentage")
        if kind in ("date", "time"):  # its text may look like a number
            return attributes.get(f"{kind}-value", kind)
        lines = (rich_text(self._runs(paragraph, False)) for paragraph in paragraphs)
        return "\n".join(lines) or attributes.get("string-value", "")

    def _runs(self, element: Element, is_raised: bool) -> Iterator[Run]:
        """Yield the stretches of text in a paragraph, each with whether it is a superscript."""
        is_raised = is_raised or attributes_of(element).get("style-name") in self._raised_styles
        is_space = tag_of(element) in ("s", "tab", "line-break")
        yield Run(" " if is_space else element.text or "", is_raised)
        for child in element:
            yield from self._runs(child, is_raised)
            yield Run(child.tail or "", is_raised)
