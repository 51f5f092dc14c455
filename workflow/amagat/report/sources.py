"""The data: where they lie, what was assumed in reading them, and what was repaired."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from amagat.quantities import QUANTITIES
from amagat.report.document import Block, Code, Fold, Gallery, Section, Text
from amagat.report.numbers import counted
from amagat.report.results import pictures, result_keys
from amagat.report.tables import frame_table
from amagat.results.result import Figure, Layer, Result
from amagat.study.workspace import Workspace

MOST_MESSAGES = 200
_MOST_ERRATA = 1000


def data_section(workspace: Workspace) -> Section:
    names = list(workspace.study.data)
    blocks: list[Block] = []
    if names:
        states = {name: _states(workspace, name) for name in names}
        overview = pd.DataFrame([_overview(workspace, name, states[name]) for name in names])
        blocks += [frame_table("data-sets", "The data sets.", overview), _map(workspace, states)]
    if notes := data_messages(workspace, "notes"):
        blocks.append(
            Fold(
                f"{counted(len(notes), 'note')} on the reading",
                [Text(notes[:MOST_MESSAGES], "note")],
            )
        )
    return Section("data", "Data", [*blocks, *_slips(workspace), *_errata(workspace)])


def data_messages(workspace: Workspace, kind: str) -> list[str]:
    """The reader's "notes" or "warnings", each with its file."""
    records = map(workspace.data_record, workspace.study.data)
    texts = (
        text if record["source"] in text else f"{record['source']}: {text}"
        for record in records
        for text in record[kind]
    )
    return list(dict.fromkeys(texts))


def slips(workspace: Workspace) -> list[dict[str, Any]]:
    found = {
        slip["message"]: slip for name in workspace.study.data for slip in workspace.slips(name)
    }
    return list(found.values())


def repairs(workspace: Workspace) -> pd.DataFrame:
    records = map(workspace.data_record, workspace.study.data)
    rows = [
        {"file": record["source"]} | repair for record in records for repair in record["repairs"]
    ]
    for key in result_keys(workspace.study):
        made = workspace.result(key).repairs.items()
        rows += [{"file": file} | asdict(repair) for file, own in made for repair in own]
    return pd.DataFrame(rows).drop_duplicates()


def _states(workspace: Workspace, name: str) -> pd.DataFrame:
    """T and p of each row; those of the inlet, for a throttle."""
    frame, display = workspace.table(name).frame, workspace.display()
    columns = {}
    for key, *others in (("T", "T1"), ("p", "p1")):
        if found := next((column for column in (key, *others) if column in frame), None):
            columns[key] = frame[found].to_numpy()
    return pd.DataFrame(display.conditions(columns))


def _overview(workspace: Workspace, name: str, states: pd.DataFrame) -> dict[str, Any]:
    record, study = workspace.data_record(name), workspace.study
    measured = next(iter(record["measured"]), "")
    row = {"name": name, "file": record["source"] if "file" in study.data[name] else "CoolProp"}
    if len({study.fluid_of_data(other) for other in study.data}) > 1:
        row["fluid"] = record["fluid"]
    row |= {"quantity": measured if measured in QUANTITIES else "", "points": record["rows"]}
    for text, column in states.items():
        ends = dict.fromkeys(f"{end:.5g}".replace("-", "−") for end in (column.min(), column.max()))
        row[text] = " to ".join(ends)
    return row


def _map(workspace: Workspace, states: dict[str, pd.DataFrame]) -> Gallery:
    placed = [frame.assign(data=name) for name, frame in states.items() if frame.shape[1] == 2]
    if not placed:
        return Gallery([])
    frame = pd.concat(placed, ignore_index=True)
    pressures = frame.iloc[:, 1]
    wide = pressures.min() > 0 and pressures.max() > 30 * pressures.median()
    figure = Figure(
        "Where the data lie in temperature and pressure.",
        [Layer("T", "p", "points", by="data")],
        y_scale="log" if wide else "linear",
    )
    return pictures(workspace, "data", Result("", frame, figures=[figure]))


def _slips(workspace: Workspace) -> list[Block]:
    if not (found := slips(workspace)):
        return []
    lead = (
        "Nothing was changed. To repair a cell, copy one of its lines, best first, into the "
        "errata file."
    )
    blocks: list[Block] = [Text([lead])]
    for slip in found[:MOST_MESSAGES]:
        blocks.append(Text([slip["message"]], "warning"))
        blocks += [Code("\n".join(slip["errata"]))] if slip["errata"] else []
    if len(found) > MOST_MESSAGES:
        blocks.append(Text([f"`amagat read` lists all {len(found):,}."]))
    return [Section("slips", "Possible slips", blocks)]


def _errata(workspace: Workspace) -> list[Block]:
    frame = repairs(workspace)
    if frame.empty:
        return []
    order = ["file", "line", "column", "printed", "corrected", "reason", "evidence"]
    table = frame_table("errata", "The errata applied.", frame[order].head(_MOST_ERRATA))
    lead = (
        f"The files are as they came. The errata change {counted(len(frame), 'cell')} as they are "
        "read, each for the reason given."
    )
    lead += f" The first {_MOST_ERRATA:,} are listed." * (len(frame) > _MOST_ERRATA)
    shown = table if len(frame) <= 12 else Fold(f"The {len(frame):,} repairs", [table])
    return [Section("errata", "Errata", [Text([lead]), shown])]
