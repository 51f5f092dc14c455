"""Plant slips in tables, and count how many are found and how many alarms are false.

    python benchmarks/validation/slips.py [TRIALS]

Each trial plants two slips in the measured column: a wrong digit, two swapped digits or a lost
sign. One of less than ten units in the last place, or of less than ten times the table's noise,
is as likely to be scatter, and is counted apart. Then every alarm in the public files is listed.
"""

import os
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI

from amagat.core.options.reading import ReadOptions
from amagat.fitting.data_set import DataSet
from amagat.fitting.outliers.screening import suspect_cells
from amagat.tables.reader import read_table

RAW = Path(__file__).parents[2] / "data/raw/bridgeman-1929"
PUBLIC_DATA = Path(os.environ.get("AMAGAT_PUBLIC_DATA", Path(__file__).parents[3] / "shared/data"))
SLIPS_A_TRIAL = 2

# The public files, with their fluid and any columns that their headers lack or mistake
VIRIAL = "T/K,B/(cm3/mol),u(B)/(cm3/mol)"
PUBLIC = {
    "water/H2OPVT.txt": ("water", "p/MPa,rho/(mol/L),T/K,observer"),
    "water/H2OPV.txt": ("water", None),
    "water/H2ODL.txt": ("water", "rho_liquid/(mol/L),T/K,observer"),
    "water/H2ODV.txt": ("water", None),
    "water/H2OCV.txt": ("water", "rho/(mol/L),T/K,cv/(J/(mol*K)),observer"),
    **{f"second-virial/all{gas}virialData.txt": (gas, VIRIAL) for gas in ("Ar", "N2", "CO2")},
    **{
        f"methane-hydrogen/{name}_hydrogen-methane.csv": ("methane+hydrogen", None)
        for name in ("density", "compressibility", "speedOfSound")
    },
    **{
        f"thermoml-gas/s10765-{number}.xml": (None, None)
        for number in ("006-0082-x", "007-0369-6", "012-1168-2")
    },
    "thermoml/j.jct.2018.07.031.xml": (None, None),
    "webbook/hexane_nist.csv": ("hexane", None),
    "webbook/hydrogen-298.csv": ("hydrogen", None),
}
ERRATA = """format_version: 1
errata:
  - {file: density_hydrogen-methane.csv, line: 1426, column: rho, printed: "40. 18", corrected: "",
     reason: It is no number.}
"""

# CoolProp's key, the column's header, the factor from SI and the printed form
PROPERTIES = {
    "Z": ("Z", "Z", 1, ".4f"),
    "density": ("Dmass", "rho [kg/m^3]", 1, "#.5g"),
    "speed of sound": ("A", "w [m/s]", 1, ".2f"),
    "heat capacity": ("Cpmolar", "cp [J/(mol*K)]", 1, ".2f"),
    "μ": ("d(T)/d(P)|Hmolar", "mu_JT [K/MPa]", 1e6, ".3f"),
}
# fluid, property, temperatures in K, pressures in MPa, relative noise
MADE = [
    ("nitrogen", "Z", range(200, 501, 50), range(2, 21, 2), 0),
    ("nitrogen", "density", range(200, 501, 50), range(2, 21, 2), 2e-4),
    ("methane", "density", [250], range(1, 16), 0),
    ("CO2", "Z", range(310, 411, 20), range(1, 16), 0),
    ("CO2", "density", range(320, 421, 20), range(1, 16), 1e-4),
    ("helium", "speed of sound", range(50, 301, 50), range(1, 7), 1e-4),
    ("argon", "heat capacity", range(180, 381, 40), range(1, 11), 0),
    ("methane", "μ", range(220, 421, 40), range(1, 17, 2), 2e-3),
]


