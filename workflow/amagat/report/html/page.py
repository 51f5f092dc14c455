"""A report: one HTML page, and its figures as files to lay beside it."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar, cast

from amagat.report.content import CHAPTERS, ReportContent
from amagat.report.document import Download, Gallery, Section, Table, Text, flattened
from amagat.report.html.pictures import Pictures, gallery, pictures_of
from amagat.report.html.rendering import render
from amagat.report.html.sections.constants import equations_section
from amagat.report.html.sections.data import data_chart, data_section
from amagat.report.html.sections.opening import Opening, leading_figure, opening
from amagat.report.html.sections.provenance import provenance_section
from amagat.report.html.sections.results import result_section
from amagat.report.latex.tables import latex_table
from amagat.report.sentences import paragraphs

Key = TypeVar("Key")
Product = TypeVar("Product")

_MOST_CORES = 4  # each has fonts to load, which more would not repay
_inherited: dict[object, Callable[[], object]] = {}


@dataclass(frozen=True)
class Report:
    page: str
    figures: dict[str, bytes]  # SVG and PDF, by file name; the page holds them too


def report_of(content: ReportContent, may_fork: bool = False) -> Report:
    """A process that `may_fork` draws its figures on several cores."""
    keys = [key for chapter in CHAPTERS for key in content.keys(chapter)]
    figured = {key: content.results[key] for key in keys} | {"data": data_chart(content)}
    with begun(pictures_of(content, figured), may_fork) as pictures:
        answer, sections = _parts(content, pictures)
    blocks = flattened([answer.gallery, *answer.missed_cells, *sections])
    for table in blocks:
        if isinstance(table, Table):
            table.downloads.append(Download(f"{table.name}.tex", latex_table(table).encode()))
    drawn = [one for block in blocks if isinstance(block, Gallery) for one in block.pictures]
    return Report(
        render("report.html", opening=answer, sections=sections),
        {f"{one.name}.svg": one.svg for one in drawn}
        | {f"{one.name}.pdf": one.pdf for one in drawn},
    )


def _parts(content: ReportContent, pictures: Pictures) -> tuple[Opening, list[Section]]:
    """The leading figure stands in the opening, and not again with its result."""
    equations, provenance = equations_section(content), provenance_section(content)
    lead, others = leading_figure(content), dict(pictures)
    answer = opening(
        content, gallery({lead: others.pop(lead)}, lead.result) if lead else Gallery([])
    )

    def chapter(name: str) -> Section:
        own = [
            result_section(content, key, gallery(others, key), answer.said)
            for key in content.keys(name)
        ]
        return Section(name, CHAPTERS[name], own)

    comment = paragraphs(content.comment or "")
    sections = [
        Section("remarks", "Remarks", [Text(comment)] if comment else []),
        equations,
        *map(chapter, CHAPTERS),
        data_section(content, gallery(others, "data")),
        provenance,
    ]
    return answer, [_without_lone_heading(section) for section in sections if section.blocks]


def _without_lone_heading(section: Section) -> Section:
    """Of the only equation or the only fit, which the title has named."""
    match section:
        case Section("equations" | "residuals", _, [Section() as only]):
            return replace(section, blocks=[replace(only, title="")])
    return section


@contextmanager
def begun(
    tasks: Mapping[Key, Callable[[], Product]], may_fork: bool
) -> Iterator[Mapping[Key, Callable[[], Product]]]:
    """For each task, a call that gives its product. Copies of this process may work ahead."""
    if (pool := _pool(tasks) if may_fork else None) is None:
        yield tasks
        return
    try:
        futures = {key: pool.submit(_run, key).result for key in tasks}
        yield cast(Mapping[Key, Callable[[], Product]], futures)
    finally:
        pool.shutdown(cancel_futures=True)


def _pool(tasks: Mapping[Key, Callable[[], Product]]) -> ProcessPoolExecutor | None:
    is_safe = sys.platform == "linux" and threading.active_count() == 1
    cores = len(os.sched_getaffinity(0)) if is_safe else 1
    if (workers := min(cores, len(tasks), _MOST_CORES)) < 2:
        return None
    try:
        fork = multiprocessing.get_context("fork")
        return ProcessPoolExecutor(workers, fork, partial(_inherited.update, tasks.items()))
    except (OSError, NotImplementedError):  # a sandbox without semaphores
        return None


def _run(key: object) -> object:
    return _inherited[key]()
