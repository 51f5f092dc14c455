"""A study's report, from the files in its folder."""

import shlex
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from amagat.analyses.base import named
from amagat.core.files import Json, file_hash, replacing, write_text
from amagat.core.options.parsing import as_stated
from amagat.report.content import Origin, Provenance, ReportContent
from amagat.report.html.page import report_of
from amagat.study.definition import Study
from amagat.study.workspace import Workspace

# The folder of each section's results
_FOLDERS = {"tables": "tables", "calculations": "derived", "sensitivity": "sensitivity"}


def write_report(workspace: Workspace) -> None:
    report = report_of(report_content(workspace), workspace.may_fork)
    _write_figures(workspace.folder / "figures", report.figures)
    write_text(workspace.folder / "report.html", report.page)


def report_content(workspace: Workspace) -> ReportContent:
    study, origins = workspace.study, _origins(workspace.study)
    return ReportContent(
        study.main,
        {name: workspace.model(name) for name in study.models},
        {name: record for name in study.fitted if (record := workspace.fit_record(name))},
        {name: workspace.data_set(name) for name in study.data},
        {key: workspace.result(key) for key in origins},
        workspace.display,
        "command" if _stands_alone(study) else "study",
        {name: workspace.slips(name) for name in study.data},
        study.settings.title,
        study.settings.citation,
        study.settings.comment,
        origins,
        _provenance(study),
    )


def _stands_alone(study: Study) -> bool:
    """In the folder of one `amagat fit`, and not in a project."""
    return study.path == study.root / "study.yaml"


def _origins(study: Study) -> dict[str, Origin]:
    origins = {f"residuals/{name}": Origin([name]) for name in study.fitted}
    for section, folder in _FOLDERS.items():
        for name, entry in study.results(section).items():
            place = f"{study.path.as_posix()}, {section}.{name}.figures" * bool(entry.figures)
            origins[f"{folder}/{name}"] = Origin(named(entry, "models"), place=place)
    return {key: replace(origin, file=_result_file(study, key)) for key, origin in origins.items()}


def _result_file(study: Study, key: str) -> str:
    if not _stands_alone(study):
        return f"{key}.csv"
    return "residuals.csv" if key == f"residuals/{study.main}" else f"details/{key}.csv"


def _provenance(study: Study) -> Provenance:
    """Its settings have the standard calculations and the main model written out."""
    resolved: Json = {
        section: entries for section in _FOLDERS if (entries := study.results(section))
    }
    settings = as_stated(replace(study.settings, main=study.main, **resolved))
    assert isinstance(settings, dict)
    hashes = {file: file_hash(study.locate(file)) for file in study.files()}
    if _stands_alone(study):
        return Provenance(hashes, settings, "amagat run .", "the folder of this report")
    command = f"amagat run --config {shlex.quote(f'studies={study.name}')}"
    return Provenance(hashes, settings, command, "the project's folder")


def _write_figures(folder: Path, files: Mapping[str, bytes]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.iterdir():
        if path.suffix in (".svg", ".pdf") and path.name not in files:
            path.unlink()
    for name, content in files.items():
        with replacing(folder / name) as scratch:
            scratch.write_bytes(content)
