"""The whole literature of a fluid, unscreened, fitted with no option but the fluid's name.

    python benchmarks/validation/literature.py [deviations] [halves] [FLUID ...]

`deviations` sets the median deviation of each property beside that of CoolProp's equation on the
same rows. `halves` needs no truth: it splits the sources at random, fits each half, and asks
whether the two agree within the root sum of squares of their U95, at measured states of the liquid.

The method's settings were chosen on the twelve fluids of literature/fluids. The other substances
of literature/ that CoolProp has were held out. Each has at most 80 densities of the liquid, and as
many vapour pressures.
"""

import os
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI

import amagat
from amagat.fluids.catalogue import find_fluid
from amagat.thermo.prediction import predict

PUBLIC_DATA = Path(os.environ.get("AMAGAT_PUBLIC_DATA", Path(__file__).parents[3] / "shared/data"))
FOLDER = PUBLIC_DATA / "literature"
COOLPROP_KEYS = {"rho": "Dmolar", "w": "A", "cp": "Cpmolar"}
COMPARED = {"rho": "mol/m^3", "w": "m/s", "cp": "J/(mol*K)"}
SPLITS, STATES = 3, 200


@cache
def compilations():
    """Return the tables of each fluid, by the names of their files."""
    found = {
        folder.name: {file.stem: pd.read_csv(file) for file in sorted(folder.glob("*.csv"))}
        for folder in sorted((FOLDER / "fluids").iterdir())
    }
    for name in ("liquid-density", "vapour-pressure"):
        for number, rows in pd.read_csv(FOLDER / f"substances-{name}.csv").groupby("CAS"):
            if (fluid := find_fluid(number)) and not is_tuning(fluid.name):
                found.setdefault(fluid.name, {})[name] = rows.drop(columns=["fluid", "CAS"])
    return found


def is_tuning(fluid):
    return (FOLDER / "fluids" / fluid).exists()


def both_equations(model, fluid, file):
    """Return the measured values of a table, those of the fit, and those of CoolProp."""
    table = amagat.read(compilations()[fluid][file], fluid)
    name, frame = table.measured[0], table.frame
    T = frame["T"].to_numpy()
    if name == "p_sat":
        ours, theirs = predict(model, name, {"T": T}), PropsSI("P", "T", T, "Q", 0 * T, fluid)
        return frame[name].to_numpy(), ours, theirs
    p, phase = frame["p"].to_numpy(), "gas" if file.startswith("gas") else "liquid"
    key, is_cold = COOLPROP_KEYS[name], PropsSI("Tcrit", fluid) > T
    on_branch, stable = (PropsSI(key, x, T, "P", p, fluid) for x in (f"T|{phase}", "T"))
    ours = predict(model, name, {"T": T, "p": p}, np.where(is_cold, phase, "stable"))
    return frame[name].to_numpy(), ours, np.where(is_cold, on_branch, stable)


def deviations(fluid):
    try:
        fit = amagat.fit(list(compilations()[fluid].values()), "auto", fluid)
    except amagat.FitError as failure:
        print(fluid, failure)
        return [{"fluid": fluid, "file": "the fit failed", "met": False}]
    rows = []
    for file in compilations()[fluid]:
        measured, *both = both_equations(fit.model, fluid, file)
        sizes = 100 * np.abs(np.array(both) / measured - 1)[:, np.isfinite(both[1])]
        ours, theirs = np.median(np.nan_to_num(sizes, nan=np.inf), axis=1)
        rows.append(
            {"fluid": fluid, "file": file, "points": len(measured)}
            | {"terms": len(fit.parameters), "amagat [%]": ours, "CoolProp [%]": theirs}
            | {"met": ours <= 1.25 * theirs + 0.01}
            | {"unphysical": any(one.kind == "misbehaves" for one in fit.warnings)}
        )
    return rows


def half(frames, sources, fluid, T, p):
    """Return each property and its U95 by the fit to these sources, or NaN if that fails."""
    own = [rows for frame in frames if len(rows := frame[frame["source"].isin(sources)])]
    try:
        table = amagat.fit(own, "auto", fluid).table(T=T, p=p, phase="liquid")
    except (amagat.FitError, amagat.InputError) as failure:
        print(fluid, failure)
        table = pd.DataFrame(index=range(len(T)))
    headers = [f"{x} [{unit}]" for name, unit in COMPARED.items() for x in (name, f"U95({name})")]
    return table.reindex(columns=headers).to_numpy(float).T.reshape(len(COMPARED), 2, -1)


def halves(case):
    fluid, split = case
    frames, random = list(compilations()[fluid].values()), np.random.default_rng(split)
    sources = random.permutation(sorted(set(pd.concat(frames)["source"])))
    states = compilations()[fluid]["liquid-density"]
    states = states.iloc[random.permutation(len(states))[:STATES]]
    T, p = states["T [K]"].to_numpy(), 1e3 * states["p [kPa]"].to_numpy()
    first, second = (half(frames, sources[n::2], fluid, T, p) for n in (0, 1))
    rows = []
    for name, (one, U1), (other, U2) in zip(COMPARED, first, second, strict=True):
        gap, allowed = np.abs(one / other - 1), np.hypot(U1, U2) / other
        typical, rms = np.nanmedian(allowed), np.sqrt(np.nanmean(gap**2))
        rows.append(
            {"fluid": fluid, "split": split, "property": name}
            | {"agree [%]": 100 * np.mean(gap <= allowed), "allowed [%]": 100 * typical}
            | {"rms gap [%]": 100 * rms, "ratio": typical / rms}
        )
    return rows


def gathered(trial, cases):
    with ProcessPoolExecutor(initializer=warnings.simplefilter, initargs=("ignore",)) as pool:
        table = pd.DataFrame([row for rows in pool.map(trial, cases) for row in rows])
    return table.assign(use=np.where(table["fluid"].map(is_tuning), "tuning", "held out"))


def main(words):
    fluids = [name for name in compilations() if name in words] or list(compilations())
    if "halves" not in words or "deviations" in words:
        table = gathered(deviations, fluids)
        print(table.to_string(index=False, float_format="%.3g"))
        met = table.groupby(["use", "fluid"])["met"].all().groupby("use")
        print(met.agg(met="sum", fluids="size"))
    if "deviations" not in words or "halves" in words:
        table = gathered(halves, product(fluids, range(SPLITS)))
        wide = table.drop(columns="use").pivot(index=["fluid", "split"], columns="property")
        print(wide.to_string(float_format="%.3g"))
        table["where both have U95"] = table["agree [%]"].where(table["ratio"].notna())
        means = dict.fromkeys(["agree [%]", "where both have U95"], "mean")
        by_fluid = table.groupby(["use", "property", "fluid"]).agg(means | {"ratio": "median"})
        summary = by_fluid.groupby(["use", "property"]).agg(means | {"ratio": ["median", "max"]})
        print(summary.to_string(float_format="%.3g"))


if __name__ == "__main__":
    if FOLDER.exists():
        main(sys.argv[1:])
    else:
        print(f"Skipped: {FOLDER} is absent.")
