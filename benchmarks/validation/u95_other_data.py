"""U95 from other data than densities, and from densities near the critical point.

    python benchmarks/validation/u95_other_data.py

The gases and the five properties are those of u95.py, and the states lie inside the data.
"""

import warnings

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI
from u95 import PROPERTIES, REPORTED, errors, states, true_values

import amagat
from amagat.core.progress import with_progress
from amagat.core.quantities import QUANTITIES, header
from amagat.fluids.catalogue import find_fluid
from amagat.thermo.prediction import reference_values
from amagat.thermo.reference import Reference

# What is measured, each with its noise as a fraction of its rms; and the equation
CASES = {
    "B": ({"B": 5e-3}, "virial"),
    "μ": ({"mu_JT": 3e-3}, "beattie-bridgeman"),
    "w": ({"w": 1e-4}, "beattie-bridgeman"),
    "Cp": ({"cp": 2e-3}, "beattie-bridgeman"),
    "Z, w and B": ({"Z": 2e-4, "w": 1e-4, "B": 5e-3}, "beattie-bridgeman"),
    "Z near Tc": ({"Z": 2e-4}, "peng-robinson"),
    "Z across Tc": ({"Z": 2e-4}, "helmholtz"),
}


def limits(case, gas):
    fluid = Reference(find_fluid(gas).name)
    Tc, pc = fluid.critical_temperature, 1e-6 * fluid.critical_pressure
    if case == "Z near Tc":
        return 1.005 * Tc, 1.1 * Tc, 2 * pc
    if case == "Z across Tc":
        return 0.85 * Tc, 1.2 * Tc, 4 * pc
    return *REPORTED[gas][:2], pc / 5 if case == "B" else pc


def measured(gas, name, noise, low, high, top, random):
    T, p = np.meshgrid(np.linspace(low, high, 10), 1e6 * top * np.arange(1, 11) / 10)
    at = {"T": np.linspace(low, high, 25)} if name == "B" else {"T": T.ravel(), "p": p.ravel()}
    true = reference_values(gas, name, at)
    size = np.abs(true) if QUANTITIES[name].residual == "relative" else np.sqrt(np.mean(true**2))
    columns = at | {name: random.normal(true, noise * size)}
    return pd.DataFrame(
        {header(key, QUANTITIES[key].unit): x for key, x in columns.items()}
    ).dropna()


def critical_states(gas, random):
    """Within 2 % above Tc, and 40 % of the critical density."""
    name = find_fluid(gas).name
    T = PropsSI("Tcrit", name) * random.uniform(1.004, 1.02, 60)
    rho = PropsSI("rhomolar_critical", name) * random.uniform(0.6, 1.4, 60)
    return true_values(gas, T, PropsSI("P", "T", T, "Dmolar", rho, name)).assign(where="inside")


def trial(case, gas, random):
    (noises, equation), span = CASES[case], limits(case, gas)
    data = [measured(gas, name, noise, *span, random) for name, noise in noises.items()]
    truth = states(gas, span, random).query("where == 'inside'")
    truth = critical_states(gas, random) if case == "Z across Tc" else truth
    try:
        rows = pd.concat(errors(amagat.fit(data, equation, gas), truth))
    except amagat.FitError as refusal:
        print(f"{equation} refuses {case} of {gas}: {refusal.reason}")
        return None
    return rows.assign(case=case, held=100.0 * (rows["error"] <= rows["U95"]))


if __name__ == "__main__":
    warnings.simplefilter("ignore", amagat.AmagatWarning)
    random, every = np.random.default_rng(0), [(case, gas) for case in CASES for gas in REPORTED]
    found = pd.concat([trial(*one, random) for one in with_progress(every, "U95")])
    table = found.dropna(subset="error").pivot_table("held", "case", "property", sort=False)
    print(table[list(PROPERTIES)].round().to_string())
