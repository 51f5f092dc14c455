"""A study's report: one HTML file, and its figures as files beside it."""

from collections.abc import Sequence
from pathlib import Path

from amagat.files import replacing, write_text
from amagat.report.constants import equations_section, named_models
from amagat.report.document import Download, Gallery, Picture, Section, Table, Text, flattened
from amagat.report.html import render
from amagat.report.latex import latex_table
from amagat.report.opening import opening
from amagat.report.provenance import provenance_section
from amagat.report.results import paragraphs, result_keys, result_section
from amagat.report.sources import data_section
from amagat.study.workspace import Workspace

_CHAPTERS = {
    "tables": "Tables",
    "residuals": "Residuals",
    "derived": "Derived results",
    "sensitivity": "Uncertainty and sensitivity",
}


def write_report(workspace: Workspace) -> None:
    study, models = workspace.study, named_models(workspace)
    answer = opening(workspace, models)
    comment = paragraphs(study.settings.get("comment", ""))
    sections = [
        Section("remarks", "Remarks", [Text(comment)] if comment else []),
        equations_section(workspace, list(models.values())),
        *(
            Section(
                folder,
                title,
                [result_section(workspace, key) for key in result_keys(study, [folder])],
            )
            for folder, title in _CHAPTERS.items()
        ),
        data_section(workspace),
        provenance_section(workspace),
    ]
    sections = [section for section in sections if section.blocks]
    blocks = flattened([*answer.blocks, *sections])
    tables = [block for block in blocks if isinstance(block, Table)]
    pictures = [one for block in blocks if isinstance(block, Gallery) for one in block.pictures]
    for table in tables:
        table.downloads.append(Download(f"{table.name}.tex", latex_table(table).encode()))
    page = render("report.html", study=study, opening=answer, sections=sections)
    _write_figures(workspace.folder / "figures", pictures)
    write_text(workspace.folder / "report.html", page)


def _write_figures(folder: Path, pictures: Sequence[Picture]) -> None:
    files = {f"{picture.name}.svg": picture.svg for picture in pictures}
    files |= {f"{picture.name}.pdf": picture.pdf for picture in pictures}
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.iterdir():
        if path.suffix in (".svg", ".pdf") and path.name not in files:
            path.unlink()
    for name, content in files.items():
        with replacing(folder / name) as scratch:
            scratch.write_bytes(content)
