"""The first screen, which says whether the fit is good: a sentence, a plot and the warnings."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate

from amagat.analyses.results.display import Display
from amagat.analyses.uncertainty_budget import budget_summary
from amagat.core.amounts import number_text
from amagat.core.formatting import counted, listed
from amagat.core.messages import Message
from amagat.core.quantities import QUANTITIES
from amagat.fitting.record import FitRecord
from amagat.report.blocks.document import Block, Gallery, Remark
from amagat.report.blocks.pictures import FigureKey
from amagat.report.content import ReportContent, anchor
from amagat.report.sections.agreement import (
    agreement,
    agreement_in_short,
    judged_results,
    missed_cells,
    misses,
)
from amagat.report.sections.data import MOST_MESSAGES, data_messages, repairs, slips
from amagat.report.sections.quality import instrument
from amagat.report.sections.title import byline, capitalised, equation_phrase, title
from amagat.report.typesetting.labels import Label, heading
from amagat.thermo.model import Model

_MOST_NAMED = 4  # slips; more are counted
_ROOM_IN_VIEW = 600  # characters of warnings; the rest are folded


@dataclass(frozen=True)
class Opening:
    title: str
    byline: str
    headline: str  # a line for the terminal
    agreement: str  # with what a source printed
    misses: list[Remark]
    missed_cells: list[Block]
    finding: str
    doubtful: bool
    scope: list[str]
    gallery: Gallery
    uncertainties: list[tuple[Label, str]]  # the typical U95 of each property
    said: list[str]  # sentences of the results, for which the opening stands
    warnings: list[Remark]  # of the main fit and the data
    further_warnings: list[Remark]
    warning_count: int

    @property
    def description(self) -> str:
        return f"{self.agreement} {self.finding}".strip()


def leading_figure(content: ReportContent) -> FigureKey | None:
    """The main fit's deviations; without a fit, the first figure of a table or other result."""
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
        headline = _fit_in_short(model, record, displays)
        finding += _against_stated(record)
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
        byline(content),
        agreement_in_short(judged) if judged else headline,
        agreement(judged, len(content.keys("tables"))),
        [miss for key, result in judged.items() if (miss := misses(key, result))],
        missed_cells(judged.values()),
        finding,
        content.is_doubtful(content.main),
        scope,
        lead,
        list(zip(map(heading, sizes), amounts, strict=True)),
        content.worded(typical),
        chief[:in_view],
        [*chief[in_view:], *further, *pointers],
        len(chief) + len(further) + sum(counts.values()),
    )


def fit_finding(
    model: Model, record: FitRecord, displays: Mapping[str, Display], name: str = ""
) -> str:
    """`displays` has the units of each data set."""
    deviations = [
        f"{values} with an rms deviation of {rms} (at most {most})"
        for values, rms, most in _deviations(record, displays)
    ]
    if len(deviations) > 1:
        deviations[1:] = [
            text.replace("with an rms deviation of", "with") for text in deviations[1:]
        ]
    matched = listed(deviations or [_in_all(record)])
    what = equation_phrase(model) + f" (the model “{name}”)" * bool(name)
    if record.status != "converged":
        return (
            f"The constants of {what} are {record.status}, and should not be used as they stand. "
            f"They match {matched}."
        )
    return f"{capitalised(what)} {_fits(model)} {matched}."


def _fit_in_short(model: Model, record: FitRecord, displays: Mapping[str, Display]) -> str:
    if record.status != "converged":
        return f"The constants of {equation_phrase(model)} are {record.status}."
    own = [f"{values} to {rms} rms" for values, rms, _ in _deviations(record, displays)]
    matched = own[0] if len(own) == 1 else _in_all(record)
    return f"{capitalised(equation_phrase(model))} {_fits(model)} {matched}."


def _fits(model: Model) -> str:
    return "fit" if equation_phrase(model).endswith("coefficients") else "fits"


def _in_all(record: FitRecord) -> str:
    return f"{counted(record.points, 'point')} in {counted(len(record.data), 'data set')}"


def _deviations(record: FitRecord, displays: Mapping[str, Display]) -> list[tuple[str, str, str]]:
    """For each quantity, over all its data sets: how many values, their rms and the largest."""
    told = []
    for quantity in dict.fromkeys(found.quantity for found in record.data.values()):
        sets = {name: one for name, one in record.data.items() if one.quantity == quantity}
        relative = all(one.percent for one in sets.values())
        own = [
            (one.points, found)
            for one in sets.values()
            if (found := one.percent if relative else one.absolute)
        ]
        if points := sum(count for count, _ in own):
            rms = math.sqrt(sum(count * found.rms**2 for count, found in own) / points)
            display = displays[next(iter(sets))]
            usual, most = (
                number_text(x, "%", 2) if relative else display.text(quantity, x, 2, True)
                for x in (rms, max(found.maximum for _, found in own))
            )
            told.append(
                (f"{counted(points, 'value')} of {QUANTITIES[quantity].symbol}", usual, most)
            )
    return told


def _against_stated(record: FitRecord) -> str:
    """The yardstick of a good fit, where every data set states its uncertainty."""
    unstated = any(note.kind == "unstated-uncertainty" for note in record.notes)
    if unstated or record.loss != "linear" or record.status != "converged":
        return ""
    ratio = math.sqrt(record.reduced_chi_square)
    if ratio <= 1:
        return " That is within the stated uncertainty."
    return f" That is {number_text(ratio, digits=2)} times the stated uncertainty."


def data_range(model: Model, display: Display) -> list[str]:
    """A sentence, if the model has a range."""
    limits = []
    if "T" in model.data_range:
        low, high = (display.text("T", T, 5) for T in model.data_range["T"])
        limits.append(f"at {low}" if low == high else f"from {low} to {high}")
    if "p" in model.data_range and model.data_range["p"][1] > 0:
        limits.append(f"up to {display.text('p', model.data_range['p'][1])}")
    if (mixture := model.mixture) and mixture.measured:
        _, *others = zip(mixture.names, zip(*mixture.measured, strict=True), strict=True)
        for name, shares in others:
            ends = dict.fromkeys(number_text(x, digits=3) for x in (min(shares), max(shares)))
            limits.append(f"at x({name}) = {' to '.join(ends)}")
    return [f"It rests on data {listed(limits)}, and is extrapolated elsewhere."] if limits else []


def _chief_warnings(content: ReportContent) -> list[Remark]:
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
    about += f", {record.status}" * content.is_doubtful(name)
    return [
        Remark(text, about, anchor(f"residuals/{name}")) for text in content.worded(record.warnings)
    ]
