"""A report: one HTML page, and its figures as files to lay beside it."""

from dataclasses import dataclass

from amagat.report.constants import equations_section
from amagat.report.content import CHAPTERS, ReportContent
from amagat.report.document import Download, Gallery, Section, Table, Text, flattened
from amagat.report.html import render
from amagat.report.latex import latex_table
from amagat.report.opening import leading_figure, opening
from amagat.report.provenance import provenance_section
from amagat.report.results import paragraphs, result_section
from amagat.report.sources import data_section


@dataclass(frozen=True)
class Report:
    page: str
    figures: dict[str, bytes]  # SVG and PDF, by file name; the page holds them too


def report_of(content: ReportContent) -> Report:
    lead = leading_figure(content)
    answer, comment = opening(content, lead), paragraphs(content.comment or "")
    sections = [
        equations_section(content),
        *(
            Section(name, title, [result_section(content, key, lead) for key in content.keys(name)])
            for name, title in CHAPTERS.items()
        ),
        Section("remarks", "Remarks", [Text(comment)] if comment else []),
        data_section(content),
        provenance_section(content),
    ]
    sections = [section for section in sections if section.blocks]
    blocks = flattened([answer.gallery, *answer.missed_cells, *sections])
    for table in blocks:
        if isinstance(table, Table):
            table.downloads.append(Download(f"{table.name}.tex", latex_table(table).encode()))
    pictures = [one for block in blocks if isinstance(block, Gallery) for one in block.pictures]
    return Report(
        render("report.html", opening=answer, sections=sections),
        {f"{one.name}.svg": one.svg for one in pictures}
        | {f"{one.name}.pdf": one.pdf for one in pictures},
    )
