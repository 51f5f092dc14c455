"""How often U95 holds the real gas, and how wide it is, with CoolProp as the truth.

    python benchmarks/validation/u95.py [tuning]

Each gas has ten isotherms of 15 densities with 0.02 % noise; with drift, each isotherm is also off
by a normal error of 0.04 %. Beyond the data, the states of one fit are held or missed together, so
the noise is drawn three times. The surrogate's prior was tuned on the gases of TUNING alone.
"""

import sys
import warnings
import zlib
from itertools import product

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI

import amagat
from amagat.core.progress import with_progress
from amagat.fluids.catalogue import find_fluid
from amagat.thermo.prediction import reference_values

# The lowest and highest temperature in K, and the highest pressure in MPa
TUNING = {
    "argon": (180, 450, 30),
    "methane": (250, 450, 30),
    "carbon dioxide": (330, 600, 30),
    "hydrogen": (100, 400, 30),
    "helium": (50, 350, 20),
    "propane": (420, 650, 20),
    "R134a": (400, 455, 10),
    "water": (700, 1100, 30),
    "air": (200, 500, 10),
    "R23": (345, 475, 30),
}
# None of these has tuned the prior, and no test of U95 fits one.
REPORTED = {
    "fluorine": (180, 300, 20),
    "oxygen": (200, 400, 30),
    "neon": (80, 300, 30),
    "R14": (260, 520, 30),
    "xenon": (350, 700, 30),
    "carbon monoxide": (250, 450, 10),
    "CarbonylSulfide": (420, 640, 30),
    "ethylene": (320, 450, 20),
    "nitrous oxide": (350, 520, 30),
    "hydrogen sulfide": (450, 750, 30),
    "sulfur hexafluoride": (380, 620, 20),
    "ammonia": (480, 700, 30),
}
EQUATIONS = ("beattie-bridgeman", "virial", "peng-robinson", "helmholtz")
PROPERTIES = ("rho", "cp", "w", "mu_JT", "B")
RELATIVE = ("rho", "cp", "w")
OUTPUTS = ("Dmolar", "Cpmolar", "A", "d(T)/d(P)|Hmolar", "Bvirial")  # the same, to CoolProp
SIDES = ("hotter", "colder", "denser")
NOISE, DRIFT, BEYOND, DRAWS = 2e-4, 4e-4, 0.2, 3


def densities(gas, limits, drift, random):
    low, high, top = limits
    axes = np.linspace(low, high, 10), 1e6 * top * np.arange(1, 16) / 15
    T, p = np.meshgrid(*axes, indexing="ij")
    errors = random.normal(0, NOISE, T.shape) + random.normal(0, drift, (10, 1))
    T, p, errors = T.ravel(), p.ravel(), errors.ravel()
    rho = reference_values(gas, "rho", {"T": T, "p": p}) * (1 + errors)
    return pd.DataFrame({"T [K]": T, "p [Pa]": p, "rho [mol/m^3]": rho})


def states(gas, limits, random):
    """With the true values: inside the data, and 20 % beyond them on three sides."""
    low, high, top = limits
    T, p = random.uniform(low, high, 90), 1e6 * top * random.uniform(1 / 15, 1, 90)
    where = np.repeat(["inside", *SIDES], [60, 10, 10, 10])
    T = np.select(
        [where == "hotter", where == "colder"], [(1 + BEYOND) * high, (1 - BEYOND) * low], T
    )
    p = np.where(where == "denser", 1e6 * top * (1 + BEYOND), p)
    return true_values(gas, T, p).assign(where=where)


def true_values(gas, T, p):
    """Also above a reference equation's own range, since it is the gas that made the data."""
    found = PropsSI(list(OUTPUTS), "T", T, "P", p, find_fluid(gas).name)
    return pd.DataFrame(found, columns=PROPERTIES).replace(np.inf, np.nan).assign(T=T, p=p)


def errors(model, truth):
    """A row for each state and property."""
    table = model.table(T=truth["T"].to_numpy(), p=truth["p"].to_numpy())
    table = table.rename(columns=lambda header: header.partition(" [")[0])
    for name in PROPERTIES:
        unit = truth[name] if name in RELATIVE else 1.0
        sizes = {
            "error": (table[name] - truth[name]).abs() / unit,
            "U95": table[f"U95({name})"] / unit,
            "u": table[f"u({name})"] / unit,
        }
        yield pd.DataFrame({"where": truth["where"], "property": name, **sizes})


def fits(gases):
    for gas in with_progress(list(gases), "U95"):
        random = np.random.default_rng(zlib.crc32(gas.encode()))
        truth = states(gas, gases[gas], random)
        for draw, drift in product(range(DRAWS), (0, DRIFT)):
            data = densities(gas, gases[gas], drift, random)
            for equation in EQUATIONS:
                labels = {"equation": equation, "drift": drift, "gas": gas, "draw": draw}
                try:
                    yield labels, amagat.fit(data, equation, gas), truth
                except amagat.FitError as refusal:
                    print(f"{equation} refuses {gas}: {refusal.reason}")


def summary(rows):
    """Cover in per cent. Where the model has a value and U95 is empty, that is a miss."""
    rows = rows.dropna(subset="error")
    rows = rows.assign(held=100.0 * (rows["error"] <= rows["U95"]))
    case, inside = ["equation", "drift"], rows[rows["where"] == "inside"]
    beyond = rows[rows["where"] != "inside"]
    each = inside.groupby([*case, "gas", "draw", "property"])
    widths = each["U95"].median() / each["error"].agg(lambda x: np.sqrt(np.mean(x**2)))
    columns = {
        "by u": 100
        * (inside["error"] <= 1.96 * inside["u"]).groupby([inside[k] for k in case]).mean(),
        "all": inside.groupby(case)["held"].mean(),
        **inside.pivot_table("held", case, "property")[list(PROPERTIES)],
        "width": widths.groupby(case).median(),
        "widest": widths.groupby([*case, "property"]).median().groupby(case).max(),
        **beyond.pivot_table("held", case, "where"),
    }
    return pd.DataFrame(columns).round(1)


def misses(table):
    limits = {
        "cover of 90 to 99 %": table["all"].between(90, 99),
        "85 % of each property": (table[list(PROPERTIES)] >= 85).all(axis=1),
        "at most 4 times the rms error": table["widest"] <= 4,
        **{f"85 % where it is {side}": table[side] >= 85 for side in SIDES},
    }
    return [
        f"{target}: {list(table.index[~met])}" for target, met in limits.items() if not met.all()
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore", amagat.AmagatWarning)
    found = [
        part.assign(**labels)
        for labels, fit, truth in fits(TUNING if "tuning" in sys.argv else REPORTED)
        for part in errors(fit, truth)
    ]
    table = summary(pd.concat(found, ignore_index=True))
    print(table.to_string())
    if missed := misses(table):
        sys.exit("\n".join(["Missed:", *missed]))
