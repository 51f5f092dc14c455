"""The search for slips in a whole data set."""

from amagat.core.quantities import QUANTITIES
from amagat.fitting.data_set import DataSet
from amagat.fitting.outliers.slips import Slip, find_slips
from amagat.models.empirical.virial import Virial
from amagat.thermo.model import Model


def suspect_cells(data: DataSet) -> list[Slip]:
    """Return the cells that look like slips. A table that lacks its conditions has none."""
    table = data.table
    if data.options.apparatus or not table.measured:
        return []
    if set(QUANTITIES[table.measured[0]].conditions) - set(table.frame):
        return []
    return find_slips(table, Model(Virial({"B": [0]}), table.conventions), data.measurements)
