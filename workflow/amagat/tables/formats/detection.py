"""Opening a file of any format. Its content tells the format, whatever its name."""

from pathlib import Path

from amagat.core.messages import Setting
from amagat.core.options.reading import ReadOptions
from amagat.tables.formats.delimited import split_lines, text_sheet
from amagat.tables.formats.encoding import decode
from amagat.tables.formats.error_cells import judge_errors
from amagat.tables.formats.limits import MAX_BYTES, check_size
from amagat.tables.formats.records import is_json, parse_json, records_sheet
from amagat.tables.formats.sheet import Sheet
from amagat.tables.formats.thermoml.report import read_report
from amagat.tables.formats.thermoml.tree import is_xml, json_tree, xml_tree
from amagat.tables.formats.workbooks.workbook import is_workbook, workbook_sheets
from amagat.tables.log import Log

# Formats that hold no table as text, by their first bytes
_UNREAD = {
    (b"%PDF",): "it is a PDF. Get its text with 'pdftotext -layout', keep the table's lines, and "
    "read that. A scan has no text until a program such as ocrmypdf has added it.",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\x00", b"MM\x00*"): "it is a picture. Get its "
    "text with 'tesseract PICTURE OUT --psm 6', check every digit, and read that.",
    (b"\x1f\x8b",): "it is packed with gzip. Unpack it with gunzip, and read that.",
}


def read_sheets(path: Path, options: ReadOptions, fluid: str | None, log: Log) -> list[Sheet]:
    """Return the sheets of a file; only a workbook can have more or fewer than one.

    `fluid` chooses between the pure fluids of a ThermoML file and its mixtures.
    """
    sheets = _parsed_sheets(path, options, fluid, log)
    for sheet in sheets:
        judge_errors(sheet, log)
    return sheets


def _parsed_sheets(path: Path, options: ReadOptions, fluid: str | None, log: Log) -> list[Sheet]:
    try:
        check_size(log.source, path.stat().st_size, MAX_BYTES, "bytes")
        with path.open("rb") as stream:
            # A pipe has no size, so it is read up to the limit.
            raw = stream.read(path.stat().st_size if path.is_file() else MAX_BYTES)
    except OSError as error:
        raise Log(str(path)).error(
            "no-file", "{cause}. Check the path.", cause=error.strerror
        ) from None
    if is_workbook(raw):
        return workbook_sheets(raw, options.sheet, log)
    for starts, advice in _UNREAD.items():
        if raw.startswith(starts):
            raise log.error("unknown-format", advice)
    if options.sheet is not None:
        log.note(
            "unused-option",
            "{sheet} is not used: the file is not a workbook.",
            sheet=Setting("sheet"),
        )
    text = decode(raw, options.encoding, log)
    del raw
    if isinstance(selected := options.select.get("gas"), str):
        fluid = fluid or selected
    if is_xml(text):
        return [read_report(xml_tree(text, log), fluid, log)]
    if is_json(text):
        content = parse_json(text, log)
        if report := _thermoml_in(content):
            return [read_report(json_tree(report, log), fluid, log)]
        return [records_sheet(content, log)]
    lines = split_lines(text, log.source)
    del text
    return [text_sheet(lines, options.decimal, log)]


def _thermoml_in(content: object) -> dict[str, object] | None:
    """Return the ThermoML report that JSON holds, bare or wrapped as NIST's service sends it."""
    if not isinstance(content, dict):
        return None
    holders = [content, *(item for item in content.values() if isinstance(item, dict))]
    return next((one for one in holders if "Compound" in one and "Citation" in one), None)
