"""How close the equation `helmholtz` comes to the truth, on made-up and on measured data.

    python benchmarks/validation/helmholtz.py [supercritical] [two-phase] [steam] [water]

The made-up data are CoolProp's, with a normal scatter of 0.02 %. Errors are taken at 400 other
states within the data's range. Every figure is in per cent, but for that of Tc, in K.
"""

import os
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI

import amagat
from amagat.fluids.catalogue import find_fluid
from amagat.thermo.critical import critical_point
from amagat.thermo.saturation import saturation

PUBLIC_DATA = Path(os.environ.get("AMAGAT_PUBLIC_DATA", Path(__file__).parents[3] / "shared/data"))
# None of these has set a number of the method, and no test of the equation fits one.
FLUIDS = [
    *("Oxygen", "Fluorine", "CarbonMonoxide", "CarbonylSulfide", "NitrousOxide"),
    *("R143a", "R152A", "SulfurDioxide", "HydrogenChloride", "HeavyWater"),
    *("Isopentane", "EthylBenzene", "MM", "Deuterium"),
]
NOISE, TRIED = 2e-4, 400
WATER_COLUMNS = {
    "H2OPVT.txt": "p/MPa,rho/(mol/L),T/K,observer",
    "H2OPV.txt": "p_sat/MPa,T/K,observer",
    "H2ODL.txt": "rho_liquid/(mol/L),T/K,observer",
    "H2ODV.txt": "rho_vapour/(mol/L),T/K,observer",
}


def densities(fluid, T, p, random):
    rho = PropsSI("Dmolar", "T", T, "P", p, fluid) * random.normal(1, NOISE, len(T))
    frame = pd.DataFrame({"T [K]": T, "p [Pa]": p, "rho [mol/m^3]": rho})
    return frame[np.isfinite(rho)]


def errors(fit, fluid, T, p):
    """Of ρ, Cp and w, where the reference has the state; infinite where the fit has not."""
    true = PropsSI(["Dmolar", "Cpmolar", "A"], "T", T, "P", p, fluid).T
    # A fit by the molar mass alone has no ideal gas of its own.
    state = replace(fit.model, ideal_gas=find_fluid(fluid).ideal_gas).state(T, p)
    known = np.isfinite(true).all(axis=0)
    found = np.array([state.density, state.cp, state.speed_of_sound])
    return np.nan_to_num(100 * np.abs(found[:, known] / true[:, known] - 1), nan=np.inf)


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def fitted(data, fluid, is_named):
    if is_named:
        return amagat.fit(data, "helmholtz", fluid)
    return amagat.fit(data, "helmholtz", molar_mass=f"{PropsSI('M', fluid)} kg/mol")


def supercritical(fluid, is_named, random):
    """10 isotherms from 1.1 to 1.8 Tc, or to where the reference ends, and 15 isobars to 30 MPa."""
    Tc, pc, hottest = (PropsSI(key, fluid) for key in ("Tcrit", "pcrit", "Tmax"))
    low, high, top = 1.1 * Tc, min(1.8 * Tc, max(hottest, 1.4 * Tc)), min(30e6, 15 * pc)
    T, p = np.meshgrid(np.linspace(low, high, 10), np.linspace(top / 15, top, 15))
    fit = fitted(densities(fluid, T.ravel(), p.ravel(), random), fluid, is_named)
    rho, cp, w = errors(fit, fluid, *random.uniform([low, top / 15], [high, top], (TRIED, 2)).T)
    found = {"rms ρ": rms(rho), "Cp": np.median(cp), "w": np.median(w)}
    return fit, found, (0.02, 0.5, 0.2)


def two_phase(fluid, is_named, random):
    """300 scattered states from 0.68 to 1.2 Tc and 0.02 to 6 pc; 20 vapour pressures to 0.98 Tc."""
    Tc, pc, triple = (PropsSI(key, fluid) for key in ("Tcrit", "pcrit", "Ttriple"))
    low = max(0.68 * Tc, triple + 1)

    def states(count):
        return random.uniform(low, 1.2 * Tc, count), pc * 0.02 * 300 ** random.uniform(size=count)

    T = np.linspace(low, 0.98 * Tc, 20)
    true = PropsSI("P", "T", T, "Q", 0, fluid)
    saturated = pd.DataFrame({"T [K]": T, "p_sat [Pa]": true * random.normal(1, NOISE, 20)})
    fit = fitted([densities(fluid, *states(300), random), saturated], fluid, is_named)
    rho, cp, w = errors(fit, fluid, *states(TRIED))
    p_sat = saturation(fit.model, T).pressure
    found = {"ρ": np.median(rho), "Cp": np.median(cp), "w": np.median(w)}
    found["p_sat"] = 100 * np.median(np.abs(p_sat / true - 1))
    found["Tc"] = abs(float(critical_point(fit.model).temperature) - Tc)
    found["wrong phase"] = int((rho > 20).sum())
    return fit, found, (0.02, 0.3, 0.3, 0.1, 2, 0)


