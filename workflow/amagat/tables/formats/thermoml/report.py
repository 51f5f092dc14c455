"""A ThermoML report as one sheet, with a header over each data set.

The sheet has the headings that a user would write, so the later steps treat it as any other.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from statistics import NormalDist
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from amagat.core.messages import Message, Setting
from amagat.fluids.catalogue import molar_mass
from amagat.fluids.mixture import components_of
from amagat.tables.formats.sheet import Sheet
from amagat.tables.formats.thermoml.series import Compound, Item, Series, keys_of, read_compound
from amagat.tables.formats.thermoml.tree import text_of
from amagat.tables.log import Log, listing
from amagat.tables.text.headings import read_heading

_UNNAMED = Compound("an unnamed compound", "unnamed", ())

_COMBINED = "CombinedUncertainty"
_ASSUMED_COVERAGE = 2.0  # the usual coverage factor, for about 95 %

# The points of one Burnett run differ by less than this in T, in K, and by less than this share in
# the pressure ratio of successive expansions. Looser limits would join different runs, and tighter
# ones would split a run of a dense gas, whose ratio changes with Z.
_MAX_TEMPERATURE_DRIFT = 0.5
_MAX_RATIO_DRIFT = 0.1


class _Row(NamedTuple):
    line: int
    cells: dict[str, str]  # by heading


class _Compounds:
    """The compounds of a report, and the look-up of those that its data sets refer to."""

    def __init__(self, root: Element) -> None:
        elements = root.findall("Compound")
        self.all = [read_compound(element) for element in elements]
        pairs = zip(elements, self.all, strict=True)
        self._by_key = {key: compound for element, compound in pairs for key in keys_of(element)}

    def meant_by(self, element: Element) -> Compound:
        return next(
            (self._by_key[key] for key in keys_of(element) if key in self._by_key), _UNNAMED
        )

    def of(self, data: Element) -> tuple[Compound, ...]:
        """Return the components of a data set in the file's order, so a mixture has one name."""
        present = [self.meant_by(item) for item in data.findall("Component")]
        return tuple(sorted(present, key=[*self.all, _UNNAMED].index)) or (_UNNAMED,)

    def named(self, mixture: str) -> dict[Compound, str]:
        """Return the compounds that a name like 'a+b' lists, each with its name there."""
        names = components_of(mixture)
        return {one: name for name in names for one in self.all if one.is_called(name)}

    def with_masses(self, fluid: str) -> str:
        """Return the fluid with the file's label for each name that gives no molar mass itself."""

        def known(name: str) -> str:
            own = (one.label for one in self.all if one.is_called(name) and molar_mass(one.label))
            return name if molar_mass(name) else next(own, name)

        return "+".join(map(known, components_of(fluid) or [fluid]))


def read_report(root: Element, fluid: str | None, log: Log) -> Sheet:
    """Return the data of the pure fluids, or of a mixture.

    A mixture is read if `fluid` names one, or if the file has no data of the pure fluid.
    """
    compounds = _Compounds(root)
    everything = [
        Series(number, data, measured, compounds.of(data))
        for number, data in enumerate(root.findall("PureOrMixtureData"), 1)
        for measured in data.findall("Property")
    ]
    readable = [series for series in everything if not series.why_unread]
    fluid = fluid and compounds.with_masses(fluid)
    asked = compounds.named(fluid or "")
    if asked:
        chosen = [one for one in readable if {*one.components} <= {*asked} and not one.is_saturated]
    else:
        chosen = [one for one in readable if len(one.components) == 1]
        if not chosen:  # several mixtures are one, of all their components
            present = {compound for one in readable for compound in one.components}
            asked = {one: one.short_label for one in [*compounds.all, _UNNAMED] if one in present}
        if not any(not fluid or one.components[0].is_called(fluid) for one in chosen):
            chosen = readable
    left_out = _left_out([series for series in everything if series not in chosen])
    if root.find("ReactionData") is not None:
        left_out.append(Message("left-out", "Left out: the data on reactions."))
    if not chosen:
        raise log.error(
            "nothing-to-read",
            "no data set is of a gas or liquid and a quantity that amagat reads, such as density, "
            "B, cp or the speed of sound." + "".join(f" {{set{n}}}" for n in range(len(left_out))),
            **{f"set{n}": message for n, message in enumerate(left_out)},
        )
    log.notes += left_out
    rows: list[tuple[int, list[str]]] = []
    # What comes first is what is fitted by default, and an equation for the gas has no saturation.
    for series in sorted(chosen, key=lambda series: series.is_saturated):
        labels = asked or {one: one.short_label for one in series.components}
        if found := _rows(series, labels, compounds, log):
            rows.append((int(series.data.attrib["line"]), list(found[0].cells)))
            rows += [(row.line, list(row.cells.values())) for row in found]
    sheet = Sheet.from_rows(log.source, [cells for _, cells in rows], [line for line, _ in rows])
    sheet.fluid = fluid
    sheet.citation = _citation(root.find("Citation"))
    return sheet


