"""How far a source's printed cells are reproduced."""

from collections.abc import Iterable, Mapping

import pandas as pd

from amagat.analyses.papers.agreement import Tally
from amagat.analyses.result import Part, Result
from amagat.core.amounts import number_text
from amagat.core.formatting import counted, listed
from amagat.report.content import ReportContent, anchor
from amagat.report.deviation_tables import judged_line, place
from amagat.report.document import Block, Fold, Remark
from amagat.report.html.sections.data import MOST_MESSAGES
from amagat.report.tables import frame_table

_MOST_NAMED = 4  # cells; more are counted


def judged_results(content: ReportContent) -> dict[str, Result]:
    return {key: result for key, result in content.results.items() if "reproduced" in result.frame}


def agreement(judged: Mapping[str, Result], tables: int) -> str:
    if not judged:
        return ""
    told = Tally.of(result.frame for result in judged.values()).sentences()
    if told and len(judged) == 1 < tables:
        only = next(iter(judged.values())).title
        told[-1] = f"{told[-1].rstrip('.')} ({only}). The other tables serve as observations."
    return " ".join(told)


def agreement_in_short(judged: Mapping[str, Result]) -> str:
    tally = Tally.of(result.frame for result in judged.values())
    text = f"{tally.reproduced:,} of {counted(tally.as_scanned, 'printed value')} reproduced"
    mended = f"; after errata, {tally.repaired_reproduced:,} of {tally.repaired:,} more"
    return text + mended * bool(tally.repaired) + "."


def _missed_rows(result: Result) -> list[tuple[Part, str, pd.Series]]:
    """Each cell that is not reproduced, with its place in words."""
    rows = (result.frame["reproduced"] == "no").to_numpy().nonzero()[0][:MOST_MESSAGES]
    found = [
        (part, result.frame.iloc[row])
        for row in rows
        for part in result.parts
        if part.start <= row < part.stop
    ]
    several = len(result.parts) > 1
    return [(part, f"{part.title}, " * several + place(part, row), row) for part, row in found]


def misses(key: str, result: Result) -> Remark | None:
    if not (count := int((result.frame["reproduced"] == "no").sum())):
        return None
    missed = _missed_rows(result)
    text = f"{counted(count, 'cell')} not reproduced"
    if 0 < len(missed) <= _MOST_NAMED:
        text += f" ({'; '.join(where for _, where, _ in missed)})"
    largest: dict[str, float] = {}
    for part, _, row in missed if len(missed) == count else ():
        if (line := judged_line(row)) and pd.notna(ours := row[line.removeprefix("printed ")]):
            largest[part.unit] = max(largest.get(part.unit, 0), abs(ours - row[line]))
    if largest:
        text += f", by up to {listed([number_text(x, unit, 2) for unit, x in largest.items()])}"
    return Remark(f"{text}.", result.title, anchor(key))


def missed_cells(results: Iterable[Result]) -> list[Block]:
    records = [
        (result.title, text, row[line], row[line.removeprefix("printed ")], part.unit)
        for result in results
        for part, text, row in _missed_rows(result)
        if (line := judged_line(row))
    ]
    if len(records) <= _MOST_NAMED:
        return []
    frame = pd.DataFrame(records, columns=["table", "cell", "printed", "ours", "unit"])
    table = frame_table("not-reproduced", "Printed cells that are not reproduced.", frame, 5)
    return [Fold("Which cells", [table], printed=False)]
