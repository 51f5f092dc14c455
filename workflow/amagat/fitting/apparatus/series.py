"""Readings that one virial series can serve: those of one isotherm and one composition."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from amagat.fitting.data.measurements import Measurements, all_temperatures, group_temperatures
from amagat.numerics.arrays import Array, Indices

MOST_SERIES = 300


def composition(data: Measurements) -> dict[str, Array]:
    """Return the conditions other than T, p and ρ, which are the mole fractions."""
    return {name: x for name, x in data.conditions.items() if name not in ("T", "p", "rho")}


def series_rows(data: Sequence[Measurements], by_run: bool = False) -> list[Indices]:
    """Return the rows of each series, by rising temperature. Rows are numbered across the sets."""
    keys = pd.concat(
        pd.DataFrame(composition(one), range(len(one))).assign(run=one.runs if by_run else None)
        for one in data
    )
    keys.insert(0, "isotherm", group_temperatures(all_temperatures(data))[1])
    groups = keys.groupby(list(keys), dropna=False).ngroup().to_numpy()
    return np.split(np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups))[:-1])