def _left_out(unused: list[Series]) -> list[Message]:
    """Return a note for each group of series that are not read, with the reason."""
    groups: dict[tuple[tuple[Compound, ...], str], list[str]] = {}
    for series in unused:
        groups.setdefault((series.components, series.why_unread), []).append(series.title)
    return [
        Message(
            "left-out",
            "Left out, {gas} ({reason}): {sets}." + ("" if reason else " {cure} reads it."),
            gas=" + ".join(one.label for one in components),
            reason=reason or ("a mixture" if len(components) > 1 else "not of the mixture"),
            sets=listing(titles),
            cure=Setting("fluid", "+".join(one.short_label for one in components)),
        )
        for (components, reason), titles in groups.items()
    ]


def _rows(
    series: Series, labels: Mapping[Compound, str], compounds: _Compounds, log: Log
) -> list[_Row]:
    """Return the points of a series. `labels` names the components that the table is to have."""
    is_mixture = len(labels) > 1
    # A B12 has no fractions to say which of the components it is of.
    members = [
        labels[one] for one in labels if series.quantity != "B12" or one in series.components
    ]
    common = {
        "gas": "+".join(members) if is_mixture else series.components[0].label,
        "series": f"set {series.number}",
        "phase": series.phase,
    }
    if series.implied_pressure:
        common["p [kPa]"] = series.implied_pressure
    rows, limits = [], []
    for values in series.data.findall("NumValues"):
        line, result = int(values.attrib["line"]), series.items[-1]
        if not _value(result, values):
            limits += [line] * (_holder(result, values).find("PropLimit") is not None)
            continue
        cells = dict(common)
        if is_mixture and series.quantity != "B12":
            cells |= _fractions(series, values, labels, compounds)
        cells |= {f"{item.name} [{item.unit}]": _value(item, values) for item in series.items}
        cells |= _uncertainties(series, values, labels if is_mixture else {}, compounds, log)
        rows.append(_Row(line, cells))
    log.note("left-out", "left out, as limits and not values.", limits)
    return _in_runs(rows, series.number) if series.is_burnett else rows


def _holder(item: Item, values: Element) -> Element:
    """Return the element that holds the item's value for one point, or an empty one."""
    if item.element.tag == "Constraint":
        return item.element
    key = "nVarNumber" if item.element.tag == "Variable" else "nPropNumber"
    matching = (value for value in values if text_of(value, key) == text_of(item.element, key))
    return next(matching, Element("absent"))


def _value(item: Item, values: Element) -> str:
    """Return the text of the item's value for one point.

    A missing condition is 'n/a', since a blank cell would take the value above it.
    """
    text = text_of(_holder(item, values), "nConstraintValue", "nVarValue", "nPropValue")
    return text or ("" if item.element.tag == "Property" else "n/a")


