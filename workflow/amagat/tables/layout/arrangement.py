"""The step from a file's sheets to the long tables that one of them holds."""

from collections.abc import Sequence

from amagat.errors import InputError
from amagat.messages import Setting
from amagat.options.reading import ReadOptions
from amagat.tables.formats.sheet import Sheet
from amagat.tables.layout.parts import find_parts
from amagat.tables.layout.sections import NoTableError
from amagat.tables.layout.transposed import upright
from amagat.tables.log import Log, listing, quoted


def table_sheet(
    sheets: Sequence[Sheet], options: ReadOptions, states_only: bool, log: Log
) -> Sheet:
    """The one sheet that holds a table, with a quantity in each column."""

    def has_table(sheet: Sheet) -> bool:
        try:
            parts = find_parts(upright(sheet, log.quiet()), options, log.quiet())
        except InputError as error:
            return not isinstance(error, NoTableError)
        return any(states_only or part.has_result for part in parts)

    if not sheets:
        raise log.error(
            "no-sheet",
            "the workbook has no visible sheet. Name one with {cure}.",
            cure=Setting("sheet"),
        )
    sheet = sheets[0]
    if len(sheets) > 1:
        found = [sheet for sheet in sheets if has_table(sheet)]
        if len(found) > 1:
            raise log.error(
                "several-sheets",
                "the sheets {sheets} each hold a table. Choose one, like {cure}; a fit takes "
                "several.",
                sheets=listing(quoted(sheet.name) for sheet in found),
                cure=Setting("sheet", found[0].name),
            )
        sheet = found[0] if found else max(sheets, key=lambda sheet: sheet.cells.size)
        name = quoted(sheet.name)
        log.note("sheet-chosen", "Read the sheet {sheet}; no other has a table.", sheet=name)
        log.source += f", sheet {name}"
    sheet.tell(log)
    return upright(sheet, log)
