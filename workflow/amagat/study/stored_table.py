"""A table that has been read, as NAME.csv in SI and NAME.json for all but its numbers."""

from dataclasses import asdict
from pathlib import Path

from amagat.analyses.storage import read_frame, text_columns, write_frame
from amagat.core.files import read_json, write_json
from amagat.core.messages import Message
from amagat.core.quantities import QUANTITIES, header, split_header
from amagat.core.units import Conventions
from amagat.tables.table import PRINTED, Column, Repair, Table

_MESSAGES = ("notes", "warnings")


def write_table(table: Table, stem: Path) -> None:
    frame = table.frame.rename(columns=lambda column: header(column, _si_unit(column, table)))
    write_frame(stem.with_suffix(".csv"), frame)
    write_json(
        stem.with_suffix(".json"),
        {key: getattr(table, key) for key in ("source", "measured", "fluid", "citation")}
        | {key: [message.to_dict() for message in getattr(table, key)] for key in _MESSAGES}
        | {
            "rows": len(frame),
            "columns": {key: asdict(column) for key, column in table.columns.items()},
            "repairs": [asdict(repair) for repair in table.repairs],
            "conventions": asdict(table.conventions),
            "text_columns": text_columns(frame),
        },
    )


def read_stored_table(stem: Path) -> Table:
    record = read_json(stem.with_suffix(".json"))
    frame = read_frame(stem.with_suffix(".csv"), record["text_columns"])
    notes, warnings = (tuple(map(Message.from_dict, record[key])) for key in _MESSAGES)
    return Table(
        record["source"],
        frame.rename(columns=lambda text: split_header(text)[0]),
        tuple(record["measured"]),
        {key: Column(**column) for key, column in record["columns"].items()},
        notes,
        warnings,
        tuple(Repair(**repair) for repair in record["repairs"]),
        record["fluid"],
        record["citation"],
        Conventions(**record["conventions"]),
    )


def stored_units(stem: Path) -> dict[str, str]:
    """Those of the source's columns, without reading the numbers."""
    columns = read_json(stem.with_suffix(".json"))["columns"]
    return {name: column["unit"] for name, column in columns.items()}


def _si_unit(column: str, table: Table) -> str:
    name = table.measured[0] if column in PRINTED else column.removeprefix("u(").removesuffix(")")
    return QUANTITIES[name].unit if name in QUANTITIES else ""
