"""The first screen, which says whether the fit is good: a sentence, a plot and the warnings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from amagat.fitting.record import FitRecord
from amagat.quantities import QUANTITIES
from amagat.report.agreement import agreement, judged_results, missed_cells, misses
from amagat.report.content import ReportContent
from amagat.report.document import Block, Gallery, Remark
from amagat.report.results import FigureKey, anchor, result_gallery
from amagat.report.sources import MOST_MESSAGES, data_messages, repairs, slips
from amagat.report.title import byline, capitalised, subject, title
from amagat.results.display import Display, number_text
from amagat.thermo.model import Model
from amagat.typesetting.numbers import counted, listed

_MOST_NAMED = 4  # data sets or slips; more are counted
_MOST_IN_VIEW = 4  # warnings


@dataclass(frozen=True)
class Opening:
    title: str
    byline: str
    agreement: str  # with what a source printed
    misses: list[Remark]
    missed_cells: list[Block]
    finding: str
    doubtful: bool
    scope: list[str]
    gallery: Gallery
    warnings: list[Remark]  # of the main fit and the data
    further_warnings: list[Remark]
    warning_count: int

    @property
    def headline(self) -> str:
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


def opening(content: ReportContent, lead: FigureKey | None) -> Opening:
    model, judged = content.models[content.main], judged_results(content)
    scope = []
    if record := content.fits.get(content.main):
        displays = {
            name: content.display.of_data(content.data[name].measurements) for name in record.data
        }
        named = len(content.models) > 1 and content.main != model.formula.name
        finding = fit_finding(model, record, displays, content.main * named)
        scope += data_range(model, content.display)
    else:
        main, *others = dict.fromkeys(subject(content.models[name]) for name in content.model_names)
        finding = f"The study rests on {main}, with constants that are given, not fitted."
        scope += [f"It also uses {listed(others)}."] if others else []
    if repaired := len(repairs(content)):
        scope.append(f"Errata repair {counted(repaired, 'cell')} of the tables as read.")
    chief, further = _chief_warnings(content), _other_fits_warnings(content)
    # A result's warnings stand with the result.
    counts = {key: len(result.warnings) for key, result in content.results.items()}
    pointers = [
        Remark(f"See its {counted(count, 'warning')}.", content.results[key].title, anchor(key))
        for key, count in counts.items()
        if count
    ]
    return Opening(
        title(content),
        byline(content),
        agreement(judged, len(content.keys("tables"))),
        [miss for key, result in judged.items() if (miss := misses(key, result))],
        missed_cells(judged.values()),
        finding,
        content.is_doubtful(content.main),
        scope,
        result_gallery(content, lead.result, [lead.index_]) if lead else Gallery([]),
        _by_subject(chief[:_MOST_IN_VIEW]),
        [*_by_subject([*chief[_MOST_IN_VIEW:], *further]), *pointers],
        len(chief) + len(further) + sum(counts.values()),
    )


def fit_finding(
    model: Model, record: FitRecord, displays: Mapping[str, Display], name: str = ""
) -> str:
    """`displays` has the units of each data set."""
    deviations = []
    for data, found in record.data.items():
        if own := found.percent:
            rms, most = (number_text(x, "%", 2) for x in (own.rms, own.maximum))
        elif own := found.absolute:
            rms, most = (
                displays[data].text(found.quantity, x, 2, True) for x in (own.rms, own.maximum)
            )
        else:
            continue
        which = f" ({data})" * (len(record.data) > 1)
        deviations.append(
            f"{counted(found.points, 'value')} of {QUANTITIES[found.quantity].symbol}{which} with "
            f"an rms deviation of {rms} (at most {most})"
        )
    if not 0 < len(deviations) <= _MOST_NAMED:
        deviations = [
            f"{counted(record.points, 'point')} in {counted(len(record.data), 'data set')}"
        ]
    what = subject(model) + f" for {model.fluid}" * bool(model.fluid)
    what += f" (the model “{name}”)" * bool(name)
    if record.status != "converged":
        return (
            f"The constants of {what} are {record.status}, and should not be used as they stand. "
            f"They match {listed(deviations)}."
        )
    verb = "fit" if subject(model).endswith("coefficients") else "fits"
    return f"{capitalised(what)} {verb} {listed(deviations)}."


def data_range(model: Model, display: Display) -> list[str]:
    """A sentence, if the model has a range."""
    limits = []
    if "T" in model.data_range:
        low, high = (display.text("T", T, 5) for T in model.data_range["T"])
        limits.append(f"at {low}" if low == high else f"from {low} to {high}")
    if "p" in model.data_range and model.data_range["p"][1] > 0:
        limits.append(f"up to {display.text('p', model.data_range['p'][1])}")
    return [f"It rests on data {' and '.join(limits)}, and is extrapolated elsewhere."] * bool(
        limits
    )


def _chief_warnings(content: ReportContent) -> list[Remark]:
    found = []
    if suspect := list(slips(content).values()):
        text = f"{counted(len(suspect), 'cell')} out of line with the neighbours"
        if len(suspect) <= _MOST_NAMED:
            text += ": " + listed(f"{slip.printed} in line {slip.line}" for slip in suspect)
        found.append(Remark(f"{text}.", "Possible slip" + "s" * (len(suspect) > 1), "slips"))
    of_data = [Remark(text, "Data", "data") for text in data_messages(content, "warnings")]
    # A misread unit explains a bad fit, so the data come first; but they must not crowd it out.
    return [*of_data[:2], *found, *_fit_warnings(content, content.main), *of_data[2:MOST_MESSAGES]]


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


def _by_subject(warnings: Sequence[Remark]) -> list[Remark]:
    texts: dict[tuple[str, str], list[str]] = {}
    for one in warnings:
        texts.setdefault((one.subject, one.anchor), []).append(one.text)
    return [Remark(" ".join(own), *about) for about, own in texts.items()]