def tables(random):
    """A title, the fluid, the cells with the measured column last, and the relative noise."""
    for number in (1, 2, 4):
        cells = pd.read_csv(RAW / f"table-{number}.csv", comment="#", dtype=str).iloc[:, :3]
        cells = cells.replace({"1.9817": "0.9817", "1.1804": "1.1894"}).dropna()
        yield f"Bridgeman's table {number}", "air", cells, 0
    for fluid, name, temperatures, pressures, noise in MADE:
        key, header, factor, form = PROPERTIES[name]
        T, p = (x.ravel() for x in np.meshgrid(temperatures, pressures, indexing="ij"))
        values = factor * PropsSI(key, "T", 1.0 * T, "P", 1e6 * p, fluid)
        printed = [format(x, form) for x in values * random.normal(1, noise, len(T))]
        cells = pd.DataFrame({"T [K]": T, "p [MPa]": p, header: printed})
        yield f"{fluid}, {name}, noise {noise:g}", fluid, cells, noise
    rows = [
        (label, T, f"{PropsSI('P', 'T', T, 'Dmolar', rho, gas) / 1e6:.4f}", f"{rho * noise:#.5g}")
        for label, gas in (("first", "nitrogen"), ("second", "hydrogen"))
        for T in (353.2, 393.2, 433.2, 473.2)
        for rho in PropsSI("Dmolar", "T", T, "P", 9e7, gas) / 1.7 ** np.arange(7)
        for noise in random.normal(1, 1e-4, 1)
    ]
    cells = pd.DataFrame(rows, columns=["gas", "T [K]", "p [MPa]", "rho [mol/m^3]"])
    yield "Burnett runs of two gases", None, cells, 1e-4


def spoiled(text, random):
    places = [i for i, char in enumerate(text) if char.isdigit()]
    while True:
        chars, kind = list(text), random.choice(["digit", "swap", "sign"], p=[0.6, 0.3, 0.1])
        if kind == "digit":
            chars[random.choice(places)] = str(random.integers(10))
        elif kind == "swap" and len(places) > 1:
            i, j = places[random.integers(len(places) - 1) :][:2]
            chars[i], chars[j] = chars[j], chars[i]
        elif kind == "sign" and text.startswith("-"):
            del chars[0]
        if float(wrong := "".join(chars)) not in (float(text), 0):
            return wrong


def flagged(cells, fluid, path):
    """The slips found, by row, with no help from the reference equation that made the table."""
    cells.to_csv(path, index=False)
    table = replace(read_table(path, fluid=fluid), fluid=None)
    return {slip.line - 2: slip for slip in suspect_cells(DataSet("data", table))}


def trial(cells, fluid, noise, random, path):
    counts, planted = Counter(), cells.copy()
    rows = random.choice(len(cells), SLIPS_A_TRIAL, replace=False)
    for row in rows:
        planted.iloc[row, -1] = spoiled(cells.iloc[row, -1], random)
    found = flagged(planted, fluid, path)
    for row in rows:
        true, wrong = cells.iloc[row, -1], planted.iloc[row, -1]
        scatter = max(10.0 ** -len(true.partition(".")[2]), noise * abs(float(true)))
        if abs(float(wrong) - float(true)) < 9.99 * scatter:
            counts.update({"small": 1, "small found": row in found})
        else:
            repairs = found[row].repairs if row in found else ()
            counts.update(
                {"planted": 1, "found": row in found, "repair first": true in repairs[:1]}
            )
    counts.update(
        {"false alarms": len(found.keys() - set(rows)), "sound cells": len(cells) - len(rows)}
    )
    return counts


def alarms_in_public_files(errata):
    if not PUBLIC_DATA.is_dir():
        print("The public files are absent; set AMAGAT_PUBLIC_DATA.")
        return
    errata.write_text(ERRATA)
    counts = Counter()
    for name, (fluid, columns) in PUBLIC.items():
        options = ReadOptions(
            columns=columns, errata=str(errata) if Path(name).name in ERRATA else None
        )
        table = read_table(PUBLIC_DATA / name, options, fluid=fluid)
        named, unnamed = (
            suspect_cells(DataSet(name, replace(table, fluid=known)))
            for known in (fluid or table.fluid, None)
        )
        judged = table.frame[table.measured[0]].count()
        counts.update({"rows": judged, "alarms": len(named), "with no fluid named": len(unnamed)})
        for slip in named:
            print(slip.message)
    print(", ".join(f"{count} {what}" for what, count in counts.items()))


def main(trials=50):
    random, rows = np.random.default_rng(1929), {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for title, fluid, cells, noise in tables(random):
            rows[title] = Counter({"alarms when clean": len(flagged(cells, fluid, path))})
            for _ in range(trials):
                rows[title].update(trial(cells, fluid, noise, random, path))
    columns = ["planted", "found", "repair first", "small", "small found"]
    columns += ["sound cells", "false alarms", "alarms when clean"]
    table = pd.DataFrame(rows).T.reindex(columns=columns).fillna(0).astype(int)
    table.loc["all"] = table.sum()
    print(table.to_string())
    with tempfile.TemporaryDirectory() as folder:
        alarms_in_public_files(Path(folder) / "errata.yaml")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
