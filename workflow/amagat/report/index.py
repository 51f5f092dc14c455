"""The list of a project's studies, each with the headline that its report gives."""

from collections.abc import Sequence
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import quote

from amagat.files import write_text
from amagat.report.html import render


class _Head(HTMLParser):
    """What a report says of itself in its meta elements."""

    def __init__(self, report: Path) -> None:
        super().__init__()
        self.meta: dict[str | None, str | None] = {}
        self.feed(report.read_text("utf-8").partition("<style>")[0])

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "meta":
            self.meta[dict(attrs).get("name")] = dict(attrs).get("content")


def write_index(index: Path, reports: Sequence[Path]) -> None:
    studies = [
        (quote(report.relative_to(index.parent).as_posix()), _Head(report).meta)
        for report in reports
    ]
    write_text(index, render("index.html", studies=studies))