def made_up(trial):
    for is_named in (True, False):
        rows = {}
        for seed, fluid in enumerate(FLUIDS):
            fit, found, reach = trial(fluid, is_named, np.random.default_rng(seed))
            missed = [name for name, most in zip(found, reach, strict=True) if found[name] > most]
            missed += ["unphysical"] * any(one.kind == "misbehaves" for one in fit.warnings)
            rows[fluid] = {"terms": len(fit.parameters), **found, "missed": ", ".join(missed)}
        table = pd.DataFrame.from_dict(rows, orient="index")
        print(f"\n{trial.__name__}, {'the fluid named' if is_named else 'by molar mass alone'}")
        summary = table.drop(columns="missed").agg(["median", "max"])
        print(pd.concat([table, summary]).to_string(float_format="%.3g", na_rep=""))


def water_table(file):
    frame = amagat.read(PUBLIC_DATA / "water" / file, "water", columns=WATER_COLUMNS[file]).frame
    units = {"T": "K", "p": "Pa", "p_sat": "Pa"}
    numbers = [name for name in frame if name in units or name.startswith("rho")]
    headers = {name: f"{name} [{units.get(name, 'mol/m^3')}]" for name in numbers}
    return frame[numbers].rename(columns=headers), frame["observer"]


def misses(fit, frame):
    """Of the fit and of IAPWS-95, from the measured densities."""
    T, p, rho = (frame[name].to_numpy() for name in ("T [K]", "p [Pa]", "rho [mol/m^3]"))
    both = np.array([fit.state(T, p).density, PropsSI("Dmolar", "T", T, "P", p, "Water")])
    return 100 * np.abs(both / rho - 1)[:, np.isfinite(both[1])]


def steam():
    frame, sources = water_table("H2OPVT.txt")
    frame = frame[(frame["T [K]"] >= 673) & (frame["p [Pa]"] <= 105e6)]
    named = frame.assign(source=(sources := sources[frame.index]))
    fit = amagat.fit(named, "helmholtz", "water")
    ours, theirs = map(rms, misses(fit, frame))
    w = errors(fit, "Water", frame["T [K]"].to_numpy(), frame["p [Pa]"].to_numpy())[2]
    print(f"\nsteam, {len(frame)} points and {len(fit.parameters)} terms")
    print(f"rms {ours:.3f}, and {theirs:.3f} by IAPWS-95")
    median, most_points, largest = np.percentile(w, [50, 95, 100])
    print(
        f"w from IAPWS-95's: median {median:.2f}, 95 % within {most_points:.2f}, all {largest:.2f}"
    )
    print("Each source when it is left out: points, rms, and that of IAPWS-95")
    for name in sorted(set(sources)):
        others = amagat.fit(named[sources != name], "helmholtz", "water")
        ours, theirs = misses(others, frame[sources == name])
        print(f"  {name:26} {len(ours):4} {rms(ours):6.3f} {rms(theirs):6.3f}")


def water():
    frame, *saturated = (rows.assign(source=by) for rows, by in map(water_table, WATER_COLUMNS))
    frame = frame[frame["p [Pa]"] <= 100e6]
    print(f"\nwater, {len(frame)} densities and {sum(map(len, saturated))} saturated states")
    for weights in ("sources", "equal"):
        fit = amagat.fit([frame, *saturated], "helmholtz", "water", weights=weights)
        ours, theirs = np.median(misses(fit, frame), axis=1)
        Tc = fit.calculate("landmarks").table.set_index("point").loc["critical temperature"]
        print(
            f"weights {weights}, {len(fit.parameters)} terms: median {ours:.4f}, and {theirs:.4f} "
            f"by IAPWS-95. Tc = {Tc['value']:.2f} K, with U95 = {Tc['U95(value)']:.2f} K"
        )


if __name__ == "__main__":
    parts = sys.argv[1:] or ["supercritical", "two-phase", "steam", "water"]
    for name, trial in (("supercritical", supercritical), ("two-phase", two_phase)):
        if name in parts:
            made_up(trial)
    for trial in (trial for trial in (steam, water) if trial.__name__ in parts):
        if PUBLIC_DATA.is_dir():
            trial()
        else:
            print(f"The measured {trial.__name__} is left out: there is no {PUBLIC_DATA}.")
