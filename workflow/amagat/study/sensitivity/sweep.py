import json
from typing import Any

from amagat.errors import InputError
from amagat.sensitivity import sweep
from amagat.study.definition import Study
from amagat.study.ingest import read_data
from amagat.study.models import fit_study_model, given_model
from amagat.study.sensitivity import caller
from amagat.study.variants import require_bearing, variant
from amagat.study.workspace import Workspace
from amagat.tables.table import Table

_TABLES_KEPT = 8


def work(workspace: Workspace, settings: Any) -> Any:
    own, name = workspace.study, settings["model"]
    require_bearing(own, name, settings.get("settings", {}))
    tables: dict[str, Table] = {}

    def table(study: Study, data: str) -> Table:
        """A file is read again only if a setting of its reading has changed."""
        reading, usual = (json.dumps(s.reading_settings(data), default=str) for s in (study, own))
        if reading == usual:
            return workspace.table(data)
        if data + reading not in tables:
            if len(tables) == _TABLES_KEPT:
                tables.clear()
            tables[data + reading] = read_data(study, data)
        return tables[data + reading]

    def edited(changes: sweep.Changes, check: bool = False) -> Any:
        try:
            study = variant(own, name, changes)
            if check:
                return None
            if name not in study.fitted:
                return given_model(study, name)
            return fit_study_model(study, name, lambda data: table(study, data))
        except InputError as error:
            if type(error) is not InputError:
                raise
            raise InputError(str(error).removeprefix(f"{own.path}, ")) from None

    call = caller(sweep.work, sweep.SweepOptions, name in own.fitted)
    return call(workspace, settings, edited, lambda changes: edited(changes, True))


def calculate(workspace: Any, settings: Any, done: Any = None) -> Any:
    return work(workspace, settings).run(done)
