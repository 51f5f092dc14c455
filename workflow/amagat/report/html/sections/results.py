"""Any Result as a section: its findings, figures and tables."""

from collections.abc import Collection, Sequence

from amagat.analyses.result import Result
from amagat.core.formatting import counted, listed
from amagat.report.content import Origin, ReportContent, anchor
from amagat.report.deviation_tables import deviation_table
from amagat.report.document import (
    Block,
    Download,
    Fold,
    Gallery,
    Offer,
    Section,
    Table,
    Text,
    flattened,
)
from amagat.report.sentences import paragraphs
from amagat.report.tables import csv_download, frame_table

_SHORT = 16  # rows of a table that is printed outright
_LONGEST_WITH_FIGURES = 30  # rows of a frame that is worth a table beside its figures
_LONGEST = 150  # rows of a frame without figures that is worth a table
_MOST_EMBEDDED = 30_000  # cells; a larger CSV file stays beside the page
_MOST_UNFOLDED = 8  # results; a report of more shows only the findings of each


def result_section(
    content: ReportContent, key: str, figures: Gallery, said: Collection[str] = ()
) -> Section:
    """Return the section of one result, without the sentences that the opening has `said`."""
    result, (chapter, name) = content.results[key], key.split("/")
    origin = content.origins.get(key, Origin([name] if chapter == "residuals" else []))
    tables = result_tables(anchor(key), result, origin.file)
    # A reader who comes straight to a result must learn that it rests on an unreliable fit.
    cautions = [
        f"The fit “{model}” is {content.fits[model].status}."
        for model in origin.models
        if content.is_unreliable(model)
    ]
    findings = [
        Text(cautions, "warning"),
        Text([text for text in content.worded(result.summary) if not text.endswith(tuple(said))]),
        Text(content.worded(result.warnings), "warning"),
    ]
    comment = Text(paragraphs(result.comment))
    body: list[Block]
    if chapter == "residuals":
        rows = sum(len(table.body) for table in tables if isinstance(table, Table))
        printed = rows <= _LONGEST and not content.keys("tables")
        tables = [Fold("Point by point", tables, printed)]
    if is_long(content) and (title := _inventory(figures, tables)):
        shown = [*tables, figures] if chapter == "tables" else [figures, *tables]
        body = [Fold(title, [comment, *shown])] if result.summary else [comment, Fold(title, shown)]
    elif chapter == "tables":
        body = [comment, *map(_folded_if_long, tables), figures]
    else:
        body = [comment, figures, *map(_folded_if_long, tables)]
    return Section(anchor(key), result.title, [*findings, *body])


def is_long(content: ReportContent) -> bool:
    """Return whether the report has so many results that each shows only its findings."""
    asked = content.keys("tables") or content.keys("sensitivity")
    return len(content.results) > (_MOST_UNFOLDED if asked else 2 * _MOST_UNFOLDED)


def _inventory(figures: Gallery, blocks: Sequence[Block]) -> str:
    """Return the title of a fold, like '2 figures and 1 table'."""
    tables = sum(isinstance(block, Table) for block in flattened(blocks))
    counts = {"figure": len(figures.pictures), "table": tables}
    found = [counted(count, noun) for noun, count in counts.items() if count]
    return listed(found) if found else ""


def result_tables(name: str, result: Result, file: str = "") -> list[Block]:
    """Return a result's tables: its o−c parts, its digest, its frame, or only a download."""
    frame = result.frame
    whole = csv_download(name, frame) if frame.size <= _MOST_EMBEDDED else Download(file, None)
    if result.parts:
        several = len(result.parts) > 1
        parts = [
            deviation_table(f"{name}-{number}" if several else name, part, frame, several)
            for number, part in enumerate(result.parts, start=1)
        ]
        for table, part in zip(parts, result.parts, strict=True):
            own = several and whole.content is not None
            table.downloads.append(
                csv_download(table.name, frame[part.start : part.stop]) if own else whole
            )
        return [table for table in parts if table.body]
    if frame.empty:
        return []
    offer = Offer(f"The whole result has {counted(len(frame), 'row')}.", [whole])
    if result.digest is not None and len(result.digest):
        digest = frame_table(f"{name}-digest", f"{result.title}.", result.digest)
        if len(result.digest) != len(frame):
            return [digest, offer]
        digest.downloads = [whole]
        return [digest]
    if len(frame) <= (_LONGEST_WITH_FIGURES if result.figures else _LONGEST):
        return [frame_table(name, f"{result.title}.", frame)]
    return [offer]


def _folded_if_long(block: Block) -> Block:
    if isinstance(block, Table) and len(block.body) > _SHORT:
        return Fold(f"The table, of {counted(len(block.body), 'row')}", [block])
    return block
