"""A report: one HTML page, and its figures as files to lay beside it."""

from dataclasses import dataclass, replace

from amagat.report.content import CHAPTERS, ReportContent
from amagat.report.document import Download, Gallery, Section, Table, Text, flattened
from amagat.report.html.parallel import started_in_parallel
from amagat.report.html.pictures import Pictures, gallery, pictures_of
from amagat.report.html.rendering import render
from amagat.report.html.sections.constants import equations_section
from amagat.report.html.sections.data import data_chart, data_section
from amagat.report.html.sections.opening import Opening, leading_figure, opening
from amagat.report.html.sections.provenance import provenance_section
from amagat.report.html.sections.results import result_section
from amagat.report.latex.tables import latex_table
from amagat.report.sentences import paragraphs


@dataclass(frozen=True)
class Report:
    page: str
    figures: dict[str, bytes]  # SVG and PDF, by file name; the page holds them too


def report_of(content: ReportContent, may_fork: bool = False) -> Report:
    """Return the page and its figures. With `may_fork`, they are drawn on several cores."""
    keys = [key for chapter in CHAPTERS for key in content.keys(chapter)]
    figured = {key: content.results[key] for key in keys} | {"data": data_chart(content)}
    with started_in_parallel(pictures_of(content, figured), may_fork) as pictures:
        first_screen, sections = _parts(content, pictures)
    blocks = flattened([first_screen.gallery, *first_screen.missed_cells, *sections])
    for table in blocks:
        if isinstance(table, Table):
            table.downloads.append(Download(f"{table.name}.tex", latex_table(table).encode()))
    drawn = [one for block in blocks if isinstance(block, Gallery) for one in block.pictures]
    return Report(
        render("report.html", opening=first_screen, sections=sections),
        {f"{one.name}.svg": one.svg for one in drawn}
        | {f"{one.name}.pdf": one.pdf for one in drawn},
    )


def _parts(content: ReportContent, pictures: Pictures) -> tuple[Opening, list[Section]]:
    """Return the opening and the sections. The opening's figure is not repeated in them."""
    equations, provenance = equations_section(content), provenance_section(content)
    lead, others = leading_figure(content), dict(pictures)
    first_screen = opening(
        content, gallery({lead: others.pop(lead)}, lead.result) if lead else Gallery([])
    )

    def chapter(name: str) -> Section:
        own = [
            result_section(content, key, gallery(others, key), first_screen.said)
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
    return first_screen, [_without_lone_heading(section) for section in sections if section.blocks]


def _without_lone_heading(section: Section) -> Section:
    """Drop the heading of a report's only equation or only fit, which the title names."""
    match section:
        case Section("equations" | "residuals", _, [Section() as only]):
            return replace(section, blocks=[replace(only, title="")])
    return section
