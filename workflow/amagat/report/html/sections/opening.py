"""The first screen, which says whether the fit is good: a sentence, a plot and the warnings."""

import re
from dataclasses import dataclass
from itertools import accumulate

from amagat.analyses.fit.uncertainty_budget import budget_summary
from amagat.core.formatting import counted, listed
from amagat.core.messages import Message
from amagat.fitting.choice import CHOSEN_EQUATION
from amagat.report.content import ReportContent, anchor
from amagat.report.document import Block, Gallery, Remark
from amagat.report.html.pictures import FigureKey
from amagat.report.html.sections.agreement import (
    agreement,
    agreement_in_short,
    judged_results,
    missed_cells,
    not_reproduced,
)
from amagat.report.html.sections.data import MOST_MESSAGES, data_messages, repairs, slips
from amagat.report.sentences import (
    against_stated,
    capitalised,
    data_range,
    equation_phrase,
    fit_finding,
    fit_in_short,
    instrument,
)
from amagat.report.typesetting import Label, fluid_text, heading

_MOST_NAMED = 4  # slips; more are counted
_ROOM_IN_VIEW = 600  # characters of warnings; the rest are folded
_MOST_SOURCES = 3  # named in the title; more are counted
_SHORT_CITATION = 45  # characters; a longer one is cut to its author and year


@dataclass(frozen=True)
class Opening:
    """What the first screen of a report shows."""

    title: str
    byline: str
    headline: str  # a line for the terminal
    agreement: str  # with what a source printed
    not_reproduced: list[Remark]
    missed_cells: list[Block]
    finding: str
    is_unreliable: bool
    scope: list[str]
    gallery: Gallery
    uncertainties: list[tuple[Label, str]]  # the typical U95 of each property
    said: list[str]  # sentences that the results need not repeat
    warnings: list[Remark]  # of the main fit and the data
    further_warnings: list[Remark]
    warning_count: int

    @property
    def description(self) -> str:
        return f"{self.agreement} {self.finding}".strip()


def leading_figure(content: ReportContent) -> FigureKey | None:
    """Return the figure for the opening, or None if there is none.

    It is the main fit's deviations or, without a fit, the first figure of any result.
    """
    key = f"residuals/{content.main}"
    keys = [key] if key in content.results else [*content.keys("tables"), *content.keys("derived")]
    figures = {
        FigureKey(key, index): figure
        for key in keys
        for index, figure in enumerate(content.results[key].figures)
    }
    deviations = [place for place, figure in figures.items() if figure.zero_line]
    return next(iter([*deviations * (key in content.results), *figures]), None)


def opening(content: ReportContent, lead: Gallery) -> Opening:
    model, judged = content.models[content.main], judged_results(content)
    scope = []
    if record := content.fits.get(content.main):
        displays = {
            name: content.display.of_data(content.data[name].measurements) for name in record.data
        }
        named = len(content.models) > 1 and content.main != model.formula.name
        finding = fit_finding(model, record, displays, content.main * named)
        headline = fit_in_short(model, record, displays)
        finding += against_stated(record)
        scope += content.worded(note for note in record.notes if note.kind == CHOSEN_EQUATION)
        scope += [*instrument(record, model), *data_range(model, content.display)]
    else:
        main, *others = dict.fromkeys(
            equation_phrase(content.models[name]) for name in content.model_names
        )
        finding = f"The study rests on {main}, with constants that are given, not fitted."
        headline = f"{capitalised(main)}, with given constants."
        scope += [f"It also uses {listed(others)}."] if others else []
    if repaired := len(repairs(content)):
        scope.append(f"Errata repair {counted(repaired, 'cell')} of the tables as read.")
    chief, further = _chief_warnings(content), _other_fits_warnings(content)
    lengths = accumulate(len(one.text) for one in chief)
    in_view = max(sum(length <= _ROOM_IN_VIEW for length in lengths), 2)
    # A result's warnings stand with the result.
    counts = {key: len(result.warnings) for key, result in content.results.items()}
    pointers = [
        Remark(f"See its {counted(count, 'warning')}.", content.results[key].title, anchor(key))
        for key, count in counts.items()
        if count
    ]
    typical = [one for one in budget_summary(model) if one.kind == "typical-U95"]
    sizes = {name: size for one in typical for name, size in one.values.items()}
    amounts = content.worded(Message("U95", "± {size}", size=size) for size in sizes.values())
    return Opening(
        title(content),
        content.byline,
        agreement_in_short(judged) if judged else headline,
        agreement(judged, len(content.keys("tables"))),
        [miss for key, result in judged.items() if (miss := not_reproduced(key, result))],
        missed_cells(judged.values()),
        finding,
        content.is_unreliable(content.main),
        scope,
        lead,
        list(zip(map(heading, sizes), amounts, strict=True)),
        content.worded(typical),
        chief[:in_view],
        [*chief[in_view:], *further, *pointers],
        len(chief) + len(further) + sum(counts.values()),
    )


