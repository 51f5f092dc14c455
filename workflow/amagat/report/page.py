"""A study's report."""

from amagat.files import write_text
from amagat.study.workspace import Workspace


def write_report(workspace: Workspace) -> None:
    write_text(workspace.folder / "report.html", "")
