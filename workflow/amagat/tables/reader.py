"""From a file to a Table."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from amagat.files import read_yaml
from amagat.fluids import find_fluid
from amagat.quantities import QUANTITIES, split_header
from amagat.tables.table import LABELS, PRINTED, Column, ReadOptions, Repair, Table
from amagat.units import MODERN, Conventions, conversion, parse_value


def read_table(
    path: Path | str,
    options: ReadOptions = ReadOptions(),  # noqa: B008
    *,
    conventions: Conventions = MODERN,
    fluid: str | None = None,
    states_only: bool = False,
) -> Table:
    path = Path(path)
    lines = path.read_text(encoding="utf-8").splitlines()
    skip = next(i for i, line in enumerate(lines) if not line.startswith("#"))
    cells = pd.read_csv(path, skiprows=skip, dtype=str, keep_default_na=False)
    cells.index += skip + 2
    heads = {}
    for text in cells:
        name, unit = split_header(text)
        power = re.match(r"10\^(-?\d+) (.*)", name)
        name = power[2] if power else name
        name = {"t": "T", "curve": "series", "run": "series"}.get(name, name)
        name += "_amagat" if unit == "amagat" and "amagat" not in name else ""
        heads[name] = (text, unit, 10.0 ** -int(power[1]) if power else 1.0)
    repairs = []
    for entry in read_yaml(Path(options.errata))["errata"] if options.errata else []:
        if entry.pop("file") == path.name:
            text = (heads.get(entry["column"]) or heads[entry["column"] + "_amagat"])[0]
            cells.loc[entry["line"], text] = entry["corrected"]
            repairs.append(Repair(**entry))
    known = [name for name in heads if name in QUANTITIES]
    measured = [name for name in known if name not in ("T", "p", "T1", "p1", "p2")]
    measured = [options.quantity] if options.quantity else [] if states_only else measured
    frame, columns = pd.DataFrame({"line": cells.index}), {}
    for name, (text, unit, multiplier) in heads.items():
        if name in LABELS:
            frame[name] = cells[text].to_numpy()
            continue
        of = measured[0] if name in PRINTED else name.removeprefix("u(").removesuffix(")")
        if of not in QUANTITIES:
            continue
        if name in PRINTED and not unit and of in heads:
            _, unit, multiplier = heads[of]
        if re.search(r"\bk?g\b", unit) and not conventions.molar_mass and fluid:
            found = find_fluid(fluid)
            conventions = replace(conventions, molar_mass=found.molar_mass if found else None)
        step = QUANTITIES[of].difference or name not in (of, "printed calc")
        to_si = conversion(unit, QUANTITIES[of].unit, conventions, difference=step).to_si
        frame[name] = to_si(cells[text].replace("", "nan").astype(float).to_numpy() * multiplier)
        decimals = int(cells[text].str.partition(".")[2].str.len().mode()[0])
        columns[name] = Column(unit, multiplier, decimals)
    for name, value in options.given.items():
        frame[name] = parse_value(value, QUANTITIES[name].unit, conventions)
    return Table(path.name, frame, tuple(measured), columns, repairs=tuple(repairs))
