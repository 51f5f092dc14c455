"""Tables of a liquid or a gas, computed with CoolProp and given a little noise."""

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI

ATM = 101325.0
OUTPUTS = {
    "rho": ("Dmolar", "mol/m^3"),
    "v": ("Dmolar", "m^3/mol"),
    "w": ("speed_of_sound", "m/s"),
    "cp": ("Cpmolar", "J/(mol*K)"),
    "expansivity": ("isobaric_expansion_coefficient", "1/K"),
    "compressibility": ("isothermal_compressibility", "1/Pa"),
}


def true(quantity, T, p, fluid="Toluene"):
    values = PropsSI(OUTPUTS[quantity][0], "T", T, "P", p, fluid)
    return 1 / values if quantity == "v" else values


def grid(T, p, quantities=("rho",), fluid="Toluene", noise=1e-4, seed=0):
    """Every pair of T in K and p in Pa."""
    T, p = (np.array(axis, float).ravel() for axis in np.meshgrid(T, p))
    random, columns = np.random.default_rng(seed), {"T [K]": T, "p [Pa]": p}
    for name in quantities:
        errors = 1 + noise * random.standard_normal(len(T))
        columns[f"{name} [{OUTPUTS[name][1]}]"] = true(name, T, p, fluid) * errors
    return pd.DataFrame(columns)


def compressed(quantities=("rho",), **keys):
    return grid(np.linspace(280, 370, 7), [1e5, 5e6, 1e7, 2e7, 4e7, 6e7], quantities, **keys)


def isobar(quantities=("rho",), **keys):
    return grid(np.linspace(280, 350, 15), [ATM], quantities, **keys)


def vapour_pressures(T, fluid="Toluene", noise=1e-3):
    T = np.array(T, float)
    errors = 1 + noise * np.random.default_rng(0).standard_normal(len(T))
    return pd.DataFrame({"T [K]": T, "p_sat [Pa]": PropsSI("P", "T", T, "Q", 0, fluid) * errors})


def kinds(messages):
    return [one.kind for one in messages]


def note(fit, kind):
    """The words of the fit's notes of this kind."""
    block = fit.statistics
    pairs = zip(block["notes"], block["messages"]["notes"], strict=True)
    return " ".join(text for text, record in pairs if record["kind"] == kind)
