"""The stages before the report. Each reads and writes plain files in a study's folder."""

import json
from dataclasses import asdict
from pathlib import Path

from amagat.analyses.deviations.comparison import residuals_of
from amagat.analyses.sensitivity.stepwise import Sharded
from amagat.core.files import write_json, write_text
from amagat.exchange.model_file import model_to_dict
from amagat.fitting.outliers.screening import suspect_cells
from amagat.study.data_and_models import read_study_data, study_fit, study_model
from amagat.study.workspace import Workspace
from amagat.uncertainty.expanded import with_expanded_uncertainty


def ingest(workspace: Workspace, name: str) -> None:
    data = read_study_data(workspace.study, name)
    _ = data.measurements  # refuses a table that lacks a condition
    workspace.store_data_set(data)


def screen(workspace: Workspace, name: str) -> None:
    """Look for slips in the cells' own text, which only the raw file has."""
    data = workspace.ingested.get(name) or read_study_data(workspace.study, name)
    write_json(workspace.slips_path(name), list(map(asdict, suspect_cells(data))))


def fit(workspace: Workspace, name: str) -> None:
    study = workspace.study
    if name in study.fitted:
        found = study_fit(study, name, workspace.data_set, fits=workspace.fit_paths)
        content = with_expanded_uncertainty(found).to_dict()
    else:
        content = model_to_dict(study_model(study, name, workspace.fit_paths))
    write_json(workspace.fit_path(name), content)


def derive(workspace: Workspace, name: str) -> None:
    _store(workspace, "calculations", "derived", name)


def compare(workspace: Workspace, name: str) -> None:
    _store(workspace, "tables", "tables", name)


def residuals(workspace: Workspace, name: str) -> None:
    result = residuals_of(workspace, name, workspace.study.models[name].fit)
    workspace.store_result(f"residuals/{name}", result)


def shard(workspace: Workspace, part: str) -> None:
    """`part` is like "bootstrap-3": the name of a sensitivity study, and the shard's index."""
    name, _, index = part.rpartition("-")
    entry = workspace.study.results("sensitivity")[name]
    assert isinstance(entry, Sharded)
    with workspace.study.at("sensitivity", name):
        steps = entry.work(workspace).shard(int(index), entry.shards)
    write_text(_shard_path(workspace, part), json.dumps(steps))  # write_json would lose NaN


def sensitivity(workspace: Workspace, name: str) -> None:
    """The whole study; or, if it has shards, their merger."""
    entry = workspace.study.results("sensitivity")[name]
    if not (isinstance(entry, Sharded) and entry.shards):
        _store(workspace, "sensitivity", "sensitivity", name)
        return
    paths = [_shard_path(workspace, f"{name}-{index}") for index in range(entry.shards)]
    steps = [step for path in paths for step in json.loads(path.read_text("utf-8"))]
    with workspace.study.at("sensitivity", name):
        result = entry.worded(entry.work(workspace).run(steps))
    workspace.store_result(f"sensitivity/{name}", result)


def _shard_path(workspace: Workspace, part: str) -> Path:
    return workspace.folder / "shards" / f"{part}.json"


def _store(workspace: Workspace, section: str, folder: str, name: str) -> None:
    with workspace.study.at(section, name):
        result = workspace.study.results(section)[name].result(workspace)
    workspace.store_result(f"{folder}/{name}", result)
