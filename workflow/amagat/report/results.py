"""Any Result as a section: its findings, figures and tables."""

from collections.abc import Sequence
from dataclasses import replace

from amagat.errors import InputError, suggestion
from amagat.plots.drawing import draw
from amagat.plots.series import panels_of
from amagat.report.deviations import deviation_table
from amagat.report.document import Block, Download, Fold, Gallery, Offer, Section, Table, Text
from amagat.report.layout import result_file
from amagat.report.numbers import counted
from amagat.report.tables import csv_download, frame_table
from amagat.results.result import Result
from amagat.study.definition import Study, named
from amagat.study.workspace import Workspace
from amagat.units import Conventions

# The folder of each kind of result, and the study file's section for it
FOLDERS = {
    "tables": "tables",
    "residuals": "models",
    "derived": "calculations",
    "sensitivity": "sensitivity",
}
_SHORT = 30  # rows of a frame that are printed outright
_FOLDED = 150  # and in a fold
_MOST_EMBEDDED = 30_000  # cells


def result_keys(study: Study, folders: Sequence[str] = tuple(FOLDERS)) -> list[str]:
    """Like "tables/table-1", in the order of the report."""
    fitted = sorted(study.fitted, key=lambda name: name != study.main)
    return [
        f"{folder}/{name}"
        for folder in folders
        for name in (fitted if folder == "residuals" else study.results(FOLDERS[folder]))
    ]


def anchor(key: str) -> str:
    return key.replace("/", "-")


def paragraphs(text: str) -> list[str]:
    return [" ".join(part.split()) for part in text.split("\n\n") if part.strip()]


def result_section(workspace: Workspace, key: str) -> Section:
    result, (folder, name) = workspace.result(key), key.split("/")
    with workspace.study.at(FOLDERS[folder], name, "figures"):
        gallery = pictures(workspace, anchor(key), result)
    tables = _tables(workspace, key, result)
    if folder == "residuals":
        tables = [Fold("Point by point", tables, printed=not workspace.study.results("tables"))]
    findings = [
        Text(_doubts(workspace, folder, name), "warning"),
        Text(result.summary),
        Text(result.warnings, "warning"),
        Text(paragraphs(result.comment)),
    ]
    body = [*tables, gallery] if folder == "tables" else [gallery, *tables]
    return Section(anchor(key), result.title, [*findings, *body])


def _doubts(workspace: Workspace, folder: str, name: str) -> list[str]:
    """A reader who comes straight to a result must learn that it rests on a doubtful fit."""
    if folder == "residuals":
        models = [name]
    else:
        models = named(workspace.study.results(FOLDERS[folder])[name], "models")
    fits = {model: workspace.fit_record(model) for model in models}
    return [
        f"The fit “{model}” is {fit['status']}."
        for model, fit in fits.items()
        if fit and fit["status"] != "converged"
    ]


def pictures(workspace: Workspace, name: str, result: Result) -> Gallery:
    def source(key: str | None) -> Result:
        if key is not None and key not in (keys := result_keys(workspace.study)):
            raise InputError(f"there is no result '{key}'. {suggestion(key, keys)}")
        return result if key is None else workspace.result(key)

    study, drawn = workspace.study, []
    models = sorted(study.models, key=lambda model: model != study.main)
    conventions = _conventions(workspace)
    for number, figure in enumerate(result.figures, start=1):
        if panels := panels_of(figure, source, conventions):
            own = f"{name}-{number}" if len(result.figures) > 1 else name
            drawn.append(draw(own, figure, panels, models))
    return Gallery(drawn)


def _conventions(workspace: Workspace) -> Conventions:
    """Without a molar mass where the study has several, so that none is used for the wrong gas."""
    every = [workspace.model(name).conventions for name in workspace.study.models]
    main = workspace.model(workspace.study.main).conventions
    return main if len({own.molar_mass for own in every}) == 1 else replace(main, molar_mass=None)


def _tables(workspace: Workspace, key: str, result: Result) -> list[Block]:
    frame, name = result.frame, anchor(key)
    whole = Download(result_file(workspace.study, key), None)
    if frame.size <= _MOST_EMBEDDED:
        whole = csv_download(name, frame)
    if result.parts:
        several = len(result.parts) > 1
        parts = [
            deviation_table(f"{name}-{number}" if several else name, part, frame, several)
            for number, part in enumerate(result.parts, start=1)
        ]
        for table, part in zip(parts, result.parts, strict=True):
            own = several and whole.content is not None
            table.downloads.append(
                csv_download(table.name, frame[part.start : part.stop]) if own else whole
            )
        return [table for table in parts if table.body]
    if frame.empty:
        return []
    offer = Offer(f"The whole result has {counted(len(frame), 'row')}.", [whole])
    if result.digest is not None and len(result.digest):
        digest = frame_table(f"{name}-digest", f"{result.title}.", result.digest)
        if len(result.digest) != len(frame):
            return [_folded_if_long(digest), offer]
        digest.downloads = [whole]
        return [_folded_if_long(digest)]
    if len(frame) <= _SHORT or (len(frame) <= _FOLDED and not result.figures):
        return [_folded_if_long(frame_table(name, f"{result.title}.", frame))]
    return [offer]


def _folded_if_long(table: Table) -> Block:
    long = len(table.body) > _SHORT
    return Fold(f"The table, of {counted(len(table.body), 'row')}", [table]) if long else table
