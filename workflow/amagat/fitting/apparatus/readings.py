"""From a table of readings to measurements of pressure, at densities that are nearly right."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from amagat.core.errors import InputError, located
from amagat.core.options.apparatus import ApparatusOptions
from amagat.fitting.apparatus.burnett import burnett
from amagat.fitting.apparatus.piezometer import piezometer
from amagat.fitting.apparatus.reduction import reduce
from amagat.fitting.data.measurements import Measurements
from amagat.tables.table import Table


class Kind(NamedTuple):
    columns: tuple[str, ...]  # that it reads
    build: Callable[[Measurements, Table, ApparatusOptions], Measurements]


KINDS = {"burnett": Kind(("T", "p"), burnett), "piezometer": Kind(("T", "p", "V"), piezometer)}


def without_density(table: Table) -> Table:
    """Return the table with an empty column of density, which the apparatus is to fill."""
    frame = table.frame.drop(columns="u(rho)", errors="ignore").assign(rho=np.nan)
    return replace(table, frame=frame, measured=("p",))


def of_apparatus(data: Measurements, table: Table, options: ApparatusOptions) -> Measurements:
    kind = KINDS[str(options.apparatus)]
    for name in kind.columns:
        if name in table.frame and (bad := table.frame[name].to_numpy(float) <= 0).any():
            raise InputError(f"{name} is not above zero. Correct it, or leave out the row.").at(
                data.place(int(bad.argmax()))
            )
    with located(table.source):
        data = kind.build(replace(data, phase=""), table, options)
    return reduced([data])[0]


def reduced(data: Sequence[Measurements]) -> list[Measurements]:
    """Give each apparatus the unknowns and the ∂p/∂ρ of the classic reduction, if one exists."""
    reduction = reduce(data)
    values = {name: one.value for name, one in reduction.unknowns.items()} if reduction else {}
    first, results = 0, []
    for one in (one.calibrated(values) for one in data):
        stiffness = one.values / one.conditions["rho"]
        if reduction:
            fitted = np.isfinite(stiffness)
            stiffness[fitted] = reduction.stiffness[first : (first := first + fitted.sum())]
        results.append(one.observed_as(replace(one.instrument, stiffness=stiffness)))
    return results
