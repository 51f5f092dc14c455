"""The data: where they lie, what was assumed in reading them, and what was repaired."""

from dataclasses import asdict
from typing import Literal

import pandas as pd

from amagat.analyses.display import Display
from amagat.analyses.result import Figure, Layer, Result, scale_for
from amagat.core.amounts import number_text
from amagat.core.formatting import counted
from amagat.core.messages import Message
from amagat.core.quantities import PRESSURES, QUANTITIES, TEMPERATURES
from amagat.fitting.data_set import DataSet
from amagat.fitting.outliers.slips import Slip
from amagat.report.content import ReportContent
from amagat.report.document import Block, Code, Fold, Gallery, Section, Text
from amagat.report.prefixes import readable
from amagat.report.tables import frame_table

# These limits keep the page small for a large and faulty file.
MOST_MESSAGES = 200
_MOST_ERRATA = 1000
_MOST_UNFOLDED = 12  # errata


def data_section(content: ReportContent, chart: Gallery) -> Section:
    blocks: list[Block] = []
    if content.data:
        blocks += [frame_table("data-sets", "The data sets.", _overview(content)), chart]
    if notes := data_messages(content, "notes"):
        title = f"{counted(len(notes), 'note')} on the reading"
        blocks.append(Fold(title, [Text(notes[:MOST_MESSAGES], "note")]))
    return Section("data", "Data", [*blocks, *_slips(content), *_errata(content)])


def data_messages(content: ReportContent, kind: Literal["notes", "warnings"]) -> list[str]:
    """Return the notes or warnings of the reading, each with its file if there are several."""
    several = len({data.table.source for data in content.data.values()}) > 1
    texts = (
        f"{data.table.source}: " * (several and not _names(message, data.table.source)) + text
        for data in content.data.values()
        for message in getattr(data.table, kind)
        for text in content.worded([message], data)
    )
    return list(dict.fromkeys(texts))


def _names(message: object, file: str) -> bool:
    """Return whether one of a message's values is the file, or a place in it."""
    if isinstance(message, Message):
        return any(_names(value, file) for value in message.values.values())
    return isinstance(message, str) and message.startswith(file)


def slips(content: ReportContent) -> dict[str, Slip]:
    """Return the cells that look like slips, by the message on each."""
    return {
        text: slip
        for name, found in content.slips.items()
        for slip in found
        for text in content.worded([slip.message], content.data[name])
    }


def repairs(content: ReportContent) -> pd.DataFrame:
    """Return a row for each repair that errata made, in data or in a printed table."""
    made = [(data.table.source, data.table.repairs) for data in content.data.values()]
    others = [pair for result in content.results.values() for pair in result.repairs.items()]
    rows = [{"file": file} | asdict(repair) for file, own in (*made, *others) for repair in own]
    return pd.DataFrame(rows).drop_duplicates()


def _states(data: DataSet, display: Display) -> pd.DataFrame:
    """Return T and p of each row, or of the inlet for a throttle, in the display's units."""
    frame, columns = data.table.frame, {}
    for key, names in (("T", TEMPERATURES), ("p", PRESSURES)):
        if found := next((column for column in names if column in frame), None):
            columns[key] = frame[found].to_numpy()
    return pd.DataFrame(display.conditions(columns))


def _overview(content: ReportContent) -> pd.DataFrame:
    states = {name: _states(data, content.display) for name, data in content.data.items()}
    ends, _ = readable(
        pd.concat({name: pd.DataFrame([one.min(), one.max()]) for name, one in states.items()})
    )
    fluids, rows = {data.table.fluid for data in content.data.values()}, []
    for name, data in content.data.items():
        table, measured = data.table, next(iter(data.table.measured), "")
        row: dict[str, object] = {
            "name": name,
            "file": "CoolProp" if data.computed else table.source,
        }
        row |= {"fluid": table.fluid} if len(fluids) > 1 else {}
        row |= {"quantity": measured if measured in QUANTITIES else "", "points": len(table.frame)}
        for text, column in (
            ends.loc[name].dropna(axis="columns").items() if name in ends.index else ()
        ):
            row[str(text)] = " to ".join(
                dict.fromkeys(number_text(end, digits=5) for end in column)
            )
        rows.append(row)
    return pd.DataFrame(rows)


def data_chart(content: ReportContent) -> Result:
    """Return a result whose one figure shows where the data lie in T and p."""
    placed = [
        frame.assign(part=name, line=data.table.frame["line"].to_numpy())
        for name, data in content.data.items()
        if (frame := _states(data, content.display)).shape[1] == 2
    ]
    if not placed:
        return Result("", pd.DataFrame())
    frame = pd.concat(placed, ignore_index=True)
    figure = Figure(
        "Where the data lie in temperature and pressure.",
        [Layer("T", "p", "points", by="part" if len(placed) > 1 else None)],
        y_scale=scale_for(frame.iloc[:, 1]),
    )
    return Result("", frame, figures=[figure])


def _slips(content: ReportContent) -> list[Block]:
    if not (found := slips(content)):
        return []
    lead = (
        "Nothing was changed. To repair a cell, copy one of its lines, best first, into the "
        "errata file."
    )
    blocks: list[Block] = [Text([lead])]
    for text, slip in list(found.items())[:MOST_MESSAGES]:
        blocks.append(Text([text], "warning"))
        blocks += [Code("\n".join(slip.errata))] if slip.errata else []
    if len(found) > MOST_MESSAGES:
        blocks.append(Text([f"`amagat read` lists all {len(found):,}."]))
    return [Section("slips", "Possible slips", blocks)]


def _errata(content: ReportContent) -> list[Block]:
    frame = repairs(content)
    if frame.empty:
        return []
    order = ["file", "line", "column", "printed", "corrected", "reason", "evidence"]
    table = frame_table("errata", "The errata applied.", frame[order].head(_MOST_ERRATA))
    lead = (
        f"The files are as they came. The errata change {counted(len(frame), 'cell')} as they are "
        "read, each for the reason given."
    )
    lead += f" The first {_MOST_ERRATA:,} are listed." * (len(frame) > _MOST_ERRATA)
    shown = table if len(frame) <= _MOST_UNFOLDED else Fold(f"The {len(frame):,} repairs", [table])
    return [Section("errata", "Errata", [Text([lead]), shown])]
