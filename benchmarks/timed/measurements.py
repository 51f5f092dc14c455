"""Made-up densities, whose truth is known."""

from pathlib import Path

import numpy as np
import pandas as pd

import amagat
from amagat.fluids.library import coolprop

TRUTH = amagat.load("beattie-bridgeman:nitrogen")


def write_densities(path: Path, points: int) -> pd.DataFrame:
    """On 20 isotherms from 200 to 580 K, up to 10 MPa, with a scatter of 0.01 %."""
    random = np.random.default_rng(points)
    T = 200.0 + 20 * (np.arange(points) * 20 // points)
    p = random.uniform(2e5, 1e7, points).round()
    density = TRUTH.state(T, p).density * random.normal(1, 1e-4, points)
    frame = pd.DataFrame({"T [K]": T, "p [Pa]": p, "rho [mol/m^3]": density.round(5)})
    frame.to_csv(path, index=False)
    return frame


def carbon_dioxide(points: int) -> pd.DataFrame:
    """From the reference equation: 10 isotherms from 320 to 500 K, to 20 MPa, scatter 0.02 %."""
    random = np.random.default_rng(points)
    T = 320.0 + 20 * (np.arange(points) * 10 // points)
    p = random.uniform(2e5, 2e7, points).round()
    density = coolprop().PropsSI("Dmolar", "T", T, "P", p, "CO2") * random.normal(1, 2e-4, points)
    return pd.DataFrame({"T [K]": T, "p [Pa]": p, "rho [mol/m^3]": density.round(5)})


def both_phases() -> list[pd.DataFrame]:
    """300 densities of R125 from 0.68 to 1.2 Tc, and 20 vapour pressures; scatter 0.02 %."""
    random, reference = np.random.default_rng(0), coolprop().PropsSI
    T, p = random.uniform(231, 407, 300), np.exp(random.uniform(np.log(7e4), np.log(2e7), 300))
    density = reference("Dmolar", "T", T, "P", p, "R125") * random.normal(1, 2e-4, 300)
    cold = np.linspace(231, 332, 20)
    pressure = reference("P", "T", cold, "Q", 0, "R125") * random.normal(1, 2e-4, 20)
    return [
        pd.DataFrame({"T [K]": T, "p [Pa]": p, "rho [mol/m^3]": density}),
        pd.DataFrame({"T [K]": cold, "p_sat [Pa]": pressure}),
    ]
