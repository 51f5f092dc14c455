"""Fits of mixtures: to made-up densities, whose truth is CoolProp's, and to measured data.

    python benchmarks/validation/mixtures.py [made-up] [tuning] [measured]

Each pair has five compositions of 60 densities with 0.02 % noise. CoolProp's B is not quite
quadratic in composition, so its B12 is taken at equal shares, and the table gives how much it moves
between the fitted compositions. The pairs of `tuning` set the sizes in the prior of U95.
"""

import os
import sys
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from CoolProp import CoolProp

import amagat
from amagat.core.progress import with_progress

PUBLIC_DATA = Path(os.environ.get("AMAGAT_PUBLIC_DATA", Path(__file__).parents[3] / "shared/data"))
# The lowest and highest temperature, and the highest pressure
PAIRS = {
    "Methane+Hydrogen": (250, 350, 20e6),
    "Methane+Nitrogen": (250, 350, 20e6),
    "Methane+Ethane": (340, 440, 10e6),
    "Nitrogen+Oxygen": (200, 350, 15e6),
    "CarbonDioxide+Methane": (340, 440, 12e6),
    "Nitrogen+Ethane": (340, 440, 10e6),
}
TUNING = {
    "CarbonDioxide+Nitrogen": (335, 415, 12e6),
    "Nitrogen+Hydrogen": (200, 350, 20e6),
    "Methane+Argon": (260, 360, 15e6),
}
EQUATIONS = ("virial", "beattie-bridgeman", "peng-robinson")
MEASURED = {"0 to 1": (0, 0.25, 0.5, 0.75, 1), "0.1 to 0.5": (0.1, 0.2, 0.3, 0.45, 0.5)}
BETWEEN, BEYOND = 0.4, 0.8
HEADERS = {"rho": "mol/m^3", "cp": "J/(mol*K)", "w": "m/s", "mu_JT": "K/Pa", "B": "m^3/mol"}


def true_values(pair, x, T, p):
    state, rows = CoolProp.AbstractState("HEOS", pair.replace("+", "&")), []
    state.specify_phase(CoolProp.iphase_gas)
    for share, temperature, pressure in np.broadcast(np.clip(x, 1e-12, 1 - 1e-12), T, p):
        state.set_mole_fractions([1 - share, share])
        state.update(CoolProp.PT_INPUTS, pressure, temperature)
        mu = state.first_partial_deriv(CoolProp.iT, CoolProp.iP, CoolProp.iHmolar)
        rows.append([state.rhomolar(), state.cpmolar(), state.speed_sound(), mu, state.Bvirial()])
    return pd.DataFrame(rows, columns=list(HEADERS))


def true_B12(pair, T, x=0.5):
    first, mixed, second = (true_values(pair, share, T, 1e3)["B"] for share in (0, x, 1))
    return (mixed - (1 - x) ** 2 * first - x**2 * second) / (2 * x * (1 - x))


def made_up(pair, span, compositions, equation):
    (low, high, highest), second = span, pair.split("+")[1]
    states = product(compositions, np.linspace(low, high, 5), np.linspace(1, 12, 12) * highest / 12)
    x, T, p = np.transpose(list(states))
    noise = 1 + 2e-4 * np.random.default_rng(1).standard_normal(len(T))
    rho = true_values(pair, x, T, p)["rho"] * noise
    data = pd.DataFrame({"T [K]": T, "p [Pa]": p, f"x({second})": x, "rho [mol/m^3]": rho})
    fit = amagat.fit(data, equation, pair)
    T, p = np.random.default_rng(2).uniform([low, highest / 12], [high, highest], (60, 2)).T
    row = {}
    for name, share in {"between": BETWEEN, "beyond": BEYOND}.items():
        table, true = fit.table(T=T, p=p, x={second: share}), true_values(pair, share, T, p)
        values, widths = (
            table[[f"{form.format(q)} [{unit}]" for q, unit in HEADERS.items()]].to_numpy()
            for form in ("{}", "U95({})")
        )
        errors = np.abs(values - true.to_numpy())
        row[f"ρ {name} [%]"] = 100 * np.sqrt(np.nanmean((errors[:, 0] / true["rho"]) ** 2))
        row[f"held {name}"] = np.mean(errors <= widths)
        ratios = np.nanmedian(widths, axis=0) / np.sqrt(np.nanmean(errors**2, axis=0))
        row[f"width {name}"] = np.median(ratios)
    miss = np.abs(table["B12 [m^3/mol]"] - true_B12(pair, T))
    wander = np.ptp([true_B12(pair, [low], x) for x in compositions if 0 < x < 1])
    return row | {
        "B12 off": 1e6 * miss.max(),
        "U95(B12)": 1e6 * table["U95(B12) [m^3/mol]"].median(),
        "B12 held": np.mean(miss < table["U95(B12) [m^3/mol]"]),
        "true B12 moves": 1e6 * wander,
    }


