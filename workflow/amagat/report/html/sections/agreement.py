"""How far a source's printed cells are reproduced."""

from collections.abc import Iterable, Mapping

import pandas as pd

from amagat.analyses.papers.agreement import Tally
from amagat.analyses.result import Part, Result
from amagat.core.amounts import number_text
from amagat.core.formatting import counted, listed
from amagat.report.content import ReportContent, anchor
from amagat.report.deviation_tables import judged_column, place
from amagat.report.document import Block, Fold, Remark
from amagat.report.html.sections.data import MOST_MESSAGES
from amagat.report.tables import frame_table

_MOST_NAMED = 4  # cells; more are counted


def judged_results(content: ReportContent) -> dict[str, Result]:
    """Return the results that say of printed cells whether they are reproduced."""
    return {key: result for key, result in content.results.items() if "reproduced" in result.frame}


def agreement(judged: Mapping[str, Result], tables: int) -> str:
    """Return sentences on all the printed cells. `tables` counts the report's tables."""
    if not judged:
        return ""
    sentences = Tally.of(result.frame for result in judged.values()).sentences()
    if sentences and len(judged) == 1 < tables:
        only = next(iter(judged.values())).title
        sentences[-1] = (
            f"{sentences[-1].rstrip('.')} ({only}). The other tables serve as observations."
        )
    return " ".join(sentences)


def agreement_in_short(judged: Mapping[str, Result]) -> str:
    """Return the counts of reproduced values as one line, for the terminal."""
    tally = Tally.of(result.frame for result in judged.values())
    text = f"{tally.reproduced:,} of {counted(tally.as_scanned, 'printed value')} reproduced"
    mended = f"; after errata, {tally.repaired_reproduced:,} of {tally.repaired:,} more"
    return text + mended * bool(tally.repaired) + "."


def _missed_rows(result: Result) -> list[tuple[Part, str, pd.Series]]:
    """Return the part, the place in words and the row of each cell that is not reproduced."""
    rows = (result.frame["reproduced"] == "no").to_numpy().nonzero()[0][:MOST_MESSAGES]
    found = [
        (part, result.frame.iloc[row])
        for row in rows
        for part in result.parts
        if part.start <= row < part.stop
    ]
    several = len(result.parts) > 1
    return [(part, f"{part.title}, " * several + place(part, row), row) for part, row in found]


def not_reproduced(key: str, result: Result) -> Remark | None:
    """Return a remark on a result's cells that are not reproduced, or None if all are."""
    if not (count := int((result.frame["reproduced"] == "no").sum())):
        return None
    missed = _missed_rows(result)
    text = f"{counted(count, 'cell')} not reproduced"
    if 0 < len(missed) <= _MOST_NAMED:
        text += f" ({'; '.join(where for _, where, _ in missed)})"
    largest: dict[str, float] = {}
    for part, _, row in missed if len(missed) == count else ():
        if (line := judged_column(row)) and pd.notna(ours := row[line.removeprefix("printed ")]):
            largest[part.unit] = max(largest.get(part.unit, 0), abs(ours - row[line]))
    if largest:
        text += f", by up to {listed([number_text(x, unit, 2) for unit, x in largest.items()])}"
    return Remark(f"{text}.", result.title, anchor(key))


def missed_cells(results: Iterable[Result]) -> list[Block]:
    """Return a folded table of the cells not reproduced, if they are too many to name."""
    records = [
        (result.title, text, row[line], row[line.removeprefix("printed ")], part.unit)
        for result in results
        for part, text, row in _missed_rows(result)
        if (line := judged_column(row))
    ]
    if len(records) <= _MOST_NAMED:
        return []
    frame = pd.DataFrame(records, columns=["table", "cell", "printed", "ours", "unit"])
    table = frame_table("not-reproduced", "Printed cells that are not reproduced.", frame, 5)
    return [Fold("Which cells", [table], printed=False)]
