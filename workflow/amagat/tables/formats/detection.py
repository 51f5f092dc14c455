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
    if raw.startswith((b"%PDF", b"\x1f\x8b")):
        raise log.error(
            "unknown-format", "PDF and gzip files are not read. Save the table as CSV or xlsx."
        )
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
        if isinstance(content, dict) and "Compound" in content and "Citation" in content:
            return [read_report(json_tree(content, log), fluid, log)]
        return [records_sheet(content, log)]
    lines = split_lines(text, log.source)
    del text
    return [text_sheet(lines, options.decimal, log)]
