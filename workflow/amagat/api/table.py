"""`amagat.read`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from os import PathLike
from pathlib import Path

import pandas as pd

from amagat.core.errors import InputError
from amagat.core.options.fitting import DataOptions
from amagat.core.options.parsing import keys_of, stated_keys
from amagat.core.options.request import requested
from amagat.fitting.data_set import read_data_set
from amagat.fluids.substance import stated_conventions
from amagat.tables import table as tables


@dataclass(frozen=True, repr=False)
class Table(tables.Table):
    # The options given to `read` that bear on a fit: they go with the table.
    stated: Mapping[str, object] = field(default_factory=dict)

    def __repr__(self) -> str:
        title = f"{self.source}: {len(self.frame):,} rows of {', '.join(self.measured)}, in SI"
        return "\n".join([title, str(self.frame), *self.notes, *self.warnings])

    def _repr_html_(self) -> str:
        from amagat.report.html.notebook import table_view

        return table_view(self)


def read(path: str | Path | pd.DataFrame, fluid: str | None = None, **options: object) -> Table:
    """Read a table of measurements, and convert it to SI.

    Parameters
    ----------
    path : str, Path or DataFrame
        A file in any form of docs/input-formats.md, or a DataFrame with headers like `T [K]`.
    fluid : str, optional
        Its name, which gives the molar mass and lets the values be checked.
    **options
        The keys of a data set and of the conventions in a study file, such as `select`.

    Returns
    -------
    Table
        Its `frame` has a row for each measurement.

    Examples
    --------
    >>> import amagat
    >>> amagat.read("nitrogen.xlsx", "nitrogen", select={"p": "..8 MPa"}).measured
    ('rho',)
    """
    source = as_source(path)
    request = requested([source.stem if isinstance(source, Path) else "frame"], options)
    if len(request.data) > 1:
        raise InputError("read takes one sheet and one quantity. Call it for each.")
    ((name, (_, own)),) = request.data.items()
    table = read_data_set(name, source, own, stated_conventions(request.conventions), fluid).table
    stated = stated_keys(request.conventions) | keys_of(DataOptions, stated_keys(own))
    return Table(**{one.name: getattr(table, one.name) for one in fields(table)}, stated=stated)


def as_source(source: object) -> Path | pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    if isinstance(source, str | PathLike):
        return Path(source)
    raise InputError(
        f"A {type(source).__name__} is no table of data. Give a path, a table from amagat.read, "
        "or a DataFrame with headers like 'T [K]'."
    )
