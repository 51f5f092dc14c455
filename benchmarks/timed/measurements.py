"""Made-up densities of nitrogen, whose true constants are known."""

from pathlib import Path

import numpy as np
import pandas as pd

import amagat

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
