"""The list of a project's studies, each with the picture and the headline of its report."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from amagat.core.files import write_text
from amagat.report.html import render
from amagat.report.metadata import ReportMetadata


def write_index(index: Path, reports: Sequence[Path]) -> None:
    studies = [
        (quote(report.relative_to(index.parent).as_posix()), ReportMetadata(report))
        for report in reports
    ]
    write_text(index, render("index.html", studies=studies))
