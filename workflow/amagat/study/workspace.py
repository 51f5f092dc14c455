"""The folder of one study's results: where each lies, and how to read it back."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from amagat.files import read_json, write_json
from amagat.fitting.measurements import Measurements
from amagat.quantities import QUANTITIES, header, quantity, split_header
from amagat.results.display import Display
from amagat.results.frames import read_frame, text_columns, write_frame
from amagat.results.result import Result, read_result, write_result
from amagat.study.definition import Study, units_source
from amagat.study.ingest import as_measurements
from amagat.study.substance import study_conventions
from amagat.tables.table import PRINTED, Column, Repair, Table
from amagat.thermo.model import Model
from amagat.thermo.model_file import load_model
from amagat.units import Conventions, conversion

_STATE = ("T1", "p1", "T", "p")


@dataclass(frozen=True, eq=False)
class Workspace:
    """data/, fits/, derived/, residuals/, tables/ and sensitivity/ under `folder`."""

    study: Study
    folder: Path
    ingested: dict[str, Table] = field(default_factory=dict)  # by this object, from raw files
    _results: dict[str, Result] = field(default_factory=dict)

    def store_table(self, name: str, table: Table, conventions: Conventions) -> None:
        units = {column: _si_unit(column, table) for column in table.frame}
        frame = table.frame.rename(columns=lambda column: header(column, units[column]))
        write_frame(self.folder / "data" / f"{name}.csv", frame)
        about = ("source", "measured", "notes", "warnings", "fluid", "citation")
        write_json(
            self.folder / "data" / f"{name}.json",
            {key: getattr(table, key) for key in about}
            | {
                "rows": len(frame),
                "columns": {key: asdict(column) for key, column in table.columns.items()},
                "repairs": [asdict(repair) for repair in table.repairs],
                "conventions": asdict(conventions),
                "text_columns": text_columns(frame),
            },
        )
        self.ingested[name] = table

    def data_record(self, name: str) -> dict[str, Any]:
        """All that ingest kept of a data set but its numbers."""
        return read_json(self.folder / "data" / f"{name}.json")

    def table(self, name: str) -> Table:
        if name in self.ingested:
            return self.ingested[name]
        record = self.data_record(name)
        frame = read_frame(self.folder / "data" / f"{name}.csv", record["text_columns"])
        return Table(
            record["source"],
            frame.rename(columns=lambda text: split_header(text)[0]),
            tuple(record["measured"]),
            {key: Column(**column) for key, column in record["columns"].items()},
            tuple(record["notes"]),
            tuple(record["warnings"]),
            tuple(Repair(**repair) for repair in record["repairs"]),
            record["fluid"],
            record["citation"],
        )

    def measurements(self, name: str) -> Measurements:
        return as_measurements(self.study, name, self.table(name))

    def slips_path(self, name: str) -> Path:
        return self.folder / "data" / f"{name}.slips.json"

    def slips(self, name: str) -> list[dict[str, Any]]:
        """The `suspect_cells` of a data set."""
        return read_json(self.slips_path(name)) if "file" in self.study.data[name] else []

    def fit_path(self, name: str) -> Path:
        return self.folder / "fits" / f"{name}.json"

    def model(self, name: str) -> Model:
        return load_model(self.fit_path(name))

    def fit_record(self, name: str) -> dict[str, Any] | None:
        """How the model's fit went; None if its constants were given."""
        return read_json(self.fit_path(name))["fit"] if name in self.study.fitted else None

    def store_result(self, key: str, result: Result) -> None:
        """`key` is like "tables/table-1"."""
        write_result(result, self.folder / key)

    def result(self, key: str) -> Result:
        if key not in self._results:
            self._results[key] = read_result(self.folder / key)
        return self._results[key]

    def display(self, model: Model | None = None) -> Display:
        """The study's units. Those by mass take the molar mass of `model`."""
        stated = self.study.settings.get("units", {})
        if (source := units_source(self.study)) is not None:
            columns = self.data_record(source)["columns"]
            found = {name[0]: columns[name]["unit"] for name in _STATE if name in columns}
            stated = found | stated
        conventions = study_conventions(self.study)
        if model and model.conventions.molar_mass:
            conventions = replace(conventions, molar_mass=model.conventions.molar_mass)
        with self.study.at("units"):
            for name, unit in stated.items():
                conversion(unit, quantity(name).unit, Conventions(molar_mass=1.0))
        return Display(stated, conventions)

    def data_display(self, name: str) -> Display:
        """The units in which a data set's source printed it."""
        record = self.data_record(name)
        own = {
            key: column["unit"] for key, column in record["columns"].items() if key in QUANTITIES
        }
        return Display({**self.display().stated, **own}, Conventions(**record["conventions"]))


def _si_unit(column: str, table: Table) -> str:
    name = table.measured[0] if column in PRINTED else column.removeprefix("u(").removesuffix(")")
    return QUANTITIES[name].unit if name in QUANTITIES else ""
