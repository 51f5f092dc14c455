"""U95 on measured steam: each source is left out in turn, and predicted from the others.

    python benchmarks/validation/u95_measured.py

U95 is about the real fluid, and the source that is left out has errors of its own. So its points
are also judged with those added, as twice its rms deviation from IAPWS-95; and so is IAPWS-95.
"""

import os
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import amagat
from amagat.core.progress import with_progress
from amagat.thermo.prediction import reference_values

PUBLIC_DATA = Path(os.environ.get("AMAGAT_PUBLIC_DATA", Path(__file__).parents[3] / "shared/data"))
FILE = PUBLIC_DATA / "water/H2OPVT.txt"
EQUATIONS = ("beattie-bridgeman", "helmholtz")
HEADERS = {"T": "T [K]", "p": "p [Pa]", "rho": "rho [mol/m^3]"}


def sources():
    """From 673 K, and up to 105 MPa."""
    frame = amagat.read(FILE, "water", columns="p/MPa,rho/(mol/L),T/K,observer").frame
    frame = frame[(frame["T"] >= 673) & (frame["p"] <= 105e6)]
    return {name: rows[list(HEADERS)] for name, rows in frame.groupby("observer")}


def left_out(equation, name, data):
    others = pd.concat(rows.assign(observer=key) for key, rows in data.items() if key != name)
    T, p, measured = data[name].to_numpy().T
    table = amagat.fit(others.rename(columns=HEADERS), equation, "water").table(T=T, p=p)
    calculated, u, U95 = (table[f"{x} [mol/m^3]"] for x in ("rho", "u(rho)", "U95(rho)"))
    reference = reference_values("water", "rho", {"T": T, "p": p})
    own = 2 * np.sqrt(np.mean((measured / reference - 1) ** 2)) * measured
    miss = (calculated - measured).abs()
    return {
        "equation": equation,
        "source": name,
        "points": len(T),
        "median U95 [%]": 100 * np.nanmedian(U95 / measured),
        "in 1.96 u": 100 * np.mean(miss <= 1.96 * u),
        "in U95": 100 * np.mean(miss <= U95),
        "with its own error": 100 * np.mean(miss <= np.hypot(U95, own)),
        "IAPWS-95 in U95": 100 * np.mean((calculated - reference).abs() <= U95),
    }


if __name__ == "__main__":
    if not FILE.exists():
        print(f"Skipped: {FILE} is absent.")
        sys.exit()
    warnings.simplefilter("ignore", amagat.AmagatWarning)
    data = sources()
    cases = [(equation, name) for equation in EQUATIONS for name in data]
    found = pd.DataFrame([left_out(*case, data) for case in with_progress(cases, "Sources")])
    print(found.round(3).to_string(index=False))
    for equation, rows in found.groupby("equation"):
        shares = np.average(rows.iloc[:, 4:], axis=0, weights=rows["points"])
        print(equation, dict(zip(rows.columns[4:], shares.round(1).tolist(), strict=True)))
