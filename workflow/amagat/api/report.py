"""The content of a study's report, gathered from its workspace."""

import shlex
from dataclasses import replace
from pathlib import Path

from amagat.analyses.base import named
from amagat.api.request import with_copied_files
from amagat.api.study import SECTION_OF, Study
from amagat.api.workspace import Workspace
from amagat.core.files import Json, file_hash
from amagat.core.options.parsing import as_stated
from amagat.report.content import Origin, Provenance, ReportContent

# In the folder that `amagat fit` writes: copies of the files that it read, and the other results
INPUTS, DETAILS = Path("inputs"), Path("details")


def report_content(workspace: Workspace) -> ReportContent:
    workspace = workspace.informed_by_fits()
    study, origins = workspace.study, _origins(workspace.study)
    return ReportContent(
        main=study.main,
        models={name: workspace.model(name) for name in study.models},
        fits={name: record for name in study.fitted if (record := workspace.fit_record(name))},
        data={name: workspace.data_set(name) for name in study.data},
        results={key: workspace.result(key) for key in origins},
        display=workspace.display,
        front_end=study.front_end,
        slips={name: workspace.slips(name) for name in study.data},
        title=study.settings.title,
        citation=study.settings.citation,
        comment=study.settings.comment,
        origins=origins,
        provenance=_provenance(study),
    )


def _origins(study: Study) -> dict[str, Origin]:
    """Return the models and the CSV file of every result, by its key."""
    origins = {f"residuals/{name}": Origin([name]) for name in study.fitted}
    for chapter, section in SECTION_OF.items():
        for name, entry in study.results(section).items():
            place = ""
            if study.path and entry.figures:
                place = f"{study.path.as_posix()}, {section}.{name}.figures"
            origins[f"{chapter}/{name}"] = Origin(named(entry, "models"), place=place)
    return {key: replace(origin, file=_result_file(study, key)) for key, origin in origins.items()}


def _result_file(study: Study, key: str) -> str:
    """Return the path of a result's CSV file from the report. A call in Python writes none."""
    if study.front_end == "command":
        return "residuals.csv" if key == f"residuals/{study.main}" else f"{DETAILS}/{key}.csv"
    return f"{key}.csv" if study.front_end == "study" else ""


def _provenance(study: Study) -> Provenance:
    """Return the hashes of the inputs, the settings with their defaults, and how to repeat it."""
    if study.path is None:  # the report is to hold no path of the user's machine
        settings, files = with_copied_files(
            study, INPUTS if study.front_end == "command" else Path()
        )
    else:
        settings, files = study.settings, {file: study.locate(file) for file in study.files()}
    hashes = {name: file_hash(path) for name, path in files.items() if path.is_file()}
    sections = SECTION_OF.values()
    results: Json = {section: study.results(section) for section in sections}
    stated = as_stated(replace(settings, main=study.main, **results))
    assert isinstance(stated, dict)

    if study.front_end == "command":
        return Provenance(hashes, stated, "amagat run .", "the folder of this report")
    if study.path is None:
        return Provenance(hashes, stated)
    command = f"amagat run --config {shlex.quote(f'studies={study.path.stem}')}"
    return Provenance(hashes, stated, command, "the project's folder")
