"""Slips in a study's data sets."""

from typing import Any

from amagat.quantities import QUANTITIES
from amagat.study.definition import Study
from amagat.study.ingest import as_measurements
from amagat.study.models import substance_model
from amagat.tables.table import Table


def suspect_cells(study: Study, name: str, table: Table) -> list[dict[str, Any]]:
    """Each has a `message`, and the `errata` lines that would mend it, best first."""
    from amagat.fitting.outliers.slips import find_slips

    if not table.measured or set(QUANTITIES[table.measured[0]].conditions) - set(table.frame):
        return []
    data = as_measurements(study, name, table)
    slips = find_slips(table, substance_model(study, table.fluid), data)
    return [{"message": slip.message, "errata": slip.errata} for slip in slips]
