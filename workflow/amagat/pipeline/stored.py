"""A study's workspace on disk, from which each job reads what earlier jobs have written."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

from amagat.analyses.result import Result
from amagat.analyses.storage import read_frame, read_result, text_columns, write_frame
from amagat.api.workspace import Workspace
from amagat.core.files import read_json, write_json
from amagat.core.messages import Message
from amagat.core.quantities import QUANTITIES, header, split_header
from amagat.core.units import Conventions
from amagat.exchange.model_file import load_model
from amagat.fitting.data_set import DataSet
from amagat.fitting.outliers.slips import Slip
from amagat.fitting.record import FitRecord
from amagat.fitting.result import Fit
from amagat.tables.table import PRINTED, Column, Repair, Table
from amagat.thermo.model import Model

_MESSAGES = ("notes", "warnings")


@dataclass(frozen=True, eq=False)
class StoredWorkspace(Workspace):
    """The files in data/, fits/, derived/, residuals/, tables/ and sensitivity/ under `folder`.

    A table or a result is a pair of files: KEY.csv has its rows, and KEY.json all else.
    """

    folder: Path
    may_fork: bool = False  # the process is the command's own, and no other job wants the cores
    _stored: dict[str, DataSet] = field(default_factory=dict, kw_only=True)

    def paths(self, key: str) -> list[Path]:
        """Return the pair of files with a key like "data/pv" or "derived/landmarks"."""
        return [self.folder / f"{key}.{suffix}" for suffix in ("csv", "json")]

    def slips_path(self, name: str) -> Path:
        return self.folder / "data" / f"{name}.slips.json"

    def fit_path(self, name: str) -> Path:
        return self.folder / "fits" / f"{name}.json"

    def shard_path(self, name: str, index: int) -> Path:
        return self.folder / "shards" / f"{name}-{index}.json"

    @property
    def report_path(self) -> Path:
        return self.folder / "report.html"

    def slips(self, name: str) -> list[Slip]:
        stored = read_json(self.slips_path(name)) if self.study.data[name].file else []
        return [Slip(**slip) for slip in stored]

    def fit(self, name: str) -> Fit:
        """Return the whole fit behind a fit.json, which has no residuals and no Jacobian."""
        return self.solve(name, like=self.model(name))

    def fit_record(self, name: str) -> FitRecord | None:
        if name not in self.study.fitted:
            return None
        return FitRecord.from_dict(read_json(self.fit_path(name))["fit"])

    def model(self, name: str) -> Model:
        return load_model(self.fit_path(name))

    def _fitted_equation(self, name: str) -> str:
        return str(read_json(self.fit_path(name))["equation"])

    def _data_set(self, name: str) -> DataSet:
        if name not in self._read and name not in self._stored:
            table, entry = _read_table(*self.paths(f"data/{name}")), self.study.data[name]
            self._stored[name] = DataSet(name, table, entry, computed=entry.file is None)
        return self._read.get(name) or self._stored[name]

    def _result(self, key: str) -> Result:
        return read_result(self.folder / key)

    def _source_units(self, name: str) -> Mapping[str, str]:
        _, record = self.paths(f"data/{name}")
        return {key: column["unit"] for key, column in read_json(record)["columns"].items()}


def write_table(table: Table, rows: Path, record: Path) -> None:
    """Write the rows of a table as CSV in SI, and all else that is known of it as JSON."""
    frame = table.frame.rename(columns=lambda column: header(column, _si_unit(column, table)))
    write_frame(rows, frame)
    write_json(
        record,
        {key: getattr(table, key) for key in ("source", "measured", "fluid", "citation")}
        | {key: [message.to_dict() for message in getattr(table, key)] for key in _MESSAGES}
        | {
            "rows": len(frame),
            "columns": {key: asdict(column) for key, column in table.columns.items()},
            "repairs": [asdict(repair) for repair in table.repairs],
            "conventions": asdict(table.conventions),
            "text_columns": text_columns(frame),
        },
    )


def _read_table(rows: Path, record: Path) -> Table:
    content = read_json(record)
    frame = read_frame(rows, content["text_columns"])
    notes, warnings = (tuple(map(Message.from_dict, content[key])) for key in _MESSAGES)
    return Table(
        content["source"],
        frame.rename(columns=lambda text: split_header(text)[0]),
        tuple(content["measured"]),
        {key: Column(**column) for key, column in content["columns"].items()},
        notes,
        warnings,
        tuple(Repair(**repair) for repair in content["repairs"]),
        content["fluid"],
        content["citation"],
        Conventions(**content["conventions"]),
    )


def _si_unit(column: str, table: Table) -> str:
    name = table.measured[0] if column in PRINTED else column.removeprefix("u(").removesuffix(")")
    return QUANTITIES[name].unit if name in QUANTITIES else ""
