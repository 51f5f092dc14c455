"""`amagat.read` and `amagat.fit`, for scripts and notebooks."""

import tempfile
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from amagat.errors import InputError
from amagat.files import write_json, write_text
from amagat.fitting.result import Fit
from amagat.study.ingest import READING_KEYS, read_data
from amagat.study.models import fit_study_model
from amagat.study.request import requested_study
from amagat.tables.output import csv_text
from amagat.tables.table import Table
from amagat.thermo.model import Model
from amagat.thermo.state import State

Source: TypeAlias = str | Path | Table | pd.DataFrame


@dataclass(frozen=True, eq=False)
class FitResult:
    _fit: Fit
    _tables: Sequence[Table]

    @property
    def model(self) -> Model:
        return self._fit.model

    @property
    def parameters(self) -> pd.DataFrame:
        """A row a constant: value, stderr and unit, in SI."""
        return pd.DataFrame.from_dict(self._fit.to_dict()["parameters"], orient="index")

    @property
    def statistics(self) -> dict[str, Any]:
        """The block `fit` of fit.json."""
        return self._fit.to_dict()["fit"]

    @property
    def warnings(self) -> list[str]:
        return [text for table in self._tables for text in table.warnings] + [*self._fit.warnings]

    @property
    def residuals(self) -> pd.DataFrame:
        """A row a point, in SI."""
        parts = [
            pd.DataFrame(
                {"data": one.name, "quantity": one.quantity, "line": one.lines, **one.conditions}
                | {"obs": one.values, "calc": calculated, "o-c": one.values - calculated}
            )
            for one, calculated in zip(self._fit.problem.data, self._fit.calculated, strict=True)
        ]
        return pd.concat(parts, ignore_index=True)

    def state(self, T: Any, p: Any = None, rho: Any = None, phase: Any = "stable") -> State:
        return self.model.state(T, p, rho, phase)

    def save(self, path: str | Path) -> None:
        """Write a fit.json."""
        write_json(Path(path), self._fit.to_dict())

    def __repr__(self) -> str:
        title = f"{self.model.formula.title}, {self._fit.status}"
        return "\n".join([title, str(self.parameters), *self.warnings])


def read(path: str | Path, fluid: str | None = None, **options: Any) -> Table:
    """A file's table, in SI. The options are the keys of a data set in a study file."""
    study = requested_study([Path(path)], ["virial"], {"fluid": fluid, **options})
    if isinstance(options.get("sheet"), list | tuple):
        raise InputError(f"{path}: read takes one sheet. Call it for each.")
    table = read_data(study, next(iter(study.data)))
    return replace(table, conventions=study.settings.get("conventions", {}))


def fit(
    data: Source | Sequence[Source],
    model: str = "beattie-bridgeman",
    fluid: str | None = None,
    *,
    fix: Mapping[str, str | float] = {},
    **options: Any,
) -> FitResult:
    """Fit an equation to files, to tables from `read`, or to DataFrames with units in the headers.

    The options are the keys of a data set, a model or the conventions in a study file.
    """
    sources = [data] if isinstance(data, Source) else list(data)
    fixed = {name: {"value": value, "fixed": True} for name, value in fix.items()}
    options |= {"fluid": fluid, "parameters": options.get("parameters", {}) | fixed}
    for given in (source for source in sources if isinstance(source, Table)):
        for key, value in given.conventions.items():
            if options.setdefault(key, value) != value:
                raise InputError(f"{given.source} was read with another {key}. Use one for all.")
    has_frames = any(isinstance(source, pd.DataFrame) for source in sources)
    with tempfile.TemporaryDirectory() if has_frames else nullcontext("read") as scratch:
        paths = [_as_path(source, Path(scratch), number) for number, source in enumerate(sources)]
        study = requested_study(paths, [model], options)
        ready = {
            path: table
            for path, table in zip(paths, sources, strict=True)
            if isinstance(table, Table)
        }
        tables = {}
        for name, entry in study.data.items():
            table = ready.get(study.locate(entry["file"]))
            tables[name] = read_data(study, name) if table is None else _measuring(table, entry)
    return FitResult(fit_study_model(study, study.main, tables.__getitem__), list(tables.values()))


def _as_path(source: Source, scratch: Path, number: int) -> Path:
    if isinstance(source, Table):
        return scratch / str(number) / source.source
    if isinstance(source, pd.DataFrame):
        path = scratch / f"frame-{number + 1}.csv"
        write_text(path, csv_text(source))
        return path
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"A {type(source).__name__} is no data to fit. Give a path, a table from amagat.read, "
            "or a DataFrame with headers like 'T [K]'."
        )
    return Path(source)


def _measuring(table: Table, entry: Mapping[str, Any]) -> Table:
    """A table that is already read can only be told which of its quantities to fit."""
    for key in entry.keys() & set(READING_KEYS) - {"quantity"}:
        raise InputError(f"{table.source} is already read. Give '{key}' to amagat.read instead.")
    return replace(table, measured=(entry["quantity"],)) if "quantity" in entry else table
