"""The index of a project's reports, and what it and Snakemake's report read from each page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import quote

from amagat.core.files import write_text


def write_index(index: Path, reports: Sequence[Path]) -> None:
    # Snakemake imports this module to parse the rules, and must not wait for Jinja and pandas.
    from amagat.report.html.rendering import render

    studies = [
        (quote(report.relative_to(index.parent).as_posix()), ReportMetadata(report))
        for report in reports
    ]
    write_text(index, render("index.html", studies=studies))


@dataclass(frozen=True)
class ReportMetadata:
    """What a finished report says of itself. The file is read only when something is asked."""

    path: Path

    def __repr__(self) -> str:
        return self.path.as_posix()

    @cached_property
    def meta(self) -> dict[str, str]:
        """The report's title, description and citation, and the number of its warnings."""
        head = self.path.read_text("utf-8").partition("<style>")[0]
        return {tag["name"]: tag["content"] for tag in _tags(head, "meta") if "name" in tag}

    @cached_property
    def captions(self) -> dict[str, str]:
        """The caption of each figure, by the name of its file."""
        openings = re.findall(r'<div id="figure-[^>]*>', self.path.read_text("utf-8"))
        tags = _tags("".join(openings), "div")
        return {tag["id"].removeprefix("figure-"): tag["aria-label"] for tag in tags}

    @cached_property
    def picture(self) -> bytes:
        """The first figure as SVG, or no bytes if there is none."""
        found = re.search(rb"<svg .*?</svg>", self.path.read_bytes(), re.DOTALL)
        return found[0] if found else b""


def _tags(page: str, name: str) -> list[dict[str, str]]:
    """Return the attributes of each tag of this name, with every value on one line."""
    found = []

    class Parser(HTMLParser):
        def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
            if tag == name:
                found.append({key: " ".join((value or "").split()) for key, value in attrs})

    Parser().feed(page)
    return found
