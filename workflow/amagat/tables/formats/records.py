"""JSON: a list of records, a record on each line, or columns as pandas writes them."""

import json
import re
from collections.abc import Iterator
from typing import TypeAlias

from amagat.core.messages import Setting
from amagat.tables.formats.sheet import Sheet
from amagat.tables.log import Log, listing
from amagat.tables.text.components import is_compound
from amagat.tables.text.headings import read_heading
from amagat.tables.text.names import is_calculated

Record: TypeAlias = dict[str, object]
_START = re.compile(r'(?:\{\s*"[^"\n]*"\s*:|\[\s*(?:\{|\[\s*["\d]))')
_GAP = re.compile(r"(?:\s+|(?://|#|```).*)*")  # blanks, comments and the fences of Markdown
_ABSENT = "n/a"  # a blank would take the value above it
_SERIES = (
    "Curve"  # the heading of the `series` label, in a spelling that no record is likely to have
)
_UNCERTAINTY_KEYS = ("uncertainty", "u", "sigma", "std", "error")
_START_LENGTH = 2000  # characters in which JSON must start, after any comments
_SAMPLE_ROWS = 10  # of a list, which are enough to tell whether it is a table


def is_json(text: str) -> bool:
    return bool(_START.match(_GAP.sub("", text[:_START_LENGTH], count=1)))


def parse_json(text: str, log: Log) -> object:
    """Return the content, with each number as the text that the file has.

    Several values in a row, as in JSON Lines, make a list.
    """
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    values, position = [], 0
    try:
        while (gap := _GAP.match(text, position)) and gap.end() < len(text):
            value, position = decoder.raw_decode(text, gap.end())
            values.append(value)
    except (json.JSONDecodeError, RecursionError) as error:
        raise log.error(
            "damaged",
            "not well-formed JSON ({cause}). Correct it, or save the table as CSV.",
            getattr(error, "lineno", None),
            cause=getattr(error, "msg", "it is nested too deeply"),
        ) from None
    return values[0] if len(values) == 1 else values


def records_sheet(content: object, log: Log) -> Sheet:
    """Return the records as a sheet, with a column for every key that any of them has."""
    records = list(_records(content, {}, {}))
    if not records:
        raise log.error(
            "no-table",
            'this JSON holds no table. Write it like [{"T [K]": 300, "p [MPa]": 1, "Z": 0.998}].',
        )
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(sets := dict.fromkeys(record[_SERIES] for record in records if _SERIES in record)) > 1:
        template = "Its lists {names} are read as one table. {cure} takes one."
        cure = Setting("select", {"series": next(iter(sets))})
        report = log.warn if any(map(is_calculated, sets)) else log.note
        report("several-lists", template, names=listing(sets), cure=cure)
    rows = ([record.get(key, _ABSENT) for key in keys] for record in records)
    log.note("line-numbers", "Here 'line' counts as in a CSV file: the first record is line 2.")
    sheet = Sheet.from_rows(log.source, [keys, *rows])
    sheet.typed = True
    return sheet


def _records(content: object, common: dict[str, str], units: Record) -> Iterator[dict[str, str]]:
    """Yield the rows that nested JSON holds, each as its cells by heading.

    What an object states beside a list of records holds for them all, as an isotherm's T does.
    `common` and `units` carry down what the enclosing objects state.
    """
    if isinstance(content, list):
        if content and all(isinstance(row, list) for row in content):
            content = _zipped(content[0], content[1:])
        for item in content:
            if isinstance(item, dict):
                inner = list(_records(item, common, units)) if _tables(item) else []
                yield from inner or [common | _cells(item, units)]
    elif isinstance(content, dict):
        for holder in (item for item in (*content.values(), content) if isinstance(item, dict)):
            units = units | stated if isinstance(stated := holder.get("units"), dict) else units
        content = {key: value for key, value in content.items() if key not in ("units", "schema")}
        if isinstance(content.get("columns"), list) and isinstance(content.get("data"), list):
            content["data"] = _zipped(content.pop("columns"), content["data"])
            content.pop("index", None)
        tables = _tables(content)
        columns = {key: found for key in content if (found := _column(content[key]))}
        rest = {key: value for key, value in content.items() if key not in (*tables, *columns)}
        common = common | _cells(rest, units)
        if tables:
            for key, table in tables.items():
                yield from _records(table, common | _label_of_table(key, len(tables)), units)
        elif columns:
            for index in dict.fromkeys(index for column in columns.values() for index in column):
                row = {key: column.get(index) for key, column in columns.items()}
                yield common | _cells(row, units)
        elif all(isinstance(item, dict) and "value" not in item for item in content.values()):
            yield from _records(list(content.values()), {}, units)  # records by their index
        else:
            yield common


def _label_of_table(key: str, count: int) -> dict[str, str]:
    """Return the label that a table's key gives its rows: a gas, or one of `count` series."""
    return {"gas": key} if is_compound(key) else {_SERIES: key} if count > 1 else {}


def _tables(content: Record) -> Record:
    """Return the entries that hold rows of numbers."""
    return {key: value for key, value in content.items() if _holds_rows(value)}


def _holds_rows(value: object) -> bool:
    """Return whether a value holds, at any depth, several columns or rows of several numbers."""
    if isinstance(value, dict):
        is_columns = sum(isinstance(item, list) and bool(_column(item)) for item in value.values())
        return is_columns > 1 or bool(_tables(value))
    rows = value if isinstance(value, list) else []
    return any(
        isinstance(row, dict | list) and len(re.findall(r"'-?\d[-+.\deE]*'", str(row))) > 1
        for row in rows[:_SAMPLE_ROWS]
    )


def _column(value: object) -> dict[str, object]:
    """Return the cells of a column by the index of each row; empty if the value is no column."""
    if isinstance(value, list):
        value = {str(index): item for index, item in enumerate(value)}
    if not isinstance(value, dict) or not all(map(str.isdecimal, value)):
        return {}
    return {} if any(isinstance(item, dict | list) for item in value.values()) else value


def _zipped(keys: list[object], rows: list[object]) -> list[object]:
    """Turn rows that are lists into records with these keys."""
    return [
        dict(zip(map(str, keys), row, strict=False)) if isinstance(row, list) else row
        for row in rows
    ]


def _cells(record: Record, units: Record) -> dict[str, str]:
    """Return the cells of one record, by heading.

    A value may be an object such as {"value": 300, "unit": "K", "uncertainty": 0.01}, or a list of
    fractions.
    """
    cells: dict[str, str] = {}
    for key, value in record.items():
        parts = value if isinstance(value, dict) else {"value": value}
        if "value" not in parts:
            inner = _cells({name: parts[name] for name in parts if name not in record}, units)
            mark = f"{key}: " if is_calculated(key) else ""
            cells |= {mark + name: text for name, text in inner.items() if key != "units"}
        elif isinstance(parts["value"], list) and read_heading(key).role == "composition":
            fraction = read_heading(key).fraction
            symbol = "w" if fraction and fraction.basis == "mass" else "x"
            cells |= {f"{symbol}{n}": str(share) for n, share in enumerate(parts["value"], 1)}
        elif not isinstance(parts["value"], dict | list):
            unit = parts.get("unit", parts.get("units", units.get(key)))
            ending = f" [{unit}]" if unit else ""
            cells[key + ending] = _ABSENT if parts["value"] in (None, "") else str(parts["value"])
            if sigma := next((parts[name] for name in _UNCERTAINTY_KEYS if name in parts), None):
                cells[f"u({key}){ending}"] = str(sigma)
    return cells
