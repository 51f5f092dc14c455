"""What a report is called, and how its sentences name an equation."""

import re

from amagat.core.formatting import listed
from amagat.report.content import ReportContent
from amagat.report.typesetting.labels import fluid_text
from amagat.thermo.model import Model

_NOUNS = ("equation", "formula", "series", "coefficients")
_COMMON_WORDS = ("Virial", "Custom", "Multiparameter")
_MOST_SOURCES = 3
_SHORT_CITATION = 45  # characters


def equation_phrase(model: Model) -> str:
    """'the Peng-Robinson equation'"""
    title = model.formula.title
    title = title[0].lower() + title[1:] if title.startswith(_COMMON_WORDS) else title
    if not any(noun in title for noun in _NOUNS):
        return f"the {title} equation"
    return title if "'s " in title else f"the {title}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def title(content: ReportContent) -> str:
    """'Methane: the virial series fitted to the data of Smith (2001)'"""
    if content.title:
        return content.title
    model = content.models[content.main]
    text = equation_phrase(model)
    if content.main in content.fits and (sources := _sources(content)):
        named = listed(sources) if len(sources) <= _MOST_SOURCES else f"{len(sources)} sources"
        text += f" fitted to the data of {named}"
    return capitalised(f"{fluid_text(model.fluid)}: {text}" if model.fluid else text)


def citations(content: ReportContent) -> list[str]:
    own = (data.table.citation for data in content.data.values())
    return list(dict.fromkeys(filter(None, [content.citation, *own])))


def byline(content: ReportContent) -> str:
    """The citation, if there is one for the whole report."""
    every = citations(content)
    return content.citation or (every[0] if len(every) == 1 else "")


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
