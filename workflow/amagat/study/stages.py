"""The stages before the report. Each reads and writes plain files in a study's folder."""

import json
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from amagat.analyses.comparison import residual_settings
from amagat.files import write_json, write_text
from amagat.results.result import Figure, Result
from amagat.study.definition import FAMILIES
from amagat.study.ingest import as_measurements, read_data
from amagat.study.models import store_model
from amagat.study.screening import suspect_cells
from amagat.study.substance import study_conventions
from amagat.study.workspace import Workspace


def ingest(workspace: Workspace, name: str) -> None:
    study = workspace.study
    table = read_data(study, name)
    as_measurements(study, name, table)  # refuses a table that lacks a condition
    workspace.store_table(name, table, study_conventions(study, table.fluid))


def screen(workspace: Workspace, name: str) -> None:
    """Look for slips in the cells' own text, which only the raw file has."""
    study = workspace.study
    table = workspace.ingested.get(name) or read_data(study, name)
    write_json(workspace.slips_path(name), suspect_cells(study, name, table))


def fit(workspace: Workspace, name: str) -> None:
    store_model(workspace, name)


def derive(workspace: Workspace, name: str) -> None:
    workspace.store_result(f"derived/{name}", _calculate(workspace, "calculations", name))


def compare(workspace: Workspace, name: str) -> None:
    workspace.store_result(f"tables/{name}", _calculate(workspace, "tables", name))


def residuals(workspace: Workspace, name: str) -> None:
    settings = residual_settings(workspace, name)
    workspace.store_result(f"residuals/{name}", _result(workspace, "calculations", settings))


def shard(workspace: Workspace, part: str) -> None:
    """`part` is like "bootstrap-3": the name of a sensitivity study, and the shard's index."""
    name, _, index = part.rpartition("-")
    settings = workspace.study.results("sensitivity")[name]
    with workspace.study.at("sensitivity", name):
        work = _module("sensitivity", settings).work(workspace, settings)
        steps = work.shard(int(index), settings["shards"])
    write_text(_shard_path(workspace, part), json.dumps(steps))  # write_json would lose NaN


def sensitivity(workspace: Workspace, name: str) -> None:
    """The whole study; or, if it has shards, their merger."""
    shards = range(workspace.study.results("sensitivity")[name].get("shards", 0))
    paths = [_shard_path(workspace, f"{name}-{index}") for index in shards]
    steps = [step for path in paths for step in json.loads(path.read_text("utf-8"))]
    options = {"done": steps} if paths else {}
    result = _calculate(workspace, "sensitivity", name, **options)
    workspace.store_result(f"sensitivity/{name}", result)


def _shard_path(workspace: Workspace, part: str) -> Path:
    return workspace.folder / "shards" / f"{part}.json"


def _calculate(workspace: Workspace, section: str, name: str, **options: Any) -> Result:
    settings = workspace.study.results(section)[name]
    with workspace.study.at(section, name):
        return _result(workspace, FAMILIES[section], settings, **options)


def _result(
    workspace: Workspace, family: str, settings: Mapping[str, Any], **options: Any
) -> Result:
    return as_worded(_module(family, settings).calculate(workspace, settings, **options), settings)


def _module(family: str, settings: Mapping[str, Any]) -> Any:
    kind = settings["kind"].replace("-", "_")
    if family == "sensitivity":
        return import_module(f"amagat.study.sensitivity.{kind}")
    printed = kind in ("reduction", "standard_entropy", "absolute_entropy")
    return import_module(f"amagat.analyses.{'printed.' * printed}{kind}")


def as_worded(result: Result, settings: Mapping[str, Any]) -> Result:
    """With the title, comment and figures that the study file gives, if any."""
    chosen = {key: settings[key] for key in ("title", "comment") if key in settings}
    if "figures" in settings:
        chosen["figures"] = [Figure.from_dict(figure) for figure in settings["figures"]]
    return replace(result, **chosen)
