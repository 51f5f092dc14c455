"""A transcribed table of calculated results, as one row a cell.

The file is CSV, after any lines that start with #. It has key columns, maybe a `remark`, and either
- a column `name [unit]` for each result that the source calculated, or `obs name [unit]` for one
  that it observed; or
- the columns `quantity` and `unit`, with any of `obs`, `printed calc` and `printed o-c`.
"""

import csv
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from amagat.analyses.papers.agreement import standings
from amagat.analyses.result import CellNote
from amagat.core.errors import InputError
from amagat.core.files import read_text
from amagat.core.quantities import split_header
from amagat.tables.errata import read_errata, repair_of
from amagat.tables.table import PRINTED, Repair

VALUES = ("obs", *PRINTED)


def read_cells(
    path: Path, errata: Path | None, keys: Sequence[str], numeric: Collection[str]
) -> tuple[pd.DataFrame, dict[str, str], list[Repair]]:
    """Return the cells, the header of each key, and the repairs. Keys not `numeric` are labels.

    The cells are grouped by `quantity`, in the source's units. They have the keys under their bare
    names, `VALUES`, `unit`, `decimals`, `repairs`, `standing`, `remark` and `line`.
    """
    texts = _texts(path)
    headers = {split_header(text)[0]: text for text in texts}
    texts.columns = pd.Index(headers)
    repairs = _mend(texts, path, errata) if errata else []
    found = {name: text for name, text in headers.items() if name in keys}
    if not found:
        raise InputError(f"{path}: no column tells the rows apart. Add one of: {', '.join(keys)}.")
    rows = pd.DataFrame(
        {name: _numbers(texts[name], path) if name in numeric else texts[name] for name in found}
    ).assign(remark=texts.get("remark", ""), line=texts.index)
    results = [name for name in texts if name not in (*found, "remark")]

    def cells(sources: dict[str, str], **labels: str | pd.Series) -> pd.DataFrame:
        """Return one quantity's cells. `sources` names the file's column for each of VALUES."""
        values = {value: _numbers(texts[name], path) for value, name in sources.items()}
        places = [texts[name].str.partition(".")[2].str.len() for name in sources.values()]
        renamed = {key: key for key in found} | {name: value for value, name in sources.items()}
        mended = [replace(r, column=renamed[r.column]) for r in repairs if r.column in renamed]
        notes = {
            "repairs": repairs_by_row(mended, rows["line"]),
            "standing": standings(mended, rows["line"]),
        }
        return rows.assign(**labels, **values, decimals=np.max(places, axis=0), **notes)

    if "quantity" in texts:
        for name in set(results) - {"quantity", "unit", *VALUES}:
            raise InputError(f"{path}: '{name}' is no column of such a table. Remove it.")
        sources = {name: name for name in VALUES if name in texts}
        blocks = [cells(sources, quantity=texts["quantity"], unit=texts.get("unit", ""))]
    else:
        blocks = []
        for name in results:
            value = "obs" if name.startswith("obs ") else "printed calc"
            unit = split_header(headers[name])[1]
            block = cells({value: name}, quantity=name.removeprefix("obs "), unit=unit)
            emptied = [made.line for made in repairs if made.column == name]
            blocks.append(block[block[value].notna() | block["line"].isin(emptied)])
    if not any(map(len, blocks)):
        raise InputError(f"{path}: there are no results beside the keys. Add a column of them.")
    table = pd.concat(blocks)
    table = table.assign(**{name: np.nan for name in VALUES if name not in table})
    order = np.argsort(pd.factorize(table["quantity"])[0], kind="stable")
    return table.iloc[order].reset_index(drop=True), found, repairs


def repairs_by_row(repairs: Sequence[Repair], lines: pd.Series) -> pd.Series:
    """Return, for each row, the repairs on its line of the file."""
    by_line: dict[int, list[Repair]] = {}
    for repair in repairs:
        by_line.setdefault(repair.line, []).append(repair)
    return lines.map(lambda line: by_line.get(line, ()))


def repair_texts(by_row: pd.Series) -> pd.Series:
    return by_row.map(lambda repairs: " ".join(repair.text for repair in repairs))


def repair_notes(by_row: pd.Series) -> list[CellNote]:
    return [(row, one.column, one.text) for row, repairs in enumerate(by_row) for one in repairs]


def _texts(path: Path) -> pd.DataFrame:
    """Return the cells as text, indexed by their line in the file."""
    rows = {
        number: [cell.strip() for cell in next(csv.reader([line]))]
        for number, line in enumerate(read_text(path).splitlines(), 1)
        if line.strip() and not line.startswith("#")
    }
    if len(rows) < 2:
        raise InputError(f"{path}: there is no table. Write a header and at least one row.")
    header = rows.pop(min(rows))
    if len({split_header(text)[0] for text in header}) < len(header):
        raise InputError(f"{path}: two columns have one name. Rename one.")
    for number, row in rows.items():
        if len(row) != len(header):
            raise InputError(
                f"{path}, line {number}: {len(row)} cells under {len(header)} headers. Put quotes "
                "round text that holds a comma."
            )
    return pd.DataFrame.from_dict(rows, orient="index", columns=header)


def _mend(texts: pd.DataFrame, path: Path, errata: Path) -> list[Repair]:
    """Apply the errata to `texts` in place, and return the repairs that were made."""
    repairs = []
    for entry in read_errata(errata, path):
        line, column = entry["line"], split_header(entry["column"])[0]
        if texts.get(column, {}).get(line) != entry["printed"].strip():
            raise InputError(
                f"{errata}: line {line} of {path.name} has no '{entry['printed']}' under "
                f"'{column}'. Check the erratum's line, column and printed text."
            )
        texts.loc[line, column] = entry["corrected"].strip()
        repairs.append(replace(repair_of(entry), column=column))
    return repairs


def _numbers(texts: pd.Series, path: Path) -> pd.Series:
    numbers = pd.to_numeric(texts.str.replace("−", "-"), errors="coerce").astype(float)
    for line, text in texts[numbers.isna() & (texts != "")].items():
        raise InputError(
            f"{path}, line {line}, column {texts.name}: '{text}' is not a number. Mend it in "
            "the errata."
        )
    return numbers
