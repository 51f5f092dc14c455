"""The sheets of an xlsx, xls or ods workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from amagat.errors import InputError, suggestion
from amagat.tables.formats.cell_formats import remark_on_appearance, show_percent
from amagat.tables.formats.limits import MAX_BYTES, check_extent, check_size
from amagat.tables.formats.sheet import Sheet
from amagat.tables.log import Log

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_COMPRESSION = 200  # tables of numbers pack to a tenth or so
_HARMLESS_BYTES = 20_000_000
_HARMLESS_CELLS = 2_000_000
_FILLED_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(\s[^<>]*|/?)>")
_ODS_REPEAT = re.compile(rb"""-repeated\s*=\s*["'](\d+)""")


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _COMPOUND_FILE))


def workbook_sheets(raw: bytes, wanted: str | None, log: Log) -> Iterator[Sheet]:
    """The sheet of that name or number, or else every visible one."""
    import python_calamine as calamine

    try:
        if raw.startswith(_ZIP):
            _check_archive(zipfile.ZipFile(io.BytesIO(raw)), len(raw), log)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(raw))
        visible = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
            and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        for name in visible if wanted is None else [_named(book.sheet_names, str(wanted), log)]:
            stored = book.get_sheet_by_name(name)
            if stored.end:
                check_extent(log.source, stored.end[0] + 1, stored.end[1] + 1)
            rows = stored.to_python(skip_empty_area=False)
            if raw.startswith(_ZIP):
                show_percent(raw, name, rows)
            sheet = Sheet.from_rows(log.source, (list(map(_text, row)) for row in rows))
            sheet.name, sheet.typed = name, True
            del rows, stored
            yield sheet
    except (
        calamine.CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,
    ) as error:
        raise log.error(
            f"not a readable workbook ({error}). Save it anew as xlsx, without a password."
        ) from None


def _named(names: list[str], wanted: str, log: Log) -> str:
    if wanted in names:
        return wanted
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise log.error(f"there is no sheet '{wanted}' (--sheet). {suggestion(wanted, names)}")


def _text(value: Any) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _check_archive(archive: zipfile.ZipFile, packed: int, log: Log) -> None:
    """Refuses what would unpack into far more than it holds, before the library tries."""
    unpacked = sum(member.file_size for member in archive.infolist())
    check_size(log.source, unpacked, MAX_BYTES, "bytes when unpacked")
    if unpacked > max(_HARMLESS_BYTES, _MOST_COMPRESSION * packed):
        raise _too_large(f"it unpacks to {unpacked // packed:,} times its size", log)
    if "xl/workbook.bin" in archive.namelist():
        raise log.error("the xlsb format is not read. Save it as xlsx.")
    longest_text = shared_cells = 0
    for member in archive.infolist():
        if member.filename == "content.xml":
            _check_ods(_blocks(archive, member, log), log)
        elif member.filename.lower().endswith("sharedstrings.xml"):
            for block in _blocks(archive, member, log):
                longest_text = max(longest_text, *map(len, block.split(b"si>")))
        else:
            shared_cells += _check_xlsx(_blocks(archive, member, log), log)
    if longest_text * shared_cells > 2 * MAX_BYTES:
        raise _too_large("its cells repeat a very long text", log)


def _blocks(archive: zipfile.ZipFile, member: zipfile.ZipInfo, log: Log) -> Iterator[bytes]:
    """A member's bytes, in blocks that end between tags."""
    with archive.open(member) as stream:
        rest = b""
        while block := stream.read(4_000_000):
            whole, bracket, tail = (rest + block).rpartition(b">")
            rest = tail
            if b"<!ENTITY" in whole:
                raise log.error("it defines XML entities, which are refused. Save it anew as xlsx.")
            remark_on_appearance(whole, log)
            yield whole + bracket


def _check_xlsx(blocks: Iterator[bytes], log: Log) -> int:
    """Returns how many cells refer to a shared text."""
    rows = columns = filled = shared = 0
    for block in blocks:
        shared += block.count(b't="s"')
        if cells := _FILLED_CELL.findall(block):
            filled += len(cells)
            rows = max(rows, max(int(row[:12]) for _, row in cells))
            columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
    _check_spread(rows, columns, filled, log)
    return shared


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(letters.upper()[:8][::-1]))


def _check_ods(blocks: Iterator[bytes], log: Log) -> None:
    row = column = rows = columns = earlier_rows = filled = 0
    for block in blocks:
        for tag, attributes in _ODS_TAG.findall(block):
            repeat = _ODS_REPEAT.search(attributes) if b"-repeated" in attributes else None
            count = int(repeat[1][:12]) if repeat else 1
            if tag == b"-cell":
                column += count
                if b"value" in attributes:
                    filled, rows, columns = filled + 1, earlier_rows + row, max(columns, column)
            elif tag == b"-row":
                row, column = row + count, 0
            else:
                row, earlier_rows = 0, rows
    _check_spread(rows, columns, filled, log)


def _check_spread(rows: int, columns: int, filled: int, log: Log) -> None:
    if rows * columns > max(_HARMLESS_CELLS, 20 * filled):
        raise _too_large(f"{filled:,} cells spread over {rows:,} rows and {columns:,} columns", log)
    check_extent(log.source, rows, columns)


def _too_large(reason: str, log: Log) -> InputError:
    return log.error(f"past the limit of size: {reason}. Save the table alone as CSV.")