def made_up_trial(pairs):
    cases = list(product(MEASURED, EQUATIONS, pairs))
    rows = [
        {"x": x, "equation": equation, "pair": pair}
        | made_up(pair, pairs[pair], MEASURED[x], equation)
        for x, equation, pair in with_progress(cases, "Fitting")
    ]
    frame = pd.DataFrame(rows)
    print(f"Between is x = {BETWEEN}, and beyond is {BEYOND}. B12 is in cm³/mol.")
    print("Held is the share of ρ, Cp, w, μ and B within U95; width is U95 over the rms error.")
    print(frame[frame["equation"] == "virial"].round(3).to_string(index=False))
    summary = dict.fromkeys(["held between", "held beyond", "B12 held"], "mean")
    summary |= dict.fromkeys(["width between", "width beyond"], "median")
    print(frame.groupby(["x", "equation"], sort=False).agg(summary).round(2).to_string())


def methane_hydrogen():
    folder, fluid = PUBLIC_DATA / "methane-hydrogen", "methane+hydrogen"
    source = {"Dataset": "HernandezGomez2018"}
    fit = amagat.fit(folder / "density_hydrogen-methane.csv", "virial", fluid, select=source)
    (found,) = fit.statistics["data"].values()
    B12 = 1e6 * fit.table(T=300.0).iloc[0]
    print(
        f"CH4 + H2, {found['points']} densities: {found['percent']['rms']:.3f} % rms. B12(300 K) = "
        f"{B12['B12 [m^3/mol]']:.1f} cm³/mol, with a U95 of {B12['U95(B12) [m^3/mol]']:.1f}."
    )
    sound = amagat.read(folder / "speedOfSound_hydrogen-methane.csv", fluid).frame
    table = fit.table(T=sound["T"], p=sound["p"], x={"hydrogen": sound["x(hydrogen)"]})
    miss = sound["w"] - table["w [m/s]"]
    columns = {
        "points": 1,
        "rms [%]": (100 * miss / sound["w"]) ** 2,
        "within U95": miss.abs() < table["U95(w) [m/s]"],
    }
    groups = pd.DataFrame(columns).groupby([sound["observer"], sound["x(hydrogen)"].round(2)])
    rules = {"points": "sum", "rms [%]": lambda x: x.mean() ** 0.5, "within U95": "mean"}
    print("Its speeds of sound, against the measured ones:")
    print(groups.agg(rules).round(3).to_string())


def corvaro():
    """The run at x(R23) = 0.7752 is filed under 303.25 K, and his own B of it under 323.44 K."""
    file, fluid = PUBLIC_DATA / "thermoml-gas/s10765-006-0082-x.xml", "R23+nitrous oxide"
    options = {"apparatus": "burnett", "cell_constant": "each-run", "select": {"x(R23)": "..0.77"}}
    fit = amagat.fit(file, "virial", fluid, **options)
    his = amagat.read(file, fluid).frame.dropna(subset="B")
    ours = fit.table(T=his["T"], x={"R23": his["x(R23)"]})["B [m^3/mol]"].to_numpy()
    gaps = pd.Series(1e6 * np.abs(ours - his["B"])).groupby(his["T"].round(-1)).max()
    print("R23 + N2O from Corvaro's pressures, in cm³/mol:")
    table = fit.table(T=[303.25, 323.44, 343.95]).set_index("T [K]") * 1e6
    table.columns = [name.split()[0] for name in table]
    print(table.assign(**{"B less his, at most": gaps.to_numpy()}).round(1).to_string())


if __name__ == "__main__":
    warnings.simplefilter("ignore", amagat.AmagatWarning)
    parts = sys.argv[1:] or ["made-up", "measured"]
    for part, pairs in {"made-up": PAIRS, "tuning": TUNING}.items():
        if part in parts:
            made_up_trial(pairs)
    if "measured" in parts and PUBLIC_DATA.is_dir():
        methane_hydrogen()
        corvaro()
    elif "measured" in parts:
        print(f"The measured data are left out: there is no {PUBLIC_DATA}.")