def _component(item: Item, compounds: _Compounds) -> Compound:
    identity = item.element.find(f"{item.element.tag}ID")
    return _UNNAMED if identity is None else compounds.meant_by(identity)


def _fractions(
    series: Series, values: Element, labels: Mapping[Compound, str], compounds: _Compounds
) -> dict[str, str]:
    """Return the fraction of every component. One that the file omits makes up the rest."""
    stated = {_component(item, compounds): _value(item, values) for item in series.composition}
    try:
        rest = str(1 - sum(map(Decimal, stated.values())))
    except InvalidOperation:
        rest = "n/a"
    kind = series.composition[0].name if len(series.components) > 1 else "x"
    return {
        _heading(kind, one, labels): stated.get(one, rest if one in series.components else "0")
        for one in labels
    }


def _heading(symbol: str, compound: Compound, labels: Mapping[Compound, str]) -> str:
    """Return x(name), or else x1, x2, … if any of the names could be misread in a heading."""
    fractions = {label: read_heading(f"{symbol}({label})").fraction for label in labels.values()}
    if all(one and one.component == label for label, one in fractions.items()):
        return f"{symbol}({labels[compound]})"
    return f"{symbol}{list(labels).index(compound) + 1}"


def _uncertainties(
    series: Series,
    values: Element,
    labels: Mapping[Compound, str],
    compounds: _Compounds,
    log: Log,
) -> dict[str, str]:
    """Return the standard uncertainties of one point, by heading."""

    def headings() -> Iterator[tuple[str, Item]]:
        for item in series.composition:
            if (compound := _component(item, compounds)) in labels:
                yield f"u({_heading(item.name, compound, labels)})", item
        for item in series.items:
            yield f"u({item.name.lstrip('-')}) [{item.unit}]", item

    found = {
        heading: _standard_uncertainty(_holder(item, values), item.element, log)
        for heading, item in headings()
    }
    *conditions, result = found
    if found[result][1] and any(found[heading][0] for heading in conditions):
        log.note(
            "combined-uncertainty",
            "A combined uncertainty holds those of the conditions, which are not added to it.",
        )
        found |= dict.fromkeys(conditions, ("", False))
    return {heading: size for heading, (size, _) in found.items()}


def _in_runs(rows: list[_Row], number: int) -> list[_Row]:
    """Return the rows of a Burnett data set in the order of their runs, each with its label."""
    try:
        points = [
            _Point(
                float(cells["T [K]"]),
                float(cells["p [kPa]"]),
                tuple(text for heading, text in cells.items() if heading[:2] in ("x(", "w(")),
            )
            for _, cells in rows
        ]
    except (KeyError, ValueError):  # the reader names the cell
        return rows
    return [
        _Row(rows[index].line, rows[index].cells | {"run": f"run {number}.{count}"})
        for count, run in enumerate(_burnett_runs(points), 1)
        for index in run
    ]


def _citation(citation: Element | None) -> str | None:
    if citation is None:
        return None
    authors = "; ".join(
        re.sub(r"\[.*", "", item.text or "") for item in citation.findall("sAuthor")
    )
    title, journal, volume, pages, year, doi = (
        citation.findtext(tag, "")
        for tag in ("sTitle", "sPubName", "sVol", "sPage", "yrPubYr", "sDOI")
    )
    source = " ".join(filter(None, (journal, volume, year and f"({year})", pages)))
    parts = filter(None, (authors, title, source, doi and f"doi:{doi}"))
    return " ".join(", ".join(parts).split()) or None


