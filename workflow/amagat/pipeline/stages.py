"""The stages of the workflow. Each computes one thing in a workspace, and writes it to files."""

import json
from dataclasses import asdict

from amagat.analyses.sensitivity.stepwise import Sharded
from amagat.analyses.storage import write_result
from amagat.core.files import replacing, write_json, write_text
from amagat.exchange.model_file import model_to_dict
from amagat.fitting.outliers.screening import suspect_cells
from amagat.pipeline.stored import StoredWorkspace, write_table
from amagat.uncertainty.expanded import with_expanded_uncertainty


def ingest(workspace: StoredWorkspace, name: str) -> None:
    data = workspace.read(name)
    _ = data.measurements  # refuses a table that lacks a condition
    write_table(data.table, *workspace.paths(f"data/{name}"))


def screen(workspace: StoredWorkspace, name: str) -> None:
    """Look for slips in the cells' own text, which only the raw file has."""
    slips = suspect_cells(workspace.read(name))
    write_json(workspace.slips_path(name), list(map(asdict, slips)))


def fit(workspace: StoredWorkspace, name: str) -> None:
    if name in workspace.study.fitted:
        content = with_expanded_uncertainty(workspace.quick_fit(name)).to_dict()
    else:
        content = model_to_dict(workspace.given_model(name))
    write_json(workspace.fit_path(name), content)


def residuals(workspace: StoredWorkspace, name: str) -> None:
    _store(workspace, f"residuals/{name}")


def derive(workspace: StoredWorkspace, name: str) -> None:
    _store(workspace, f"derived/{name}")


def compare(workspace: StoredWorkspace, name: str) -> None:
    _store(workspace, f"tables/{name}")


def shard(workspace: StoredWorkspace, part: str) -> None:
    """Run a share of a sensitivity study. `part` is its name and an index, like "bootstrap-3"."""
    name, _, index = part.rpartition("-")
    entry = workspace.study.results("sensitivity")[name]
    assert isinstance(entry, Sharded)
    with workspace.study.at("sensitivity", name):
        steps = entry.work(workspace).shard(int(index), entry.shards)
    # write_json would turn NaN into null.
    write_text(workspace.shard_path(name, int(index)), json.dumps(steps))


def sensitivity(workspace: StoredWorkspace, name: str) -> None:
    """Run a whole sensitivity study or, if it has shards, merge them."""
    entry, key = workspace.study.results("sensitivity")[name], f"sensitivity/{name}"
    if not (isinstance(entry, Sharded) and entry.shards):
        _store(workspace, key)
        return
    paths = [workspace.shard_path(name, index) for index in range(entry.shards)]
    steps = [step for path in paths for step in json.loads(path.read_text("utf-8"))]
    with workspace.study.at("sensitivity", name):
        result = entry.worded(entry.work(workspace).run(steps))
    write_result(result, workspace.folder / key)


def report(workspace: StoredWorkspace, name: str) -> None:
    """Write the page and its figures, and remove the figures that it has lost."""
    from amagat.api.report import report_content
    from amagat.report.html.page import report_of

    made = report_of(report_content(workspace), workspace.may_fork)
    folder = workspace.folder / "figures"
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.iterdir():
        if path.suffix in (".svg", ".pdf") and path.name not in made.figures:
            path.unlink()
    for file, content in made.figures.items():
        with replacing(folder / file) as scratch:
            scratch.write_bytes(content)
    write_text(workspace.report_path, made.page)


def _store(workspace: StoredWorkspace, key: str) -> None:
    write_result(workspace.calculate(key), workspace.folder / key)
