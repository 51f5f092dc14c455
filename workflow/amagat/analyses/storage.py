"""Tables and results as files that read back exactly.

A result is stored as NAME.csv, which holds its table, and NAME.json, which holds the rest.
"""

from collections.abc import Sequence
from dataclasses import asdict, fields
from pathlib import Path

import pandas as pd

from amagat.analyses.result import Figure, Part, Result
from amagat.core.files import read_json, write_json, write_text
from amagat.core.messages import restored, stored
from amagat.tables.output import csv_text
from amagat.tables.table import Repair

# From pandas 3.1 on, every float reads back exactly, and the option is deprecated.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT_FLOATS = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def text_columns(frame: pd.DataFrame) -> list[str]:
    """Return the names of the columns that hold text, which `read_frame` needs."""
    return [name for name, column in frame.items() if not pd.api.types.is_numeric_dtype(column)]


def write_frame(path: Path, frame: pd.DataFrame) -> None:
    write_text(path, csv_text(frame))


def read_frame(path: Path, text: Sequence[str]) -> pd.DataFrame:
    """Read a table that `write_frame` wrote. The columns named in `text` stay text."""
    if path.stat().st_size <= len("\r\n"):  # no columns: a result that did not apply
        return pd.DataFrame()
    frame = pd.read_csv(
        path,
        dtype=dict.fromkeys(text, str),
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        **_EXACT_FLOATS,
    )
    for name in text:
        # Take off the apostrophe that keeps a spreadsheet from running the text.
        codes, distinct = pd.factorize(frame[name].fillna(""))
        frame[name] = distinct.str.replace(r"^'(?=\s*[=+@-])", "", regex=True)[codes]
    return frame


def write_result(result: Result, stem: Path) -> None:
    plain = {item.name: getattr(result, item.name) for item in fields(result)}
    del plain["frame"]
    write_frame(stem.with_suffix(".csv"), result.frame)
    write_json(
        stem.with_suffix(".json"),
        plain
        | {
            "summary": stored(result.summary),
            "warnings": stored(result.warnings),
            "figures": [asdict(figure) for figure in result.figures],
            "digest": None if result.digest is None else result.digest.to_dict("list"),
            "parts": [asdict(part) for part in result.parts],
            "repairs": {file: list(map(asdict, made)) for file, made in result.repairs.items()},
            "text_columns": text_columns(result.frame),
        },
    )


def read_result(stem: Path) -> Result:
    content = read_json(stem.with_suffix(".json"))
    repairs = content["repairs"].items()
    content |= {
        "frame": read_frame(stem.with_suffix(".csv"), content.pop("text_columns")),
        "summary": restored(content["summary"]),
        "warnings": restored(content["warnings"]),
        "figures": [Figure.from_dict(figure) for figure in content["figures"]],
        "digest": content["digest"] and pd.DataFrame(content["digest"]),
        "parts": [Part(**part) for part in content["parts"]],
        "repairs": {file: [Repair(**repair) for repair in made] for file, made in repairs},
    }
    return Result(**content)
