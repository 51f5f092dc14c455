"""Opening a workbook of any format, and choosing its sheets."""

from typing import Protocol

from amagat.core.errors import InputError, suggestion
from amagat.core.messages import Setting
from amagat.tables.formats.sheet import Sheet
from amagat.tables.formats.workbooks.worksheet import Worksheet
from amagat.tables.log import Log


class Workbook(Protocol):
    """What the reader of each format gives: the names of all sheets and of the visible ones."""

    names: list[str]
    visible: list[str]

    def worksheet(self, name: str) -> Worksheet: ...


# the first bytes of xlsx or ods, and of xls
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _COMPOUND_FILE))


def workbook_sheets(raw: bytes, wanted: str | None, log: Log) -> list[Sheet]:
    """Return the sheet of the wanted name or number, or else every visible one."""
    try:
        book = _opened(raw, log)
        names = book.visible if wanted is None else [_named(book.names, str(wanted), log)]
        worksheets = [book.worksheet(name) for name in names]
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:  # on a damaged file the parsers raise many unrelated types
        raise log.error(
            "damaged",
            "not a readable workbook ({cause}). Save it anew as xlsx, without a password.",
            cause=str(error) or type(error).__name__,
        ) from None
    return [worksheet.as_sheet(log.source) for worksheet in worksheets]


def _opened(raw: bytes, log: Log) -> Workbook:
    from amagat.tables.formats.workbooks import archive, ods, xls, xlsx

    if raw.startswith(_COMPOUND_FILE):
        return xls.Xls(raw, log.source)
    packed = archive.Archive(raw, log)
    if "xl/workbook.bin" in packed.names:
        raise log.error("unknown-format", "the xlsb format is not read. Save it as xlsx.")
    return ods.Ods(packed) if "content.xml" in packed.names else xlsx.Xlsx(raw, packed)


def _named(names: list[str], wanted: str, log: Log) -> str:
    """Return the name of the sheet that the user means by a name, or by a number from 1."""
    if wanted in names:
        return wanted
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise log.error(
        "no-sheet",
        "there is no sheet '{wanted}' ({sheet}). {hint}",
        wanted=wanted,
        sheet=Setting("sheet"),
        hint=suggestion(wanted, names),
    )