def _standard_uncertainty(holder: Element, definition: Element, log: Log) -> tuple[str, bool]:
    """Return the standard uncertainty of a value as text, and whether it is a combined one.

    A combined one is preferred. An expanded one is divided by its coverage factor, which
    `definition`, the property or variable, may state. The text is empty if there is none.
    """
    for stated in sorted(holder, key=lambda item: item.tag != _COMBINED):
        if not stated.tag.endswith("Uncertainty"):
            continue
        try:
            if standard := _uncertainty_text(stated, "StdUncert"):
                return standard, stated.tag == _COMBINED
            if expanded := _uncertainty_text(stated, "ExpandUncert"):
                number = _child_text(stated, "AssessNum")
                assessments = [
                    item
                    for item in definition.findall(stated.tag)
                    if _child_text(item, "AssessNum") == number
                ]
                factor = _coverage_factor([stated, *assessments], log)
                return repr(float(expanded) / factor), stated.tag == _COMBINED
        except (ValueError, ZeroDivisionError):
            raise log.error(
                "not-a-number",
                "the uncertainty '{text}' or its coverage is no usable number. Correct it.",
                text=_child_text(stated, "UncertValue"),
            ) from None
    return "", False


def _uncertainty_text(stated: Element, kind: str) -> str:
    """Return the text of an uncertainty of this kind; the larger side, if it is asymmetric."""
    sides = [
        text_of(side, ".").lstrip("-")
        for item in stated
        if item.tag.endswith(kind)
        for side in item
        if side.tag.endswith("Value")
    ]
    return _child_text(stated, f"{kind}Value") or max(sides, key=float, default="")


def _child_text(element: Element, ending: str) -> str:
    """Return the text of the first child whose tag has this ending; empty if there is none."""
    return next((text_of(item, ".") for item in element if item.tag.endswith(ending)), "")


def _coverage_factor(assessments: list[Element], log: Log) -> float:
    """Return the coverage factor: as stated, from the level of confidence, or else assumed."""
    for assessment in assessments:
        if factor := _child_text(assessment, "CoverageFactor"):
            return float(factor)
        if level := _child_text(assessment, "LevOfConfid"):
            # By convention 95 % is k = 2, not 1.96.
            k = 2.0 if float(level) == 95 else NormalDist().inv_cdf(0.5 + float(level) / 200)
            template = "Expanded uncertainties at {level} % are divided by {k:.3g}."
            log.note("coverage-factor", template, level=level, k=k)
            return k
    template = "Expanded uncertainties with no coverage factor are divided by {k:g}."
    log.note("coverage-factor", template, k=_ASSUMED_COVERAGE)
    return _ASSUMED_COVERAGE


class _Point(NamedTuple):
    """A point of a Burnett data set, with T in K and p in kPa."""

    T: float
    p: float
    composition: tuple[str, ...]


def _burnett_runs(points: Sequence[_Point]) -> list[list[int]]:
    """Return the indices of each run's points, from the highest pressure down.

    ThermoML does not mark the runs, and may list one in pieces. A piece continues a run if it keeps
    the ratio of its pressures, and fits no other run.
    """

    def follows(before: int, after: int) -> bool:
        a, b = points[before], points[after]
        return (
            abs(a.T - b.T) < _MAX_TEMPERATURE_DRIFT
            and a.composition == b.composition
            and a.p > b.p > 0
        )

    def ratio(before: int, after: int) -> float:
        return points[before].p / points[after].p

    order = list(range(len(points)))
    if np.sum(np.sign(np.diff([point.p for point in points]))) > 0:
        order.reverse()
    pieces: list[list[int]] = []
    for index in order:
        if pieces and follows(pieces[-1][-1], index):
            pieces[-1].append(index)
        else:
            pieces.append([index])
    runs: list[list[int]] = []
    for piece in sorted(pieces, key=lambda piece: -points[piece[0]].p):
        continued = [
            run
            for run in runs
            if len(run) > 1
            and follows(run[-1], piece[0])
            and abs(ratio(run[-1], piece[0]) / ratio(*run[-2:]) - 1) < _MAX_RATIO_DRIFT
        ]
        if len(continued) == 1:
            continued[0] += piece
        else:
            runs.append(piece)
    return sorted(runs)
