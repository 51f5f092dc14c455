"""Made-up readings of instruments, from CoolProp's reference equations."""

import numpy as np
import pandas as pd

from amagat.fluids.catalogue import coolprop


def truth(fluid, output, T, rho=1e-9):
    T, rho = np.broadcast_arrays(np.atleast_1d(T).astype(float), rho)
    return coolprop().PropsSI(output, "T", T.copy(), "Dmolar", rho.astype(float), fluid)


def density(fluid, T, p):
    return coolprop().PropsSI("Dmolar", "T", T, "P", p, fluid)


def noisy(frame, column, noise, seed):
    errors = noise * np.random.default_rng(seed).standard_normal(len(frame))
    return frame.assign(**{column: frame[column] * (1 + errors)})


def burnett_runs(fluid, temperatures, tops, N=1.5, readings=10, ratio=None):
    """`ratio` gives the cell's N from the run's number and the pressures before and after."""
    rows = []
    for run, (T, top) in enumerate((T, top) for T in temperatures for top in tops):
        rho, p = density(fluid, T, top), top
        for _ in range(readings):
            rows.append((run + 1, T, p))
            after = p / N
            for _ in range(3 if ratio else 1):
                thinner = rho / (ratio(run, p, after) if ratio else N)
                after = truth(fluid, "P", T, thinner)[0]
            rho, p = thinner, after
    return pd.DataFrame(rows, columns=["run", "T [K]", "p [Pa]"])


def piezometer_readings(fluid, temperatures, amount, volumes, dead_volume=0.0):
    """Below the critical point they run onto the plateau."""
    T, V = (grid.ravel() for grid in np.meshgrid(temperatures, volumes, indexing="ij"))
    p = truth(fluid, "P", T, amount / (V + dead_volume))
    return pd.DataFrame({"T [K]": T, "V [m^3]": V, "p [Pa]": p})


def sound_speeds(fluid, temperatures, pressures):
    T, p = (grid.ravel() for grid in np.meshgrid(temperatures, pressures, indexing="ij"))
    w = coolprop().PropsSI("A", "T", T.astype(float), "P", p, fluid)
    return pd.DataFrame({"T [K]": T, "p [Pa]": p, "w [m/s]": w})
