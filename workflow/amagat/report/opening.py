"""The answer with which a report opens, and every warning."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from amagat.quantities import QUANTITIES
from amagat.report.constants import Named, equation_with_constants
from amagat.report.deviations import judged_line, place
from amagat.report.document import Block, Fold
from amagat.report.numbers import counted, listed
from amagat.report.results import anchor, result_keys
from amagat.report.sources import MOST_MESSAGES, data_messages, repairs, slips
from amagat.report.tables import frame_table
from amagat.results.display import number_text
from amagat.results.result import Part, Result
from amagat.study.workspace import Workspace

_MOST_NAMED = 4  # cells or slips; more are counted


@dataclass(frozen=True)
class Remark:
    text: str
    subject: str = ""
    anchor: str = ""


@dataclass(frozen=True)
class Opening:
    agreement: str  # with what a source printed
    misses: list[Remark]
    missed_cells: list[Block]
    finding: str
    doubtful: bool
    blocks: list[Block]
    warnings: list[Remark]
    warning_count: int

    @property
    def headline(self) -> str:
        return f"{self.agreement} {self.finding}".strip()


def opening(workspace: Workspace, models: Mapping[str, Named]) -> Opening:
    study = workspace.study
    main = models[study.main]
    results = {key: workspace.result(key) for key in result_keys(study)}
    judged = {key: result for key, result in results.items() if "reproduced" in result.frame}
    if main.fit:
        finding = _fit_finding(workspace, main)
    else:
        _, *others = dict.fromkeys(one.subject for one in (main, *models.values()))
        finding = f"The study rests on {main.subject}, with constants that are given, not fitted."
        finding += f" It also uses {listed(others)}." if others else ""
    warnings = _warnings(workspace, models, results)
    return Opening(
        _agreement(list(judged.values()), len(study.results("tables")), len(repairs(workspace))),
        [miss for key, result in judged.items() if (miss := _misses(key, result))],
        _missed_cells(judged.values()),
        finding,
        main.is_doubtful,
        equation_with_constants(workspace, [main], "constants"),
        _by_subject(warnings),
        len(warnings),
    )


def _agreement(results: list[Result], tables: int, repaired: int) -> str:
    verdicts = pd.concat([pd.Series(), *(result.frame["reproduced"] for result in results)])
    good, printed = (verdicts == "yes").sum(), verdicts.isin(["yes", "no"]).sum()
    if not printed:
        return ""
    count = f"All {printed:,}" if good == printed else f"{good:,} of the {printed:,}"
    errata = f" Errata repair {counted(repaired, 'cell')} of the tables as read." * bool(repaired)
    text = f"{count} printed cells {'is' if good == 1 < printed else 'are'} reproduced"
    if len(results) == 1 < tables:
        text += f" ({results[0].title}). The other tables serve as observations"
    return f"{text}.{errata}"


def _missed_rows(result: Result) -> list[tuple[Part, str, pd.Series]]:
    """Each cell that is not reproduced, with its place in words."""
    rows = (result.frame["reproduced"] == "no").to_numpy().nonzero()[0][:MOST_MESSAGES]
    found = [
        (part, result.frame.iloc[row])
        for row in rows
        for part in result.parts
        if part.start <= row < part.stop
    ]
    several = len(result.parts) > 1
    return [(part, f"{part.title}, " * several + place(part, row), row) for part, row in found]


def _misses(key: str, result: Result) -> Remark | None:
    if not (count := int((result.frame["reproduced"] == "no").sum())):
        return None
    missed = _missed_rows(result)
    text = f"{counted(count, 'cell')} not reproduced"
    if 0 < len(missed) <= _MOST_NAMED:
        text += f" ({'; '.join(where for _, where, _ in missed)})"
    largest: dict[str, float] = {}
    for part, _, row in missed if len(missed) == count else ():
        if (line := judged_line(row)) and pd.notna(ours := row[line.removeprefix("printed ")]):
            largest[part.unit] = max(largest.get(part.unit, 0), abs(ours - row[line]))
    if largest:
        text += f", by up to {listed([number_text(x, unit, 2) for unit, x in largest.items()])}"
    return Remark(f"{text}.", result.title, anchor(key))


def _missed_cells(results: Iterable[Result]) -> list[Block]:
    records = [
        (result.title, text, row[line], row[line.removeprefix("printed ")], part.unit)
        for result in results
        for part, text, row in _missed_rows(result)
        if (line := judged_line(row))
    ]
    if len(records) <= _MOST_NAMED:
        return []
    frame = pd.DataFrame(records, columns=["table", "cell", "printed", "ours", "unit"])
    table = frame_table("not-reproduced", "Printed cells that are not reproduced.", frame, 5)
    return [Fold("Which cells", [table], printed=False)]


def _fit_finding(workspace: Workspace, main: Named) -> str:
    assert main.fit is not None
    model, display, deviations = main.model, workspace.display(main.model), []
    for name, found in main.fit["data"].items():
        measured = found["quantity"]
        if found["percent"]:
            rms, most = (number_text(found["percent"][key], "%", 2) for key in ("rms", "maximum"))
        else:
            own = workspace.data_display(name)
            rms, most = (
                own.text(measured, found["absolute"][key], 2, True) for key in ("rms", "maximum")
            )
        which = f" ({name})" * (len(main.fit["data"]) > 1)
        deviations.append(
            f"{counted(found['points'], 'value')} of {QUANTITIES[measured].symbol}{which} with an "
            f"rms deviation of {rms} (at most {most})"
        )
    if len(deviations) > _MOST_NAMED:
        deviations = [f"{counted(main.fit['points'], 'point')} in {len(deviations)} data sets"]
    subject = main.subject + (f" for {model.fluid}" if model.fluid else "")
    subject += f" (the model “{main.name}”)" * (
        len(workspace.study.models) > 1 and main.name != model.formula.name
    )
    limits = []
    if "T" in model.data_range:
        low, high = (display.text("T", T, 5) for T in model.data_range["T"])
        limits.append(f"at {low}" if low == high else f"from {low} to {high}")
    if "p" in model.data_range and model.data_range["p"][1] > 0:
        limits.append(f"up to {display.text('p', model.data_range['p'][1])}")
    scope = f" It rests on data {' and '.join(limits)}, and is extrapolated elsewhere." * bool(
        limits
    )
    if main.is_doubtful:
        return (
            f"The constants of {subject} are {main.fit['status']}, and should not be used as they "
            f"stand. They match {listed(deviations)}.{scope}"
        )
    verb = "fit" if main.subject.endswith("coefficients") else "fits"
    return f"{subject[0].upper()}{subject[1:]} {verb} {listed(deviations)}.{scope}"


def _warnings(
    workspace: Workspace, models: Mapping[str, Named], results: Mapping[str, Result]
) -> list[Remark]:
    found = [
        Remark(text, "Data", "data")
        for text in data_messages(workspace, "warnings")[:MOST_MESSAGES]
    ]
    messages = [slip["message"] for slip in slips(workspace)]
    if len(messages) > _MOST_NAMED:
        messages = [f"{len(messages):,} cells do not belong with their neighbours."]
    found += [Remark(text, "Possible slip", "slips") for text in messages]
    for name in sorted(models, key=lambda name: name != workspace.study.main):
        if fit := models[name].fit:
            subject = f"Fit “{name}”" + f", {fit['status']}" * models[name].is_doubtful
            link = anchor(f"residuals/{name}")
            found += [Remark(text, subject, link) for text in fit["warnings"]]
    for key, result in results.items():
        found += [Remark(text, result.title, anchor(key)) for text in result.warnings]
    return found


def _by_subject(warnings: Sequence[Remark]) -> list[Remark]:
    """An explanation that closes several warnings is given once."""
    texts: dict[tuple[str, str], list[str]] = {}
    explained = set()
    for one in warnings:
        finding, stop, explanation = one.text.rpartition(". ")
        text = f"{finding}." if stop and explanation in explained else one.text
        explained.add(explanation)
        texts.setdefault((one.subject, one.anchor), []).append(text)
    return [Remark(" ".join(own), *subject) for subject, own in texts.items()]