def _chief_warnings(content: ReportContent) -> list[Remark]:
    """Return the warnings on the data and the main fit, the most telling first."""
    found = []
    if suspect := list(slips(content).values()):
        text = f"{counted(len(suspect), 'cell')} out of line with the neighbours"
        if len(suspect) <= _MOST_NAMED:
            text += ": " + listed(f"{slip.printed} in line {slip.line}" for slip in suspect)
        found.append(Remark(f"{text}.", "Possible slip" + "s" * (len(suspect) > 1), "slips"))
    of_data = [Remark(text, "Data", "data") for text in data_messages(content, "warnings")]
    of_fit = _fit_warnings(content, content.main)
    # A misread unit explains a bad fit, so the data come first; but they must not crowd it out.
    return [*of_data[:1], *of_fit[:1], *found, *of_fit[1:], *of_data[1:MOST_MESSAGES]]


def _other_fits_warnings(content: ReportContent) -> list[Remark]:
    return [one for name in content.model_names[1:] for one in _fit_warnings(content, name)]


def _fit_warnings(content: ReportContent, name: str) -> list[Remark]:
    if name not in content.fits:
        return []
    record = content.fits[name]
    about = "Fit" + f" “{name}”" * (len(content.models) > 1)
    about += f", {record.status}" * content.is_unreliable(name)
    return [
        Remark(text, about, anchor(f"residuals/{name}")) for text in content.worded(record.warnings)
    ]


def title(content: ReportContent) -> str:
    """Return the title, like 'Methane: the virial series fitted to the data of Smith (2001)'."""
    if content.title:
        return content.title
    model = content.models[content.main]
    text = equation_phrase(model)
    if content.main in content.fits and (sources := _sources(content)):
        named = listed(sources) if len(sources) <= _MOST_SOURCES else f"{len(sources)} sources"
        text += f" fitted to the data of {named}"
    return capitalised(f"{fluid_text(model.fluid)}: {text}" if model.fluid else text)


def _sources(content: ReportContent) -> list[str]:
    tables = [content.data[name].table for name in content.fits[content.main].data]
    found = []
    for table in tables:
        if citation := table.citation or content.citation:
            found.append(_author_and_year(citation))
        elif "observer" in table.frame:
            found += [name for name in table.frame["observer"].dropna().unique() if name]
    return list(dict.fromkeys(found))


def _author_and_year(citation: str) -> str:
    if len(citation) <= _SHORT_CITATION:
        return citation.rstrip(".")
    author = re.split(r"[,;(:“\"]", citation)[0].strip()
    year = re.search(r"\((1[89]\d\d|20\d\d)\)", citation) or re.search(
        r"(?<![\d./–-])(1[89]\d\d|20\d\d)(?![\d/–-])", citation
    )
    if not 0 < len(author) <= _SHORT_CITATION:
        return citation[:_SHORT_CITATION].rpartition(" ")[0] + "…"
    authors = re.split(r"[(:“\"]", citation)[0]
    author += " et al." * (authors.count("; ") > 1)
    return f"{author} ({year[1]})" if year else author
