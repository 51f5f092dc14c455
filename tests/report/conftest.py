from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

from projects import invoke


class Run(NamedTuple):
    """Of `amagat fit`."""

    data: Path
    folder: Path
    terminal: str

    @property
    def report(self):
        return self.folder / "report.html"


@pytest.fixture(scope="session")
def methane(tmp_path_factory):
    """Fifty densities to 30 MPa, in Pa, with 0.01 % noise: by a virial series that misses them."""
    folder = tmp_path_factory.mktemp("methane")
    grid = np.meshgrid(np.linspace(250, 450, 5), np.linspace(3e6, 30e6, 10), indexing="ij")
    T, p = (axis.ravel() for axis in grid)
    rho = PropsSI("D", "T", T, "P", p, "Methane") * np.random.default_rng(1).normal(1, 1e-4, 50)
    data = folder / "run-17.csv"
    pd.DataFrame({"T [K]": T, "p [Pa]": p, "rho [kg/m3]": rho.round(4)}).to_csv(data, index=False)
    terms = [text for one in ("B=0,1,2", "C=0,1,2", "D=0,1", "E=0") for text in ("--terms", one)]
    done = invoke(
        "fit", data, "--fluid", "methane", "--model", "virial", *terms, "--out", folder / "a"
    )
    return Run(data, folder / "a", done.stdout)
