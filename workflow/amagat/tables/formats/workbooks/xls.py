"""xls, the binary format of Excel 97 to 2003.

It is read with xlrd, which gives the errors, fonts, number formats and hidden rows that
python-calamine omits.
"""

import io

from amagat.tables.formats.limits import check_extent
from amagat.tables.formats.workbooks.worksheet import (
    NO_VALUE,
    Run,
    Worksheet,
    is_percent,
    number_text,
    rich_text,
)

_SUPERSCRIPT = 1  # a font's escapement


class Xls:
    def __init__(self, raw: bytes, source: str) -> None:
        import xlrd

        self._source = source
        self._book = xlrd.open_workbook(
            file_contents=raw, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.names: list[str] = self._book.sheet_names()
        self.visible = [sheet.name for sheet in self._book.sheets() if not sheet.visibility]

    def worksheet(self, name: str) -> Worksheet:
        import xlrd

        book, stored = self._book, self._book.sheet_by_name(name)
        check_extent(self._source, stored.nrows, stored.ncols)
        formats = {key: one.format_str or "" for key, one in book.format_map.items()}
        percent = [is_percent(formats.get(style.format_key, "")) for style in book.xf_list]
        sheet = Worksheet(name)
        for row in range(stored.nrows):
            for column, cell in enumerate(stored.row(row)):
                if cell.ctype == xlrd.XL_CELL_NUMBER:
                    sheet.put(row, column, number_text(cell.value, percent[cell.xf_index]))
                elif cell.ctype == xlrd.XL_CELL_ERROR:
                    sheet.put_error(row, column, xlrd.error_text_from_code.get(cell.value, ""))
                elif cell.ctype == xlrd.XL_CELL_DATE:
                    sheet.put(row, column, self._date(cell.value))
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    sheet.put(row, column, str(bool(cell.value)))
                elif changes := stored.rich_text_runlist_map.get((row, column)):
                    first = (0, book.xf_list[cell.xf_index].font_index)
                    sheet.put(row, column, self._styled(cell.value, [first, *changes]))
                elif cell.ctype == xlrd.XL_CELL_TEXT:
                    # A formula that was never calculated is stored as an empty text.
                    sheet.put(row, column, cell.value or NO_VALUE)
        sheet.merged = [(range(*area[:2]), range(*area[2:])) for area in stored.merged_cells]
        sheet.hidden_rows, sheet.hidden_columns = (
            [range(index, index + 1) for index, style in styles.items() if style.hidden]
            for styles in (stored.rowinfo_map, stored.colinfo_map)
        )
        return sheet

    def _date(self, days: float) -> str:
        import xlrd

        try:
            return str(xlrd.xldate_as_datetime(days, self._book.datemode))
        except (OverflowError, ValueError):
            return "a date"

    def _styled(self, text: str, changes: list[tuple[int, int]]) -> str:
        """Return the text of a cell in several fonts. `changes` has the start of each font."""
        ends = [*(start for start, _ in changes[1:]), len(text)]
        return rich_text(
            Run(text[start:end], self._book.font_list[font].escapement == _SUPERSCRIPT)
            for (start, font), end in zip(changes, ends, strict=True)
        )
