"""What a finished report says of itself, for the index and for Snakemake's own report."""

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
    """The file is read only when something is asked of it."""

    path: Path

    def __repr__(self) -> str:
        return self.path.as_posix()

    @cached_property
    def meta(self) -> dict[str, str]:
        """Its title, description, citation, and the number of its warnings."""
        head = self.path.read_text("utf-8").partition("<style>")[0]
        return {tag["name"]: tag["content"] for tag in _tags(head, "meta") if "name" in tag}

    @cached_property
    def captions(self) -> dict[str, str]:
        """By the name of the figure's file."""
        openings = re.findall(r'<div id="figure-[^>]*>', self.path.read_text("utf-8"))
        tags = _tags("".join(openings), "div")
        return {tag["id"].removeprefix("figure-"): tag["aria-label"] for tag in tags}

    @cached_property
    def picture(self) -> bytes:
        """Its first figure as SVG, if it has any."""
        found = re.search(rb"<svg .*?</svg>", self.path.read_bytes(), re.DOTALL)
        return found[0] if found else b""


def _tags(page: str, name: str) -> list[dict[str, str]]:
    """The attributes of each, with every value on one line."""
    found = []

    class Parser(HTMLParser):
        def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
            if tag == name:
                found.append({key: " ".join((value or "").split()) for key, value in attrs})

    Parser().feed(page)
    return found
